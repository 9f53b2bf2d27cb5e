import dataclasses
import re

import pytest

from launcher.cluster import Cluster, SlurmSettings, read_cluster
from nfsclique.errors import InputError
from tests.support import ROOT

SAMPLE = ROOT / "sample_cluster.toml"


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "cluster.toml").write_bytes(text.encode(encoding))
        return read_cluster(tmp_path / "cluster.toml")

    return read


def test_the_sample_reads_and_names_only_example_hosts():
    cluster = read_cluster(SAMPLE)
    assert len(cluster.hosts) == 41
    assert all(host.name.endswith(".example.org") for host in cluster.hosts)
    assert cluster.slurm.time_limit == 12 * 3600


@pytest.mark.parametrize("page", [SAMPLE, ROOT / "docs" / "cluster.md"])
def test_every_setting_is_documented(page):
    for field in (*dataclasses.fields(Cluster), *dataclasses.fields(SlurmSettings)):
        assert re.search(rf"\b{field.name}( =|\]|`)", page.read_text()), field.name


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_the_sample_reads_the_same_as_windows_saves_it(read, encoding):
    text = "# café\n" + SAMPLE.read_text().replace("fan_out", "Fan-Out")
    assert read(text.replace("\n", "\r\n"), encoding) == read_cluster(SAMPLE)


def test_a_wrapper_may_be_one_string_and_ssh_config_is_found_beside_the_file(read, tmp_path):
    cluster = read("wrapper = \"env 'A=b c'\"\nssh_config = 'lab.conf'")
    assert cluster.wrapper == ("env", "A=b c")
    assert cluster.ssh_config == tmp_path / "lab.conf"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("thraeds = 2", "no setting 'thraeds': did you mean 'threads'"),
        ("[slurm]\npartion = 'a'", "did you mean 'partition'"),
        ("[slurm]\nthreads = 2", "move it above"),
        ("partition = 'a'", "move it below"),
        ("zzz = 1", "the settings are hosts, python"),
        ("threads = 1\nThreads = 2", "set twice"),
        ("threads = true", "threads: must be a whole number"),
        ("nice = -5", "nice: must be a whole number from 0 to 19"),
        ("python = 3", "python: must be text"),
        ("run_path = 'run'", "must begin with / or ~"),
        ("hosts = ['-x']", "begins with a dash"),
        ("transport = 'rsh'", '"paramiko" or "ssh"'),
        ("wrapper = '\"a'", "wrapper: No closing quotation"),
        ("slurm = 3", "must be a section"),
        ("[slurm]\ntime_limit = 90", "with units"),
        ("python = /usr/bin/python3", "is not TOML.*line 1"),
    ],
)
def test_a_mistake_is_refused_with_its_cause(read, text, message):
    with pytest.raises(InputError, match=rf"cluster\.toml.*{message}"):
        read(text)
