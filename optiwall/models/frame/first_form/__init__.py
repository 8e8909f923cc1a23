"""`frame` as 0.1.0 had it, for the calibrations that it saved. Its results must never change."""
