"""A largest clique by a solver that shares nothing with ours."""

import shutil
import subprocess

import networkx as nx
import numpy as np

CLIQUER = shutil.which("cliquer")


def largest_clique(adjacent):
    """By Cliquer, or where that is not installed by networkx, which is slower."""
    if not CLIQUER or len(adjacent) < 15:
        return nx.max_weight_clique(nx.from_numpy_array(adjacent), weight=None)[0]
    edges = (np.argwhere(np.triu(adjacent, 1)) + 1).tolist()
    text = f"p edge {len(adjacent)} {len(edges)}\n" + "".join(f"e {u} {v}\n" for u, v in edges)
    command = [CLIQUER, "--quiet", "--quiet", "--unweighted", "-"]
    output = subprocess.run(command, input=text, capture_output=True, text=True, check=True).stdout
    return [int(v) - 1 for v in output.partition(":")[2].split()]
