"""Every operation on balls encloses its result on members of the balls."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.rings.padics.precision_error import PrecisionError
from sage.rings.rational_field import QQ

from sage_padicradii.valued.balls import Ball, PolynomialBall, Tail, norm
from sage_padicradii.valued.fields import rationals


def polynomial(rng, field, series):
    """Return a polynomial ball and a member on its boundary."""
    p, T = field.p, field.ring.gen()
    lift = field.ring([rng.randint(-9, 9) * p ** rng.randint(-1, 1) for _ in range(2)] + [1])
    lift = rng.choice([lift, lift, T * lift[0] + T * 100, field.ring(p)])
    errors = {j: -rng.randint(3, 5) for j in range(4) if rng.random() < 0.4}
    member = lift + sum(rng.randint(1, p) * p**-e * T**j for j, e in errors.items())
    tail = None
    if series and rng.random() < 0.6:
        tail = Tail(rng.randint(0, 4), QQ(rng.randint(0, 1)), QQ(-4))
        degrees = range(tail.order, tail.order + 4)
        member += sum(rng.randint(0, p) * p ** (4 + j * tail.log_radius) * T**j for j in degrees)
    return PolynomialBall(field, lift, errors.items(), tail), member


def fraction(rng, field, series):
    (top, a), (bottom, b) = polynomial(rng, field, series), polynomial(rng, field, series)
    return Ball(top, bottom), a / b


def points_checked(rng, ball, member):
    """Assert that the ball holds the member at some points; return at how many it claims to."""
    field, checked = ball.field, 0
    tails = [f.tail.log_radius for f in (ball.numerator, ball.denominator) if f.tail]
    edge = min(tails, default=3)
    for center in QQ(0), field.p ** -QQ(edge).floor() * QQ(rng.randint(1, 9)):
        error, digits = ball.error(center)
        for t in edge, edge - QQ(1) / 2, edge - 2, edge - 4:
            if member != ball.lift() and (digits is None or digits(t) > 0):
                assert norm(field, member - ball.lift(), center)(t) <= error(t)
                checked += 1
    return checked


def check_operations(seed):
    rng = random.Random(seed)
    field, series = rationals(rng.choice([2, 3, 5])), rng.random() < 0.5
    p, T = field.p, field.ring.gen()
    (f, a), (g, b) = fraction(rng, field, series), fraction(rng, field, series)
    phi = rng.choice([T**2, p * T + 1, T / p] + ([] if series else [1 / T, (T + 1) / (T - p)]))
    pairs = [(f, a), (f + g, a + b), (f - f, 0 * a), (f * g, a * b), (f / g, a / b), (g**-2, b**-2)]
    pairs += [(f.derivative().derivative(), a.derivative().derivative()), (f.compose(phi), a(phi))]
    parts = [x.lift() for x in Ball.of(field, a).components(p)]
    assert sum(T**k * x(T**p) for k, x in enumerate(parts)) == a
    return sum(points_checked(rng, *pair) for pair in [*pairs, *zip(f.components(p), parts)])


def test_operations_enclose_their_results():
    assert sum(check_operations(seed) for seed in range(25)) > 500


@given(st.integers(0, 10**6))
@settings(max_examples=20)
def test_exact_balls_are_rational_functions(seed):
    rng, field = random.Random(seed), rationals(3)
    a, b = fraction(rng, field, False)[1], fraction(rng, field, False)[1]
    result = (Ball.of(field, a) * b + 1 / Ball.of(field, b)).derivative()
    assert result.is_exact() and result.lift() == (a * b + 1 / b).derivative()
    assert not result - result.lift()


def test_an_inexact_zero_is_not_zero():
    field = rationals(3)
    unknown = Ball.of(field, PolynomialBall(field, 0, [(0, -5)]))
    assert unknown and unknown - unknown and not unknown * 0
    with pytest.raises(PrecisionError, match="cannot be told from zero"):
        1 / unknown
