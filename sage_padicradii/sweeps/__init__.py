"""
Sweeps: the radii of a list of operators at many primes.

Importing this room does not start Sage, which cannot start in the threads of an executor.
"""

from .run import sweep

__all__ = ["sweep"]
