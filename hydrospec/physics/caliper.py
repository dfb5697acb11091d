"""A caliper log as a few bands of hole, each of one diameter.

The log is cut into windows of equal length. Each window becomes a narrow band and a wide one, of the lengths and the
mean areas of its parts that are under and over its own mean. So every window keeps its volume exactly, a step in
diameter stays where it is, and a rugged hole keeps nearly all the friction that one mean diameter would lose.
A tight spot gets a band of its own.
"""

from typing import NamedTuple

import numpy as np

from hydrospec._common.arrays import Array, sorted_distinct

WINDOWS = 60
_SLICES = 10
"""A sparse log is interpolated to at least this many slices in a window."""
_TIGHT = 0.95
_MOST_SPLITS = 2
"""A narrow band is split again, up to this often, if its least area is under that share of its mean and of gauge."""
_SAME = 1e-3
"""Neighbouring bands whose areas differ by less than this share are joined."""


class Bands(NamedTuple):
    """`edges` are measured depths, from the top down. There is one more of them than of `diameters`."""

    edges: Array
    diameters: Array

    def at(self, md: Array) -> Array:
        """The diameter at each depth. It is NaN above and below the log."""
        padded = np.concatenate([[np.nan], self.diameters, [np.nan]])
        return np.asarray(padded[np.searchsorted(self.edges, md, side="right")])


class _Band(NamedTuple):
    length: float
    square: float
    """The mean of the square of the diameter."""


def caliper_bands(md: Array, diameter: Array) -> Bands:
    """The bands of a log whose diameter runs straight from point to point. Two points at one depth make a step."""
    grid = np.linspace(md[0], md[-1], WINDOWS * _SLICES + 1)
    nodes = sorted_distinct(md, grid)
    lengths = np.diff(nodes)
    middles = nodes[:-1] + lengths / 2
    # Two Gauss points give the mean square of a straight piece exactly, and lie clear of any step at its ends.
    offset = lengths / (2 * np.sqrt(3))
    squares = (np.interp(middles - offset, md, diameter) ** 2 + np.interp(middles + offset, md, diameter) ** 2) / 2

    usual = float(np.sort(squares)[len(squares) // 4])  # Most of a rugged hole is washed out, and this is near gauge.
    bands: list[_Band] = []
    for window in np.split(np.arange(len(lengths)), np.searchsorted(middles, grid[_SLICES:-1:_SLICES])):
        for band in _narrow_and_wide(middles[window], lengths[window], squares[window], usual):
            if bands and abs(band.square / bands[-1].square - 1) < _SAME:
                band = _joined(bands.pop(), band)
            bands.append(band)

    edges = md[0] + np.cumsum([0.0, *(band.length for band in bands)])
    edges[-1] = md[-1]
    return Bands(edges, np.sqrt([band.square for band in bands]))


def _narrow_and_wide(middles: Array, lengths: Array, squares: Array, usual: float) -> list[_Band]:
    """The bands of a window. Those whose slices lie higher on the whole come first."""
    is_narrow = squares < np.average(squares, weights=lengths)
    parts = [~is_narrow]
    # Friction rises steeply as the hole closes, so a tight spot must not be averaged with what is only a little narrow.
    for _ in range(_MOST_SPLITS):
        if not lengths[is_narrow].sum() > 0:
            break
        mean = np.average(squares[is_narrow], weights=lengths[is_narrow])
        if squares[is_narrow].min() > _TIGHT * min(mean, usual):
            break
        parts.append(is_narrow & (squares >= mean))
        is_narrow = squares < mean
    parts = [part for part in (is_narrow, *parts) if lengths[part].sum() > 0]
    parts.sort(key=lambda part: np.average(middles[part], weights=lengths[part]))
    return [
        _Band(float(lengths[part].sum()), float(np.average(squares[part], weights=lengths[part]))) for part in parts
    ]


def _joined(upper: _Band, lower: _Band) -> _Band:
    length = upper.length + lower.length
    return _Band(length, (upper.length * upper.square + lower.length * lower.square) / length)
