import pytest

from nfsclique.search import team


@pytest.fixture(autouse=True)
def pause_after_every_budget(monkeypatch):
    monkeypatch.setattr(team, "SLICE", 0.0)
