"""Solid leaves: masonry, concrete and mass timber."""
