"""A wall in its building: flanking paths, junctions and legal minimums."""
