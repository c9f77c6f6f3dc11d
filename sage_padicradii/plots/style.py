"""Colours that differ in grey too, and a drawing that keeps its labels clear of everything."""

from __future__ import annotations

import re
from collections.abc import Sequence
from math import cos, hypot, radians, sin

from matplotlib.path import Path
from matplotlib.textpath import TextPath
from matplotlib.transforms import Bbox
from sage.plot.graphics import Graphics
from sage.plot.line import line
from sage.plot.point import point
from sage.plot.polygon import polygon
from sage.plot.text import text

from ..results.typeset import tex
from ..valued.types import Real, UserInput

COLOURS = ("#0b3c7a", "#e69f00", "#b2182b", "#56b4e9", "#00694d", "#cc79a7")
DASHES = ("-", "--", "-.", ":")
INK, GUIDE, UNDECIDED, IMPRECISE = "#000000", "#666666", "#d4d4d4", "#efe9dc"
CONJECTURED = {"color": COLOURS[5], "thickness": 4, "alpha": 0.75, "zorder": 8}
FONT_SIZE = 10

Pair = tuple[float, float]


def _size(words: str) -> Bbox:
    """Return the extent of a text in printer's points."""
    outline = TextPath((0, 0), words, size=FONT_SIZE).vertices
    return Bbox([outline.min(0), outline.max(0)])


class Drawing:
    """
    A framed picture of the rectangle ``xs`` by ``ys``, with a key in a corner.

    Draw lines, shades and dots first; the first label fixes the place of the key.
    """

    def __init__(self, xs: Pair, ys: Pair, figsize: UserInput = None) -> None:
        self.xs, self.ys = xs, ys
        if not isinstance(figsize, (tuple, list)):
            figsize = (figsize or 6, 0.7 * (figsize or 6))
        self.figsize = float(figsize[0]), float(figsize[1])
        # The frame in printer's points, a little smaller than it will be.
        self._frame = Bbox([(0, 0), (72 * (self.figsize[0] - 1), 72 * (self.figsize[1] - 0.8))])
        self._graphics = Graphics()
        self._lines: list[Sequence[Pair]] = []
        self._dots: list[Pair] = []
        self._boxes: list[Bbox] = []
        self._keys: set[str] = set()
        self._corner = ""

    def _on_paper(self, at: Pair) -> Pair:
        (left, right), (bottom, top) = self.xs, self.ys
        x, y = (at[0] - left) / (right - left), (at[1] - bottom) / (top - bottom)
        return x * self._frame.width, y * self._frame.height

    def _in_data(self, x: float, y: float) -> Pair:
        (left, right), (bottom, top) = self.xs, self.ys
        x, y = x / self._frame.width, y / self._frame.height
        return left + x * (right - left), bottom + y * (top - bottom)

    def _key(self, key: str | None) -> dict[str, str]:
        if key is None or key in self._keys:
            return {}
        self._keys.add(key)
        return {"legend_label": key}

    def line(self, points: Sequence[Pair], key: str | None = None, **style: UserInput) -> None:
        """Draw a broken line, which labels will avoid."""
        self._graphics += line(points, **self._key(key), **style)
        self._lines.append(points)

    def shade(self, points: Sequence[Pair], key: str, colour: str, zorder: int = 1) -> None:
        """Fill a polygon."""
        style = {"color": colour, "edgecolor": colour, "thickness": 0.4, "zorder": zorder}
        self._graphics += polygon(points, aspect_ratio="automatic", **self._key(key), **style)

    def dot(self, at: Pair, is_proven: bool = True) -> None:
        """Mark a point; a conjectured one is hollow."""
        if is_proven:
            self._graphics += point([at], color=INK, size=22, zorder=50)
            self._dots.append(at)
        else:
            self.mark(at, None, color="white", markeredgecolor=INK, size=22)

    def mark(self, at: Pair, key: str | None, **style: UserInput) -> None:
        """Mark a point with a sign of its own."""
        self._graphics += point([at], zorder=55, faceted=True, **self._key(key), **style)
        self._dots.append(at)

    def _place_key(self) -> None:
        """Put the key in a free corner, raising the top of the frame until there is one."""
        if self._corner or not self._keys:
            return
        rows = [row for key in self._keys for row in key.split("\n")]
        w = 50 + max(_size(row).width for row in rows)
        h = 8 + 1.6 * FONT_SIZE * len(rows)
        right, top = self._frame.width - w, self._frame.height - h
        corners = {"upper left": (0, top), "upper right": (right, top), "lower left": (0, 0)}
        boxes = {name: Bbox.from_bounds(*at, w, h) for name, at in corners.items()}
        for _ in range(12):
            self._corner = next((name for name in boxes if self._is_clear(boxes[name])), "")
            if self._corner:
                break
            self.ys = self.ys[0], self.ys[1] + (self.ys[1] - self.ys[0]) / 12
        self._corner = self._corner or "upper left"
        self._boxes.append(boxes[self._corner])

    def label(self, formula: str, at: Pair, angle: float = -90, reach: int = 60) -> bool:
        """
        Write a formula at the nearest free place, towards ``angle`` if there is a choice.

        A distant label is tied to its point by a thin line. Return whether there was room.
        """
        self._place_key()
        size = _size(f"${formula}$")
        w, h = 0.53 * size.width + 2.5, size.height / 2 + 2.5
        x, y = self._on_paper(at)
        for gap in (g for g in (3, 7, 14, 24, 40, 60) if g <= reach):
            for turn in sorted(range(-180, 180, 15), key=abs):
                dx, dy = cos(radians(angle + turn)), sin(radians(angle + turn))
                edge = 1 / max(abs(dx) / w, abs(dy) / h)
                u, v = x + (gap + edge) * dx, y + (gap + edge) * dy
                box = Bbox([(u - w, v - h), (u + w, v + h)])
                tie = Path([(x + 4 * dx, y + 4 * dy), (x + gap * dx, y + gap * dy)])
                if self._is_free(box) and (gap < 14 or self._is_open(tie)):
                    self._boxes.append(box)
                    style = {"color": INK, "fontsize": FONT_SIZE, "zorder": 60}
                    self._graphics += text(f"${formula}$", self._in_data(u, v), **style)
                    if gap >= 14:
                        ends = [self._in_data(*end) for end in tie.vertices]
                        self.line(ends, color=GUIDE, thickness=0.5)
                    return True
        return False

    def _is_clear(self, box: Bbox) -> bool:
        paths = (Path([self._on_paper(at) for at in points]) for points in self._lines)
        return not (
            any(box.padded(2).contains(*self._on_paper(at)) for at in self._dots)
            or any(box.overlaps(other) for other in self._boxes)
            or any(path.intersects_bbox(box, filled=False) for path in paths)
        )

    def _is_free(self, box: Bbox) -> bool:
        return all(self._frame.contains(*at) for at in box.corners()) and self._is_clear(box)

    def _is_open(self, tie: Path) -> bool:
        return not any(tie.intersects_bbox(box, filled=False) for box in self._boxes)

    def length(self, a: Pair, b: Pair) -> float:
        """Return the length of a segment on paper, in printer's points."""
        (x, y), (u, v) = self._on_paper(a), self._on_paper(b)
        return hypot(u - x, v - y)

    def finish(self, x_name: str, y_name: str, **options: UserInput) -> Graphics:
        """Return the Sage graphics; ``options`` are those of its ``show``."""
        self._place_key()
        graphics = self._graphics
        graphics._set_extra_kwds(
            {
                "xmin": self.xs[0],
                "xmax": self.xs[1],
                "ymin": self.ys[0],
                "ymax": self.ys[1],
                "frame": True,
                "axes": False,
                "axes_pad": 0,
                "axes_labels": [f"${x_name}$", f"${y_name}$"],
                "axes_labels_size": 1.2,
                "fontsize": FONT_SIZE,
                "aspect_ratio": "automatic",
                **options,
                "figsize": self.figsize,
            }
        )
        graphics.set_legend_options(
            loc=self._corner or "best",
            font_size=FONT_SIZE,
            handlelength=2.6,
            labelspacing=0.4,
            borderaxespad=0.3,
            back_color="white",
            shadow=False,
            frameon=False,
        )
        return graphics


def padded(values: Sequence[float], share: float) -> Pair:
    """Return a range that holds the values, with a share of its length added at each end."""
    low, high = min(values), max(values)
    margin = share * (high - low) or 1
    return low - margin, high + margin


def formula(x: Real | str) -> str:
    """Return an exact number in the part of LaTeX that Matplotlib sets."""
    short = re.sub(r"(\.\d{4})\d*\?", r"\1\\ldots ", x if isinstance(x, str) else tex(x))
    return re.sub("^-", "{-}", " ".join(short.split()))


def queried(label: str, is_conjectured: bool) -> str:
    """Return a label, with the mark that the key explains if it is conjectured."""
    return label + r"\ (?)" * is_conjectured
