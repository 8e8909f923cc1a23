"""Sensitivity indices, sweeps and workmanship tolerances."""
