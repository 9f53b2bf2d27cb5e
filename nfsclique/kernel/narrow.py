"""The search itself, on subgraphs whose sets fit in registers. Nearly all time is spent here."""

from nfsclique.jit import inline, inner
from nfsclique.jit.pointers import Words
from nfsclique.kernel import layout as at
from nfsclique.kernel.bitsets import Bits, first, only, sets_at
from nfsclique.kernel.bound import tighten
from nfsclique.kernel.colouring import colour
from nfsclique.kernel.frames import note_clique, push_child, words_for
from nfsclique.kernel.siblings import next_colouring, take_classes
from nfsclique.kernel.vectors import table_at


@inline
def _work(count: int, left: int, words: int, has_siblings: bool) -> int:
    """It does not ask whether the node was in a batch, as that depends on the CPU's lanes."""
    if has_siblings:
        return (left * words + 14 >> 4) + (count * words >> 9)
    return 1 + (count * words >> 7)


@inner
def expand(arena: Words, empty: Bits) -> None:
    """Search from the top frame until the budget ends, or the top is no frame of this subgraph."""
    frame = arena + arena[at.TOP]
    rows, words, names = frame[at.ROWS], frame[at.WORDS], arena + frame[at.NAMES]
    graph, clique = sets_at(arena + rows, empty), arena + arena[at.CLIQUE]
    while arena[at.WORK] < arena[at.STOP]:
        sets, size, stage = sets_at(frame + at.SETS, empty), frame[at.SIZE], frame[at.STAGE]
        candidates, coloured = sets[at.BRANCHING], 0
        if stage == at.READY:
            if not candidates:
                arena[at.TOP] = frame[at.PARENT]
                frame = arena + arena[at.TOP]
                if not arena[at.TOP] or frame[at.ROWS] != rows:
                    return
                continue
            v = first(candidates)
            alone, done = only(v, empty), sets[at.DONE]
            is_wanted = bool(sets[at.TODO] & alone)
            if is_wanted:
                coloured = next_colouring(arena, frame, len(candidates & sets[at.TODO]) * len(done))
            sets[at.DONE], sets[at.BRANCHING] = done | alone, candidates - alone
            if not is_wanted:
                continue
            candidates, clique[size] = done & graph[v], names[v]
            size, arena[at.BRANCHED] = size + 1, 1
            if size > arena[at.BOUND]:
                note_clique(arena, size)

        room, count = arena[at.BOUND] - size, len(candidates)
        kept, branching, compacts = candidates, empty, False
        if stage == at.READY and count > room > arena[at.MOST_CLASSES]:
            arena[at.CREDIT] += 1
            compacts = arena[at.CREDIT] > 0
        if count > room and not compacts:
            arena[at.NODES] += 1
            classes, columns = (
                table_at(arena + at.CLASSES, empty),
                min(room, arena[at.MOST_CLASSES]),
            )
            if coloured:
                branching = take_classes(arena + coloured, candidates, room, classes, columns)
            else:
                branching = colour(graph, candidates, room, classes, columns)
            has_siblings = stage == at.READY and frame[at.BRANCHES] >= 6 and room < 64
            arena[at.WORK] += _work(count, len(branching), words, has_siblings)
            # With so many left over it will be sorted and coloured anew, so propagating is wasted.
            is_far = len(branching) > arena[at.RENUMBER_AT] + 3 + room // 4
            if not (is_far and stage != at.SORTED and arena[at.RESORT]):
                kept, branching = tighten(arena, graph, candidates, branching, columns)
            if stage != at.SORTED and len(branching) >= arena[at.RENUMBER_AT]:
                compacts = arena[at.RESORT] != 0 or words_for(len(kept)) < words

        if stage == at.READY:
            if not (branching or compacts):
                continue
            frame = push_child(arena, arena[at.TOP], size, at.READY)
            sets = sets_at(frame + at.SETS, empty)
        frame[at.STAGE], frame[at.BRANCHES] = (
            at.TO_COMPACT if compacts else at.READY,
            len(branching),
        )
        branching = kept if compacts else branching
        sets[at.DONE], sets[at.BRANCHING], sets[at.TODO] = kept - branching, branching, branching
        if compacts:
            return
