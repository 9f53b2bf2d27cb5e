"""A worker as a process: one thread for each thing that may hang on the file server.

The main thread touches no file once the others run, so that a signal or the deadline ends the
process within seconds even on a hard mount whose server is gone.
"""

import contextlib
import logging
import queue
import signal
import threading
import time
from collections.abc import Callable
from typing import Any

from nfsclique.errors import BadHost, NfscliqueError
from nfsclique.model.question import Each
from nfsclique.rundir.best import Best
from nfsclique.rundir.janitor import is_finished
from nfsclique.rundir.run import Replaced, Run
from nfsclique.search.team import Engine as AnyEngine
from nfsclique.search.team import Team
from nfsclique.util.call_stack import with_large_frame
from nfsclique.worker.heartbeat import Heartbeat, uptime
from nfsclique.worker.journal import Journal
from nfsclique.worker.trouble import Trouble
from nfsclique.worker.worker import Worker

_GRACE = 8.0  # seconds to save work in, once asked to leave
_STALLED = 300.0  # seconds after which a worker whose loop hangs lets its lease run out

log = logging.getLogger(__name__)


class Process:
    def __init__(self, run: Run, heartbeat: Heartbeat) -> None:
        record = heartbeat.record
        self.journal = Journal(run, record.host, record.worker, heartbeat.now)
        self._run, self._heartbeat = run, heartbeat
        self._worker = Worker(run, heartbeat)
        self._to_main: queue.SimpleQueue[str] = queue.SimpleQueue()  # safe in a signal handler
        self._leaving = threading.Event()
        self._beat_now, self._exchange_now = threading.Event(), threading.Event()
        self._beating = threading.Lock()
        self._worker.outbox.on_clique = self._exchange_now.set
        self._failure: Exception | None = None
        self._error: str | None = None
        self._saved = False
        self._stepped = time.monotonic()

    def serve(self, seconds: float | None, ready: Callable[[], None]) -> None:
        """Work until the run ends, a signal comes or the time is up. Leaves threads behind."""
        for number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
            if signal.getsignal(number) != signal.SIG_IGN or number != signal.SIGHUP:
                signal.signal(number, lambda n, _: self._to_main.put(signal.Signals(n).name))
        ready()
        self._spawn(self._beat)
        loop = self._spawn(self._loop)
        deadline = float("inf") if seconds is None else uptime() + seconds
        reason = None
        while reason is None:
            try:
                reason = self._to_main.get(timeout=max(0.0, min(1.0, deadline - uptime())))
            except queue.Empty:
                reason = "the time is up" if uptime() >= deadline else None
        log.info("leaving: %s", reason)
        self._leaving.set()
        self._worker.workload.events.put(None)
        loop.join(_GRACE)
        if self._failure:
            raise NfscliqueError(str(self._error)) from self._failure
        if loop.is_alive() and not self._saved and self._worker.ended != "finished":
            raise NfscliqueError(
                f"left without saving the work since the last checkpoint, which will be redone: "
                f"{self._error or 'the run directory does not answer'}"
            )

    def _spawn(self, target: Callable[[], None]) -> threading.Thread:
        def guarded() -> None:
            try:
                with_large_frame(target)
            except Exception as error:
                self._fail(error)

        thread = threading.Thread(target=guarded, name=target.__name__.strip("_"), daemon=True)
        thread.start()
        return thread

    def _fail(self, error: Exception) -> None:
        if self._failure is None:
            expected = isinstance(error, NfscliqueError)
            self._failure, self._error = error, str(error) if expected else repr(error)
            log.error("failed: %s", self._error, exc_info=error.__cause__ if expected else error)
            self._to_main.put("it failed")

    def _persist(self, trouble: Trouble, action: Callable[[], Any]) -> float | None:
        """None if the action worked, or else how long to wait before the next try."""
        try:
            action()
        except OSError as error:
            wait = trouble.note(error)
            self._error = self._error if self._failure else trouble.cause
            return wait
        trouble.over()
        return None

    def _loop(self) -> None:
        trouble, worker = Trouble(self._run, "use the run directory"), self._worker
        try:
            self._work(trouble)
        except Exception as error:
            self._fail(error)
        if worker.ended:
            hint = ": `nfsclique launch` resumes it" if worker.ended == "stopped" else ""
            self._to_main.put(f"the run is {worker.ended}{hint}")
        if isinstance(self._failure, Replaced):
            return
        for action in (self._leave, self._last_beat):
            try:
                while self._persist(trouble, action) is not None:
                    time.sleep(0.5)
            except NfscliqueError as error:
                self._fail(error)

    def _leave(self) -> None:
        if not isinstance(self._failure, BadHost):
            try:
                return self._worker.leave()
            except BadHost as error:
                self._fail(error)
        self._worker.abandon()

    def _work(self, trouble: Trouble) -> None:
        worker = self._worker
        while wait := self._persist(trouble, self._open):
            if self._leaving.wait(wait):
                return
        state, wait = worker.state, 0.0

        def step() -> None:
            nonlocal wait
            wait = worker.step()

        while not (worker.ended or self._leaving.is_set()):
            self._stepped = time.monotonic()
            if back_off := self._persist(trouble, step):
                self._leaving.wait(back_off)
                continue
            if state == "starting" and (state := worker.state) != "starting":
                self._beat_now.set()
            if not self._leaving.wait(min(wait, worker.workload.slack / 2)):
                worker.workload.collect(wait)

    def _open(self) -> None:
        if is_finished(self._run) or self._run.stopped():
            self._worker.step()
            if self._worker.ended:
                return
        self._run.problem  # noqa: B018 (loaded here, where trouble is waited out)
        self._spawn(self._load)
        self._spawn(self._exchange)

    def _load(self) -> None:
        from nfsclique.strategies.engine import Engine, check_code_for
        from nfsclique.worker.guard import MemoryGuard

        record, worker = self._heartbeat.record, self._worker
        question = self._run.problem.question
        engine: AnyEngine
        if isinstance(question, Each):
            from nfsclique.worker.each import EachEngine

            engine = EachEngine(self._run, question, record.threads)
        else:
            check_code_for(self._run.problem)
            engine = Engine(self._run.problem, seed=int(record.worker, 16))
            worker.workload.check_memory = MemoryGuard(engine, self._run.manifest["edges"]).check
        worker.make_team = lambda: Team(engine, record.threads, worker.workload.events).__enter__()
        worker.workload.events.put(None)

    def _exchange(self) -> None:
        trouble, best = Trouble(self._run, "share the best so far"), Best(self._run)

        def exchange() -> None:
            self._worker.offer(best.exchange(self._worker.outbox.incumbent))

        while not self._leaving.is_set():
            self._exchange_now.clear()
            back_off = self._persist(trouble, exchange)
            self._exchange_now.wait(back_off or self._worker.exchange_interval)

    def _beat(self) -> None:
        trouble, heartbeat = Trouble(self._run, "renew the lease"), self._heartbeat

        def beat() -> None:
            heartbeat.beat(**self._news(self._worker.state))
            self.journal.save()

        while True:
            self._beat_now.wait(heartbeat.pause)
            self._beat_now.clear()
            if time.monotonic() - self._stepped < max(_STALLED, self._run.lease):
                with self._beating:
                    if not heartbeat.record.alive:
                        return
                    self._persist(trouble, beat)

    def _last_beat(self) -> None:
        state = "failed" if self._failure else self._worker.ended or "stopped"
        log.info("%s, with %d results stored", state, self._worker.outbox.results)
        with self._beating:
            self._heartbeat.last_beat(**self._news(state))
        self._saved = True
        with contextlib.suppress(OSError):
            self.journal.save()
            if self._worker.outbox.incumbent.size:  # the exchange may not have had its turn
                Best(self._run, timeout=0.2).exchange(self._worker.outbox.incumbent)

    def _news(self, state: str) -> dict[str, Any]:
        worker, team = self._worker, self._worker.team
        return {
            "state": state,
            "error": self._error,
            "jobs": worker.outbox.results,
            "nodes": worker.nodes_before + (team.nodes if team else 0),
            "search_seconds": round(worker.seconds_before + (team.cpu_seconds if team else 0), 6),
        }
