import subprocess

import numpy as np
import pytest

from nfsclique.model.question import Maximise
from nfsclique.solve.forecast import Forecast
from nfsclique.solve.solver import Solver
from tests.support import COMMAND, random_graph, write_clq

GRAPH = random_graph(420, 0.7, seed=3)


def test_the_share_done_follows_the_nodes_and_looking_leaves_the_tree_as_it_is():
    shown = []
    watched = Solver(GRAPH, Maximise(), threads=1).run(show=shown.append, forecast_every=0.05)
    assert watched.nodes == Solver(GRAPH, Maximise(), threads=1).run().nodes
    errors = [
        abs(p.share_done - p.nodes / watched.nodes) for p in shown if p.share_done is not None
    ]
    assert len(errors) > 3 and sorted(errors)[len(errors) // 2] < 0.25


def test_a_file_gets_a_line_of_progress_now_and_then(tmp_path):
    path = write_clq(tmp_path / "g.clq", random_graph(500, 0.8, seed=0))
    command, pipe = [*COMMAND, "solve", path, "--threads", "1"], subprocess.PIPE
    with subprocess.Popen(command, stdout=pipe, stderr=pipe, text=True) as process:
        line = next(line for line in process.stderr if "% done" in line)
        process.terminate()
    assert line.startswith("best ") and " left (" in line and "\x1b" not in line


def forecast_from(monkeypatch, samples, done):
    """Each sample is the work done by then, and what it took to be left."""
    forecast = Forecast(None)
    for before, left in samples:
        monkeypatch.setattr(forecast, "_sample", lambda *_, left=left: left)
        forecast._width = 20
        forecast.update([], [0], before, 1.0, bool)
    return forecast.left(done)


def test_a_search_that_outlasts_its_samples_has_an_unknown_time_left(monkeypatch):
    assert forecast_from(monkeypatch, [(100, 5), (200, 3), (300, 4)], 310) is None
    assert forecast_from(monkeypatch, [(100, None)], 100) is None


def test_the_range_is_as_wide_as_the_samples_scatter(monkeypatch):
    steady = forecast_from(monkeypatch, [(100, 900), (200, 800), (300, 700)], 300)
    wild = forecast_from(monkeypatch, [(100, 300), (200, 1900), (300, 200)], 300)
    assert (
        steady.low < 700 == pytest.approx(steady.guess, rel=0.1) and steady.high < 2 * steady.guess
    )
    assert wild.high / wild.guess > 2 * steady.high / steady.guess


def test_one_wild_sample_hardly_moves_the_forecast(monkeypatch):
    samples = [(100, 90_000), *((done, 1000 - done) for done in range(200, 700, 100))]
    assert forecast_from(monkeypatch, samples, 600).guess == pytest.approx(400, rel=0.3)


@pytest.mark.parametrize("scatter", [0.2, 1.0])
def test_the_range_mostly_holds_the_truth(monkeypatch, scatter):
    rng, dones, held = np.random.default_rng(0), np.arange(100, 900, 100), []
    for _ in range(100):
        lefts = (1000 - dones) * rng.lognormal(-(scatter**2) / 2, scatter, len(dones))
        if left := forecast_from(monkeypatch, zip(dones, lefts, strict=True), 850):
            held.append(left.low < 150 < left.high)
    assert len(held) > 80 and np.mean(held) >= 0.9


def test_the_races_samples_give_a_forecast_from_the_start_until_the_bound_rises(monkeypatch):
    forecast = Forecast(None)
    forecast.expect(1000, 50, [7])
    assert forecast.left(100).guess == pytest.approx(900, rel=0.2)
    monkeypatch.setattr(forecast, "_sample", lambda *_: None)
    forecast.update([], [8], 200, 1.0, bool)
    assert forecast.left(200) is None
