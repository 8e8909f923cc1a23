"""The public functions, one a command. Import them from `optiwall`."""
