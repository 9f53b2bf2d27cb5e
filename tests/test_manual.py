"""The manual's links lead somewhere, and it names the options that the commands have."""

import re

import pytest
import typer

from nfsclique.cli.main import build_app
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
OF_OTHER_PROGRAMS = {"--quiet", "--user", "--scope", "--clusters", "--native", "--write"}


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_it_names_every_option_and_no_other():
    text = "\n".join(page.read_text() for page in PAGES if page.name != "benchmarks.md")
    commands = typer.main.get_command(build_app()).commands.values()
    shown = [p for command in commands for p in command.params if not getattr(p, "hidden", False)]
    real = {word for p in shown for word in (*p.opts, *p.secondary_opts) if word.startswith("--")}
    named = set(re.findall(r"--[a-z][a-z-]*", text))
    assert named - OF_OTHER_PROGRAMS - {"--help"} == real
