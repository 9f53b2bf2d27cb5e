"""How an engine searches. No value changes an answer, and tests use extreme ones."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

LARGEST_CORE = 4096
BUDGET = 10_000  # about 4 ms


@dataclass(frozen=True, kw_only=True)
class EngineSettings:
    local_search: bool = True
    """Whether each thread gives the local search a share of its time."""
    largest_core: int = LARGEST_CORE
    """A sparse graph gets a matrix for at most this many of its vertices."""
    budget: int = BUDGET
    """The work in one call of a kernel."""
    trial: int = 1000
    """The work that the kernel gets on a node, before a costlier strategy branches on it."""
    tuning: Mapping[str, Any] = field(default_factory=dict)
    """Fields of the kernel's `Tuning`, in place of those that suit the order."""
