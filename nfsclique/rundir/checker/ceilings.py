"""Checks each ceiling: the most vertices of a clique under one child of the root."""

import numpy as np
from numpy.typing import NDArray

from nfsclique.certificate import Certificate, Ints
from nfsclique.problem import Problem
from nfsclique.rundir.checker.basics import Ordered, is_permutation, require
from nfsclique.rundir.checker.blocks import checked_block_bound


def check_ceilings(problem: Problem, ordered: Ordered) -> None:
    ceilings, certificate = problem.ceilings, problem.certificate
    if problem.algorithm == "reference":
        _check_greedy_colours(ordered, ceilings)
        return
    if certificate is None:
        _check_zeros_have_a_lookalike(ordered, ceilings)
        return
    sound = _incremental_bounds(ordered, certificate.colours)
    if len(certificate.blocks):
        bound = checked_block_bound(ordered, certificate.blocks, certificate.block_bounds)
        sound = np.minimum(sound, bound)
    if len(certificate.automorphisms):
        sound = sound * _is_last_of_orbit(ordered, certificate)
    low = np.flatnonzero(ceilings < sound)
    require(not len(low), f"nothing justifies the ceiling at position {low[:1].sum()}")


def _incremental_bounds(ordered: Ordered, colours: Ints) -> NDArray[np.intp]:
    """A clique that ends at v has one vertex more than one among v's earlier neighbours."""
    if not len(colours):
        return ordered.earlier_counts() + 1
    require(len(colours) == ordered.size > colours.max(), "the colouring does not fit the order")
    bounds = np.zeros(ordered.size, np.intp)
    for v, colour in enumerate(colours.tolist()):
        earlier = ordered.near(v)[:v]
        seen = np.bincount(colours[:v][earlier], minlength=colour + 1)
        require(not seen[colour], f"position {v} has the colour of a neighbour")
        bounds[v] = 1 + min(np.count_nonzero(seen), bounds[:v][earlier].max(initial=0))
    return bounds


def _is_last_of_orbit(ordered: Ordered, certificate: Certificate) -> NDArray[np.bool_]:
    table, last = ordered.table, np.arange(ordered.size)
    for image in certificate.automorphisms:
        keeps_edges = (
            is_permutation(image, ordered.size) and (table[image][:, image] == table).all()
        )
        require(keeps_edges, "a symmetry is no automorphism")
    while ((later := last[certificate.automorphisms].max(axis=0)) > last).any():
        last = np.maximum(last, later)
    return np.asarray(last == np.arange(ordered.size))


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
