"""A team that spends simulated time on a made-up search tree, instead of searching."""

import functools
import itertools
from types import SimpleNamespace

import numpy as np

from nfsclique.model.subproblem import Subproblem
from nfsclique.search.events import Outcome

FAN = 16
ALL = (1 << FAN) - 1
FIRST_JOB = 1000  # vertices below this name the children at each depth
GRAIN = 0.001  # seconds of work, below which a subtree is not divided


def _shapes(count: int) -> list[list[float]]:
    """Ways in which a node's cost may fall to its children."""
    weights = np.random.default_rng(1).lognormal(0, 1.5, (count, FAN))
    return (weights / weights.sum(axis=1, keepdims=True)).tolist()


class Tree:
    """Each job costs what it is told to. Below that, a node's children differ widely in cost."""

    def __init__(self, job_seconds: list[float]) -> None:
        self.job_seconds, self._shapes = job_seconds, _shapes(8191)
        self._whole = functools.lru_cache(1 << 16)(self._cost_below)

    def job(self, number: int) -> list[Subproblem]:
        return [Subproblem.whole((FIRST_JOB + number,), ALL)]

    def cost(self, part: Subproblem) -> float:
        shares = [c for i, c in enumerate(self._shares(part.clique)) if part.todo >> i & 1]
        return self._whole(part.clique) * sum(shares)

    def after(self, parts: list[Subproblem], seconds: float) -> list[Subproblem]:
        """What is left of these, searched depth first for that long."""
        stack = sorted([(part.clique, part.todo) for part in parts], key=lambda own: len(own[0]))
        while stack:
            path, todo = stack.pop()
            whole, shares = self._whole(path), self._shares(path)
            while todo and (cost := whole * shares[todo.bit_length() - 1]) <= seconds:
                seconds, todo = seconds - cost, todo ^ 1 << todo.bit_length() - 1
            if todo and cost < GRAIN:
                stack.append((path, todo))
                break
            if todo:
                child = todo.bit_length() - 1
                if others := todo ^ 1 << child:
                    stack.append((path, others))
                stack.append(((*path, FAN * len(path) + child), ALL))
        return [Subproblem(path, ALL, ALL, todo) for path, todo in stack]

    def _shares(self, path: tuple[int, ...]) -> list[float]:
        return self._shapes[hash(path) % len(self._shapes)]

    def _cost_below(self, path: tuple[int, ...]) -> float:
        if len(path) == 1:
            return self.job_seconds[path[0] - FIRST_JOB]
        return self._whole(path[:-1]) * self._shares(path[:-1])[path[-1] % FAN]


class SimulatedTeam:
    """The first tasks share all the threads evenly, as donation makes them do."""

    def __init__(self, tree: Tree, threads: int, events, clock) -> None:
        self.nodes, self.cpu_seconds = 0, 0.0
        self._tree, self._threads, self._events, self._clock = tree, threads, events, clock
        self._tasks: list[SimpleNamespace] = []
        self._numbers = itertools.count()
        self._time = clock()

    def submit(self, subproblems, front=False) -> int:
        self.advance()
        cost = sum(map(self._tree.cost, subproblems))
        task = SimpleNamespace(number=next(self._numbers), parts=subproblems, cost=cost, left=cost)
        self._tasks.insert(0 if front else len(self._tasks), task)
        return task.number

    def started(self, number: int) -> bool:
        return any(task.number == number for task in self._tasks[: self._threads])

    def offer(self, sizes) -> None:
        pass

    def recall(self, number: int) -> None:
        self.advance()
        for task in [task for task in self._tasks if task.number == number]:
            self._hand_in(task, self._tree.after(task.parts, task.cost - task.left))

    def next_event(self) -> float:
        """Seconds until a task ends."""
        active = self._tasks[: self._threads]
        return min([t.left for t in active]) * len(active) / self._threads if active else 1e9

    def advance(self) -> None:
        now = self._clock()
        while self._tasks and self._time < now:
            passed = min(self.next_event(), now - self._time)
            active = self._tasks[: self._threads]
            self._time += passed
            for task in active:
                task.left -= passed * self._threads / len(active)
                if task.left < 1e-7:
                    self._hand_in(task, [])
        self._time = now

    def _hand_in(self, task: SimpleNamespace, remaining: list[Subproblem]) -> None:
        self._tasks.remove(task)
        spent = task.cost - task.left
        self.cpu_seconds += spent
        self._events.put(Outcome(task.number, remaining, 0, (), int(spent * 1e6), spent, 0))
