"""Spectra from a table: its series by band, what each holds, and which belong together."""
