from dataclasses import replace

import numpy as np
import pytest

from nfsclique.errors import InputError
from nfsclique.model.question import Maximise
from nfsclique.model.subproblem import Subproblem
from nfsclique.presolve.prepare import prepare
from nfsclique.search.layers import layers
from nfsclique.strategies.settings import Settings
from tests.search.kinds import UNLUCKY, covers, graphs, jobs_of, search, subsets
from tests.support import clique_number, random_graph

COUNTS = [1, 2, 7, 39, 40, 41, 100, 320, 10**5]
KERNEL = Settings(ordering="degree", strategy="kernel")


def bare(graph, kind):
    if kind == "reference":
        return prepare(graph, Maximise(strategy="reference"))
    return with_part(prepare(graph, settings=UNLUCKY), ordering=kind)


def with_part(problem, **changes):
    return replace(problem, parts=(replace(problem.parts[0], **changes),))


@pytest.mark.parametrize("count", [1, 3, 9, 10, 11, 25, 1000])
def test_every_clique_lies_under_exactly_one_job(count):
    for graph in graphs(6, 10, 10, seed=14):
        problem = bare(graph, "degree")
        jobs = jobs_of(problem, count)
        for clique in subsets(range(10), 4):
            if len(clique) > 1 and graph.is_clique(problem.parts[0].order[list(clique)].tolist()):
                assert sum(covers(s, clique) for job in jobs for s in job) == 1


@pytest.mark.parametrize("kind", ["degree", "classes", "reference"])
@pytest.mark.parametrize("count", COUNTS)
def test_the_one_maximum_clique_is_found_wherever_it_is_planted(kind, count):
    rng = np.random.default_rng(count)
    for place in (range(10), range(30, 40), range(0, 40, 4), rng.choice(40, 10, replace=False)):
        graph = random_graph(40, 0.3, count, planted=list(place))
        problem, size = bare(graph, kind), clique_number(graph)
        if kind != "reference":  # a degree order would always put the clique first
            order = np.arange(40, dtype=np.int32)
            problem = with_part(problem, order=order, ceilings=np.full_like(order, 40))
        jobs = jobs_of(problem, count)
        for bound in (0, size // 2, size - 1):
            found = search(problem, [jobs[i] for i in rng.permutation(len(jobs))], bound)
            assert len(found) == size and graph.is_clique(found)


@pytest.mark.parametrize("kind", ["degree", "classes", "reference"])
def test_jobs_cover_structured_graphs(kind):
    for i, graph in enumerate(graphs(60, 5, 40, seed=15)):
        problem, size = bare(graph, kind), clique_number(graph)
        assert len(search(problem, jobs_of(problem, COUNTS[i % len(COUNTS)]), size - 1)) == size


def test_there_are_as_many_jobs_as_asked_for_until_the_second_level_runs_out():
    graph = random_graph(40, 0.6, 16)
    problem = prepare(graph)
    assert [len(jobs_of(problem, count)) for count in COUNTS[:-1]] == COUNTS[:-1]
    assert len(jobs_of(problem)) == 8 * 40
    assert graph.edges < len(jobs_of(problem, 10**5)) < graph.edges + 40


def test_the_first_stripe_of_every_top_vertex_comes_before_any_second():
    jobs = jobs_of(prepare(random_graph(40, 0.9, 17)), 120)
    assert [job[0].clique for job in jobs[:30]] == [(v,) for v in range(39, 9, -1)]
    assert jobs[40][0].clique == (39,)


@pytest.mark.parametrize("n", [0, 1, 5])
def test_a_graph_with_no_edges_has_a_job_for_each_vertex(n):
    problem = bare(random_graph(n, 0, 0), "degree")
    jobs = jobs_of(problem, 100)
    assert (len(jobs), len(search(problem, jobs))) == (n, min(n, 1))


def test_an_absurd_number_of_jobs_is_refused():
    with pytest.raises(InputError, match="1 to 1,000,000 jobs"):
        jobs_of(prepare(random_graph(5, 0.5, 0)), 10**9)


@pytest.mark.parametrize("count", [1, 2, 3, 4, 5, 17])
def test_every_clique_lies_in_exactly_one_layer(count):
    graph = random_graph(18, 0.6, count)
    node = Subproblem.whole((17,), (1 << 17) - 1)
    made = layers(graph, 20, node, count)
    assert len(made) == count and all(layer.todo for layer in made)
    for rest in filter(None, subsets(range(17), 3)):
        assert sum(covers(layer, (17, *rest)) for layer in made) == 1


@pytest.mark.parametrize("seed", range(4))
def test_jobs_in_layers_find_the_best_clique_with_no_start(seed):
    graph = random_graph(70, 0.8, seed)
    problem, size = prepare(graph, settings=KERNEL), clique_number(graph)
    jobs = jobs_of(problem, 400)
    assert len(jobs) == 400 and any(job[0].branching != job[0].candidates for job in jobs)
    for bound in (0, size - 1):
        assert len(search(replace(problem, start=()), jobs, bound)) == size
