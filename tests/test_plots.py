"""Pictures render, show the exact values, and keep their labels apart."""

from itertools import combinations

import pytest
from equations import NEAR_QUINTIC
from matplotlib.backends.backend_agg import FigureCanvasAgg
from sage.plot.line import Line
from sage.plot.text import Text
from sage.rings.qqbar import AA

from sage_padicradii import DifferentialModule

LEGENDRE = DifferentialModule("theta^2 - T*(theta + 1/2)^2", p=2)


def labels(graphics):
    return [item.string for item in graphics if isinstance(item, Text)]


def keyed(graphics):
    return {item.options().get("legend_label"): item for item in graphics}


def test_a_profile_shows_its_breaks_and_multiplicities(tmp_path):
    picture = LEGENDRE.radii_along(depth=1).plot(-5, -1)
    assert labels(picture).count(r"$({-}4,\ {-}4)$") == 1 and r"$\times 2$" in labels(picture)
    assert list(keyed(picture)["$R_{1} = R_{2}$"]) == [(-5, -5), (-4, -4), (-1, -2.5)]
    picture.save(str(tmp_path / "profile.png"))
    assert (tmp_path / "profile.png").read_bytes().startswith(b"\x89PNG")
    with pytest.raises(ValueError, match="less than"):
        LEGENDRE.radii_along(depth=0).plot(1, 0)


def test_a_polygon_shows_the_threshold_and_what_is_undecided():
    M = DifferentialModule([["1/3", 0], [0, 3]], p=3)
    picture = M.radii(depth=1, algorithm="recurrence").plot()
    parts = keyed(picture)
    assert list(parts["Newton polygon"]) == [(0, 0), (1, -1.5)] and "undecided" in parts
    (ray,) = (part for key, part in parts.items() if key and "threshold" in key)
    (a, b), (c, d) = ray
    assert isinstance(ray, Line) and (d - b) / (c - a) == pytest.approx(-1 / 6)


def test_pictures_mark_what_is_conjectured():
    profile = DifferentialModule(NEAR_QUINTIC, 5).radii_along("1/3125", depth=0, proof=False)
    assert {r"$(10/3,\ 10/3)\ (?)$", r"$(5,\ 15/4)$"} <= set(labels(profile.plot()))
    polygon = profile("17/5").plot()
    assert r"$\mathrm{slope}\ 67/20\ (?)$" in labels(polygon)
    for picture in profile.plot(), polygon:
        assert {"conjectured from depth 0 (?)", "undecided"} <= set(keyed(picture))


@pytest.mark.parametrize(
    "draw",
    [
        lambda: (
            DifferentialModule(NEAR_QUINTIC, 5).radii_along("1/3125", depth=1, proof=False).plot()
        ),
        lambda: DifferentialModule("D - T^2 - 1", p=3).radii_along(depth=2).plot(-1, 1),
        lambda: LEGENDRE.radii(log_radius=-AA(2).sqrt(), depth=1).plot(),
    ],
)
def test_labels_do_not_overlap(draw):
    picture = draw()
    limits = {key: picture._extra_kwds[key] for key in ("xmin", "xmax", "ymin", "ymax", "figsize")}
    figure = picture.matplotlib(**limits)
    renderer = FigureCanvasAgg(figure).get_renderer()
    boxes = [text.get_window_extent(renderer) for text in figure.axes[0].texts]
    assert len(boxes) >= 2 and not any(a.overlaps(b) for a, b in combinations(boxes, 2))
