"""The five views. Each lays out its panels, paints them, and has keys of its own."""
