"""Checks a bound by classes, and a tree that branches on them and merges isomorphic nodes."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from nfsclique.graph.graph import unpack
from nfsclique.model.certificate import BRANCH, MERGE, SCALE, Certificate, Ints
from nfsclique.model.problem import Problem
from nfsclique.model.question import Keeps
from nfsclique.model.subproblem import Subproblem, members
from nfsclique.rundir.checker.basics import Ordered, as_set, require
from nfsclique.rundir.checker.tree import check_isomorphism, checked_orbits


class _Node(NamedTuple):
    clique: tuple[int, ...]
    candidates: int
    multiplier: int


def checked_class_bound(ordered: Ordered, certificate: Certificate) -> int:
    """A clique has one vertex at most of each class, and the classes cover each vertex's weight."""
    weights, covered = certificate.class_weights.tolist(), np.zeros(ordered.size, object)
    for row, weight in zip(certificate.classes, weights, strict=True):
        inside = np.flatnonzero(unpack(row, ordered.size))
        require(not ordered.table[np.ix_(inside, inside)].any(), "a class is not independent")
        require(type(weight) is int and weight >= 0, "a class has no proper weight")
        covered[inside] += weight
    needed = ordered.weights.astype(object) * SCALE
    require((covered >= needed).all(), "the classes do not cover every vertex")
    return int(sum(weights)) // SCALE


def check_class_jobs(
    problem: Problem, number: int, ordered: Ordered, jobs: Iterable[list[dict[str, Any]]]
) -> None:
    """Each leaf must be in one job, with its multiplier, unless the classes rule it out."""
    certificate, bound = problem.parts[number].certificate, problem.floors[number] - problem.ties
    require(len(certificate.classes), "a tree on classes has none")
    checked_class_bound(ordered, certificate)  # even if something else has justified the ceilings
    if problem.question.keeps == Keeps.EACH_CLIQUE:
        require(not len(certificate.automorphisms), "a list leaves out isomorphic cliques")
    leaves = {
        (leaf.clique, leaf.candidates): leaf.multiplier
        for leaf in _checked_leaves(ordered, certificate, bound)
    }
    for data in (data for job in jobs for data in job if data.get("part", 0) == number):
        own = Subproblem.from_json(data, ordered.size)
        multiplier = leaves.pop((own.clique, own.candidates), None)
        is_whole = own.todo == own.candidates and not (own.deleted or own.hunted)
        require(multiplier and is_whole, "a job is no leaf of the tree, or is there twice")
        require(own.multiplier == multiplier, "a job has the wrong multiplier")
    classes = [as_set(unpack(row, ordered.size)) for row in certificate.classes]
    weighted = list(zip(classes, certificate.class_weights.tolist(), strict=True))
    for clique, candidates in leaves:
        most = sum(weight for inside, weight in weighted if inside & candidates) // SCALE
        is_ruled_out = not candidates or _weight(ordered, clique) + most <= bound
        require(is_ruled_out, "the jobs miss a leaf of the tree")


def _checked_leaves(ordered: Ordered, certificate: Certificate, bound: int) -> list[_Node]:
    """A node stands for its clique with one or more candidates, as often as its multiplier says."""
    nodes, made = {0: _Node((), (1 << ordered.size) - 1, 1)}, 1
    unread = certificate.automorphisms
    for kind, number, other, count in certificate.class_steps.tolist():
        node = nodes.pop(number)
        size = node.candidates.bit_count()
        images, unread = unread[: count * size].reshape(count, size), unread[count * size :]
        if kind == MERGE:
            kept = nodes[other]
            is_level = len(node.clique) == len(kept.clique)
            is_level = is_level and _weight(ordered, node.clique) == _weight(ordered, kept.clique)
            require(is_level, "two nodes are merged whose cliques differ in size")
            check_isomorphism(ordered, node.candidates, kept.candidates, images[0])
            nodes[other] = kept._replace(multiplier=kept.multiplier + node.multiplier)
            continue
        require(kind == BRANCH, "the tree has a step of an unknown kind")
        inside = as_set(unpack(certificate.classes[other], ordered.size)) & node.candidates
        # No node stands for a child's clique by itself.
        heaviest = _weight(ordered, node.clique) + int(ordered.weights[members(inside)].max())
        require(heaviest <= bound, "the tree passes over a clique that is wanted")
        for child in _children(ordered, node, inside, images):
            nodes[made], made = child, made + 1
    return list(nodes.values())


def _children(ordered: Ordered, node: _Node, inside: int, images: Ints) -> list[_Node]:
    vertices = orbit_of = members(node.candidates)
    if len(images):
        orbit_of = checked_orbits(ordered, vertices, images)
    orbits: dict[int, list[int]] = {}
    for v in members(inside).tolist():
        orbits.setdefault(int(orbit_of[vertices.searchsorted(v)]), []).append(v)
    children = [
        _Node(
            (*node.clique, alike[0]),
            node.candidates & as_set(ordered.near(alike[0])),
            node.multiplier * len(alike),
        )
        for alike in orbits.values()
    ]
    return [*children, node._replace(candidates=node.candidates & ~inside)]


def _weight(ordered: Ordered, clique: tuple[int, ...]) -> int:
    return int(ordered.weights[list(clique)].sum())
