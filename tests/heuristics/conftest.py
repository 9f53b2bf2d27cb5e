import pytest

from nfsclique.heuristics.find import METHODS


@pytest.fixture(params=list(METHODS))
def name(request):
    """The name of each method."""
    return request.param


@pytest.fixture
def method(name):
    return METHODS[name][0]
