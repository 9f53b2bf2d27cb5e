"""The kernel with no local search, which would hide an unsound bound behind a lucky start."""

import numpy as np
import pytest

from nfsclique.graph.graph import SparseGraph
from nfsclique.kernel.layout import NEVER, Tuning
from nfsclique.model.question import Maximise
from nfsclique.model.subproblem import Subproblem, share_out
from nfsclique.presolve.prepare import prepare
from nfsclique.search.fast import FastStack
from nfsclique.search.source import Source
from tests.search.kinds import bare_stack, finish, graphs, search
from tests.support import clique_number, from_matrix, random_graph, to_matrix

TUNINGS = {
    "by degree": Tuning.of("degree"),
    "by colouring": Tuning(renumber_at=2, classes_at=1, classes_beyond=0),
    "by classes": Tuning.of("classes"),
    "always sorted by degree": Tuning(renumber_at=1, smallest_last_at=999),
    "always sorted smallest last": Tuning(renumber_at=1, smallest_last_at=1),
    "always coloured together": Tuning(renumber_at=3, together_at=0),
    "always reduced": Tuning(most_classes=2, renumber_at=2, partite=True),
    "never in registers": Tuning(widest=0, most_classes=2),
}
SMALL = [(graph, clique_number(graph)) for graph in graphs(120, 5, 42, seed=2)]
BOUNDARIES = [n + d for n in (64, 128, 192, 256, 512, 576) for d in (-1, 0, 1, 2)]


def second_opinion(graph):
    problem = prepare(graph, Maximise(strategy="reference"))
    return len(search(problem, [[problem.root()]]))


@pytest.mark.parametrize("tuning", TUNINGS)
def test_it_agrees_with_networkx_from_any_bound(tuning):
    for graph, size in SMALL:
        for bound in (0, size - 1):
            clique = finish(bare_stack(graph, TUNINGS[tuning]), bound)
            assert len(clique) == size and graph.is_clique(clique)
        assert finish(bare_stack(graph, TUNINGS[tuning]), size) == ()


def test_the_reference_agrees_with_networkx():
    assert [second_opinion(graph) for graph, _ in SMALL] == [size for _, size in SMALL]


def test_on_larger_graphs_every_tuning_agrees_with_the_reference():
    for graph in graphs(48, 45, 64, seed=3):
        size = second_opinion(graph)
        for tuning in TUNINGS.values():
            assert len(finish(bare_stack(graph, tuning), size - 1)) == size


@pytest.mark.parametrize("n", [0, 1, 2, 3, *BOUNDARIES, 1100])
def test_complete_and_edgeless_graphs(n):
    for p, size in ((1, n), (0, min(n, 1))):
        graph = random_graph(n, p, 0)
        assert len(finish(bare_stack(graph, Tuning()))) == size
        assert second_opinion(graph) == size


@pytest.mark.parametrize("n", BOUNDARIES)
def test_sizes_on_both_sides_of_every_word_and_width(n):
    # The last vertex is joined to all, so its child has exactly n - 1 candidates.
    adjacent = to_matrix(random_graph(n, min(0.6, 50 / n), n, planted=[0, n // 2, n - 3, n - 2]))
    adjacent[:, -1] = True
    graph = from_matrix(adjacent)
    size = clique_number(graph)
    for name in ("by degree", "by classes", "always sorted smallest last"):
        clique = finish(bare_stack(graph, TUNINGS[name]))
        assert len(clique) == size and graph.is_clique(clique)


@pytest.mark.parametrize("n", [120, 250, 500, 700])
def test_a_join_of_small_graphs_has_the_sum_of_their_clique_numbers(n):
    """Large cliques, with more classes than the table holds, at every width."""
    rng, adjacent, size = np.random.default_rng(n), np.ones((n, n), bool), 0
    for at in range(0, n, 10):
        hard = at >= n - 40
        part = (
            random_graph(10, 0.5, at)
            if hard
            else from_matrix(rng.random((10, 1)) * np.arange(10) > 2)
        )
        adjacent[at : at + 10, at : at + 10] = to_matrix(part)
        size += clique_number(part)
    graph = from_matrix(adjacent)
    for ordering in ("degree", "classes"):
        clique = finish(bare_stack(graph, Tuning.of(ordering)), size - 1)
        assert len(clique) == size and graph.is_clique(clique)


@pytest.mark.parametrize("tuning", TUNINGS)
@pytest.mark.parametrize(("n", "p"), [(70, 0.8), (200, 0.5), (640, 0.1)])
def test_pausing_after_every_node_changes_nothing(tuning, n, p):
    graph = random_graph(n, p, 4)
    whole, paused = (bare_stack(graph, TUNINGS[tuning]) for _ in range(2))
    assert finish(paused, budget=1) == finish(whole)
    assert paused.nodes == whole.nodes


@pytest.mark.parametrize("tuning", TUNINGS)
def test_unloading_and_sharing_out_at_any_node_loses_nothing(tuning):
    rng = np.random.default_rng(5)
    for graph, size in [case for case in SMALL if case[0].vertices < 28]:
        stack, best = bare_stack(graph, TUNINGS[tuning]), size - 1
        waiting = stack.remaining()
        while waiting:
            stack.load(waiting.pop(rng.integers(len(waiting))))
            stack.run(best, int(rng.integers(1, 6)))
            assert graph.is_clique(stack.take_clique())
            best = max(best, len(stack.take_clique()))
            kept, given = share_out(stack.remaining(), int(rng.integers(1, 4)))
            for piece in (s for part in (kept, *given) for s in part):
                waiting.append(Subproblem.from_json(piece.to_json(), graph.vertices))
        assert best == size


def test_a_better_incumbent_in_mid_search_saves_nodes():
    graph = random_graph(150, 0.8, 6)
    alone, helped = bare_stack(graph, Tuning()), bare_stack(graph, Tuning())
    size = len(finish(alone))
    assert not helped.run(0, 50)
    assert finish(helped, size) == ()
    assert helped.nodes < alone.nodes


def test_lists_of_neighbours_give_the_same_tree_as_a_matrix():
    for graph in graphs(24, 20, 70, seed=7):
        n, (_, targets) = graph.vertices, np.nonzero(to_matrix(graph))
        starts = np.concatenate([[0], np.cumsum(graph.degrees)])
        lists = Source.sparse(SparseGraph(starts, targets.astype(np.int32), range(n)), np.arange(n))
        sparse, dense = FastStack(lists, np.full(n, n), Tuning()), bare_stack(graph, Tuning())
        sparse.load(Subproblem.whole((), (1 << n) - 1))
        assert (finish(sparse), sparse.nodes) == (finish(dense), dense.nodes)


@pytest.mark.parametrize(
    ("n", "p", "bound"),
    [
        (100, 0.5, 0),
        (128, 0.9, 36),
        (180, 0.96, 66),  # the room passes 63, and the table's 58
        (257, 0.6, 14),
        (510, 0.15, 0),  # more children than a batch holds
        (600, 0.4, 11),
    ],
)
@pytest.mark.parametrize("renumber_at", [4, 999])
def test_colouring_siblings_together_changes_no_node(n, p, bound, renumber_at):
    def searched(together_at):
        stack = bare_stack(graph, Tuning(renumber_at=renumber_at, together_at=together_at))
        states, best = [], bound
        while len(states) < 30 and not stack.run(best, 2000):
            best = max(best, len(stack.take_clique()))
            states.append((best, stack.nodes, stack.work))
        return states, stack.nodes, stack.remaining()

    graph = random_graph(n, p, n)
    assert searched(0) == searched(200) == searched(NEVER)


def test_putting_classes_first_loses_no_clique_and_saves_nodes():
    nodes = {1: 0, NEVER: 0}
    for seed in range(8):
        graph = random_graph(95 + 5 * seed, 0.93, seed)
        size = len(finish(bare_stack(graph, Tuning(classes_at=NEVER))))
        for classes_at in nodes:
            stack = bare_stack(graph, Tuning(renumber_at=3, classes_at=classes_at))
            clique = finish(stack, size - 1)
            assert len(clique) == size and graph.is_clique(clique)
            nodes[classes_at] += stack.nodes
    assert nodes[1] < nodes[NEVER]
