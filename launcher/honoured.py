"""Which ssh_config options the paramiko transport can live with.

Every other option must be at OpenSSH's default, so one that is new to us is never ignored.
"""

import functools
import re

from launcher import remote
from launcher.failure import NeedsSsh
from launcher.sshconfig import TOKENS, Target

_WITH_TOKENS = {
    *("globalknownhostsfile", "identityagent", "identityfile", "proxyjump", "userknownhostsfile"),
}
_OBEYED = {*_WITH_TOKENS, "host", "hostkeyalias", "hostname", "identitiesonly", "port", "user"}
# These do not bear on a short, unattended login to a known host, or both transports overrule them.
_BESIDE_THE_POINT = {
    *("addkeystoagent", "batchmode", "clearallforwardings", "compression", "connecttimeout"),
    *("controlmaster", "controlpath", "controlpersist", "dynamicforward", "escapechar"),
    *("exitonforwardfailure", "fingerprinthash", "forkafterauthentication", "forwardagent"),
    *("forwardx11", "forwardx11timeout", "forwardx11trusted", "hashknownhosts", "ignoreunknown"),
    *("ipqos", "kbdinteractiveauthentication", "localcommand", "localforward", "loglevel"),
    *("passwordauthentication", "permitlocalcommand", "remotecommand", "remoteforward"),
    *("requesttty", "serveralivecountmax", "serveraliveinterval", "sessiontype", "stdinnull"),
    *("stricthostkeychecking", "tcpkeepalive", "updatehostkeys", "visualhostkey", "xauthlocation"),
}
_COSMETIC = {"LANG", "LC_*", "COLORTERM", "NO_COLOR"}


def check_honoured(target: Target, defaults: Target) -> None:
    for name in sorted(target.options.keys() | defaults.options.keys()):
        values = target.options.get(name, [])
        if values != defaults.options.get(name) and not _can_live_with(name, values):
            raise NeedsSsh(f"ssh_config sets {name}")


def _can_live_with(name: str, values: list[str]) -> bool:
    # Debian's own ssh_config sets the first two for everybody.
    if name == "sendenv":
        return _COSMETIC.issuperset(values)
    if name == "gssapiauthentication":
        return values == ["no"] or not _has_ticket()
    if name in _WITH_TOKENS:
        return set(re.findall("%(.)", " ".join(values))) <= set(TOKENS)
    return name in _OBEYED or name in _BESIDE_THE_POINT


@functools.cache
def _has_ticket() -> bool:
    return remote.ticket() is not None
