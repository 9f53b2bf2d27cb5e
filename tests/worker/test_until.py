import time
from datetime import datetime

import pytest

from nfsclique.errors import InputError
from nfsclique.worker.until import parse_until

FRIDAY = datetime(2027, 1, 8, 17, 0)


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("Mon 08:00", 63),
        (" monday  8:00 ", 63),
        ("Fri 18:00", 1),
        ("Fri 17:00", 168),
        ("07:30", 14.5),
        ("17:30", 0.5),
        ("60h", 60),
        ("2027-01-11T08:00", 63),
        ("2027-01-11 08:00:00", 63),
    ],
)
def test_a_time_means_its_next_coming(text, hours):
    assert parse_until(text, FRIDAY) == hours * 3600


def test_the_weekend_when_summer_time_starts_is_an_hour_shorter(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv("TZ", "GMT0BST,M3.5.0/1,M10.5.0")
        time.tzset()
        seconds = [
            parse_until(text, datetime(2027, 3, 26, 17, 0))
            for text in ("Mon 08:00", "2027-03-29T07:00Z")
        ]
    time.tzset()
    assert seconds == [62 * 3600] * 2


@pytest.mark.parametrize("text", ["", "soon", "25:00", "Mox 08:00", "0", "-5m", "2020-01-01T00:00"])
def test_nonsense_and_the_past_are_refused(text):
    with pytest.raises(InputError, match=r"not a time|in the past"):
        parse_until(text, FRIDAY)
