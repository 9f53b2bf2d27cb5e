"""What presolve leaves, in integers, so that the audit can check each cut that it made."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int32]


def no_ints() -> Ints:
    return np.zeros(0, np.int32)


@dataclass(frozen=True, eq=False, kw_only=True)
class Certificate:
    """An empty array stands for a step that was not taken."""

    peeled: Ints = field(default_factory=no_ints)
    """The vertices that the order leaves out, as they were removed."""
    colours: Ints = field(default_factory=no_ints)
    """The colour of each position that the ceilings count. Without it they count neighbours."""
    automorphisms: Ints = field(default_factory=no_ints)
    """Each row is the image of every position."""
    blocks: Ints = field(default_factory=no_ints)
    """The block of each position."""
    block_bounds: Ints = field(default_factory=no_ints)
    """The most that a clique has of each block. Their sum caps every ceiling."""
    quasi_colours: Ints = field(default_factory=no_ints)
    """The class of each position, inside which the disturbing edges lie."""
