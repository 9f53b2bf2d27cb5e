"""The command that fills the page of benchmarks."""

import importlib.util
import sys

import pytest

from benchmarks.figures import PAGE, SECTIONS, fill, with_tables


def table(name):
    return f"| {name} | Time |\n| --- | ---: |\n| {name} 1 | 2 |\n"


def printing(text, then=""):
    return [sys.executable, "-c", f"print({text!r}, flush=True); {then}"], 30


@pytest.mark.parametrize("section", SECTIONS)
def test_each_section_has_a_benchmark_and_a_place_in_the_page(section):
    assert importlib.util.find_spec(f"benchmarks.{SECTIONS[section].command.split()[0]}")
    assert table("new") in with_tables(PAGE.read_text(), section, [table("new")])


@pytest.mark.parametrize(
    ("names", "body"),
    [
        ("x", f"{table('x')}\nBetween.\n"),
        ("xy", f"{table('x')}\nBetween.\n\n{table('y')}"),
        ("xyz", f"{table('x')}\nBetween.\n\n{table('y')}\n{table('z')}"),
    ],
)
def test_only_the_tables_of_that_section_change(names, body):
    page = "## Many graphs\n\nBefore.\n\n{}\nAfter.\n\n## Other\n\n" + table("other")
    old = page.format(f"{table('a')}\nBetween.\n\n{table('b')}")
    assert with_tables(old, "many-graphs", [*map(table, names)]) == page.format(body)


def test_a_section_that_fails_keeps_its_table_and_costs_no_other(tmp_path):
    commands = {
        "first": printing(f"noise\n{table('x')}{table('y')}noise"),
        "crashes": printing(table("x"), "raise SystemExit(1)"),
        "hangs": (printing(table("x"), "import time; time.sleep(50)")[0], 0.3),
        "silent": printing("no table"),
        "last": printing(table("z")),
    }
    page, text = tmp_path / "page.md", "".join(f"## {name}\n\n{{}}\n" for name in commands)
    page.write_text(text.format(*[table("old")] * 5))
    assert fill(commands, page) == ["crashes", "hangs", "silent"]
    first = f"{table('x')}\n{table('y')}"
    assert page.read_text() == text.format(first, *[table("old")] * 3, table("z"))
