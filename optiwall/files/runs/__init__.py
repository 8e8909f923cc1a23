"""A table of runs: what its titles say, what its columns hold, and the part that each plays."""
