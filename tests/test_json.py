"""The JSON format: stored files of format 1 keep their meaning, and bad data are refused."""

import json
import shutil
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sage.rings.rational_field import QQ

from sage_padicradii import DifferentialModule, Point, Radii, Radius, from_json, limits, sweep
from sage_padicradii.results.profile import Profile
from sage_padicradii.valued.piecewise import IDENTITY, Piecewise

# These two files were written by the first release. They are never to be written again.
DATA = Path(__file__).parent / "data"
RESULTS, SWEEP = DATA / "format_1.jsonl", DATA / "format_1_sweep.jsonl"


def stored(n):
    return RESULTS.read_text().splitlines()[n]


def test_stored_radii():
    radii = from_json(stored(0))  # y' = y, p = 3
    assert [radius.log() for radius in radii] == [QQ("-1/2")]
    assert (radii.point(), radii.prime()) == (Point("1/2", "-1/4"), 3)
    assert not radii[0].is_solvable()
    undecided = from_json(stored(1))  # depth 1 at p = 3 sees down to w/p
    assert [radius.log_bounds() for radius in undecided] == [(QQ("-1/6"), 0)] * 2


def test_stored_profile():
    profile = from_json(stored(2))  # y' = T y, p = 3: log R = min(t, -1/2 - t)
    assert profile.breaks() == [QQ("-1/4")]
    assert [profile(t)[0].log() for t in (-1, 1)] == [-1, QQ("-3/2")]


def test_stored_graph():
    graph = from_json(stored(3))  # y' = (T^2 - 1) y, p = 5
    ends = [v.center() for v in graph.vertices() if v.log_radius() == QQ("-1/8")]
    assert sorted(QQ(center) % 5 for center in ends) == [1, 4]
    assert graph.radii(Point(0, 0))[0].log() == QQ("-1/4")
    assert from_json(json.dumps(graph.to_json())).to_json() == graph.to_json()


def test_stored_sweep_resumes(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "work", 300)
    monkeypatch.setattr(limits, "extension_degree", 64)
    path = Path(shutil.copy(SWEEP, tmp_path))
    rows = sweep("exp: D - 1\nbad: D +\n", [2, 3], path, depth=1)
    assert path.read_bytes() == SWEEP.read_bytes()
    assert [from_json(row)[0].log() for row in rows if "radii" in row] == [-1, QQ("-1/2")]


rationals = st.fractions(-9, 9, max_denominator=10**30).map(lambda x: QQ(str(x)))
gaps = rationals.map(abs)


@given(rationals, rationals, st.lists(st.tuples(gaps, gaps, st.text()), min_size=1, max_size=3))
def test_radii_read_back(center, t, entries):
    radii = [Radius(t - a - b, t - a, t, 5, reason) for a, b, reason in entries]
    back = from_json(json.dumps(Radii(radii, 2, Point(center, t), 5).to_json()))
    assert (back.point(), back.depth(), back.prime()) == (Point(center, t), 2, 5)
    assert [(r, r.reason()) for r in back] == [(r, r.reason()) for r in radii]


functions = st.lists(st.tuples(rationals, rationals), min_size=1, max_size=4).map(
    Piecewise.tropical
)


@given(functions, st.none() | functions)
def test_profiles_read_back(f, margin):
    lower = IDENTITY.minimum(-f)
    stages = [("first", [lower - 1], [IDENTITY]), ("second", [lower], [lower])]
    profile = Profile(QQ("1/3"), 7, 1, stages, margin)
    back = from_json(json.dumps(profile.to_json()))
    assert back == profile and back.to_json() == profile.to_json()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_encodings_and_unknown_fields(encoding):
    text = json.dumps(json.loads(stored(0)) | {"later": 1}, indent=2).replace("\n", "\r\n")
    assert from_json(text.encode(encoding)) == from_json("\ufeff" + stored(0))


@pytest.mark.parametrize(
    "change, cause",
    [
        ({"format": 2}, "upgrade"),
        ({"kind": "tree"}, "kind"),
        ({"p": 4}, "prime"),
        ({"depth": "1"}, "integer"),
        ({"center": "2^10"}, "fraction"),
        ({"center": "1/0"}, "fraction"),
        ({"log_radius": -0.25}, "text"),
        ({"log_radius": "-1"}, "exceeds"),
        ({"radii": []}, "list"),
        ({"radii": [1]}, "missing"),
    ],
)
def test_bad_fields(change, cause):
    with pytest.raises(ValueError, match=cause):
        from_json(json.loads(stored(0)) | change)


@pytest.mark.parametrize("key, cause", [("end", "cover"), ("intercept", "jumps")])
def test_bad_functions(key, cause):
    data = json.loads(stored(2))
    data["stages"][-1]["radii"][0]["lower"][0][key] = "-7"
    with pytest.raises(ValueError, match=cause):
        from_json(data)


@pytest.mark.parametrize("text", ["", "results.json", "[]", "{}", "{}\n{}", "[" * 10**5], ids=len)
def test_not_a_result(text):
    with pytest.raises(ValueError, match="this is"):
        from_json(text)


def test_irrational_points_are_refused():
    radii = DifferentialModule("D - 1", p=3).radii(Point(radius=2), depth=0)
    with pytest.raises(ValueError, match="rational"):
        radii.to_json()
