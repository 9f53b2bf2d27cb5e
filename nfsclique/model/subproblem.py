"""A piece of the search tree. A job, a checkpoint and a donation are each a list of these."""

import base64
import zlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

_FEW = 8  # vertices, for which numpy costs more than it saves
_LONGEST_HEX = 2048  # bits; larger sets are compressed
_FEW = 32  # members, up to which a set is made sooner without numpy


@dataclass(frozen=True, slots=True)
class Subproblem:
    """One frame of the search stack.

    Vertices are positions in its part's order, and a set of them is the bits of an int.
    The `branching` vertices take their turns lowest first. The child for one of them, u, covers
    every clique made of `clique`, u, and candidates other than the branching vertices above u.
    The subproblem covers the children for `todo`. So `todo` can be shared out in any way, and
    what each share covers depends on nothing else.
    """

    clique: tuple[int, ...]
    candidates: int
    branching: int
    todo: int
    deleted: int = 0
    """How many of the problem's disturbing edges, from the first, are taken as missing."""
    part: int = 0
    indivisible: bool = False
    """It is whole, and is to be branched on by its part's strategy and not dealt out."""
    hunted: bool = False
    """Only the local search works on it, so it is shared by giving everyone a copy."""
    multiplier: int = 1
    """In a count, how many isomorphic subproblems it stands for, itself included."""

    @classmethod
    def whole(cls, clique: tuple[int, ...], candidates: int, deleted: int = 0) -> Self:
        """Every clique that extends `clique` with candidates."""
        return cls(clique, candidates, candidates, candidates, deleted)

    def narrowed(self, taken: Iterable[int], candidates: int) -> Self:
        """A whole subproblem below this one, of the same part and kind."""
        clique = (*self.clique, *taken)
        return replace(
            self, clique=clique, candidates=candidates, branching=candidates, todo=candidates
        )

    def stripes(self, count: int) -> list[Self]:
        """Deal the children out, highest first, into at most `count` subproblems."""
        if self.hunted:
            return [self] * count
        todo = members(self.todo)[::-1]
        if self.indivisible or min(count, len(todo)) <= 1:
            return [self]
        count = min(count, len(todo))
        if len(todo) > _FEW * count:
            shares = [bits(todo[i::count]) for i in range(count)]
        else:
            shares = [0] * count
            for i, v in enumerate(todo.tolist()):
                shares[i % count] |= 1 << v
        # Not by `replace`, which would be a third of the time of planning many jobs.
        frame, kind = (self.clique, self.candidates, self.branching), type(self)
        return [
            kind(*frame, share, self.deleted, self.part, multiplier=self.multiplier)
            for share in shares
        ]

    def to_json(self) -> dict[str, Any]:
        data: dict[str, Any] = {
            "clique": list(self.clique),
            "candidates": encode_set(self.candidates),
        }
        if self.branching != self.candidates:
            data["branching"] = encode_set(self.branching)
        if self.todo != self.branching:
            data["todo"] = encode_set(self.todo)
        if self.deleted:
            data["deleted"] = self.deleted
        if self.part:
            data["part"] = self.part
        if self.indivisible:
            data["indivisible"] = True
        if self.hunted:
            data["hunted"] = True
        if self.multiplier != 1:
            data["multiplier"] = f"{self.multiplier:x}"
        return data

    @classmethod
    def from_json(cls, data: Any, vertices: int) -> Self:
        """Raises ValueError unless `data` is a subproblem over that many vertices."""
        try:
            clique, deleted = tuple(data["clique"]), data.get("deleted", 0)
            part, indivisible = data.get("part", 0), bool(data.get("indivisible"))
            candidates = decode_set(data["candidates"], vertices)
            branching = (
                decode_set(data["branching"], vertices) if "branching" in data else candidates
            )
            todo = decode_set(data["todo"], vertices) if "todo" in data else branching
            multiplier = int(data.get("multiplier", "1"), 16)
        except (AttributeError, KeyError, TypeError, zlib.error) as error:
            raise ValueError(f"not a subproblem ({error!r})") from None
        if not all(type(v) is int and 0 <= v < vertices for v in clique):
            raise ValueError("a subproblem's clique names an unknown vertex")
        if len(set(clique)) < len(clique) or any(candidates >> v & 1 for v in clique):
            raise ValueError("a subproblem names a vertex twice")
        if todo & ~branching or branching & ~candidates or type(deleted) is not int or deleted < 0:
            raise ValueError("a subproblem's sets do not fit together")
        if type(part) is not int or part < 0 or (indivisible and todo != candidates):
            raise ValueError("a subproblem's part or kind is unknown")
        if multiplier < 1:
            raise ValueError("a subproblem's multiplier is not positive")
        return cls(
            clique,
            candidates,
            branching,
            todo,
            deleted,
            part,
            indivisible,
            bool(data.get("hunted")),
            multiplier,
        )


def share_out(
    subproblems: Sequence[Subproblem], takers: int
) -> tuple[list[Subproblem], list[list[Subproblem]]]:
    """Split paused work into a part to keep and up to `takers` parts to give away.

    The shallowest children go first, since they hide the most work. Together the parts cover
    exactly what `subproblems` does, and the part to keep is never empty.
    """
    waiting = sorted(subproblems, key=lambda s: -len(s.clique))
    kept: list[Subproblem] = []
    given: list[list[Subproblem]] = []
    while waiting and len(given) < takers:
        depth = len(waiting[-1].clique)
        level = [s for s in waiting if len(s.clique) == depth]
        del waiting[-len(level) :]
        hands = takers - len(given) + 1
        pieces = level if len(level) >= hands else [p for s in level for p in s.stripes(hands)]
        shares = [pieces[i::hands] for i in range(min(hands, len(pieces)))]
        if len(shares) == hands or not waiting:
            kept = shares.pop()
        given += shares
    return waiting + kept, given


def members(vertex_set: int) -> NDArray[np.intp]:
    """The vertices of a set, in increasing order."""
    raw = np.frombuffer(vertex_set.to_bytes((vertex_set.bit_length() + 7) // 8, "little"), np.uint8)
    return np.flatnonzero(np.unpackbits(raw, bitorder="little").view(np.bool_))


def bits(vertices: Iterable[int] | NDArray[np.integer[Any]]) -> int:
    """The set of these vertices."""
    if isinstance(vertices, list) and len(vertices) <= _FEW:
        return sum({1 << int(v) for v in vertices})
    listed = vertices if isinstance(vertices, np.ndarray) else np.fromiter(vertices, np.intp)
    flags = np.zeros(int(listed.max(initial=0)) + 1, np.bool_)
    flags[listed] = True
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")


def encode_set(vertex_set: int) -> str:
    if vertex_set.bit_length() <= _LONGEST_HEX:
        return f"{vertex_set:x}"
    raw = vertex_set.to_bytes((vertex_set.bit_length() + 7) // 8, "little")
    return "z" + base64.b64encode(zlib.compress(raw)).decode()


def decode_set(text: str, vertices: int) -> int:
    if text.startswith("z"):
        inflater = zlib.decompressobj()
        raw = inflater.decompress(base64.b64decode(text[1:], validate=True), vertices // 8 + 2)
        vertex_set = int.from_bytes(raw, "little") if inflater.eof else -1
    else:
        vertex_set = int(text, 16)
    if vertex_set < 0 or vertex_set.bit_length() > vertices:
        raise ValueError("a subproblem's set names an unknown vertex")
    return vertex_set
