"""Checks each ceiling: the most vertices of a clique under one child of the root."""

import numpy as np
from numpy.typing import NDArray

from nfsclique.certificate import SCALE, Certificate, Ints
from nfsclique.graph.graph import unpack
from nfsclique.problem import Part, Problem
from nfsclique.rundir.checker.basics import Flaw, Ordered, require
from nfsclique.rundir.checker.blocks import checked_block_bound


def check_ceilings(problem: Problem, part: Part, ordered: Ordered) -> None:
    ceilings, certificate = part.ceilings, part.certificate
    if problem.algorithm == "reference":
        _check_greedy_colours(ordered, ceilings)
        return
    if certificate is None:
        _check_zeros_have_a_lookalike(ordered, ceilings)
        return
    sound = np.full(ordered.size, ordered.size)
    if len(certificate.colours) or part.ordering != "conflicts" or not len(certificate.blocks):
        sound = _incremental_bounds(ordered, certificate.colours)
    if part.strategy != "kernel":  # any vertex may come first in a clique, not just the last
        sound[:] = sound.max(initial=0)
    if len(certificate.blocks):
        bound = checked_block_bound(ordered, certificate.blocks, certificate.block_bounds)
        sound = np.minimum(sound, bound)
    if len(certificate.sets):
        sound = np.minimum(sound, _fractional_bound(ordered, certificate))
    low = np.flatnonzero(ceilings < sound)
    require(not len(low), f"nothing justifies the ceiling at position {low[:1].sum()}")


def _incremental_bounds(ordered: Ordered, colours: Ints) -> NDArray[np.intp]:
    """A clique that ends at v has one vertex more than one among v's earlier neighbours."""
    if not len(colours):
        return ordered.earlier_counts() + 1
    require(len(colours) == ordered.size > colours.max(), "the colouring does not fit the order")
    bounds = np.zeros(ordered.size, np.intp)
    for v, colour in enumerate(colours.tolist()):
        earlier = ordered.near(v)[:v].nonzero()[0]
        seen = np.bincount(colours.take(earlier), minlength=colour + 1)
        if seen[colour]:
            raise Flaw(f"position {v} has the colour of a neighbour")
        bounds[v] = 1 + min(np.count_nonzero(seen), bounds.take(earlier).max(initial=0))
    return bounds


def _fractional_bound(ordered: Ordered, certificate: Certificate) -> int:
    """A clique has one vertex at most of each set, and each vertex that it has counts as SCALE."""
    total, covered = 0, np.zeros(ordered.size, np.int64)
    sets, weights = unpack(certificate.sets, ordered.size), certificate.set_weights.tolist()
    for inside, weight in zip(sets, weights, strict=True):
        members = np.flatnonzero(inside)
        independent = not ordered.table[members][:, members].any()
        require(independent and weight >= 0, "the fractional colouring is none")
        total += weight
        covered[members] += weight
    return (total + int(np.maximum(SCALE - covered, 0).sum())) // SCALE


def _check_greedy_colours(ordered: Ordered, colours: Ints) -> None:
    """The reference algorithm's ceilings are the colours that also set its order of branching."""
    for v, colour in enumerate(colours.tolist()):
        seen = np.bincount(colours[:v][ordered.near(v)[:v]], minlength=v + 2)
        require(colour == 1 + seen[1:].argmin(), f"the ceiling at position {v} is not its colour")


def _check_zeros_have_a_lookalike(ordered: Ordered, ceilings: Ints) -> None:
    """Format 1 kept no automorphisms. But a zero needs a later vertex that could be its image."""
    if ceilings.all():
        return
    degrees = ordered.table.sum(axis=1)
    looks = [np.sort(degrees[near]).tobytes() for near in ordered.table]
    for v in {look: v for v, look in enumerate(looks)}.values():
        require(ceilings[v], f"nothing justifies the ceiling at position {v}")
