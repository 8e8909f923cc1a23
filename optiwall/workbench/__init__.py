"""The workbench: a local web page in front of the public functions and their reports."""
