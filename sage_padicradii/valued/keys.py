r"""
Centres of least degree for discs, over the completion `K_v` of a number field.

A *key* of a disc is a monic polynomial over `K` of least degree among those with a root in the
disc. It is irreducible over `K_v`, so it names the disc together with its conjugates. Keys are
built one from another as MacLane's key polynomials are: this ends in wild extensions too, where
a centre written digit by digit may not.
"""

from __future__ import annotations

from functools import cached_property

from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix
from sage.structure.parent import Parent

from .fields import Embedding, PAdicField
from .types import Constant, LogNorm, LogRadius


class Center:
    """
    The element ``root`` of ``field``, a valued field in which ``embedding`` puts ``base``.

    ``polynomial`` is its minimal polynomial over the base. :meth:`conjugates` and
    :meth:`directions` need it to be a key of the disc that they are asked about.
    """

    def __init__(
        self,
        base: PAdicField,
        polynomial: Polynomial,
        field: PAdicField,
        embedding: Embedding,
        root: Constant,
    ) -> None:
        self.base, self.polynomial = base, polynomial
        self.field, self.embedding, self.root = field, embedding, root
        self._distances: dict[Polynomial, list[LogNorm]] = {}

    @staticmethod
    def roots(base: PAdicField, irreducible: Polynomial) -> list[Center]:
        """Return one root of a monic irreducible polynomial for each class of conjugates."""
        return [Center(base, irreducible, *found) for found in base.extensions(irreducible)]

    @staticmethod
    def of_key(base: PAdicField, key: Polynomial) -> Center:
        """Return a root of a key."""
        (center,) = Center.roots(base, key)
        return center

    def image(self, polynomial: Polynomial) -> Polynomial:
        """Return a polynomial over the base as one over ``field``."""
        return self.field.ring([self.embedding(a) for a in polynomial.list()])

    def expand(self, polynomial: Polynomial) -> Polynomial:
        """Return a polynomial over the base in the variable `T - c`."""
        image = self.image(polynomial)
        return image(self.field.ring([self.root, 1])) if self.root else image

    def distances(self, polynomial: Polynomial) -> list[LogNorm]:
        """Return `\\log|z - c|` for the roots `z` of a polynomial over the base, increasing."""
        if polynomial not in self._distances:
            self._distances[polynomial] = self.field.root_log_norms(self.expand(polynomial))
        return self._distances[polynomial]

    def conjugates(self, t: LogRadius, closed: bool = True) -> int:
        """Return the number of conjugates of the disc of log radius ``t`` about this centre."""
        inside = sum(d <= t if closed else d < t for d in self.distances(self.polynomial))
        return int(self.polynomial.degree() // inside)

    def directions(self, polynomial: Polynomial, t: LogRadius) -> dict[Polynomial, int]:
        """
        Return the keys of the open discs of log radius ``t`` with roots on `\\log|T - c| = t`.

        ``polynomial`` is over ``field``, in `T - c`. The value of a key is the number of roots in
        one of its discs, which has to be the same for conjugate discs.
        """
        step, _, residual = self._initial_form(polynomial, t)
        in_one_disc = self.field.p ** step.valuation(self.field.p)
        return {
            self._key(factor, t): int(multiplicity * in_one_disc)
            for factor, multiplicity in residual.factor()
        }

    def small_directions(self, t: LogRadius, degree: int) -> list[Polynomial]:
        """Return keys for the directions, but ours, up to some degree over the residue field."""
        ring = self.field.residue_field()["Z"]
        monic = (f for f in ring.polynomials(max_degree=degree) if f[0] and f.is_monic())
        return [self._key(f, t) for f in sorted(monic) if f.degree() and f.is_irreducible()]

    def toward(self, other: Center, t: LogRadius) -> Polynomial:
        """Return the key of the open disc that holds ``other``, inside our closed disc."""
        if other.distances(self.polynomial)[0] < t:
            return self.polynomial
        keys = self.directions(self.expand(other.polynomial), t)
        return next(key for key in keys if other.distances(key)[0] < t)

    def _power(self, log_abs: LogNorm) -> Constant:
        """Return the power of the uniformizer that has this absolute value."""
        return self.field.uniformizer() ** ZZ(-log_abs * self.field.ramification())

    def _initial_form(
        self, polynomial: Polynomial, t: LogRadius
    ) -> tuple[Integer, int, Polynomial]:
        """
        Return `(m, n, P)` such that the dominant terms are `a_n T^n P(T^m/\\gamma)`.

        Here `\\gamma` is ``_power(m*t)`` with `m` least, and `P` is over the residue field.
        """
        step = QQ(t * self.field.ramification()).denominator()
        norm = self.field.gauss(polynomial)
        low, high = int(norm.slope(t, -1)), int(norm.slope(t, 1))
        unit = self.field.unit_residue
        residues = [
            unit(a) if a and self.field.log_abs(a) + n * t == norm(t) else 0
            for n, a in list(enumerate(polynomial.list()))[low : high + 1 : step]
        ]
        return step, low, self.field.residue_field()["Z"](residues) / residues[0]

    def _key(self, factor: Polynomial, t: LogRadius) -> Polynomial:
        """
        Return the key of the direction where `T^m/\\gamma` reduces to a root of ``factor``.

        If `\\phi` is our key and `\\phi^e/\\delta` has norm 1, with `e` least, the new key lifts
        the minimal polynomial of the residue of `\\phi^e/\\delta` in that direction.
        """
        expanded = self.expand(self.polynomial)
        step, low, residual = self._initial_form(expanded, t)
        norm = self.field.gauss_norm(expanded, t)
        e = QQ(norm * self.field.ramification()).denominator()
        constant = self.field.unit_residue(expanded[low]) ** e
        shift = factor.parent().gen() ** (low * e // step)
        minimal = factor.parent().quotient(factor)(constant * shift * residual**e).minpoly()
        if not minimal[0]:
            return self.polynomial
        n = minimal.degree()
        key: Polynomial = sum(
            self._as_polynomial(self.field.lift(z) * self._power((n - j) * e * norm))
            * self.polynomial ** (e * j)
            for j, z in enumerate(minimal.list())
        )
        size = max(t, self.field.log_abs(self.root))
        lower = [
            _rounded(self.base, a, (j * size - n * e * norm).floor() + 1)
            for j, a in enumerate(key.list()[:-1])
        ]
        return self.base.ring([*lower, 1])

    @cached_property
    def _coordinates(self) -> Matrix:
        """The matrix that takes an element of ``field`` to the basis `c^j y^i`, over `\\QQ`."""
        basis = [self.embedding(y) for y in _powers(self.base.field)]
        rows = [(self.root**j * y).list() for j in range(self.polynomial.degree()) for y in basis]
        return matrix(QQ, rows).inverse()

    def _as_polynomial(self, x: Constant) -> Polynomial:
        """Return the polynomial over the base, of least degree, whose value at the root is x."""
        found = list(vector(QQ, x.list()) * self._coordinates)
        basis = _powers(self.base.field)
        blocks = (found[j : j + len(basis)] for j in range(0, len(found), len(basis)))
        return self.base.ring([sum(a * y for a, y in zip(block, basis)) for block in blocks])


def _powers(field: Parent) -> list[Constant]:
    """Return the power basis of a number field over the rationals."""
    return [field.gen() ** i for i in range(field.degree())]


def _rounded(field: PAdicField, x: Constant, digits: Integer) -> Constant:
    """Return an element of small height that is congruent to ``x`` modulo `p^{digits}`."""
    rounded = field.field.zero()
    for a, y in zip(x.list(), _powers(field.field)):
        if a and a.valuation(field.p) < digits:
            power, unit = a.val_unit(field.p)
            modulus = field.p ** (digits - power)
            half = modulus // 2
            rounded += ((unit + half) % modulus - half) * field.p**power * y
    return rounded
