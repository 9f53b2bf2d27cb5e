import numpy as np
import pytest

from nfsclique.graph.bits import mirror
from nfsclique.graph.graph import pack


@pytest.mark.parametrize("n", [1, 64, 256, 300, 577])
def test_one_entry_with_no_opposite_is_mirrored_wherever_it_is(n):
    rng = np.random.default_rng(n)
    flags = rng.random((n, n)) < 0.1
    flags |= flags.T
    for u, v in [(0, 0), (0, n - 1), (n - 1, 0), (n - 1, n - 2), *rng.integers(0, n, (20, 2))]:
        changed = flags.copy()
        changed[u, v], changed[v, u] = False, True
        mirror(rows := pack(changed), upper=True)
        assert (rows == pack((changed | changed.T) & ~np.eye(n, dtype=bool))).all()
