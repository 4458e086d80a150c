"""Widgets get data and post messages."""
