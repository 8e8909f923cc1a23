"""The command line, and its exit statuses. Scripts rely on 1 meaning one thing only."""

NO_WALL, BAD_INPUT, OWN_FAULT, INTERRUPTED, CLOSED_PIPE = 1, 2, 70, 130, 141


class Finished(SystemExit):
    """A command's own exit. Python and the libraries use status 1 for failures of theirs."""
