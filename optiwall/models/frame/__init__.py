"""Stud walls."""
