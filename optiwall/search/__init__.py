"""The design space, the batched sweep and the Optuna study."""
