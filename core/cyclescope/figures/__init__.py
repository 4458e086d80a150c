"""Plain data, drawn on matplotlib's axes. matplotlib is imported only once there is a figure."""
