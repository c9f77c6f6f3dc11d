"""
Conjectures: they read what a reader would, and can never be taken for proofs.

``data/conjectures.jsonl`` and ``data/stored_conjectures.sobj`` hold ``values()``, as SageMath 9.5
wrote them. They are never written again.
"""

import json
import os
from itertools import accumulate
from pathlib import Path

import pytest
from equations import NEAR_QUINTIC, bounds, log_radii, logs, operators
from hypothesis import given, settings
from sage.misc.latex import latex
from sage.misc.persist import dumps, loads
from sage.misc.unknown import Unknown
from sage.rings.infinity import Infinity
from sage.rings.number_field.number_field import NumberField
from sage.rings.padics.factory import Qp
from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ
from sage.structure.proof.proof import WithProof

from sage_padicradii import DifferentialModule, Point, catalogue, from_json, pushforward_radii

LONG = os.environ.get("PADICRADII_LONG")
DATA = Path(__file__).parent / "data"
QUINTIC, CONIFOLD = DifferentialModule(NEAR_QUINTIC, 5), QQ(5) ** -5
OPEN = DifferentialModule("D^2 - T^2*D - T^4 - T", p=3)  # log R = -1/2 - 2t where depth 0 sees it
HALF, EDGE = QQ((1, 2)), QQ((10, 3))


def values():
    return {
        "radii": QUINTIC.radii(center=CONIFOLD, log_radius=EDGE, depth=1, proof=False),
        "profile": QUINTIC.radii_along(CONIFOLD, depth=1, proof=False),
        "convergence": OPEN.radius_of_convergence(depth=0, proof=False),
        "slopes": QUINTIC.padic_slopes(CONIFOLD, EDGE, outside=True, depth=1, proof=False),
        "index": QUINTIC.euler_characteristic(CONIFOLD, EDGE, depth=1, proof=False),
    }


@pytest.mark.parametrize("depth", [1, 3])
def test_the_quintic_becomes_solvable_at_ten_thirds(depth):
    profile = QUINTIC.radii_along(CONIFOLD, depth=depth, proof=False)
    assert profile.breaks() == [EDGE, 5] and logs(profile(EDGE)) == [EDGE] * 4
    assert profile.pieces()[0][1] == (EDGE, 5, QQ((1, 4)), 5 * HALF)
    assert profile.undecided() == QUINTIC.radii_along(CONIFOLD, depth=depth).undecided() != []


def test_a_deeper_proof_overturns_the_moved_apery_operator():
    M = catalogue.apery(shift=3**6, p=3)
    guessed, proven = (M.radii(depth=k, proof=False) for k in (3, 4))
    assert logs(guessed) == [0, 0] and guessed[0].is_solvable() is Unknown
    assert proven.is_exact() and not proven.is_conjectural() and logs(proven)[0] < 0


@pytest.mark.parametrize("t", ["-1/10", "-1/7", "-1", -AA(2).sqrt() / 10])
def test_a_forced_route_is_completed_to_the_closed_form(t):
    M = DifferentialModule("D^2 - T^3", p=3)
    guessed = M.radii(log_radius=t, depth=0, algorithm="recurrence", proof=False)
    assert guessed.is_conjectural() and logs(guessed) == logs(M.radii(log_radius=t))


@pytest.mark.skipif(not LONG, reason="set PADICRADII_LONG=1")
def test_radii_stay_constant_in_a_disc_that_hangs_in_the_strip():
    center = CONIFOLD + NumberField(QQ["x"].gen() ** 5 - 5**3, "a").gen() / 5**4
    guessed, proven = (QUINTIC.radius_of_convergence(center, depth=k, proof=False) for k in (0, 2))
    assert guessed.is_conjectural() and proven.is_exact()
    assert guessed.log() == proven.log() == QQ((17, 5)) / 4 + 5 * HALF


@settings(max_examples=60 if LONG else 10)
@given(operators(3, 2, [2, 3]), log_radii)
def test_a_conjecture_adds_to_a_proof_and_changes_none(equation, t):
    M = DifferentialModule(*equation)
    proven, guessed = (M.radii(log_radius=t, depth=1, proof=proof) for proof in (True, False))
    assert bounds(guessed) == bounds(proven) and guessed.is_exact() == proven.is_exact()
    for radius in guessed:
        lower, upper = radius.log_bounds()
        assert not radius.is_conjectural() or lower <= radius.log() <= upper != lower


@settings(max_examples=60 if LONG else 10)
@given(operators(3, 2, [2, 3]))
def test_conjectured_heights_bound_the_true_ones(equation):
    """From a singular point, the completion is a proven bound on each partial height."""
    M = DifferentialModule(*equation)
    if M._equation.singular_polynomial()(0):
        return
    shallow, deep = M.radii_along(depth=0, proof=False), M.radii_along(depth=2)
    for t in {QQ(n) / 6 for n in range(-12, 13)}:
        if shallow(t).is_conjectural():
            heights = zip(accumulate(logs(shallow(t))), deep(t).partial_heights("lower"))
            assert all(ours >= theirs for ours, theirs in heights)


def test_radius_of_convergence():
    R = OPEN.radius_of_convergence(depth=0, proof=False)
    assert R.log() == QQ((-1, 6)) and R.conjecture_depth() == 0 and not R.is_exact()
    assert R.log_bounds() == OPEN.radius_of_convergence(depth=0).log_bounds()


def test_type_4_and_inexact_input():
    point = Point.nested([(0, 0), (1, "-1/12")], "-1/7")
    assert logs(OPEN.radii(point, depth=0, proof=False)) == [QQ((-1, 3))] * 2
    M = DifferentialModule([Qp(3, 4)(1), 1])  # exp(-T), which converges up to -1/2
    assert M.radius_of_convergence(proof=False).log() == -HALF
    R = M.radii_along(depth=9, proof=False)("-99/200")[0]
    assert R.log() == -HALF and R.conjecture_depth() <= 4


def test_inexact_input_converges_conjecturally_up_to_its_singular_point():
    x = Qp(5, 6)["T"].gen()
    R = DifferentialModule([1, 2 * x - 2]).radius_of_convergence(proof=False)  # (1 - T)^(-1/2)
    assert R.log() == 0 and R.is_conjectural()


def test_every_display_is_marked():
    found = values()
    radii, profile = found["radii"], found["profile"]
    derived = [radii[0], radii.partial_heights(), profile.breaks(), profile.slopes(), profile(EDGE)]
    for value in [*found.values(), *derived, pushforward_radii(radii, 5, center=CONIFOLD)]:
        for show in repr, str, format, latex:
            assert "conjectured from depth" in str(show(value))
    for shown in radii[0].reason(), radii._repr_html_(), repr(radii.newton_polygon()):
        assert "conjectured from depth 1" in shown
    assert "(conj. 1)" in profile._repr_html_() and "proof=False" not in repr(profile)


def test_a_conjecture_proves_nothing():
    R = values()["radii"][0]
    assert R.is_solvable() is Unknown and not R.is_exact() and R.log_bounds()[0] < R.log()
    proven = QUINTIC.radii(center=CONIFOLD, log_radius=EDGE, depth=1)[0]
    assert R != proven and OPEN.radii(log_radius=-1, depth=0)[0] != R
    with pytest.raises(ValueError, match="proof=False"):
        proven.log()
    assert catalogue.apery(shift=3**6, p=3).radii(depth=1, proof=False)[0] != 1


def test_global_flags_change_nothing():
    with WithProof("other", False), WithProof("arithmetic", False):
        for options in {}, {"proof": None}:
            assert not OPEN.radii_along(depth=0, **options).is_conjectural()
            assert not OPEN.radius_of_convergence(depth=0, **options).is_conjectural()
    with pytest.raises(TypeError, match="True or False"):
        OPEN.radii(proof="False")


def test_what_is_proven_is_not_marked():
    M = catalogue.legendre(p=2)
    assert M.radii_along(proof=False).to_json() == M.radii_along().to_json()
    assert M.radii(proof=False).to_json() == M.radii().to_json()


def test_a_table_shows_bounds_and_says_once_how_to_get_a_conjecture():
    shown = repr(QUINTIC.radii_along(CONIFOLD, depth=1))
    assert shown.count("proof=False") == 1 and ", t]" in shown


def without_conjectures(data):
    if isinstance(data, dict):
        return {k: without_conjectures(v) for k, v in data.items() if k != "conjecture"}
    return list(map(without_conjectures, data)) if isinstance(data, list) else data


def test_a_reader_that_knows_no_conjectures_reads_the_proof():
    found = values()
    radii = QUINTIC.radii(center=CONIFOLD, log_radius=EDGE, depth=1)
    for kind, proven in ("radii", radii), ("profile", QUINTIC.radii_along(CONIFOLD, depth=1)):
        data = json.loads(json.dumps(found[kind].to_json()))
        assert without_conjectures(data) == proven.to_json() and from_json(data) == found[kind]
    assert found["radii"].to_json()["radii"][0]["conjecture"] == {"log": "10/3", "depth": 1}


@pytest.mark.parametrize(
    "conjecture, cause",
    [({"log": "4", "depth": 1}, "outside"), ({"log": "10/3"}, "missing"), ("10/3", "an object")],
)
def test_bad_conjectures_in_json(conjecture, cause):
    data = json.loads((DATA / "conjectures.jsonl").read_text().splitlines()[0])
    data["radii"][0]["conjecture"] = conjecture
    with pytest.raises(ValueError, match=cause):
        from_json(data)


def test_stored_conjectures():
    stored = loads((DATA / "stored_conjectures.sobj").read_bytes())
    read = map(from_json, (DATA / "conjectures.jsonl").read_text().splitlines())
    for found in stored, loads(dumps(values())), stored | dict(zip(("radii", "profile"), read)):
        assert logs(found["radii"]) == [EDGE] * 4 and found["profile"].breaks() == [EDGE, 5]
        assert found["convergence"].log() == QQ((-1, 6)) and found["index"] == -3
        assert found["slopes"] == [QQ((3, 4))] * 4
        assert all(value.is_conjectural() for value in found.values())


def test_an_infinite_radius_pickles_as_plain_data():
    R = loads(dumps(DifferentialModule("D", p=3).radius_of_convergence()))
    assert R.log() == Infinity and b"infinity" not in dumps(R, compress=False)
