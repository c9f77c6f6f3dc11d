r"""
Exact radii of convergence of `p`-adic differential equations.

EXAMPLES::

    sage: from sage_padicradii import DifferentialModule
    sage: M = DifferentialModule("D - 1", p=3)
    sage: [radius.log() for radius in M.radii(depth=1)]
    [-1/2]
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from . import catalogue, limits
    from .frobenius_maps import pushforward_matrix, pushforward_point, pushforward_radii
    from .module import DifferentialModule
    from .results.json_format import from_json
    from .results.radius import Radii, Radius
    from .sweeps import sweep
    from .valued.points import Point

__version__ = "0.1.0"

__all__ = [
    "DifferentialModule",
    "Point",
    "Radii",
    "Radius",
    "catalogue",
    "from_json",
    "limits",
    "pushforward_matrix",
    "pushforward_point",
    "pushforward_radii",
    "sweep",
]

# Names are imported at their first use, so that the command line's help does not wait for Sage.
_HOMES = {
    "DifferentialModule": ".module",
    "Point": ".valued.points",
    "Radii": ".results.radius",
    "Radius": ".results.radius",
    "from_json": ".results.json_format",
    "pushforward_matrix": ".frobenius_maps",
    "pushforward_point": ".frobenius_maps",
    "pushforward_radii": ".frobenius_maps",
    "sweep": ".sweeps",
}


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    if name not in _HOMES:
        return import_module(f".{name}", __name__)
    import_module("._sage", __name__)
    return getattr(import_module(_HOMES[name], __name__), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
