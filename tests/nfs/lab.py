"""The NFS lab, from Python. Host 0 is the server; `nfs-lab` says how it all works."""

import contextlib
import json
import os
import shlex
import signal
import subprocess
import sys
from pathlib import Path

from tests.support import ROOT

SCRIPT = Path(__file__).with_name("nfs-lab")
CLIENTS = (1, 2, 3)
USER_ID = 4242
NFSCLIQUE = shlex.join([sys.executable, "-m", "nfsclique"])
SHORT = os.environ.get("NFSCLIQUE_NFS_SHORT") == "1"
EMULATED = subprocess.check_output(["bash", SCRIPT, "vm"], text=True) == "qemu\n"
PACE = 4 if EMULATED else 1
"""How many times as long to wait for anything."""
# Compiling inside QEMU takes minutes, so the code is compiled out here for the CPU in there.
CPU = {"NUMBA_CPU_NAME": "nehalem", "NUMBA_CPU_FEATURES": "+popcnt"} if EMULATED else {}


class LabError(Exception):
    pass


class Lab:
    """Every call has a time limit, so a guest that hangs fails a test and stalls nothing."""

    def __init__(self, folder, version):
        self.folder, self.version = folder, version
        self._env = os.environ | {
            "NFS_LAB_DIR": str(folder),
            "NFS_LAB_MOUNT": f"vers={version}",
            "NFS_LAB_LEASE": "10",
            "NFS_LAB_REACH": "\n".join((str(ROOT), sys.prefix, sys.base_prefix)),
        }

    def __call__(self, *args, timeout=240 * PACE, codes=(0,)):
        with self.open(*args) as process:
            try:
                out, err = process.communicate(timeout=timeout)
            except subprocess.TimeoutExpired:
                raise LabError(f"nfs-lab {args} did not end in {timeout} s") from None
        if process.returncode not in codes:
            raise LabError(f"nfs-lab {args} exited with {process.returncode}:\n{out}{err}")
        return out

    @contextlib.contextmanager
    def open(self, *args):
        pipe = subprocess.PIPE
        with subprocess.Popen(
            ["bash", SCRIPT, *map(str, args)],
            stdin=subprocess.DEVNULL,
            stdout=pipe,
            stderr=pipe,
            text=True,
            env=self._env,
            start_new_session=True,
        ) as process:
            try:
                yield process
            finally:
                if process.poll() is None:
                    os.killpg(process.pid, signal.SIGKILL)

    def shell(self, host, script, **options):
        return self("run", host, "sh", "-c", script, **options)

    def root(self, host, script):
        return self("sudo", host, "sh", "-ec", script)

    def json(self, host, arguments, code=0, **options):
        command = f"{NFSCLIQUE} {arguments} --json"
        return json.loads(self.shell(host, command, codes=(code,), **options))

    def write(self, name, text):
        self.shell(0, f"printf %s {shlex.quote(text)} >{name}")

    def furnish(self, cache):
        """Give the user a key, known hosts, hosts.txt, and code that is compiled already."""
        self.root(
            0,
            f"install -d -o lab -m 700 /nfs/lab/.ssh; cd /nfs/lab/.ssh; "
            f"install -o lab -m 600 {self.folder}/key id_ed25519",
        )
        key = (self.folder / "host_key.pub").read_text()
        self.write(".ssh/known_hosts", f"host* {key}")
        variables = [f"{name}={to}" for name, to in (CPU | {"NFSCLIQUE_CACHE": cache}).items()]
        self.write(".bashrc", f"export {shlex.join(variables)}\n")
        self.write("hosts.txt", f"host[1-{len(CLIENTS)}]\n")

    def remount(self, host, options, version=None):
        version = version or self.version
        mount = f"mount -t nfs -o vers={version},nosharecache,{options}"
        export = "host0:/nfs" if version == "3" else "host0:/"
        # Under the host's own name: NFSv4 takes two clients of one name for one that rebooted.
        self.root(host, f"umount -l /nfs; nsenter --uts --target 1 {mount} {export} /nfs")
