"""Linings on either face of any wall."""
