"""Colouring many children of a node at once, into just the classes that colouring.py would make.

One colouring is a chain of loads and of branches that no CPU predicts. But siblings are subsets
of the same few vertices, so one pass over those can serve them all. Each child has a field of
bits in a vector, with a bit for each class and one more for a vertex that fits none. A vertex
takes the lowest bit that no earlier neighbour has, and one addition finds that in every field.
Neighbours are looked up four at a time, in tables of 16 unions (the method of the Four Russians).
"""

from nfsclique.jit import inline, inner
from nfsclique.jit.pointers import Words
from nfsclique.jit.words import trailing_zeros
from nfsclique.kernel import layout as at
from nfsclique.kernel.bitsets import Bits, Sets
from nfsclique.kernel.frames import frame_set
from nfsclique.kernel.lanes import Vector, lane_at, load, store, zeros
from nfsclique.kernel.layout import LANES


@inline
def _field(room: int) -> int:
    """Its bits. With at least 8, a batch has at most 64 children, as many as a table holds."""
    return max(room + 1, 8)


@inline
def _list_children(arena: Words, frame: Words, batch: Words, everyone: Words) -> int:
    """Put the next children's candidates into the table of classes, and their union here."""
    words, field, count = frame[at.WORDS], _field(batch[at.ROOM]), 0
    done, branching = frame_set(frame, at.DONE), frame_set(frame, at.BRANCHING)
    most = 64 // field * LANES
    for i in range(words):
        everyone[i] = 0
    for i in range(words):
        todo = branching[i] & frame_set(frame, at.TODO)[i]
        while todo and count < most:
            row = arena + (frame[at.ROWS] + (64 * i + trailing_zeros(todo)) * words)
            for j in range(words):
                before = -1 if j < i else ~todo & todo - 1 if j == i else 0
                own = (done[j] | branching[j] & before) & row[j]
                arena[at.CLASSES + 64 * j + count] = own
                everyone[j] |= own
            todo &= todo - 1
            count += 1
    return count


@inline
def _if_joined(classes: Vector, row: int, bit: int) -> Vector:
    return classes & -(row >> bit & 1)


@inline
def _fill_table(table: Words, a: Vector, b: Vector, c: Vector, d: Vector) -> None:
    for i in range(16):
        low = _if_joined(a, i, 0) | _if_joined(b, i, 1)
        store(table, i, low | _if_joined(c, i, 2) | _if_joined(d, i, 3))


@inline
def _colour_word(
    arena: Words, rows: Words, words: int, j: int, vertices: int, room: int, depth: int, out: Words
) -> None:
    """The vertices of word j. `out` has their earlier words' classes, and gets their own."""
    field, ones, tables = _field(room), 0, arena + at.UNIONS
    for k in range(depth):
        ones |= 1 << k * field
    real, group = (ones << room) - ones, 0
    while group < 16 and vertices >> 4 * group:
        v, present = 4 * group, zeros()
        for k in range(depth):
            present |= (load(arena + (at.CLASSES + 64 * j), k) >> v & 15) << k * field
        row = rows + ((64 * j + v) * words + j)
        p, q, r, s = row[0], row[words], row[2 * words], row[3 * words]
        a, b, c, d = load(out, v), load(out, v + 1), load(out, v + 2), load(out, v + 3)
        for k in range(group):
            table = tables + 16 * LANES * k
            a, b = a | load(table, p & 15), b | load(table, q & 15)
            c, d = c | load(table, r & 15), d | load(table, s & 15)
            p, q, r, s = p >> 4, q >> 4, r >> 4, s >> 4
        a = ~a & a + (present & ones)
        b |= _if_joined(a, q, 0) & real
        b = ~b & b + (present >> 1 & ones)
        c |= (_if_joined(a, r, 0) | _if_joined(b, r, 1)) & real
        c = ~c & c + (present >> 2 & ones)
        d |= (_if_joined(a, s, 0) | _if_joined(b, s, 1) | _if_joined(c, s, 2)) & real
        d = ~d & d + (present >> 3 & ones)
        store(out, v, a)
        store(out, v + 1, b)
        store(out, v + 2, c)
        store(out, v + 3, d)
        _fill_table(tables + 16 * LANES * group, a & real, b & real, c & real, d & real)
        group += 1


@inline
def _swap(above: Vector, below: Vector, side: int) -> tuple[Vector, Vector]:
    """In two rows of each square of twice that side, swap the quadrants off the diagonal."""
    low = 0
    for k in range(32 // side):
        low |= (1 << side) - 1 << 2 * k * side
    return above & low | below << side & ~low, above >> side & low | below & ~low


@inline
def _transpose_twice(rows: Words, side: int) -> None:
    """Two of the six steps that transpose 64 rows, in every lane at once."""
    for k in range(16):
        i = 4 * (k & -side) + (k & side - 1)
        a, c = _swap(load(rows, i), load(rows, i + 2 * side), 2 * side)
        b, d = _swap(load(rows, i + side), load(rows, i + 3 * side), 2 * side)
        (a, b), (c, d) = _swap(a, b, side), _swap(c, d, side)
        store(rows, i, a)
        store(rows, i + side, b)
        store(rows, i + 2 * side, c)
        store(rows, i + 3 * side, d)


@inner
def _colour_children(arena: Words, frame: Words, batch: Words) -> None:
    rows, words, everyone = arena + frame[at.ROWS], frame[at.WORDS], arena + at.BLOCK
    count = batch[at.COUNT] = frame[at.AHEAD] = _list_children(arena, frame, batch, everyone)
    colours, tables = batch + at.COLOURS, arena + at.UNIONS
    for v in range(64 * words):
        store(colours, v, zeros())
    for j in range(words):
        if not everyone[j]:
            continue
        out, depth = colours + 64 * LANES * j, (count + LANES - 1) // LANES
        _colour_word(arena, rows, words, j, everyone[j], batch[at.ROOM], depth, out)
        for i in range(j + 1, words):
            later = everyone[i]
            while later:
                v = 64 * i + trailing_zeros(later)
                near, taken = rows[v * words + j] & everyone[j], load(colours, v)
                for k in range(16):
                    taken |= load(tables + 16 * LANES * k, near >> 4 * k & 15)
                store(colours, v, taken)
                later &= later - 1
        _transpose_twice(out, 16)
        _transpose_twice(out, 4)
        _transpose_twice(out, 1)


@inline
def next_colouring(arena: Words, frame: Words, size: int) -> int:
    """Where the classes of the top frame's next child are, or 0 if it is to be coloured alone.

    `size` is the children that are left, times the candidates that they start from.
    """
    start = at.BATCHES + at.BATCH * (frame[at.SIZE] & at.KEPT_BATCHES - 1)
    batch, room = arena + start, arena[at.BOUND] - frame[at.SIZE] - 1
    if not (frame[at.AHEAD] and batch[at.OWNER] == arena[at.TOP] and batch[at.ROOM] == room):
        frame[at.AHEAD] = 0
        if not 0 < room < 64 or size < arena[at.TOGETHER_AT] * frame[at.WORDS]:
            return 0
        batch[at.OWNER], batch[at.ROOM] = arena[at.TOP], room
        _colour_children(arena, frame, batch)
    child = batch[at.COUNT] - frame[at.AHEAD]
    frame[at.AHEAD] -= 1
    return start + at.COLOURS + (child & -LANES) * _field(room) + (child & LANES - 1)


@inline
def take_classes(colouring: Words, candidates: Bits, room: int, classes: Sets, kept: int) -> Bits:
    """As `colour`, for a child that was coloured with its siblings."""
    own = lane_at(colouring, candidates)
    left = own[room]
    if left:
        for column in range(kept):
            classes[column] = own[room - kept + column]
    return left
