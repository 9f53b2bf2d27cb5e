"""A run directory in memory, on a clock of our own, for the model test and the simulation."""

import contextlib
from collections import Counter, defaultdict
from pathlib import Path

from nfsclique.rundir.files import Files
from nfsclique.rundir.pulses import Pulses
from nfsclique.rundir.run import Run


class Disk:
    def __init__(self, path: Path):
        self.time = 1000.0
        self.folders = defaultdict(dict)  # folder -> name -> (data, stamp)
        for file in filter(Path.is_file, path.rglob("*")):
            self.put(str(file.relative_to(path)), file.read_bytes())

    def get(self, name):
        folder, _, base = name.rpartition("/")
        return self.folders[folder].get(base)

    def put(self, name, data, stamp=None):
        folder, _, base = name.rpartition("/")
        self.folders[folder][base] = data, stamp or self.time

    def pop(self, name):
        folder, _, base = name.rpartition("/")
        return self.folders[folder].pop(base, None)

    def names(self, *prefixes):
        paths = (f"{f}/{base}".lstrip("/") for f, files in self.folders.items() for base in files)
        return sorted(path for path in paths if path.startswith(prefixes))


class MemoryFiles(Files):
    """One client's view. Every operation goes through `call`, which subclasses override."""

    def __init__(self, disk: Disk):
        self.disk = disk
        self.operations = Counter()
        self.pulses = Pulses(lambda: disk.time)

    def open(self):
        return Run(Path("/in/memory"), self)

    def call(self, kind, name, action):
        self.operations[kind] += 1
        return action()

    def list(self, folder):
        return self.call("list", folder, lambda: list(self.disk.folders[folder]))

    def read_stamped(self, name, replaced=False, part=None):
        found = self.call("read", name, lambda: self.disk.get(name))
        return (found[0][part.start : part.stop], found[1]) if found and part else found

    def write(self, name, data, flush_folder=False):
        return self.call("write", name, lambda: self.disk.put(name, data) or self.disk.time)

    def mark(self, name):
        disk = self.disk
        return self.call("mark", name, lambda: not disk.get(name) and not disk.put(name, b""))

    def rename(self, source, target):
        def action():
            if file := self.disk.pop(source):
                self.disk.put(target, *file)
            return file is not None

        return self.call("rename", source, action)

    def remove(self, name):
        return self.call("remove", name, lambda: self.disk.pop(name) is not None)

    def recycle(self, name):
        self.remove(name)

    def now(self):
        return self.call("clock", "clock", lambda: self.disk.time)

    def for_each(self, action, items):
        return [action(item) for item in items]

    @contextlib.contextmanager
    def lock(self, name, exclusive, timeout):
        yield self.call("lock", name, lambda: True)  # it excludes nobody, as on a nolock mount
