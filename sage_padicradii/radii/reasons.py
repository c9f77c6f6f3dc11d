r"""
One line that names a chain of theorems, short enough to quote.

EXAMPLES::

    sage: from sage_padicradii.radii.reasons import followed_by
    sage: followed_by(["Young's theorem", "Young's theorem"], "a tensor product")
    "Young's theorem, then a tensor product"
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ..results.bounds import DefectBounds
from ..results.enclosure import Finding

_LONGEST = 320
_TOO_LONG = "the steps that certificate() lists"


def together(reasons: Iterable[str]) -> str:
    """Return the distinct reasons as one."""
    distinct = list(dict.fromkeys(reasons))
    joined = distinct[0] if len(distinct) == 1 else " and ".join(f"[{why}]" for why in distinct)
    return joined if len(joined) <= _LONGEST else _TOO_LONG


def followed_by(reasons: Iterable[str], step: str) -> str:
    """Return the reason for a construction, from those for its parts."""
    # A bound on a part may decide a radius of the result.
    return f"{together(reasons)}, then {step}".replace("undecided at", "a bound at")


def of_defects(defects: Sequence[DefectBounds]) -> str:
    """Return the reason for all the defects of an equation at a point."""
    return together(f.reason for f in defects)


def of_findings(findings: Sequence[Finding]) -> str:
    """Return the reason for the last bounds on a path; the first bounds are there by default."""
    return together(finding.reason for finding in findings[1:] or findings)
