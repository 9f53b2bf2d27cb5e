"""What classes bring to a race: a bound, cliques from the top down, and perhaps a rival."""

from collections.abc import Iterator

import numpy as np

from nfsclique.graph.graph import Rows, pack, unpack
from nfsclique.model.problem import Part
from nfsclique.search.class_finder import ClassFinder
from nfsclique.search.classes import HEAVIEST, Classes
from nfsclique.search.descent import Descent
from nfsclique.search.orbits import MOST_VERTICES
from nfsclique.search.root.blocks import Blocks
from nfsclique.search.root.signs import has_large_independent_set, is_symmetric, symmetry_of
from nfsclique.search.root.transitive import Transitive
from nfsclique.search.stack import MOST_EFFORT, WORK_PER_SECOND
from nfsclique.strategies.contest import Contest, Rival
from nfsclique.strategies.strategy import Strategy

_LITTLE_SLACK = 3  # vertices of the usual weight, up to which the search on classes may be best
_FAR_ROUNDS = 3  # in which the descent goes on though the incumbent is far below
_FAR_SHARE = 100  # of the stake, that it then takes at most
_FAR_LARGER = 4
_NEAR_SHARE = 5  # times a step's effort: near the bound, it is the search itself
_SHORT_DESCENT = 2 * WORK_PER_SECOND


def propose_classes(
    contest: Contest, plain: Strategy, merging: Strategy | None = None
) -> Iterator[None]:
    """`merging` takes the place of `plain` if the part has symmetry."""
    graph, settings = contest.graph, contest.settings
    forced = settings.strategy == plain.name
    if not contest.fits("classes", MOST_VERTICES):
        return
    weights = np.ones(graph.vertices, np.int64) if contest.weights is None else contest.weights
    if not (forced or settings.classes or _shows_structure(contest)):
        return
    if not contest.fits_weights("classes", HEAVIEST):
        return
    finder = ClassFinder(graph.rows, weights.astype(np.int64), _hints(contest))
    usual, classes, descent, entered = int(np.median(weights)), None, None, 0
    for rounds in range(2**31):
        before = finder.work
        finder.improve(3 * contest.effort)
        contest.spent += finder.work - before
        if finder.best is not classes:
            assert finder.best
            classes, entered = finder.best, 0
            descent = Descent(graph.rows, classes, contest.upper_bound, 0)
            if classes.bound < contest.upper_bound:
                contest.offer_cap(classes)
            _bound_by_symmetry(contest, classes)
        assert classes and descent
        is_near = classes.bound - contest.bound <= (_LITTLE_SLACK + 1) * usual
        if contest.question.has_incumbent and (is_near or rounds < _FAR_ROUNDS):
            far = min(contest.effort, contest.stake / _FAR_SHARE)
            _descend(contest, descent, int(_NEAR_SHARE * contest.effort if is_near else far))
            # The descent uses no symmetry, so a rival that does is far ahead of it.
            if is_near and not is_symmetric(graph):
                _finish_if_short(contest, descent)
        slack = classes.bound - contest.bound - 1
        promise = 2 if forced or slack < usual else int(slack <= _LITTLE_SLACK * usual)
        if promise > entered and not contest.is_over:
            is_merged = merging and not forced and is_symmetric(graph)
            part = _laid_out(contest, classes, descent)
            row = merging if merging and is_merged else plain
            contest.enter(Rival(row.taking(part), is_favourite=promise == 2))
            entered = promise
        is_settled = entered == 2 or (not is_near and rounds >= _FAR_ROUNDS)
        is_hopeless = not (forced or is_near) and _is_out_of_reach(contest, classes)
        if contest.is_over or is_hopeless or (finder.is_done and is_settled):
            return
        yield


def _is_out_of_reach(contest: Contest, classes: Classes) -> bool:
    """Whether tight classes would have to be several times as large as any that was found."""
    largest = int(np.bitwise_count(classes.sets).sum(axis=1).max())
    return int(classes.vertex_weights.sum()) > _FAR_LARGER * largest * (contest.bound + 1)


def _shows_structure(contest: Contest) -> bool:
    is_regular = not np.ptp(contest.graph.degrees)
    return is_regular or contest.has_structure or has_large_independent_set(contest.graph)


def _hints(contest: Contest) -> Rows:
    """Those of the user's classes that presolve has left independent."""
    rows, given = contest.graph.rows, contest.settings.classes
    inside = np.zeros((len(given), len(rows)), np.bool_)
    for flags, vertices in zip(inside, given, strict=True):
        flags[list(vertices)] = True
    sets = pack(inside)
    fit = [
        flags.any() and not (rows[flags] & own).any()
        for flags, own in zip(inside, sets, strict=True)
    ]
    return np.asarray(sets[np.array(fit, np.bool_)])


def _bound_by_symmetry(contest: Contest, classes: Classes) -> None:
    graph, weight = contest.graph, int(classes.vertex_weights[0])
    largest = unpack(
        classes.sets[np.bitwise_count(classes.sets).sum(axis=1).argmax()], graph.vertices
    )
    coclique = np.flatnonzero(largest).astype(np.int32)
    is_lower = graph.vertices // len(coclique) * weight < contest.upper_bound
    if is_lower and not np.ptp(graph.degrees) and symmetry_of(graph).orbits == 1:
        contest.offer_cap(Transitive(coclique, symmetry_of(graph).images, weight))


def _descend(contest: Contest, descent: Descent, effort: int) -> None:
    """No audit could check a refutation, so a run's own jobs make it again."""
    graph, stop = contest.graph, descent.stack.work + effort
    while (before := descent.stack.work) < stop and not contest.is_over:
        contest.offer_clique(
            descent.run(min(stop - before, MOST_EFFORT), contest.bound + contest.question.ties)
        )
        contest.spent += descent.stack.work - before
        if descent.stack.work == before:
            break
    is_lower = 0 < descent.upper_bound < contest.upper_bound
    if is_lower and contest.weights is None and not contest.settings.is_last_word:
        whole = np.zeros(graph.vertices, np.int32)
        contest.offer_cap(Blocks(whole, np.array([descent.upper_bound], np.int32)))


def _finish_if_short(contest: Contest, descent: Descent) -> None:
    """Or the search would repeat the descent's work, as a run must in any case."""
    settings, before = contest.settings, descent.sampled
    if contest.is_over or contest.is_forced or settings.is_last_word:
        return
    most = min(contest.stake, _SHORT_DESCENT / settings.threads)
    effort = descent.plan_to_finish(contest.bound + contest.question.ties, most)
    contest.spent += descent.sampled - before
    _descend(contest, descent, effort)


def _laid_out(contest: Contest, classes: Classes, descent: Descent) -> Part:
    """Class by class, so that each lies in few words of a row."""
    vertices, owners = classes.incidence
    first = owners[np.searchsorted(vertices, np.arange(contest.graph.vertices))]
    ceilings = np.full(len(first), classes.bound, contest.orders[0].ceilings.dtype)
    part = Part(np.argsort(first, kind="stable").astype(np.int32), ceilings, "classes")
    return classes.applied_to(part).certified(failures=descent.stack.failures.copy())
