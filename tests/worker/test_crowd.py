"""Many real workers on simulated time, where what they do can be counted exactly."""

import random

from benchmarks.simulated_lab import simulate


def test_even_one_job_keeps_a_lab_busy():
    efficiency, splits, _, _ = simulate([10 * 300.0], hosts=10, threads=1)
    assert efficiency > 0.9 and splits > 0


def test_a_workers_file_load_does_not_grow_with_their_number():
    def load(hosts):
        draw = random.Random(1)
        return simulate([draw.expovariate(1 / 5) for _ in range(hosts * 12)], hosts, threads=1)[3]

    assert load(40) <= 1.1 * load(5)
