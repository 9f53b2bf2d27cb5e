"""The fast kernel's stack, as Python sees it: subproblems go in, and come out again."""

import itertools
from collections.abc import Iterator
from dataclasses import astuple
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nfsclique.graph.graph import Vertices, unpack, words_for
from nfsclique.kernel import layout as at
from nfsclique.kernel.loop import search
from nfsclique.model.subproblem import Subproblem, bits, members
from nfsclique.search.source import Source

_NO_ROOTS = np.zeros(0, np.int64)


class FastStack:
    _CEILING: type[np.integer[Any]] = np.int32

    def __init__(self, source: Source, ceilings: Vertices, tuning: at.Tuning) -> None:
        self._source = source
        self._ceilings = np.require(ceilings, self._CEILING, ["C", "W"])
        self._graph = source.rows.view(np.int64), source.starts, source.earlier, self._ceilings
        self._direction = tuning.direction
        self._arena = new_arena(source.vertices, tuning)
        self._roots = _NO_ROOTS
        self._deleted = self._part = 0

    @property
    def nodes(self) -> int:
        return int(self._arena[at.NODES])

    @property
    def work(self) -> int:
        return int(self._arena[at.WORK])

    def load(self, subproblem: Subproblem) -> None:
        self._arena[at.TOP] = self._arena[at.NEXT_ROOT] = self._arena[at.BRANCHED] = 0
        self._roots, self._deleted = _NO_ROOTS, subproblem.deleted
        self._part, everything = subproblem.part, (1 << self._source.vertices) - 1
        if subproblem.branching == everything and not subproblem.indivisible:
            self._roots = members(subproblem.todo)[:: self._direction].copy()
        else:
            self._load_frame(subproblem)

    def _load_frame(self, subproblem: Subproblem) -> None:
        size, words = len(subproblem.clique), words_for(self._source.vertices)
        sets = subproblem.candidates, subproblem.branching, subproblem.todo
        packed = b"".join(vertices.to_bytes(8 * words, "little") for vertices in sets)
        self._list(at.CLIQUE, size)[:] = subproblem.clique
        self._list(at.SPARE, 3 * words)[:] = np.frombuffer(packed, np.int64)
        while not self._arena[at.TOP]:
            self._search(size)

    def run(self, bound: int, budget: int) -> bool:
        self._arena[at.BOUND], self._arena[at.FOUND] = bound, 0
        while True:
            self._arena[at.STOP] = self._arena[at.WORK] + budget
            self._search(-1)
            finished = not self._arena[at.TOP] and self._arena[at.NEXT_ROOT] == len(self._roots)
            # Pausing sooner could hand back just what was loaded, again and again for ever.
            if finished or self._arena[at.BRANCHED]:
                return bool(finished)

    def _call(self, *arguments: Any) -> None:
        search(*arguments)

    def _search(self, size: int) -> None:
        self._call(self._arena, *self._graph, self._roots, size)
        if self._arena[at.NEEDED] > len(self._arena):
            larger = aligned(int(self._arena[at.NEEDED]) * 3 // 2)
            top = self._arena[at.TOP]
            used = top + at.SETS + self._sets(top).size if top else self._arena[at.STACK]
            larger[:used] = self._arena[:used]
            larger[at.CAPACITY], self._arena = len(larger), larger

    def take_clique(self) -> tuple[int, ...]:
        size = self._arena[at.FOUND]
        return tuple(self._list(at.BEST, size).tolist()) if size else ()

    def remaining(self) -> list[Subproblem]:
        remaining: list[Subproblem] = []
        frame = self._arena[at.TOP]
        while frame:
            remaining[:0] = self._subproblems(frame)
            frame = self._arena[frame + at.PARENT]
        roots = self._roots[self._arena[at.NEXT_ROOT] :]
        if todo := bits(roots[self._ceilings[roots] > self._arena[at.BOUND]]):
            everything = (1 << self._source.vertices) - 1
            remaining.insert(0, Subproblem((), everything, everything, todo, part=self._part))
        return remaining

    def _subproblems(self, frame: int) -> Iterator[Subproblem]:
        """A subproblem branches in the problem's order, so a re-sorted frame is cut into runs."""
        fields, sets = self._arena[frame : frame + at.SETS].tolist(), self._sets(frame)
        is_bounded = fields[at.STAGE] in (at.READY, at.GIVEN)
        if is_bounded and not any(sets[at.BRANCHING].tolist()):
            return
        done, branching, todo = unpack(sets, 64 * fields[at.WORDS])
        names, where = self._arena[fields[at.NAMES] :], (self._deleted, self._part)
        clique = tuple(self._list(at.CLIQUE, fields[at.SIZE]).tolist())
        [places] = branching.nonzero()
        if not is_bounded:
            whole = bits(names[places])
            yield Subproblem(clique, whole, whole, whole, *where)
            return
        # In lists, since samples ask very often, and most runs are short.
        queue, wanted = names[places].tolist(), todo[places].tolist()
        cuts = [i for i in range(1, len(queue)) if queue[i] < queue[i - 1]]
        candidates = bits(names[done.nonzero()])
        for start, end in itertools.pairwise((0, *cuts, len(queue))):
            turns = children = bits(queue[start:end])
            candidates |= turns
            if not all(wanted[start:end]):
                children = bits(itertools.compress(queue[start:end], wanted[start:end]))
            if children:
                yield Subproblem(clique, candidates, turns, children, *where)

    def _list(self, which: int, length: int) -> NDArray[np.int64]:
        return self._arena[self._arena[which] :][:length]

    def _sets(self, frame: int) -> NDArray[np.uint64]:
        sets = self._arena[frame + at.SETS :][: 3 * self._arena[frame + at.WORDS]]
        return sets.view(np.uint64).reshape(3, -1)


def new_arena(vertices: int, tuning: at.Tuning, stack: int = 0) -> NDArray[np.int64]:
    """With that many words for the stack."""
    offsets = at.FIXED + (vertices + 64 * at.NARROW) * np.arange(7)
    arena = aligned(int(offsets[-1]) + stack)
    arena[at.CLIQUE : at.STACK + 1] = offsets
    arena[at.MOST_CLASSES : at.WIDEST + 1] = astuple(tuning)
    arena[at.CAPACITY] = len(arena)
    return arena


def aligned(length: int) -> NDArray[np.int64]:
    """Zeros that start on a cache line, so that no vector of classes straddles two."""
    memory = np.zeros(length + 8, np.int64)
    return memory[-memory.ctypes.data % 64 // 8 :][:length]
