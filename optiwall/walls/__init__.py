"""Walls, materials, the catalogue and cost; a batch of walls as arrays."""
