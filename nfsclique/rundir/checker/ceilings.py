"""Checks each ceiling: the most vertices, or weight, of a clique under one child of the root."""

import numpy as np
from numpy.typing import NDArray

from nfsclique.graph.graph import Vertices, unpack
from nfsclique.graph.weights import MOST_UNITS
from nfsclique.model.certificate import SCALE, Certificate, Ints
from nfsclique.model.problem import Part, Problem
from nfsclique.rundir.checker.basics import Flaw, Ordered, require
from nfsclique.rundir.checker.blocks import checked_block_bound, checked_colour_weights
from nfsclique.rundir.checker.classes import checked_class_bound
from nfsclique.rundir.checker.cover import checked_cover_bound
from nfsclique.rundir.checker.tree import checked_orbits


def check_ceilings(problem: Problem, part: Part, ordered: Ordered) -> None:
    ceilings, certificate = part.ceilings, part.certificate
    if part.branching == "colour":
        _check_greedy_colours(ordered, ceilings)
        return
    if part.trusted:
        _check_zeros_have_a_lookalike(ordered, ceilings)
        return
    if len(certificate.cover_scale):  # a ceiling that is no lower needs nothing else
        is_capped = ceilings >= min(checked_cover_bound(problem, part), MOST_UNITS)
        if is_capped.all():
            return
        ceilings = np.where(is_capped, MOST_UNITS, ceilings.astype(np.int64))
    sound = np.full(ordered.size, ordered.weights.sum())
    if len(certificate.colours) or part.ordering != "conflicts" or not len(certificate.blocks):
        sound = _incremental_bounds(ordered, certificate.colours, bool(problem.weights), ceilings)
    if part.branching in ("tree", "class", "none"):  # any vertex may come first, not just the last
        sound[:] = sound.max(initial=0)
    if len(certificate.blocks):
        check = checked_colour_weights if problem.weights else checked_block_bound
        bound = check(ordered, certificate.blocks, certificate.block_bounds)
        sound = np.minimum(sound, bound)
    if len(certificate.sets):
        sound = _capped(sound, _fractional_bound(ordered, certificate))
    if len(certificate.classes):
        sound = _capped(sound, checked_class_bound(ordered, certificate))
    if len(certificate.coclique):
        sound = _capped(sound, _transitive_bound(ordered, certificate))
    low = np.flatnonzero(ceilings < sound)
    require(not len(low), f"nothing justifies the ceiling at position {low[:1].sum()}")


def _capped(bounds: NDArray[np.int64], most: int) -> NDArray[np.int64]:
    return np.minimum(bounds, min(most, int(bounds.max(initial=0))))


def _incremental_bounds(
    ordered: Ordered, colours: Ints, weighted: bool, ceilings: Vertices
) -> NDArray[np.int64]:
    """A clique that ends at v is v and a clique among v's earlier neighbours."""
    if not len(colours):
        return ordered.with_earlier()
    if ordered.has_lists and (ceilings >= (bounds := ordered.with_earlier_colours(colours))).all():
        return bounds  # which spares a large sparse graph the loop below
    require(len(colours) == ordered.size > colours.max(), "the colouring does not fit the order")
    bounds = ordered.weights.copy()
    for v, colour in enumerate(colours.tolist()):
        earlier = ordered.near(v)[:v].nonzero()[0]
        seen = np.bincount(colours.take(earlier), minlength=colour + 1)
        if seen[colour]:
            raise Flaw(f"position {v} has the colour of a neighbour")
        heaviest = np.minimum(seen, 0 if weighted else 1)
        if weighted:
            np.maximum.at(heaviest, colours.take(earlier), ordered.weights.take(earlier))
        bounds[v] += min(heaviest.sum(), bounds.take(earlier).max(initial=0))
    return bounds


def _fractional_bound(ordered: Ordered, certificate: Certificate) -> int:
    """A clique has one vertex at most of each set, and each unit of its weight counts as SCALE."""
    total, covered = 0, np.zeros(ordered.size, object)
    sets, weights = unpack(certificate.sets, ordered.size), certificate.set_weights.tolist()
    for inside, weight in zip(sets, weights, strict=True):
        members = np.flatnonzero(inside)
        independent = not ordered.table[members][:, members].any()
        require(independent and weight >= 0, "the fractional colouring is none")
        total += weight
        covered[members] += weight
    short = np.maximum(ordered.weights.astype(object) * SCALE - covered, 0)
    return (total + int(short.sum())) // SCALE


def _transitive_bound(ordered: Ordered, certificate: Certificate) -> int:
    """A clique meets each image of the coclique once at most, and they cover all vertices alike."""
    coclique = np.unique(np.arange(ordered.size)[certificate.coclique])
    require(not ordered.table[np.ix_(coclique, coclique)].any(), "a coclique has an edge")
    lowest = checked_orbits(ordered, np.arange(ordered.size), certificate.transitive)
    require(not lowest.any(), "the symmetries do not take each vertex to all others")
    return ordered.size // len(coclique) * int(ordered.weights[0])


def _check_greedy_colours(ordered: Ordered, colours: Vertices) -> None:
    """Where the root branches by a greedy colouring, the ceilings are those colours."""
    for v, colour in enumerate(colours.tolist()):
        seen = np.bincount(colours[:v][ordered.near(v)[:v]], minlength=v + 2)
        require(colour == 1 + seen[1:].argmin(), f"the ceiling at position {v} is not its colour")


def _check_zeros_have_a_lookalike(ordered: Ordered, ceilings: Vertices) -> None:
    """Format 1 kept no automorphisms. But a zero needs a later vertex that could be its image."""
    if ceilings.all():
        return
    degrees = ordered.table.sum(axis=1)
    looks = [np.sort(degrees[near]).tobytes() for near in ordered.table]
    for v in {look: v for v, look in enumerate(looks)}.values():
        require(ceilings[v], f"nothing justifies the ceiling at position {v}")
