"""The names under which pickles of release 0.1 know two kinds of result."""

from .module.frobenius import Antecedent, FactorsByRadii

__all__ = ["Antecedent", "FactorsByRadii"]
