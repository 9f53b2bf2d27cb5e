"""How code is compiled and cached. Importing this package imports numba.

Compiled code may call compiled code from its own folder and from this one, and no other:
the cache is keyed by the sources of those two folders.
"""

from nfsclique.jit.support import check_numba

check_numba()

from nfsclique.jit.decorators import entry, inline, inner  # noqa: E402

__all__ = ["entry", "inline", "inner"]
