"""The SVG of each kind of series, in the plot and in the legend."""

import numpy as np

from hydrospec._common.arrays import Array, sorted_distinct
from hydrospec.views.charts import Area, Bars, Colour, Figure, Line, Points, Rule, Series, Shape, Style, unbroken
from hydrospec.views.svg.greyscale import Hatching, looks
from hydrospec.views.svg.scales import Plot
from hydrospec.views.svg.text import text

COLOURS: dict[Colour, str] = {
    "blue": "#1f5f99",
    "orange": "#d9722b",
    "green": "#2a8a62",
    "purple": "#8a5aa8",
    "sky": "#56a9d9",
    "gold": "#b89b1e",
    "grey": "#66707a",
    "pink": "#c2649a",
    "red": "#c0392b",
    "black": "#1c2733",
    "white": "#ffffff",
    "pale": "#e3e7eb",
    "mud": "#efe6d2",
    "rock": "#a58d62",
    "steel": "#2d3740",
}
KEY_WIDTH = 20.0
"""The width of the sample of a series in the legend."""

_DASHES: dict[Style, tuple[float, ...]] = {
    "solid": (),
    "dashed": (3.7, 1.8),
    "dotted": (1, 1.6),
    "dash-dot": (6, 1.6, 1, 1.6),
}
"""The lengths of the dashes and the gaps, in widths of the line."""
_CIRCLE = "m-{r} 0a{r} {r} 0 1 0 {d} 0a{r} {r} 0 1 0 -{d} 0z"
_SHAPES: dict[Shape, str] = {
    "circle": _CIRCLE,
    "ring": _CIRCLE,
    "square": "m-{r} -{r}h{d}v{d}h-{d}z",
    "triangle": "m0 -{r}l{r} {d}h-{d}z",
    "diamond": "m0 -{r}l{r} {r}l-{r} {r}l-{r} -{r}z",
    "cross": "m-{r} -{r}l{d} {d}m0 -{d}l-{d} {d}",
    "plus": "m-{r} 0h{d}m-{r} -{r}v{d}",
    "tick": "m0 -{r}v{d}",
    "shoe-left": "h-{d}l{d} -{d}z",
    "shoe-right": "h{d}l-{d} -{d}z",
}
"""Paths that start from the point itself. `d` is the size of the shape, and `r` is half of it."""
_UNFILLED_SHAPES = ("ring", "cross", "plus", "tick")
_RISING = "M-1 1l2 -2M0 5l5 -5M4 6l2 -2"
_FALLING = "M-1 4l2 2M0 0l5 5M4 -1l2 2"
_HATCHES: dict[Hatching, str] = {
    "rising": _RISING,
    "falling": _FALLING,
    "level": "M0 2.5h5",
    "upright": "M2.5 0v5",
    "crossed": _RISING + _FALLING,
    "grid": "M0 2.5h5M2.5 0v5",
}
"""The lines in one tile of each hatching, which is 5 points square."""
_SYMBOL_SIZE = 4.6
_SYMBOL_SPACING = 42.0
_BAR_THICKNESS = 0.64
"""As a share of the height of a row."""
_LONGEST_PATH = 400
"""A line of more points than this is thinned."""


class Pen:
    """Draws the series of one chart. `name` begins the ids that it needs, so that charts can share a page."""

    def __init__(self, figure: Figure, name: str) -> None:
        self.name = name
        self.looks = looks(figure)

    def patterns(self) -> str:
        """The definitions of the hatchings that the chart uses."""
        definitions = []
        for hatching in dict.fromkeys(look.hatching for look in self.looks.values()):
            if hatching is None:
                continue
            lines = f'<path d="{_HATCHES[hatching]}" stroke="{COLOURS["black"]}" stroke-width="0.5"/>'
            tile = 'width="5" height="5" patternUnits="userSpaceOnUse"'
            definitions.append(f'<pattern id="{self.name}-{hatching}" {tile}>{lines}</pattern>')
        return "".join(definitions)

    def in_plot(self, series: Series, plot: Plot) -> str:
        across = plot.x.place(series.x)
        down = plot.y.place(series.y)
        if isinstance(series, Line):
            return self._line(series, across, down)
        if isinstance(series, Area):
            outlines = [_path(across[stretch], down[stretch]) + "z" for stretch in unbroken(across, down)]
            return self._fill("".join(outlines), series)
        if isinstance(series, Points):
            shown = plot.x.contains(series.x) & plot.y.contains(series.y)
            return _markers(across[shown], down[shown], series.colour, self._shape(series), series.size)
        if isinstance(series, Rule):
            return self._rules(series, plot)
        if isinstance(series, Bars):
            return self._bars(series, plot)
        raise TypeError(f"{series!r} cannot be drawn")

    def in_legend(self, series: Series, left: float, middle: float) -> str:
        """The sample of a series that stands before its label."""
        across = np.array([left + KEY_WIDTH / 2])
        down = np.array([middle])
        if isinstance(series, Points):
            return _markers(across, down, series.colour, self._shape(series), min(series.size, 9))
        if not isinstance(series, Line | Rule):
            return self._fill(f"M{left:.1f} {middle - 3.5:.1f}h{KEY_WIDTH:g}v7h-{KEY_WIDTH:g}z", series)
        sample = _stroke(f"M{left:.1f} {middle:.1f}h{KEY_WIDTH:g}", series)
        symbol = self.looks[series.label].symbol
        if symbol:
            sample += _markers(across, down, series.colour, symbol, _SYMBOL_SIZE)
        return sample

    def _shape(self, points: Points) -> Shape:
        return self.looks[points.label].symbol or points.shape

    def _line(self, line: Line | Rule, across: Array, down: Array) -> str:
        symbol = self.looks[line.label].symbol
        path = ""
        extras = ""
        for stretch in unbroken(across, down):
            x, y = across[stretch], down[stretch]
            path += _path(x, y)
            has_no_length = np.ptp(x) == np.ptp(y) == 0
            if has_no_length:
                extras += _markers(x[:1], y[:1], line.colour, "circle", line.width + 2)
            elif symbol:
                extras += _symbols_along(x, y, line.colour, symbol)
        return _stroke(path, line) + extras

    def _rules(self, rule: Rule, plot: Plot) -> str:
        """All the lines of a rule are one path, with a gap after each."""
        across: list[float] = []
        down: list[float] = []
        for place in plot.x.place(rule.x[plot.x.contains(rule.x)]):
            across += [place, place, np.nan]
            down += [plot.y.start, plot.y.end, np.nan]
        for place in plot.y.place(rule.y[plot.y.contains(rule.y)]):
            across += [plot.x.start, plot.x.end, np.nan]
            down += [place, place, np.nan]
        return self._line(rule, np.array(across), np.array(down))

    def _bars(self, bars: Bars, plot: Plot) -> str:
        base = plot.x.place(bars.base)[0]
        ends = plot.x.place(bars.x)
        rows = plot.y.place(bars.y)
        thickness = _BAR_THICKNESS / plot.y.per_point
        path = ""
        for end, row in zip(ends, rows, strict=True):
            if np.isfinite(end):
                path += f"M{base:.1f} {row - thickness / 2:.1f}H{end:.1f}v{thickness:.1f}H{base:.1f}z"
        drawn = self._fill(path, bars)
        for words, left, row in zip(bars.texts, np.fmax(ends, base) + 3, rows, strict=False):
            drawn += text(words, left, row, room=plot.right - left)
        return drawn

    def _fill(self, path: str, series: Series) -> str:
        if not path:
            return ""
        opacity = 0.87  # A bar shows through another in its row.
        edge = ""
        if isinstance(series, Area):
            opacity = series.opacity
            if series.edge:
                edge = f' stroke="{COLOURS[series.edge]}" stroke-width="0.8"'
        hatching = self.looks[series.label].hatching
        if hatching:
            opacity = min(opacity, 0.5)  # The hatching must show against a dark colour.
        drawn = f'<path d="{path}" fill="{COLOURS[series.colour]}" fill-opacity="{opacity:g}"{edge}/>'
        if hatching:
            drawn += f'<path d="{path}" fill="url(#{self.name}-{hatching})"/>'
        return drawn


def _path(across: Array, down: Array) -> str:
    if len(across) > _LONGEST_PATH:
        kept = min(_thinned(across, down), _thinned(down, across), key=len)
        across, down = across[kept], down[kept]
    return "M" + "L".join(_pairs(across, down))


def _pairs(across: Array, down: Array) -> list[str]:
    return [f"{x:.1f} {y:.1f}" for x, y in zip(across.tolist(), down.tolist(), strict=True)]


def _thinned(along: Array, values: Array) -> Array:
    """The indices of the first, last, least and greatest values within each half point, so that no spike is lost."""
    moved = np.diff(np.floor(2 * along), prepend=np.nan) != 0
    firsts = np.flatnonzero(moved)
    lasts = np.append(firsts[1:], len(along)) - 1
    by_value = np.lexsort((values, np.cumsum(moved)))
    return sorted_distinct(firsts, lasts, by_value[firsts], by_value[lasts])


def _stroke(path: str, series: Line | Rule) -> str:
    if not path:
        return ""
    paint = f'fill="none" stroke="{COLOURS[series.colour]}" stroke-width="{series.width:g}"'
    dashes = [f"{length * series.width:.1f}" for length in _DASHES[series.style]]
    if dashes:
        paint += f' stroke-dasharray="{" ".join(dashes)}"'
    return f'<path d="{path}" {paint}/>'


def _symbols_along(across: Array, down: Array, colour: Colour, shape: Shape) -> str:
    """Symbols at even distances along a line. A noisy line is long, so their number follows its extent instead."""
    distance = np.cumsum(np.hypot(np.diff(across, prepend=across[0]), np.diff(down, prepend=down[0])))
    count = max(round(min(np.hypot(np.ptp(across), np.ptp(down)) / _SYMBOL_SPACING, 30)), 1)
    places = (np.arange(count) + 0.5) / count * distance[-1]
    x = np.interp(places, distance, across)
    y = np.interp(places, distance, down)
    return _markers(x, y, colour, shape, _SYMBOL_SIZE)


def _markers(across: Array, down: Array, colour: Colour, shape: Shape, size: float) -> str:
    outline = _SHAPES[shape].format(r=f"{size / 2:g}", d=f"{size:g}")
    path = "".join(f"M{place}{outline}" for place in dict.fromkeys(_pairs(across, down)))
    if not path:
        return ""
    paint = f'fill="{COLOURS[colour]}"'
    if shape in _UNFILLED_SHAPES:
        paint = f'fill="none" stroke="{COLOURS[colour]}" stroke-width="{max(1, size / 6):.1f}"'
    return f'<path d="{path}" {paint}/>'
