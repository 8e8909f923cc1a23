"""The three jobs of the workbench: for each, its form, its call and what its page shows."""
