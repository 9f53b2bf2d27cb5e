"""Unit propagation over colour classes: a bound below the number of colours.

If a clique with v cannot take a vertex from each of some classes, then v and those classes form
a *group* that loses one: it gives a clique one vertex fewer than it has classes. So v joins the
settled vertices without raising their bound. A group's classes stay of use. Once as many of them
are empty as the group loses, every other one is required to give a vertex, like any free class.
"""

from nfsclique.jit import inline
from nfsclique.jit.pointers import Words
from nfsclique.jit.words import popcount, trailing_zeros
from nfsclique.kernel.bitsets import Bits, Sets, first, only, sets_at
from nfsclique.kernel.layout import CAUSES, CLASSES, GROUPS, KILLED, LOSSES, OWNERS, RETRY_AT
from nfsclique.kernel.vectors import meet, table_at


@inline
def propagate(
    arena: Words, graph: Sets, allowed: Bits, columns: int, required: int, groups: int
) -> tuple[int, int]:
    """Take the last allowed vertex of required classes, until one has none left.

    Returns a mask of the emptied classes, which is 0 if propagation stalls, and the length of the
    trail. A step of the trail has the vertices it killed, its classes and the vertices whose
    absence caused it.
    """
    classes, owners = table_at(arena + CLASSES, allowed), arena + OWNERS
    killed, causes = sets_at(arena + KILLED, allowed), sets_at(arena + CAUSES, allowed)
    steps, shut = 0, (1 << groups) - 1
    while True:
        empty, unit = meet(classes, columns, allowed)
        unchecked = 0 if empty & required else shut
        while unchecked:
            group = trailing_zeros(unchecked)
            unchecked &= unchecked - 1
            members, loss = arena[GROUPS + group], arena[LOSSES + group]
            if popcount(empty & members) >= loss:
                shut ^= 1 << group
                owners[steps] = members
                killed[steps] = cause = allowed - allowed
                while loss:
                    lost = trailing_zeros(empty & members)
                    cause |= classes[lost]
                    members ^= 1 << lost
                    loss -= 1
                causes[steps] = cause
                required |= members
                steps += 1
        unit &= required
        if empty & required or not unit:
            return empty & required, steps
        while unit:
            forced = classes[trailing_zeros(unit)]
            owner = unit & -unit
            if not forced & allowed:
                return owner, steps
            near = graph[first(forced & allowed)]
            owners[steps], killed[steps], causes[steps] = owner, allowed - near, forced
            allowed &= near
            unit ^= owner
            required ^= owner
            steps += 1


@inline
def blame(arena: Words, like: Bits, emptied: int, steps: int) -> int:
    """Walk the trail back: the classes, and whole groups, that the conflict needed."""
    killed, causes = sets_at(arena + KILLED, like), sets_at(arena + CAUSES, like)
    blamed = emptied & -emptied
    missing = table_at(arena + CLASSES, like)[trailing_zeros(emptied)]
    while steps:
        steps -= 1
        owners = arena[OWNERS + steps]
        if bool(missing & killed[steps]) | bool(blamed & owners):
            blamed |= owners
            missing |= causes[steps]
    return blamed


@inline
def merge_groups(arena: Words, groups: int, blamed: int) -> int:
    """Make one group of the blamed classes, which loses one more than the groups inside it."""
    loss, kept, group = 1, 0, 0
    while group < groups:
        members, lost = arena[GROUPS + group], arena[LOSSES + group]
        arena[GROUPS + kept], arena[LOSSES + kept] = members, lost
        inside = members & blamed != 0
        loss += lost * inside
        kept += 1 - inside
        group += 1
    arena[GROUPS + kept], arena[LOSSES + kept] = blamed, loss
    return kept + 1


@inline
def refute(arena: Words, graph: Sets, left: Bits, columns: int) -> Bits:
    """Those of `left` that cannot join the table's classes without raising their bound."""
    classes, untried = table_at(arena + CLASSES, left), left
    free, groups, retries = (1 << columns) - 1, 0, 4 * (columns >= arena[RETRY_AT])
    while untried:
        v = first(untried)
        alone = only(v, left)
        untried -= alone
        emptied, steps = propagate(arena, graph, graph[v], columns, free, groups)
        if emptied:
            left -= alone
            if not untried:
                break
            blamed = blame(arena, left, emptied, steps)
            free &= ~blamed
            if columns < 63:  # or else its group does without a class for it, and is used less
                classes[columns] = alone
                blamed |= 1 << columns
                columns += 1
            groups = merge_groups(arena, groups, blamed)
        elif retries:
            retries -= 1
        else:
            break
    return left
