"""What is asked about a graph, and by which means."""

from dataclasses import dataclass
from typing import Literal, get_args

from nfsclique.errors import InputError

Algorithm = Literal["fast", "reference"]
Method = Literal["search", "nopt", "opt", "lasvegas"]


@dataclass(frozen=True)
class Question:
    """The largest clique or, given `k`, whether there is one of k vertices."""

    algorithm: Algorithm = "fast"
    k: int | None = None
    method: Method = "search"
    hunt: bool = False
    """Only the local search is to run, which ends at a clique of `target` vertices."""
    target: int | None = None

    def __post_init__(self) -> None:
        for name, kind in (("algorithm", Algorithm), ("method", Method)):
            if (value := getattr(self, name)) not in get_args(kind):
                choices = ", ".join(get_args(kind))
                raise InputError(f"there is no {name} {value!r}: choose from {choices}")
        if self.k is not None:
            check_count("the size to decide", self.k)
            object.__setattr__(self, "k", int(self.k))  # JSON has no numpy integers
        if self.target is not None:
            check_count("the target", self.target)
            object.__setattr__(self, "target", int(self.target))
            if not self.hunt:
                raise InputError(
                    "a target is for a hunt: add --hunt, or use --decide K for a proof"
                )
        if self.hunt and (self.k, self.algorithm, self.method) != (None, "fast", "search"):
            raise InputError("a hunt has no exact search: drop --decide, --method and --algorithm")
        if self.method != "search" and self.k is None:
            raise InputError(f"the {self.method} method only decides: add --decide K")
        if self.method != "search" and self.algorithm != "fast":
            raise InputError(f"the {self.method} method needs the fast algorithm: drop one of them")


def check_count(name: str, value: int) -> None:
    if isinstance(value, bool) or not hasattr(value, "__index__") or not 1 <= value < 2**31:
        raise InputError(f"{name} is {value!r}: it must be a whole number from 1 to {2**31 - 1:,}")
