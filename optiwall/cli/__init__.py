"""The command line: one thin module a command."""

# In the order that --help lists them. Each is a function in the module of its name.
COMMANDS = (
    "optimise", "app", "init", "predict", "compare", "sensitivity", "flanking",
    "rate", "plan", "anova", "refit", "validate", "calibrate",
    "methods", "catalogue", "codes",
)  # fmt: skip
