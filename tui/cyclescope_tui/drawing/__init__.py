"""Pictures made of character cells. Nothing here knows about games."""
