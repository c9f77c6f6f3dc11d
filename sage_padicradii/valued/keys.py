r"""
Centres of least degree for discs, over the completion `K_v` of a number field.

A *key* of a disc is a monic polynomial over `K` of least degree among those with a root in the
disc. It is irreducible over `K_v`, so it names the disc together with its conjugates. Keys are
built one from another as MacLane's key polynomials are: this ends in wild extensions too, where
a centre written digit by digit may not.

EXAMPLES::

    sage: from sage_padicradii.valued.fields import rationals
    sage: from sage_padicradii.valued.keys import Center
    sage: K = rationals(3); T = K.ring.gen()
    sage: Center.of_key(K, T).directions(T^18 - 9, -1/9)
    {T^9 + 3: 9, T^9 - 3: 9}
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

from ..work import budget, graph_costs
from ..work.sizes import height, size
from .fields import Embedding, PAdicField
from .types import Constant, LogNorm, LogRadius

_TASK = "the centre of a branch"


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
        self._expansions: dict[Polynomial, Polynomial] = {}
        self._distances: dict[Polynomial, list[LogNorm]] = {}
        self._keys: dict[tuple[Polynomial, LogRadius], Polynomial] = {}

    @staticmethod
    def roots(base: PAdicField, irreducible: Polynomial) -> list[Center]:
        """Return one root of a monic irreducible polynomial for each class of conjugates."""
        return [Center(base, irreducible, *found) for found in base.root_fields(irreducible)]

    @staticmethod
    def of_key(base: PAdicField, key: Polynomial) -> Center:
        """Return a root of a key."""
        (found,) = base.root_fields(key, may_invert=False)
        return Center(base, key, *found)

    def image(self, polynomial: Polynomial) -> Polynomial:
        """Return a polynomial over the base as one over ``field``."""
        return self.field.ring([self.embedding(a) for a in polynomial.list()])

    def expand(self, polynomial: Polynomial) -> Polynomial:
        """Return a polynomial over the base in the variable `T - c`."""
        if polynomial not in self._expansions:
            sizes = *size([polynomial]), height([self.root])
            budget.charge(
                graph_costs.expansion(self.field.field, *sizes), "the distances of points"
            )
            image = self.image(polynomial)
            moved = image(self.field.ring([self.root, 1])) if self.root else image
            self._expansions[polynomial] = moved
        return self._expansions[polynomial]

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
        found = self.residue_classes(self.reduction(polynomial, t), t)
        return {self.key(factor, t): count for factor, count in found.items()}

    def reduction(self, polynomial: Polynomial, t: LogRadius) -> Polynomial:
        """Return the unit residues of the dominant terms of a polynomial in `T - c`."""
        field = self.field
        sizes = {n: field.log_abs(a) + n * t for n, a in polynomial.dict().items()}
        norm = max(sizes.values())
        terms = {n: field.unit_residue(polynomial[n]) for n in sizes if sizes[n] == norm}
        return field.residue_field()["Z"](terms)

    def residue_classes(self, reduction: Polynomial, t: LogRadius) -> dict[Polynomial, int]:
        """
        Return the directions, but ours, in which a :meth:`reduction` has roots, with their number.

        Each is the minimal polynomial of the residue of `T^m/\\gamma` there; see :meth:`_step`.
        """
        step, p = self._step(t), self.field.p
        residual = self._residual(reduction, t)
        cost = graph_costs.residue_factors(residual.base_ring().order(), residual.degree())
        budget.charge(cost, "the directions at a vertex")
        in_one_disc = p ** step.valuation(p)
        factors = residual.factor() if residual.degree() else []
        return dict(sorted((f, int(n * in_one_disc)) for f, n in factors))

    def small_classes(self, degree: int) -> list[Polynomial]:
        """Return all such minimal polynomials up to some degree."""
        ring = self.field.residue_field()["Z"]
        monic = (f for f in ring.polynomials(max_degree=degree) if f[0] and f.is_monic())
        return [f for f in sorted(monic) if f.degree() and f.is_irreducible()]

    def toward(self, other: Center, t: LogRadius) -> Polynomial:
        """Return the key of the open disc that holds ``other``, inside our closed disc."""
        if other.distances(self.polynomial)[0] < t:
            return self.polynomial
        classes = self.residue_classes(self.reduction(self.expand(other.polynomial), t), t)
        keys = (self.key(factor, t) for factor in classes)
        return next(key for key in keys if other.distances(key)[0] < t)

    def _power(self, log_abs: LogNorm) -> Constant:
        """Return the power of the uniformizer that has this absolute value."""
        return self.field.uniformizer() ** ZZ(-log_abs * self.field.ramification())

    def _step(self, t: LogRadius) -> Integer:
        """Return the least `m` for which some `\\gamma`, ``_power(m*t)``, has the norm of `T^m`."""
        return QQ(t * self.field.ramification()).denominator()

    def _residual(self, reduction: Polynomial, t: LogRadius) -> Polynomial:
        """Return the `P` with `P(0) = 1` for which the dominant terms are `aT^n P(T^m/\\gamma)`."""
        residues = reduction.list()[reduction.valuation() :: self._step(t)]
        return reduction.parent()(residues) * ~residues[0]

    def _key_residue(self, factor: Polynomial, t: LogRadius) -> tuple[Integer, LogNorm, Polynomial]:
        """
        Return `e`, `\\log|\\phi|`, and the minimal polynomial of `\\phi^e/\\delta` in a direction.

        Here `\\phi` is our key, and `e` is least such that `\\phi^e/\\delta` can have norm 1.
        """
        expanded = self.expand(self.polynomial)
        reduction, norm = self.reduction(expanded, t), self.field.gauss_norm(expanded, t)
        e, low = QQ(norm * self.field.ramification()).denominator(), reduction.valuation()
        quotient = factor.parent().quotient(factor)
        unit = quotient(reduction[low] * self._residual(reduction, t))
        return e, norm, (unit**e * quotient.gen() ** (low * e // self._step(t))).minpoly()

    def key_degree(self, factor: Polynomial, t: LogRadius) -> int:
        """Return the degree of :meth:`key`, which may be too large to write down."""
        e, _, minimal = self._key_residue(factor, t)
        return int(self.polynomial.degree() * (e * minimal.degree() if minimal[0] else 1))

    def key(self, factor: Polynomial, t: LogRadius) -> Polynomial:
        """Return the key of one of the :meth:`residue_classes`: a lift of its residue of ours."""
        if (factor, t) not in self._keys:
            self._keys[factor, t] = self._lifted(*self._key_residue(factor, t), t)
        return self._keys[factor, t]

    def _lifted(self, e: Integer, norm: LogNorm, minimal: Polynomial, t: LogRadius) -> Polynomial:
        if not minimal[0]:
            return self.polynomial
        n = minimal.degree()
        cost = graph_costs.key(self.field.field, n, n * e * self.polynomial.degree())
        budget.charge(cost, _TASK)
        key: Polynomial = sum(
            self._as_polynomial(self.field.lift(z) * self._power((n - j) * e * norm))
            * self.polynomial ** (e * j)
            for j, z in enumerate(minimal.list())
        )
        reach = max(t, self.field.log_abs(self.root))
        lower = [
            _rounded(self.base, a, (j * reach - n * e * norm).floor() + 1)
            for j, a in enumerate(key.list()[:-1])
        ]
        return self.base.ring([*lower, 1])

    @cached_property
    def _coordinates(self) -> Matrix:
        """The matrix that takes an element of ``field`` to the basis `c^j y^i`, over `\\QQ`."""
        basis = [self.embedding(y) for y in _powers(self.base.field)]
        rows = [(self.root**j * y).list() for j in range(self.polynomial.degree()) for y in basis]
        budget.charge(graph_costs.change_of_basis(len(rows), height(rows[-1])), _TASK)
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
