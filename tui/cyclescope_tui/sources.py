"""What the explorer opens when it is given nothing."""

OPENING_PRESET = "showcase"
