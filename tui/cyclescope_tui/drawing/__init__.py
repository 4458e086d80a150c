"""From data to character cells. Nothing here knows of Textual, threads or keys."""
