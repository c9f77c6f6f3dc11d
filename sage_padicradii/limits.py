"""
The limits past which a computation is refused. Assign to them to move them.

.. data:: work

    The most work that one call may do, or ``None`` for no limit. The unit is an estimate that
    does not depend on the machine, and is about a second.

.. data:: extension_degree

    The largest degree over `\\QQ` of a number field that a search may build.

EXAMPLES::

    sage: from sage_padicradii import limits
    sage: limits.work, limits.extension_degree
    (300, 64)
"""

from __future__ import annotations

work: float | None = 300
extension_degree: int = 64


class LimitError(ValueError):
    """A request is past a stated limit. The message says how to lift it."""
