"""Bands, ratings, plate physics and composite elements."""
