r"""
Differential modules over `K(T)`, and their radii of convergence.

A matrix `G` means `\nabla = d/dT - G`, so that horizontal sections satisfy `Y' = GY`. An operator
`L` means `F\langle d\rangle/F\langle d\rangle L`; its radii are those of `Ly = 0`. At the point
`|T - c| \leq \rho` of the Berkovich line, a module of rank `r` has the radii

.. MATH::

    R_1 \leq \dots \leq R_r \leq \rho,

where `R_i` is the radius of the largest disc about a generic centre on which `r - i + 1`
independent solutions converge. Here `|p| = 1/p`, and logarithms are to base `p`.

EXAMPLES::

    sage: from sage_padicradii import DifferentialModule
    sage: M = DifferentialModule("theta^2 - T*(11*theta^2 + 11*theta + 4) - T^2*(theta + 1)^2", p=3)
    sage: [radius.log() for radius in M.radii(depth=1)]
    [-1/2, -1/2]
"""

from __future__ import annotations

from sage.rings.integer import Integer
from sage.rings.polynomial.ore_polynomial_element import OrePolynomial
from sage.rings.rational import Rational
from sage.structure.element import Matrix, Vector
from sage.structure.sage_object import SageObject

from ..algebra.equation import Equation
from ..reading import stored
from ..reading.equations import read_equation
from ..results.graph import ControllingGraph
from ..results.profile import Profile
from ..results.radius import Radii, Radius
from ..valued.points import Point, as_point
from ..valued.types import SageValue, UserInput
from . import certificate, constructions, cyclic, frobenius, invariants, questions
from .data import ModuleData
from .frobenius import Antecedent, FactorsByRadii


class DifferentialModule(SageObject):
    r"""
    A differential module over the rational functions in one variable over a valued field.

    INPUT:

    - ``data`` -- text; a square matrix or its rows; an operator (an Ore polynomial, an element
      of a Weyl algebra or of ``ore_algebra``); the list of the coefficients of
      `1, d/dT, (d/dT)^2, \ldots`; or an ``OreModule``
    - ``p`` -- a prime; it may be left out if the base ring or ``valuation`` names it
    - ``valuation`` -- a prime ideal or a Sage valuation of a number field, ``"trivial"``, or the
      generator `t` of `\QQ(t)` or `\QQ((t))`
    - ``product`` -- ``"compose"`` or ``"commutative"``: how to read text in which a derivation
      stands to the left of the variable
    - ``let`` -- what names in text stand for, as in ``{"eps": "1/3", "D": "theta"}``: a number,
      ``"theta"``, ``"D"``, or the variable ``"T"``
    - ``tail`` -- ``(log_radius, log_bound)``: at that radius, the terms that a truncated series
      leaves out have a Gauss norm of at most `p` to the power ``log_bound``

    Modules are equal when they have the same constants and the same connection matrix.

    EXAMPLES::

        sage: from sage_padicradii import DifferentialModule
        sage: M = DifferentialModule("D - 1", p=3); M
        Differential module of rank 1 in T over Rational Field with the 3-adic valuation
        sage: M == DifferentialModule(matrix([[-1]]), p=3)
        True

    Over an inexact field, an answer holds for every value of the unknown digits::

        sage: R.<T> = Qp(3, 10)[]
        sage: DifferentialModule(matrix([[T/3]])).radii(depth=1)[0].log()
        -3/2
    """

    def __init__(
        self,
        data: UserInput,
        p: UserInput = None,
        *,
        valuation: UserInput = None,
        product: str | None = None,
        let: UserInput = None,
        tail: UserInput = None,
    ) -> None:
        self._data = ModuleData(*read_equation(data, p, valuation, product, tail, let))

    @classmethod
    def _of(cls, data: ModuleData) -> DifferentialModule:
        module = cls.__new__(cls)
        module._data = data
        return module

    @property
    def _equation(self) -> Equation:
        return self._data.equation

    def radii(
        self,
        point: UserInput = None,
        *,
        center: UserInput = 0,
        log_radius: UserInput = 0,
        depth: UserInput = None,
        algorithm: str | None = None,
        proof: bool = True,
    ) -> Radii:
        r"""
        Return the radii at a point, increasing: each exactly, or between proven bounds.

        INPUT:

        - ``point`` -- a :class:`Point` or a point of Sage's Berkovich space; or else
        - ``center``, ``log_radius`` -- (default: the Gauss point) the disc `|T - c| \leq \rho`
        - ``depth`` -- the number `k` of push-forwards allowed, which decides every radius below
          `\omega^{1/p^k}\rho`; by default, as many as a few seconds of work allow
        - ``algorithm`` -- ``"pushforward"`` (the paper's), ``"recurrence"`` or ``"antecedent"``;
          by default the cheapest, with the theorems that decide radii beyond the depth
        - ``proof`` -- if ``False``, what is undecided gets a conjecture, which is marked as such

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: M = DifferentialModule("D - 1", p=3)
            sage: M.radii(log_radius=-1/4, depth=1)[0].log()
            -1/2
            sage: M.radii(log_radius=-1/4, depth=0, algorithm="pushforward")[0].log_bounds()
            (-3/4, -1/4)
        """
        point = as_point(point, center, log_radius)
        return questions.radii(self._data, point, depth, algorithm, proof)

    def radii_along(
        self,
        center: UserInput = 0,
        *,
        depth: UserInput = None,
        valuation: UserInput = None,
        proof: bool = True,
    ) -> Profile:
        r"""
        Return the radii as functions of `\log\rho`, on the path from ``center`` to infinity.

        INPUT:

        - ``center``, ``depth``, ``proof`` -- as in :meth:`radii`
        - ``valuation`` -- the prime above `p` in the field of the centre, if there are several

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: profile = DifferentialModule("D - 1", p=3).radii_along(0, depth=1)
            sage: profile(-1)[0].log(), profile(5)[0].log()
            (-1, -1/2)
        """
        return questions.radii_along(self._data, center, depth, valuation, proof)

    def radius_of_convergence(
        self,
        center: UserInput = 0,
        *,
        depth: UserInput = None,
        valuation: UserInput = None,
        proof: bool = True,
    ) -> Radius:
        r"""
        Return the radius of the largest open disc about ``center`` that holds no singular point,
        and on which all solutions converge.

        INPUT:

        - ``center`` -- an ordinary point of the equation
        - ``depth``, ``valuation``, ``proof`` -- as in :meth:`radii_along`

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule("D^2 - T", p=5).radius_of_convergence(0, depth=1).log()
            -1/6
        """
        return questions.radius_of_convergence(self._data, center, depth, valuation, proof)

    def controlling_graph(
        self, *, depth: UserInput = None, proof: UserInput = True
    ) -> ControllingGraph:
        r"""
        Return the finite tree that determines the radii on the whole Berkovich line.

        INPUT:

        - ``depth``, ``proof`` -- as in :meth:`radii`

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule, Point
            sage: graph = DifferentialModule("D - T^2 + 1", p=5).controlling_graph(depth=1)
            sage: graph.radii(Point(0, 0))[0].log()
            -1/4
        """
        return questions.controlling_graph(self._data, depth, proof)

    def certificate(self) -> list[dict[str, SageValue]]:
        """
        Return the exact identities that the radii may rest on, with the values to check them by.

        OUTPUT: a list of dictionaries, the first for this module, and the others for the equations
        that it refers to by their places in the list. It is empty if no identity is known, and for
        inexact input. :doc:`/solvability` explains the keys, of which the main ones are

        - ``"equation"`` -- the operator or the matrix
        - ``"construction"``, ``"parts"`` -- the method that built it, and from what
        - ``"blocks"`` or ``"factors"`` -- subquotients that together have its radii
        - ``"steps"``, ``"core"``, ``"twist"`` -- a chain of identities, and where it ends

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: text = "theta^2 - T*(11*theta^2 + 11*theta + 3) - T^2*(theta + 1)^2"
            sage: result, part = DifferentialModule(text, p=7).dual().certificate()
            sage: result["construction"], result["parts"]
            ('dual', [1])
            sage: [step["name"] for step in part["steps"]], part["steps"][0]["Phi"].degree()
            (['modular'], 1)
            sage: DifferentialModule("D^2 - T*D - T^3 + 1", p=7).certificate()
            []
        """
        return certificate.certificate(self._data)

    def padic_slopes(
        self,
        center: UserInput = 0,
        log_radius: UserInput = 0,
        *,
        outside: bool = False,
        depth: UserInput = None,
        proof: bool = True,
        valuation: UserInput = None,
    ) -> list[Rational]:
        r"""
        Return the `p`-adic slopes at a point where the module is solvable, decreasing.

        Their sum is the Swan conductor. A radius that is undecided, or that is not solvable at the
        point, raises a ``ValueError``.

        INPUT:

        - ``center``, ``log_radius``, ``depth``, ``proof`` -- as in :meth:`radii`
        - ``outside`` -- whether to leave the point toward infinity, and not toward ``center``
        - ``valuation`` -- as in :meth:`radii_along`

        EXAMPLES::

            sage: from sage_padicradii import catalogue
            sage: catalogue.dwork_bessel(p=3).padic_slopes()
            [1/2, 1/2]
        """
        point = Point(center, log_radius, valuation=valuation)
        return invariants.padic_slopes(self._data, point, outside, depth, proof)

    def formal_slopes(self, center: UserInput = 0) -> list[Rational]:
        """
        Return the slopes of the formal Newton polygon, decreasing; at a regular point, all are 0.

        INPUT:

        - ``center`` -- an exact number, or ``Infinity``

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule("D^2 - T", p=3).formal_slopes(Infinity)
            [3/2, 3/2]
        """
        return invariants.formal_slopes(self._data, center)

    def euler_characteristic(
        self,
        center: UserInput = 0,
        log_radius: UserInput = 0,
        *,
        holes: UserInput = (),
        depth: UserInput = None,
        proof: bool = True,
        valuation: UserInput = None,
    ) -> Integer:
        r"""
        Return `\dim H^0 - \dim H^1`, with overconvergent coefficients, on a closed disc less the
        residue discs of ``holes`` and of the singular points that no change of basis removes.

        If a radius stays solvable on leaving that set, the index theorem needs the exponents there,
        and their differences, to be non-Liouville, as they are with a Frobenius structure. **That
        is not checked**, and the integer says so when it is printed. An undecided radius raises a
        ``ValueError``.

        INPUT:

        - ``center``, ``log_radius``, ``depth``, ``proof`` -- as in :meth:`radii`
        - ``holes`` -- a list of numbers in the disc; ``Point(c, valuation=...)`` chooses a prime
        - ``valuation`` -- as in :meth:`radii_along`

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule("D - T/9", p=3).euler_characteristic()
            -1
            sage: DifferentialModule("D", p=3).euler_characteristic(holes=[0, 1, 2])
            -2 (if the exponents and their differences are non-Liouville, which is not checked)
        """
        point = Point(center, log_radius, valuation=valuation)
        return invariants.euler_characteristic(self._data, point, holes, depth, proof)

    def rank(self) -> Integer:
        """
        Return the dimension of the module.

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule("D^2 - T", p=3).rank()
            2
        """
        return Integer(self._equation.rank())

    def connection_matrix(self) -> Matrix:
        r"""
        Return the matrix `G` with `\nabla = d/dT - G`, so that horizontal sections solve `Y' = GY`.

        For an operator `L` the module is `F\langle d\rangle/F\langle d\rangle L`, and the basis is
        `1, d, \dots, d^{r-1}`. Its horizontal sections solve the adjoint of `L`.

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule("D^2 - T", p=3).connection_matrix()
            [ 0 -T]
            [-1  0]
        """
        return self._data.source.matrix(self._data.rows())

    def cyclic_vector(self, algorithm: str | None = None) -> Vector:
        r"""
        Return a vector `c` such that `c, \nabla(c), \dots, \nabla^{r-1}(c)` is a basis.

        INPUT:

        - ``algorithm`` -- ``None`` tries cheap vectors first, and prefers an operator of low
          degree; ``"katz"`` takes Katz's vector for the first constant `0, 1, \dots, r(r-1)`
          that makes it cyclic

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: M = DifferentialModule([[1, 0], [0, 2]], p=3)
            sage: M.cyclic_vector(), M.cyclic_vector("katz")
            ((1, 1), (T + 1, T))
        """
        return self._data.source.vector(cyclic.vector_and_operator(self._data, algorithm)[0])

    def cyclic_basis(self, algorithm: str | None = None) -> Matrix:
        r"""
        Return the base change matrix whose columns are `c, \nabla(c), \dots, \nabla^{r-1}(c)`.

        INPUT:

        - ``algorithm`` -- as for :meth:`cyclic_vector`; ``"katz"`` gives Katz's basis

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: M = DifferentialModule([[1, 0], [0, 2]], p=3)
            sage: M.cyclic_basis("katz")
            [   T + 1       -T]
            [       T -2*T + 1]
            sage: M.change_basis(M.cyclic_basis()).connection_matrix()
            [ 0  2]
            [-1  3]
        """
        return cyclic.basis(self._data, algorithm)

    def operator(self, algorithm: str | None = None) -> OrePolynomial:
        """
        Return the monic operator in `d/dT` that kills the cyclic vector, as an Ore polynomial.

        INPUT:

        - ``algorithm`` -- as for :meth:`cyclic_vector`

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule([[1, 0], [0, 2]], p=3).operator()
            D^2 + 3*D + 2
        """
        return cyclic.operator(self._data, algorithm)

    def operator_polygon(
        self, point: UserInput = None, *, center: UserInput = 0, log_radius: UserInput = 0
    ) -> SageValue:
        r"""
        Return the spectral Newton polygon of :meth:`operator`, as Sage's ``NewtonPolygon``.

        By Young's theorem its slopes below `\log(\omega\rho)` are those of the module. The others
        depend on the cyclic vector; infinite ones are left out.

        INPUT:

        - ``point``, ``center``, ``log_radius`` -- a point of type 2, as for ``radii``

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule("9*D^2 - 28*D + 3", p=3).operator_polygon().slopes()
            [-5/2, 1/2]
        """
        return cyclic.polygon(self._data, as_point(point, center, log_radius))

    def p_curvature(self) -> Matrix:
        r"""
        Return the matrix of `\nabla^p` modulo `p`, over the residue field of the Gauss point.

        The entries of the connection matrix must have Gauss norm at most 1. The result is
        nilpotent exactly when all the radii at the Gauss point exceed `\omega`.

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule("D - T", p=3).p_curvature()
            [T^3]
            sage: psi = DifferentialModule("theta^2 - T*(theta + 1/2)^2", p=5).p_curvature()
            sage: psi == 0, psi^2 == 0
            (False, True)
        """
        return frobenius.p_curvature(self._data)

    def dual(self) -> DifferentialModule:
        """
        Return the dual module, which has the same radii.

        A matrix `G` gives `-G^t`, and an operator gives its adjoint.

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule("D^2 + D - T", p=3).dual().operator()
            D^2 - D - T
        """
        return self._of(constructions.dual(self._data))

    def direct_sum(self, other: DifferentialModule) -> DifferentialModule:
        """
        Return the direct sum with the module ``other``. It has the radii of both.

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: M, N = DifferentialModule("D - 1", p=3), DifferentialModule("D - 1/3", p=3)
            sage: M.direct_sum(N).radii(depth=1)
            [3^(-3/2), 3^(-1/2)]
        """
        return self._of(constructions.direct_sum(self._data, _data_of(other)))

    def tensor_product(self, other: DifferentialModule) -> DifferentialModule:
        r"""
        Return the tensor product with the module ``other``.

        The basis is `e_0 \otimes f_0, e_0 \otimes f_1, \dots`, as for Sage's matrices.

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: M, N = DifferentialModule("D - 1", p=3), DifferentialModule("D - T", p=3)
            sage: M.tensor_product(N).operator()
            D - T - 1
        """
        return self._of(constructions.tensor_product(self._data, _data_of(other)))

    def exterior_power(self, n: UserInput) -> DifferentialModule:
        r"""
        Return the exterior power `\Lambda^n`, in the lexicographic basis.

        INPUT:

        - ``n`` -- an integer from 0 to the rank

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule([[1, "T"], [5, "1/T"]], p=3).exterior_power(2).operator()
            D + (T + 1)/T
        """
        return self._of(constructions.exterior_power(self._data, n))

    def symmetric_power(self, n: UserInput) -> DifferentialModule:
        r"""
        Return the symmetric power `\mathrm{Sym}^n`, whose solutions are products of `n` of ours.

        The basis is that of the monomials `e_0^n, e_0^{n-1}e_1, \dots`, in lexicographic order.

        INPUT:

        - ``n`` -- an integer, at least 0

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule("D^2 - T", p=3).symmetric_power(2).operator()
            D^3 - 4*T*D - 2
        """
        return self._of(constructions.symmetric_power(self._data, n))

    def change_basis(self, P: UserInput) -> DifferentialModule:
        """
        Return the same module in the basis of the columns of `P`: `G` becomes `P^{-1}(GP - P')`.

        INPUT:

        - ``P`` -- an invertible matrix of rational functions, or its rows; entries may be text

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: M = DifferentialModule([[0, 0], [0, 0]], p=3)
            sage: M.change_basis([["T", 1], [0, 1]]).connection_matrix()
            [-1/T    0]
            [   0    0]
        """
        return self._of(constructions.change_basis(self._data, P))

    def pullback(self, phi: UserInput) -> DifferentialModule:
        r"""
        Return the pull-back along `T \mapsto \varphi(T)`, whose solutions are the `y(\varphi(T))`.

        A matrix `G` gives `\varphi' G(\varphi)`, and an operator gives an operator.

        INPUT:

        - ``phi`` -- a rational function that is not constant, with exact coefficients, or its
          text: ``"T + 1"``, ``"1/T"``, ``"T^2"``

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule("D - 1", p=3).pullback("1/T").operator()
            D + 1/T^2
        """
        return self._of(constructions.pullback(self._data, phi))

    def pushforward(self, center: UserInput = 0) -> DifferentialModule:
        r"""
        Return the push-forward along `T \mapsto (T - c)^p + c`, of `p` times the rank.

        The basis has `(\tilde T - c)^k e_i` at the index `ip + k`.
        :func:`~sage_padicradii.pushforward_radii` says what becomes of the radii.

        INPUT:

        - ``center`` -- (default: 0) the centre `c`; an inexact one is replaced by its lift

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: M = DifferentialModule([[1]], p=3)
            sage: M.pushforward().connection_matrix()
            [     0      0    1/3]
            [ 1/3/T -1/3/T      0]
            [     0  1/3/T -2/3/T]
        """
        p = self._data.prime("the push-forward")
        return self._of(constructions.pushforward(self._data, p, center))

    def frobenius_pullback(self, center: UserInput = 0) -> DifferentialModule:
        r"""
        Return the pull-back along `T \mapsto (T - c)^p + c`.

        A radius `R > \omega^p\rho^p` at `(c, \rho^p)` becomes `R^{1/p}` at `(c, \rho)`, and a
        radius `R < \omega^p\rho^p` becomes `R/(|p|\rho^{p-1})`.

        INPUT:

        - ``center`` -- (default: 0) the centre `c`; an inexact one is replaced by its lift

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: M = DifferentialModule("D - 1", p=3).frobenius_pullback()
            sage: M.operator(), M.radii(depth=2)
            (D - 3*T^2, [3^(-1/6)])
        """
        return self._of(constructions.frobenius_pullback(self._data, center))

    def antecedent(
        self,
        point: UserInput = None,
        *,
        center: UserInput = 0,
        log_radius: UserInput = 0,
        precision: UserInput = 5,
    ) -> Antecedent:
        r"""
        Return an approximation `N` to the Frobenius antecedent at the point `(c, \rho)`.

        The antecedent lives at `(c, \rho^p)`, its radii are the `p`-th powers of ours, and its
        pull-back along `T \mapsto (T - c)^p + c` is this module. It exists when all the radii
        exceed `\omega\rho`; otherwise a ``ValueError`` is raised.

        INPUT:

        - ``point``, ``center``, ``log_radius`` -- the point, as for ``radii``
        - ``precision`` -- (default: 5) ``log_error`` is at most minus this

        OUTPUT: a named tuple of

        - ``module`` -- `N`. It has rational coefficients, and means nothing at other points.
        - ``log_error`` -- the logarithm of the relative distance from the operator of
          `\varphi^* N` to that of a cyclic vector of this module (of its lift, if inexact)
        - ``depth`` -- to this depth, the radii of `N` are proven to be those of the antecedent;
          and to one more, those of `\varphi^* N` are ours

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: M = DifferentialModule("D - 1", p=3)
            sage: M.radii(log_radius=-1/4, depth=1)
            [3^(-1/2)]
            sage: N, log_error, depth = M.antecedent(log_radius=-1/4)
            sage: log_error <= -5, N.radii(log_radius=-3/4, depth=0)
            (True, [3^(-3/2)])
            sage: M.antecedent()
            Traceback (most recent call last):
            ...
            ValueError: there is no antecedent: log R = -1/2 is not above log(omega*rho) = -1/2...
        """
        point = as_point(point, center, log_radius)
        found, log_error, depth = frobenius.antecedent(self._data, point, precision)
        return Antecedent(self._of(found), log_error, depth)

    def factor_by_radii(
        self,
        point: UserInput = None,
        *,
        center: UserInput = 0,
        log_radius: UserInput = 0,
        precision: UserInput = 5,
        depth: UserInput = None,
    ) -> FactorsByRadii:
        r"""
        Return operators with one radius each, whose product is close to :meth:`operator`.

        INPUT:

        - ``point``, ``center``, ``log_radius`` -- the point, as for ``radii``
        - ``precision`` -- (default: 5) ``log_error`` is at most minus this
        - ``depth`` -- as for ``radii``; the radii that it leaves undecided share the last factor

        OUTPUT: a named tuple of

        - ``factors`` -- monic Ore polynomials `L_1, \dots, L_s`, the smallest radius on the left
        - ``radii`` -- a :class:`~sage_padicradii.Radius` for each factor, proven for all the radii
          of that factor, and for as many radii of the module
        - ``log_error`` -- a proven bound on `\log(|L - L_1 \cdots L_s|/|L|)`, where
          `|\sum g_i d^i| = \max |g_i|_{c,\rho}\,\rho^{-i}`

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: M = DifferentialModule("3*D^2 - D + T", p=3)
            sage: factors, radii, log_error = M.factor_by_radii(precision=2)
            sage: radii, log_error <= -2
            ((3^(-3/2), 3^(-1/2)), True)
            sage: [L.degree() for L in factors]
            [1, 1]
        """
        point = as_point(point, center, log_radius)
        return frobenius.factor_by_radii(self._data, point, precision, depth)

    def _repr_(self) -> str:
        variable, base = self._data.source.variable, self._data.base()
        return f"Differential module of rank {self.rank()} in {variable} over {base}"

    def _latex_(self) -> str:
        return self._data.latex()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, DifferentialModule):
            return NotImplemented
        return self._data.identity == other._data.identity

    def __hash__(self) -> int:
        return hash(self._data.identity)

    def __reduce__(self) -> tuple[object, ...]:
        return _restore, stored.arguments(self._data.equation, self._data.source)


def _data_of(other: UserInput) -> ModuleData:
    if not isinstance(other, DifferentialModule):
        raise TypeError(f"expected a DifferentialModule, not {str(other)[:60]}")
    return other._data


def _restore(*arguments: UserInput) -> DifferentialModule:
    """Return a stored module. Pickles name this function."""
    return DifferentialModule._of(ModuleData(*stored.restore(*arguments)))
