"""What every solver returns."""

from collections.abc import Hashable
from dataclasses import asdict, dataclass
from typing import Any


@dataclass(frozen=True, kw_only=True)
class Answer:
    """A clique, in the graph's own labels, and what is known about it."""

    size: int
    clique: list[Hashable]
    optimal: bool
    """True only when it is proved that no clique is larger."""
    upper_bound: int
    nodes: int
    seconds: float

    def as_dict(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return asdict(self)


@dataclass(frozen=True, kw_only=True)
class Decision(Answer):
    """The answer to "is there a clique of `k` vertices?"."""

    k: int
    exists: bool | None
    """None while unknown."""
