"""Notes and errors as data, and text that is safe to show."""
