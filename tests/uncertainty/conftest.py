import pytest


@pytest.fixture
def few_draws(monkeypatch):
    """The draws take most of a study's time, and only the tests of intervals need them all."""
    monkeypatch.setattr("optiwall.uncertainty.model_error.DRAWS", 2)


@pytest.fixture
def one_method(monkeypatch, few_draws):
    """The comparison with other methods takes most of the rest."""
    monkeypatch.setattr("optiwall.uncertainty.sensitivity.rivals", lambda walls, wall: ())
