r"""
Exact fields with a valuation: the one kind of base field that the routes see.

The absolute value has `|p| = 1/p`, and logarithms are to base `p`. In residue characteristic 0,
``p`` is 0, and `\log|t| = -1` for the `t`-adic valuation.

EXAMPLES::

    sage: from sage_padicradii.valued.fields import rationals
    sage: K = rationals(3); T = K.ring.gen()
    sage: (field, _, root), = K.extensions(T^2 - 3)
    sage: field.log_abs(root), K.root_log_norms(3*T^2 + T + 9)
    (-1/2, [-2, 1])
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, cached_property, lru_cache

from cypari2.gen import Gen
from sage.arith.misc import gcd
from sage.libs.pari import pari
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.infinity import Infinity
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import NumberField
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.structure.parent import Parent

from .._sage import require_main_thread
from ..work import algebra_costs, budget, graph_costs
from ..work.interrupts import pari_interrupts
from ..work.sizes import height, size
from .piecewise import Piecewise
from .types import Constant, LogNorm, LogRadius, RationalFunction

Embedding = Callable[[Constant], Constant]


class ValuedField:
    r"""
    An exact field ``field`` with the trivial valuation; the subclasses have other valuations.

    ``ring`` is ``field['T']``, and ``w`` is `-\log\omega`: `1/(p-1)`, or 0 if ``p`` is.
    """

    def __init__(self, field: Parent, p: Integer = 0) -> None:
        self.field = field
        self.p = ZZ(p)
        self.w = QQ((1, p - 1)) if p else QQ.zero()
        self.ring = PolynomialRing(field, "T")

    def __reduce__(self) -> tuple[object, ...]:
        return trivial, (self.field,)

    def _valuation(self, x: Constant) -> Rational:
        """Return `-\\log|x|` for a nonzero element of the field."""
        return ZZ.zero()

    def log_abs(self, x: Constant) -> LogNorm:
        """Return `\\log|x|`, a rational number or ``-Infinity``."""
        return -QQ(self._valuation(self.field(x))) if x else -Infinity

    def gauss(self, f: RationalFunction) -> Piecewise:
        """Return `\\log|f|_{0,\\rho}` as a function of `\\log\\rho`, for a nonzero `f` in K(T)."""
        if hasattr(f, "degree") and f.parent().is_field() is False:
            terms = enumerate(self.ring(f).list())
            return Piecewise.tropical((j, -self._valuation(c)) for j, c in terms if c)
        f = self.ring.fraction_field()(f)
        return self.gauss(f.numerator()) - self.gauss(f.denominator())

    def gauss_norm(self, f: RationalFunction, t: LogRadius) -> LogNorm:
        """Return `\\log|f|_{0,\\rho}` at `\\log\\rho = t`; it is ``-Infinity`` for `f = 0`."""
        return self.gauss(f)(t) if f else -Infinity

    def root_log_norms(self, polynomial: Polynomial) -> list[LogNorm]:
        """Return `\\log|z|` for the roots `z` of a nonzero polynomial, increasing."""
        norms: list[LogNorm] = []
        for start, _, slope, _ in self.gauss(polynomial).pieces():
            norms += [start] * int(slope - len(norms))
        return norms

    def factors(self, polynomial: Polynomial) -> list[Polynomial]:
        """Return the distinct monic irreducible factors over a number field, by degree."""
        if polynomial.degree() < 1:
            return []
        require_main_thread()
        polynomial = self.ring(polynomial)
        polynomial >>= max(0, polynomial.valuation() - 1)
        cost = algebra_costs.factoring(self.field, *size([polynomial]))
        budget.charge(cost, f"factoring a polynomial of degree {polynomial.degree()}")
        return sorted((g.monic() for g in self._factors(polynomial)), key=lambda g: g.degree())

    def _factors(self, polynomial: Polynomial) -> list[Polynomial]:
        return [g for g, _ in polynomial.factor()]


class TAdicField(ValuedField):
    """The field `k(t)` with the `t`-adic valuation."""

    def __reduce__(self) -> tuple[object, ...]:
        return t_adic, (self.field,)

    def _valuation(self, x: Constant) -> Rational:
        return ZZ(x.numerator().valuation() - x.denominator().valuation())


class PAdicField(ValuedField):
    """The rationals with the `p`-adic valuation; :class:`Place` does the same for number fields."""

    def __reduce__(self) -> tuple[object, ...]:
        return rationals, (self.p,)

    def _valuation(self, x: Constant) -> Rational:
        return x.valuation(self.p)

    def modulus(self) -> Gen:
        """Return the monic integral polynomial that defines the field, as a PARI object in y."""
        return pari.Pol([1, 0], "y")

    def ramification(self) -> Integer:
        """Return the ramification index over `\\QQ_p`."""
        return ZZ.one()

    def local_degree(self) -> Integer:
        """Return the degree of the completion over `\\QQ_p`."""
        return ZZ.one()

    def uniformizer(self) -> Constant:
        """Return an element of least positive valuation."""
        return QQ(self.p)

    def residue_field(self) -> Parent:
        """Return the residue field, a finite field of Sage."""
        return GF(self.p)

    def residue(self, x: Constant) -> Element:
        """Return the residue class of an element with `|x| \\leq 1`."""
        return self.residue_field()(x)

    def lift(self, z: Element) -> Constant:
        """Return an element in the residue class ``z``."""
        return QQ(ZZ(z))

    def unit_residue(self, x: Constant) -> Element:
        """Return the residue class of a nonzero ``x`` divided by a power of the uniformizer."""
        return self.residue(x * self.uniformizer() ** ZZ(self.log_abs(x) * self.ramification()))

    def _factors(self, polynomial: Polynomial) -> list[Polynomial]:
        if self.field is QQ:
            given = pari.Polrev(polynomial.list())
            with pari_interrupts():
                column = given.factor()[0]
            return [self.ring([QQ(c) for c in g.Vecrev()]) for g in column]
        given = self._to_pari(polynomial)
        with pari_interrupts():
            column = pari.nffactor(self.modulus(), given)[0]
        return [self.ring([_element(self.field, c) for c in g.Vecrev()]) for g in column]

    def norm(self, polynomial: Polynomial) -> Polynomial:
        """Return a polynomial in `\\QQ[x]` whose roots are the conjugates of those given."""
        if self.field is QQ:
            return QQ["x"](polynomial.list())
        rational = gcd([QQ["x"](row) for row in zip(*(c.list() for c in polynomial.list()))])
        rest = polynomial // polynomial.parent()(rational.list())
        cost = graph_costs.norm(self.field, rest.degree(), height(rest.list()))
        budget.charge(cost, "the conjugates of a polynomial")
        given = self._to_pari(rest.monic() if rest.degree() == 1 else rest)
        with pari_interrupts():
            if rest.degree() == 1:
                product = pari.Mod(-given[0], self.modulus()).charpoly()
            else:
                product = self.modulus().polresultant(given, "y")
        return rational * QQ["x"]([QQ(c) for c in product.Vecrev()])

    def resultant(self, f: Polynomial, g: Polynomial) -> Constant:
        """Return the resultant. Over a number field, Sage's own expands Sylvester's determinant."""
        if self.field.degree() == 1:
            return self.field(QQ["T"](f.list()).resultant(QQ["T"](g.list())))
        ours, theirs = (self._to_pari(h) * pari.Mod(1, self.modulus()) for h in (f, g))
        with pari_interrupts():
            return _element(self.field, ours.polresultant(theirs, "x"))

    def _to_pari(self, polynomial: Polynomial) -> Gen:
        return pari.Polrev([pari.Polrev(c.list(), "y") for c in polynomial.list()], "x")

    def extensions(self, polynomial: Polynomial) -> list[tuple[PAdicField, Embedding, Constant]]:
        """
        Return (field, embedding, root) for each irreducible factor over the completion.

        The field is generated by the root. Multiplicities are ignored.
        """
        return [found for factor in self.factors(polynomial) for found in self.root_fields(factor)]

    def root_fields(
        self, irreducible: Polynomial, may_invert: bool = True
    ) -> list[tuple[PAdicField, Embedding, Constant]]:
        """
        Return the :meth:`extensions` of a monic polynomial that is known to be irreducible.

        A field may be defined by the inverse of the root, if that has a far smaller polynomial.
        """
        n = irreducible.degree()
        if n == 1:
            return [(self, self.field, -irreducible[0])]
        scale, integral = _integral(irreducible)
        inverse_scale, inverse = _integral(irreducible.reverse().monic())
        is_inverted = may_invert and n > 2 and 2 * height(inverse.list()) < height(integral.list())
        if is_inverted:
            scale, integral = inverse_scale, inverse
        cost = graph_costs.number_field(self.field, n, height(integral.list()))
        budget.charge(cost, f"a number field of degree {n * self.field.degree()}")
        given = self._to_pari(integral)
        with pari_interrupts():
            modulus, image, shift = pari.rnfequation(self.modulus(), given, 1)
        field = NumberField(QQ["x"](modulus), "a", check=False)
        image = _element(field, image)
        root = (field.gen() - ZZ(shift) * image) / scale
        embedding = field if self.field is QQ else self.field.hom([image], check=False)
        return [
            (place, embedding, ~root if is_inverted else root)
            for place in places(field, self.p)
            if place.log_abs(embedding(self.prime_generator())) < 0
        ]

    def prime_generator(self) -> Constant:
        """Return an integral element that, with `p`, generates the prime ideal."""
        return QQ(self.p)


class Place(PAdicField):
    """A number field with a prime above `p`. Only an order maximal at `p` is ever computed."""

    def __init__(self, field: Parent, p: Integer, order: Gen, prime: Gen) -> None:
        super().__init__(field, p)
        self._order, self._prime = order, prime
        self._ramification = ZZ(prime.pr_get_e())
        self._local_digits = graph_costs.local_digits(field.degree(), self.local_degree(), p)
        self._local_factors: dict[int, tuple[Gen, Rational]] = {}

    def __reduce__(self) -> tuple[object, ...]:
        return place, (self.field, self.p, self.prime_generator())

    def _valuation(self, x: Constant) -> Rational:
        return self.coordinate_valuation(x.list())

    def coordinate_valuation(self, coordinates: list[Rational]) -> Rational:
        """Return the valuation of the nonzero element with these coordinates in the power basis."""
        x = pari.Polrev(coordinates, "y")
        for digits in self._local_digits:
            # PARI's time grows with the valuation, unless a remainder shows it as a power of p.
            factor, known = self._local_factor(digits)
            content = x.content()
            near = (x / content * pari.Mod(1, self.p**digits) % factor).liftint()
            if near and (value := self._exact_valuation(near)) < known:
                return value + ZZ(content.valuation(self.p))
        return self._exact_valuation(x)

    def _exact_valuation(self, x: Gen) -> Rational:
        return ZZ(self._order.nfeltval(x, self._prime)) / self._ramification

    def _local_factor(self, digits: int) -> tuple[Gen, Rational]:
        """Return a monic integral polynomial, and a bound below its valuation at the generator."""
        if digits not in self._local_factors:
            modulus, half = self.modulus(), self.p ** (self._local_digits[0] // 2)
            self._local_factors[digits] = modulus, QQ(digits)
            for factor in _padic_factors(self.field, self.p, digits):
                # At the generator, factor*cofactor = -rest.
                cofactor, rest = modulus.divrem(factor)
                near = (cofactor * pari.Mod(1, half)).liftint()
                loss = self._exact_valuation(near)
                if loss < half.valuation(self.p) and not rest * pari.Mod(1, self.p**digits):
                    self._local_factors[digits] = factor, digits - loss
                    break
        return self._local_factors[digits]

    def modulus(self) -> Gen:
        return self._order.nf_get_pol()

    def ramification(self) -> Integer:
        return self._ramification

    def local_degree(self) -> Integer:
        return self._ramification * ZZ(self._prime.pr_get_f())

    def prime_generator(self) -> Constant:
        generator = _element(self.field, self._order.nfbasistoalg(self._prime.pr_get_gen()))
        return generator or self.field(self.p)

    def uniformizer(self) -> Constant:
        return self.prime_generator() if self._ramification > 1 else self.field(self.p)

    @cached_property
    def _reduction(self) -> tuple[Gen, Gen, Parent]:
        """PARI's reduction map, its generator of the residue field, and that field in Sage."""
        data = self._order.nfmodprinit(self._prime)
        generator = self._order.nfmodpr(1, data).ffgen()
        minimal = GF(self.p)["z"](generator.minpoly().lift().Vecrev().sage())
        n = minimal.degree()
        return data, generator, GF(self.p**n, "alpha", modulus=minimal) if n > 1 else GF(self.p)

    def residue_field(self) -> Parent:
        return self._reduction[2]

    def residue(self, x: Constant) -> Element:
        data, _, field = self._reduction
        z = self._order.nfmodpr(pari.Polrev(self.field(x).list(), "y"), data)
        return ZZ["z"](z.getattr("pol").Vecrev().sage())(field.gen()) * field.one()

    def lift(self, z: Element) -> Constant:
        data, generator, field = self._reduction
        digits = [ZZ(c) for c in field(z).polynomial().list()]
        z = sum((generator**j * c for j, c in enumerate(digits)), generator * 0)
        return _element(self.field, self._order.nfbasistoalg(self._order.nfmodprlift(z, data)))


def _element(field: Parent, x: Gen) -> Constant:
    """Return the element of a number field that PARI writes as a polynomial in its generator."""
    return field(QQ["x"]([QQ(c) for c in x.lift().Vecrev()]))


def _integral(monic: Polynomial) -> tuple[Integer, Polynomial]:
    """Return a small integer that makes the roots integral, and the polynomial of the products."""
    scale = ZZ.one()
    for power, c in enumerate(reversed(monic.list())):
        denominator = (c * scale**power).denominator()
        if denominator > 1:
            for prime, exponent in denominator.factor(limit=10**4):
                scale *= prime ** -(-exponent // power)
    n = monic.degree()
    return scale, monic.parent()([c * scale ** (n - j) for j, c in enumerate(monic.list())])


@cache
def rationals(p: Integer) -> PAdicField:
    """Return the rationals with the `p`-adic valuation."""
    return PAdicField(QQ, p)


@cache
def trivial(field: Parent = QQ) -> ValuedField:
    """Return a field of characteristic 0 with the trivial valuation."""
    return ValuedField(field)


@cache
def t_adic(field: Parent) -> ValuedField:
    """Return a fraction field `k(t)` of characteristic 0 with the `t`-adic valuation."""
    return TAdicField(field)


@lru_cache(maxsize=256)
def places(field: Parent, p: Integer) -> tuple[Place, ...]:
    """Return the primes above `p` of an absolute number field with a monic integral polynomial."""
    given = pari([pari.Polrev(field.polynomial().list(), "y"), [p]])
    with pari_interrupts():
        order = given.nfinit()
        primes = order.idealprimedec(p)
    return tuple(Place(field, p, order, prime) for prime in primes)


@lru_cache(maxsize=16)
def _padic_factors(field: Parent, p: Integer, digits: int) -> list[Gen]:
    """Return monic integral polynomials near the factors over `\\QQ_p` of a field's polynomial."""
    with pari_interrupts():
        factors = pari.Polrev(field.polynomial().list(), "y").factorpadic(p, digits)[0]
    return [g.lift() for g in factors if g.lift().pollead() == 1]


def place(field: Parent, p: Integer, generator: Constant) -> Place:
    """Return the prime ideal that `p` and ``generator`` generate."""
    (found,) = (v for v in places(field, p) if v.log_abs(generator) < 0)
    return found
