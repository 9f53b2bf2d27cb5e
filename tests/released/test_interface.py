"""A program written against a release keeps working. `<version>.json` is that release's surface."""

import json
from pathlib import Path

import pytest
from packaging.version import Version

import nfsclique
from tests.released import surface

RELEASES = {
    path.stem: json.loads(path.read_text()) for path in Path(__file__).parent.glob("*.json")
}


def released(kind):
    lines = {line for release in RELEASES.values() for line in release[kind]}
    assert len(lines) > 50
    return lines


def test_every_command_flag_choice_and_default_is_kept():
    assert released("flags") - surface.flags() == set()


def test_every_json_key_is_kept(tmp_path, monkeypatch):
    monkeypatch.delenv("NFSCLIQUE_DIR", raising=False)
    assert released("json") - surface.json_keys(tmp_path) == set()


def test_every_python_name_and_signature_is_kept():
    assert released("python") - surface.python_names() == set()


@pytest.mark.parametrize("version", RELEASES)
def test_the_version_rises_with_the_surface_so_that_launch_notices_an_old_host(version):
    assert Version(nfsclique.__version__) >= Version(version)
    if nfsclique.__version__ == version:
        assert surface.flags() == set(RELEASES[version]["flags"])
        assert surface.python_names() == set(RELEASES[version]["python"])
