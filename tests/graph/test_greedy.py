import networkx as nx
import numpy as np
import pytest

from nfsclique.graph.build import as_dense, complement_of
from nfsclique.graph.greedy import greedy_clique
from nfsclique.graph.unlisted import UnlistedGraph
from tests.io.samples import as_lists

NETWORKS = nx.empty_graph(1), nx.path_graph(5000), nx.powerlaw_cluster_graph(3000, 9, 0.9, seed=1)


@pytest.mark.parametrize("network", [*NETWORKS, nx.complete_multipartite_graph(1, 1, 1, 3000)])
def test_each_storage_gives_a_maximal_clique_and_knows_one_from_any_other_set(network):
    lists = as_lists(network)
    for graph in (lists, as_dense(lists), UnlistedGraph(as_dense(lists))):
        clique = greedy_clique(graph, 60)
        assert network.subgraph(clique).size() == len(clique) * (len(clique) - 1) // 2
        assert graph.is_clique(clique) and not set.intersection(*(set(network[v]) for v in clique))
        assert not any(graph.is_clique([*clique, v]) for v in (*range(-1, 40), len(network)))
        apart = greedy_clique(complement := complement_of(graph, keep=True), 60, (0,))
        assert not network.subgraph(apart).size() and nx.is_dominating_set(network, apart)
        assert complement.is_clique(apart) and apart[0] == 0
        assert not any(complement.is_clique([*apart, v]) for v in range(20))
        assert np.array_equal(getattr(graph, "targets", lists.targets), lists.targets)
