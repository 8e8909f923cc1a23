"""`python -m optiwall`."""

from optiwall.cli.main import run

if __name__ == "__main__":
    run()
