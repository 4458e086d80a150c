"""Boxes that take over the keys until they close."""
