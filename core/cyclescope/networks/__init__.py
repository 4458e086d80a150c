"""Who meets whom. A new kind of network is a file in this package and a row in ``NETWORKS``."""

from cyclescope.networks.base import Topology
from cyclescope.networks.lattice import Lattice
from cyclescope.networks.listed import Listed
from cyclescope.networks.regular import Regular
from cyclescope.networks.ring import Ring
from cyclescope.networks.scale_free import ScaleFree

NETWORKS: dict[str, type[Topology]] = {
    "lattice": Lattice,
    "ring": Ring,
    "regular": Regular,
    "scale-free": ScaleFree,
    "file": Listed,
}

__all__ = ["NETWORKS", "Topology"]
