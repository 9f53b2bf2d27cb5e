import pytest

from tests.rundir.runs import crew


@pytest.fixture
def start():
    with crew() as start:
        yield start
