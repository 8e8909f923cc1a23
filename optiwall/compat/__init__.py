"""What only keeps the files of an earlier release working."""
