"""Equations and strategies that several test files share."""

from hypothesis import strategies as st

from sage_padicradii.valued.fields import QQ

APERY = "theta^3 - T*(2*theta + 1)*(17*theta^2 + 17*theta + 5) + T^2*(theta + 1)^3"
LEGENDRE = "theta^2 - T*(theta + 1/2)^2"
QUINTIC = "theta^4 - 5*T*(5*theta + 1)*(5*theta + 2)*(5*theta + 3)*(5*theta + 4)"
NEAR_QUINTIC = f"(1 - 3125*T)*({QUINTIC}) + 5^40*T"  # which no theorem decides at 5


def apery_2(accessory):
    return f"theta^2 - T*(11*theta^2 + 11*theta + {accessory}) - T^2*(theta + 1)^2"


def text(terms):
    """Return the operator whose coefficient of T^j theta^i is terms[j][i]."""
    return " + ".join(
        f"({c})*T^{j}*theta^{i}" for j, term in enumerate(terms) for i, c in enumerate(term)
    )


@st.composite
def operators(draw, max_order=3, max_degree=3, primes=(2, 3, 5)):
    """Draw (text, p). Coefficients often have factors p, which gives mixed and critical radii."""
    random = draw(st.randoms(use_true_random=True))
    p, r = random.choice(primes), random.randint(1, max_order)
    terms = [
        [random.randint(-6, 6) * p ** random.choice([0, 0, 1, 1, 2]) for _ in range(r + 1)]
        for _ in range(random.randint(1, max_degree) + 1)
    ]
    terms[0][r] = 1
    return text(terms), p


log_radii = st.sampled_from([QQ(t) for t in ("0", "0", "-1/8", "1/6", "-3/7", "-1", "-5/4", "2/3")])


def bounds(radii):
    return [radius.log_bounds() for radius in radii]


def logs(radii):
    return [radius.log() for radius in radii]


def overlap(ours, theirs):
    """Return whether two proven answers can both be true."""
    return all(max(a, c) <= min(b, d) for (a, b), (c, d) in zip(bounds(ours), bounds(theirs)))
