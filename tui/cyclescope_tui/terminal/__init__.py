"""The way from a painted screen to a real terminal, however slow or old."""
