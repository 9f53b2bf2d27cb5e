"""Which jobs the results cover. Pure logic: no files, and no recursion, as splits go deep."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from nfsclique.model.subproblem import bits, members
from nfsclique.rundir.names import root_of
from nfsclique.rundir.records import Result


class Cover:
    """The least fixed point of one rule: a job is covered by any one of its results whose
    children, and the original jobs that it assumes, are all covered.

    Being the least, it never lets two results rest on each other.
    """

    def __init__(self, results: Iterable[Result], granted: int = 0) -> None:
        self.proof: dict[str, Result] = {}
        """For each covered job, the result that covers it."""
        self._roots, self._new_roots = granted, list[int]()
        self.blocked: list[Result] = []
        """Results that lack nothing but their assumptions."""
        self._parents: dict[str, list[Result]] = defaultdict(list)
        self._open_children: dict[int, int] = {}
        for result in results:
            for child in result.children:
                self._parents[child.name].append(result)
            if result.children:
                self._open_children[id(result)] = len(result.children)
            else:
                self.blocked.append(result)
        self._settle()

    @property
    def roots(self) -> int:
        """The original jobs that are covered, as bits. Setting each at once would be quadratic."""
        if self._new_roots:
            self._roots, self._new_roots = self._roots | bits(self._new_roots), []
        return self._roots

    def break_cycles(self) -> list[int]:
        """Original jobs which, if redone with no assumptions, would unblock every result.

        It takes them as covered from then on, so this cover is no proof afterwards.
        """
        chosen = []
        while self.blocked:
            unmet = (members(r.progress.assumes & ~self.roots).tolist() for r in self.blocked)
            [(root, _)] = Counter(root for roots in unmet for root in roots).most_common(1)
            chosen.append(root)
            self._new_roots.append(root)
            self._settle()
        return chosen

    def _settle(self) -> None:
        before = -1
        while before < len(self.proof):
            before = len(self.proof)
            # Assumptions pile up as a run goes on, so in this order one pass does nearly all.
            ready = sorted(self.blocked, key=lambda r: -r.progress.assumes.bit_count())
            self.blocked = []
            while ready:
                result = ready.pop()
                if result.job in self.proof:
                    continue
                if result.progress.assumes and result.progress.assumes & ~self.roots:
                    self.blocked.append(result)
                    continue
                self.proof[result.job] = result
                if result.job.isdigit():
                    self._new_roots.append(root_of(result.job))
                for parent in self._parents.get(result.job, ()):
                    self._open_children[id(parent)] -= 1
                    if not self._open_children[id(parent)]:
                        ready.append(parent)
