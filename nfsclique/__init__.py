"""An exact maximum-clique solver that makes a cluster of any PCs with SSH and NFS."""

import logging

__version__ = "0.1.0"

logging.getLogger(__name__).addHandler(logging.NullHandler())
