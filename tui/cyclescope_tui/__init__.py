"""The terminal front end of cyclescope. Its public interface is ``cyclescope_tui.testing``."""
