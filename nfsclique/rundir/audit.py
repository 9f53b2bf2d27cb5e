"""What a run has proved, worked out from its files alone. It reads, and never writes."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from nfsclique.model.question import Each
from nfsclique.model.scale import plain_bound
from nfsclique.rundir.best import Best, Incumbent
from nfsclique.rundir.checker.ranges import is_exact
from nfsclique.rundir.cover import Cover
from nfsclique.rundir.graphs import Answered
from nfsclique.rundir.lists import read_chunk
from nfsclique.rundir.names import SHARDS, Entry, root_name, root_of
from nfsclique.rundir.records import Job, Result
from nfsclique.rundir.run import Run
from nfsclique.rundir.seal import Damaged

_BATCH = 2000  # results


@dataclass
class Audit:
    best: Incumbent
    size: int
    """Of the best clique, once it is lifted to the graph. With weights, it is its weight."""
    results: list[Result]
    """Every undamaged result, whether it counts or not."""
    damaged: dict[str, Damaged]
    upper_bound: int
    found: bool
    """The run asks for a clique of k vertices, or hunts for one, and has it."""
    flaw: str | None
    """Why the split itself proves nothing, if it does not."""
    refuted: bool = False
    """It asks for k vertices, and the parts that are covered leave the others too much to do."""
    covered: int = 0
    """How many of the original jobs are covered."""
    closed: bool = False
    """All of them are."""
    counted: list[Result] = field(default_factory=list)
    """The results that the proof, as far as it goes, is made of."""
    open: dict[str, float] = field(default_factory=dict)
    """The jobs that need a result, each with its rough share of its original job."""
    children: dict[str, Job] = field(default_factory=dict)
    """Those of them that came from a re-split."""
    killers: list[str] = field(default_factory=list)
    """Those of them that are set aside."""
    circular: list[int] = field(default_factory=list)
    """Original jobs to redo, because their results rest on each other."""

    @property
    def is_final(self) -> bool:
        """No more work would change the answer."""
        return (
            self.found or self.refuted or not (self.circular or len(self.open) > len(self.killers))
        )

    @property
    def optimal(self) -> bool:
        return self.proved and self.size == self.upper_bound

    @property
    def proved(self) -> bool:
        """Every original job is covered, and they cover the graph."""
        return self.closed and not self.flaw


class Ledger:
    """Reads results. They never change, so one who audits again and again reads each once."""

    def __init__(self, run: Run, remembers: bool = True) -> None:
        self.damaged: dict[str, Damaged] = {}
        self._run, self._remembers = run, remembers
        self._known: dict[str, Result] = {}

    def read_all(self, on_progress: Callable[[], None]) -> list[Result]:
        """A few shards at a time, since the names of very many take as much memory as they do."""
        self.damaged, results, listed = {}, list[Result](), list[tuple[int, Entry]]()
        for shard in range(SHARDS):
            listed += [(shard, entry) for entry in self._run.entries("results", shard)]
            if len(listed) >= _BATCH:
                results += self.read(listed)
                listed = []
                on_progress()
        return results + self.read(listed)

    def read(self, entries: Iterable[tuple[int, Entry]]) -> list[Result]:
        listed = {entry.at("results", shard): entry for shard, entry in entries}
        known = self._known if self._remembers else {}
        new = [path for path in listed if path not in known]
        loaded = self._run.files.for_each(lambda path: self._load(path, listed[path]), new)
        known.update({path: result for path, result in zip(new, loaded, strict=True) if result})
        return [known[path] for path in sorted(listed) if path in known]

    def _load(self, path: str, entry: Entry) -> Result | None:
        try:
            if (data := self._run.read(path)) is None:
                return None
            result = Result.from_json(data, self._run.positions)
            if (result.job, result.attempt) != entry[:2]:
                raise Damaged("it holds another result")
            for name in result.progress.lists:
                read_chunk(self._run, name)
        except Damaged as error:
            self.damaged[path] = error
            return None
        return result


def audit(
    run: Run, ledger: Ledger | None = None, on_progress: Callable[[], None] = lambda: None
) -> Audit:
    problem, ledger, cliques = run.problem, ledger or Ledger(run, remembers=False), Best(run)
    # Results first: the clique that a result pruned with was stored before it.
    results = ledger.read_all(on_progress)
    best = _best_of(run, cliques.largest(), results)
    size, limits = (
        problem.best_weight(best.clique),
        [*map(max, problem.by_part(best.clique), problem.floors)],
    )
    damaged, found = ledger.damaged | cliques.damaged, problem.is_answered_by(best.clique)
    report = Audit(best, size, results, damaged, size, found, run.flaw)

    parts = run.originals.parts
    sound = [
        result
        for result in results
        if (root := root_of(result.job)) < len(parts)
        and result.progress.pruned_with <= limits[parts[root]]
    ]
    cover = Cover(sound)
    report.covered = sum(root_name(i) in cover.proof for i in range(run.jobs))
    report.closed = report.covered == run.jobs
    report.upper_bound = problem.bound_given(map(max, limits, _trace(run, report, sound, cover)))
    if isinstance(problem.question, Each):
        answered = Answered.among(name for own in report.counted for name in own.progress.lists)
        if not is_exact((own[:2] for own in answered), problem.question.graphs, report.closed):
            report.flaw = report.flaw or "some graph has no answer, or two"
    # A search that stopped at k, or counted a range of sizes, says nothing about larger cliques.
    if found or not problem.question.has_incumbent:
        report.upper_bound = max(size, problem.upper_bound)
    if report.flaw:
        report.upper_bound = plain_bound(problem.graph)
    else:
        report.refuted = problem.is_refuted_by(report.upper_bound)
    if not report.closed:
        aside = {entry.job for entry in map(Entry.parse, run.files.list("killers")) if entry}
        report.killers = sorted(aside & report.open.keys())
        if len(report.open) == len(report.killers):
            hopeless = {root_of(job) for job in report.killers}
            report.circular = Cover(sound, sum(1 << i for i in hopeless)).break_cycles()
    return report


def _best_of(run: Run, best: Incumbent, results: list[Result]) -> Incumbent:
    """A clique whose own file is lost may survive in the result of the job that found it."""
    problem = run.problem
    finders = (result for result in results if result.progress.clique)
    for result in sorted(finders, key=lambda result: -len(result.progress.clique)):
        clique, spans = result.progress.clique, result.progress.spans
        if 0 <= min(clique) <= max(clique) < problem.core.vertices:
            found = Incumbent(clique, result.host, max((span.end for span in spans), default=0.0))
            better = best.merged(found, problem)
            best = better if better is best or problem.core.is_clique(better.clique) else best
    return best


def _trace(run: Run, report: Audit, sound: list[Result], cover: Cover) -> list[int]:
    """Go down from each original job along its most advanced attempt, to what is still open.

    Returns the highest ceiling of that, for each part.
    """
    attempts, ceilings = defaultdict(list), [0] * len(run.problem.parts)
    for result in sound:
        if result.job not in cover.proof:
            attempts[result.job].append(result)

    def lack(result: Result) -> tuple[int, int]:
        uncovered = [child.name for child in result.children if child.name not in cover.proof]
        return sum(name not in attempts for name in uncovered), len(uncovered)

    roots, stack = map(root_name, range(run.jobs)), list[tuple[str, Job | None, float]]()
    while True:
        name, job, share = stack.pop() if stack else (next(roots, ""), None, 1.0)
        if not name:
            return ceilings
        chosen = cover.proof.get(name) or min(attempts.get(name, ()), key=lack, default=None)
        if chosen:
            report.counted.append(chosen)
            stack += [(c.name, c, share / len(chosen.children)) for c in chosen.children]
        else:
            report.open[name] = share
            if job:
                report.children[name] = job
        if not chosen or (chosen.progress.assumes and chosen.progress.assumes & ~cover.roots):
            ceiling = run.originals.ceilings[root_of(name)]
            if job:
                ceiling = min(ceiling, run.problem.ceiling(job.subproblems))
            part = run.originals.parts[root_of(name)]
            ceilings[part] = max(ceilings[part], ceiling)
