"""Text from outside, made safe to show."""


def plain(text: object) -> str:
    """With control characters spelt out, so that none reaches a terminal or a page."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(text))


def count(number: float) -> str:
    """About three digits: 950, 12.3k, 4.56M."""
    for unit, size in (("T", 1e12), ("G", 1e9), ("M", 1e6), ("k", 1e3)):
        if number >= 0.9995 * size:
            return f"{number / size:.3g}{unit}"
    return f"{number:.0f}"


def explain_flaw(flaw: str) -> str:
    return f"this run can prove nothing, because {flaw}: split again, and report it if it recurs"


def describe_hunt(size: int, target: int | None) -> str:
    if target is None:
        return "a hunt with no target"
    return f"a hunt for {target}, {'reached' if size >= target else f'{target - size} short'}"
