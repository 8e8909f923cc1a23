import pytest


@pytest.fixture
def few_draws(monkeypatch):
    """The draws take most of a study's time, and only the tests of intervals need them all."""
    monkeypatch.setattr("optiwall.uncertainty.model_error.DRAWS", 2)
