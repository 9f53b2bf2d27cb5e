import random

import pytest

from launcher.hosts import Host, read_hosts
from nfsclique.errors import InputError


@pytest.fixture
def read(tmp_path):
    def read(content):
        path = tmp_path / "hosts.txt"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_hosts(path)

    return read


def test_users_ports_comments_and_addresses_are_read(read):
    text = (
        "# room 1\nlab01  # by the door\n\nada@lab02:2222\nada@uni.org@lab03\n[::1]:22\nfe80::1\n"
    )
    assert read(text) == [
        Host("lab01"),
        Host("lab02", "ada", 2222),
        Host("lab03", "ada@uni.org"),
        Host("::1", None, 22),
        Host("fe80::1"),
    ]


@pytest.mark.parametrize(
    ("entry", "hosts"),
    [
        ("lab[08-11]", "lab08 lab09 lab10 lab11"),
        ("lab[9-10].example.org", "lab9.example.org lab10.example.org"),
        ("ada@r[1-2]pc[1,3-4]:22", " ".join(f"ada@r{r}pc{p}:22" for r in "12" for p in "134")),
        ("lab:[2201-2202]", "lab:2201 lab:2202"),
        ("lab1,lab[2,3]", "lab1 lab2 lab3"),
    ],
)
def test_ranges_expand_and_keep_their_zeros(read, entry, hosts):
    assert list(map(str, read(entry))) == hosts.split()


def test_a_host_named_twice_counts_once(read):
    assert read("lab[1-2]\nLAB2\nlab1") == [Host("lab1"), Host("lab2")]


@pytest.mark.parametrize(
    "content",
    [
        "\ufefflab1\r\nada@lab2:22\r\n",
        "lab1\rada@lab2:22",
        "lab1\nada@lab2:22\n".encode("utf-16"),
        "# café\nlab1\nada@lab2:22\n".encode("cp1252"),
        '"lab1";;\n;;\n "ada@lab2:22" ;;\n',
        "Machines in room 3\n\nlab1\nada@lab2:22\n",
        "sep=;\nhost;user;port\nlab1;;\nlab2;ada;22.0\n",
        "Hostname\nlab1\nada@lab2:22\n",
        "Inventory\nRoom;Host name;Port;User\n3;lab1;;\n3;lab2;22;ada\n",
    ],
)
def test_files_as_people_save_them_give_the_same_hosts(read, content):
    assert read(content) == [Host("lab1"), Host("lab2", "ada", 22)]


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ("-oProxyCommand=true", "begins with a dash"),
        ("-l@lab", "begins with a dash"),
        ("ada@-lab", "not a host"),
        ("lab$(true)", "not a host"),
        ("lab2 lab3", "one to a line"),
        ("lab2;ada", "another host, or a note"),
        ("17", "not a host"),
        ("lab:0", "between 1 and 65535"),
        ("lab:99999", "between 1 and 65535"),
        ("lab[40-01]", "not a range"),
        ("lab[1-", "not a host"),
        ("lab[1-999999999]", "more than 10,000"),
        ("a[1-999]b[1-999]c[1-999]", "more than 10,000"),
    ],
)
def test_a_bad_entry_is_refused_with_its_line_and_cause(read, entry, cause):
    with pytest.raises(InputError, match=rf"hosts\.txt, line 2: .*{cause}"):
        read(f"lab1\n{entry}\n")


def test_a_host_may_be_called_what_a_heading_might(read):
    assert read("ada\nnode\nbob") == [Host("ada"), Host("node"), Host("bob")]


@pytest.mark.parametrize("content", ["# none yet\n", "host,user,port\n"])
def test_a_file_without_hosts_is_refused(read, content):
    with pytest.raises(InputError, match="names no hosts"):
        read(content)


def test_random_text_gives_harmless_hosts_or_a_clear_error(read):
    rng, accepted = random.Random(1), 0
    for _ in range(2000):
        try:
            hosts = read("".join(rng.choices("aaab0123[]-,;:@#'\" \t\n$%é", k=rng.randrange(9))))
        except InputError:
            continue
        accepted += 1
        for host in hosts:
            assert not {host.name[0], str(host)[0]} & {"-"}
            assert not set(str(host)) & set(",;#'\" \t\n$é")
    assert accepted > 100
