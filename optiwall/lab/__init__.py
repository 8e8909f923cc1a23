"""Measured data: orthogonal arrays, ANOVA, regression, validation and calibration."""
