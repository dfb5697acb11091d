"""Pore, collapse and fracture pressure along the open hole, and the margin of a column of mud against them."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hydrospec._common.arrays import Array, Num, interpolate, join, or_default, stack, take_rows
from hydrospec.physics.constants import G
from hydrospec.physics.trajectory import Trajectory
from hydrospec.scenario.inputs.groups import Rows
from hydrospec.scenario.inputs.rows import Formation
from hydrospec.scenario.inputs.well import Well
from hydrospec.scenario.trajectory import tvd_at
from hydrospec.solver.circuit import Circuit
from hydrospec.solver.column import PressureColumn, Probes

_SPACING = 15.0
"""The distance between the regular probes of the open hole, in m."""
_BESIDE = 1e-6
"""A corner is probed this far to either side, in m, since a curve may step there."""
_MAX_CORNERS = 1500
"""A curve with more corners in the open hole keeps only the most dangerous one in each of this many lengths."""


class Margin(NamedTuple):
    """The least margin, as a density, and the measured depth of it. With no open hole it is infinite."""

    margin: Array
    md: Array
    by_probe: Array
    """The margin at each probe of the window."""


class _Depths(NamedTuple):
    """Places along the well, as arrays (place, point)."""

    md: Array
    tvd: Array


class FormationCurve:
    """Pore or fracture pressure against vertical depth. `sign` is 1 where a high value is the danger, else -1."""

    def __init__(self, rows: Sequence[Formation], sign: int) -> None:
        self.sign = sign
        self.as_density = rows[0].emw is not None
        """Whether `values` are equivalent densities rather than pressures."""
        self.tvd = stack([row.tvd for row in rows])
        if self.as_density:
            self.values = stack([or_default(row.emw, np.nan) for row in rows])
        else:
            self.values = stack([or_default(row.pressure, np.nan) for row in rows])
        self.uniform = self.tvd.shape[1] == self.values.shape[1] == 1
        """Whether it is the same at every operating point."""
        self._last_corners: dict[tuple[Trajectory | None, float, float], _Depths] = {}

    @classmethod
    def of(cls, rows: Sequence[Formation], sign: int) -> "FormationCurve | None":
        """The curve of these rows, worked out once for all the cases that share them."""
        if not rows:
            return None
        if not isinstance(rows, Rows):
            return cls(rows, sign)
        key = f"curve {sign}"
        if key not in rows.derived:
            rows.derived[key] = cls(rows, sign)
        curve: FormationCurve = rows.derived[key]
        return curve

    def density(self, tvd: Array) -> Array:
        """The equivalent density at these depths.

        The curve is interpolated as it was given, in density or in pressure. Beyond its ends the density is constant.
        """
        if self.as_density:
            return self._interpolated(tvd)
        tvd = np.maximum(np.clip(tvd, self.tvd[0], self.tvd[-1]), 1e-6)
        return np.asarray(self._interpolated(tvd) / (G * tvd))

    def _interpolated(self, tvd: Array) -> Array:
        if self.uniform:
            return np.asarray(np.interp(tvd, self.tvd[:, 0], self.values[:, 0]))
        return interpolate(tvd, list(self.tvd), list(self.values))

    def corners(self, circuit: Circuit, grid: Array) -> _Depths:
        """Where the well passes each corner of the curve, within the measured depths of `grid`."""
        key = circuit.trajectory, float(grid[0]), float(grid[-1])
        corners = self._last_corners.get(key)
        if corners is None:
            beside_corners = np.concatenate([self.tvd - _BESIDE, self.tvd + _BESIDE])
            corners = _crossings(beside_corners, grid, circuit.tvd_at(grid))
            if self.uniform and len(corners.md) > _MAX_CORNERS:
                corners = self._most_dangerous(corners, grid)
            self._last_corners = {key: corners}
        return corners

    def _most_dangerous(self, corners: _Depths, grid: Array) -> _Depths:
        """Divide the grid into `_MAX_CORNERS` equal lengths, and keep the most dangerous corner in each."""
        length_number = ((corners.md[:, 0] - grid[0]) / (grid[-1] - grid[0]) * _MAX_CORNERS).astype(int)
        danger = self.sign * self.density(corners.tvd[:, 0])
        order = np.lexsort((-danger, length_number))
        _, first_of_each = np.unique(length_number[order], return_index=True)
        kept = order[first_of_each]
        return _Depths(corners.md[kept], corners.tvd[kept])


def pore_density(well: Well, tvd: Array) -> Array:
    """The pore pressure at these depths as an equivalent density, with its shift. It is NaN if none is given."""
    return _shifted(FormationCurve.of(well.pore_pressure, 1), well.curve_shift.pore, tvd)


def collapse_density(well: Well, tvd: Array) -> Array:
    """The collapse pressure at these depths as an equivalent density, with its shift. It is NaN if none is given."""
    return _shifted(FormationCurve.of(well.collapse_pressure, 1), well.curve_shift.collapse, tvd)


def fracture_density(well: Well, tvd: Array) -> Array:
    """The fracture pressure at these depths as an equivalent density, with its shift. It is NaN if none is given."""
    density = _shifted(FormationCurve.of(well.fracture_pressure, -1), well.curve_shift.fracture, tvd)
    # At the depth of a shoe, its test counts if it is the lower.
    for md, leak_off in well.leak_offs:
        at_shoe = np.abs(tvd - tvd_at(well, np.asarray(md))) < 1e-3
        density = np.where(at_shoe, np.minimum(density, leak_off), density)
    return density


def _shifted(curve: FormationCurve | None, shift: Num, tvd: Array) -> Array:
    if curve is None:
        return np.full(np.shape(tvd), np.nan)
    return np.asarray(curve.density(tvd) + shift)


def _crossings(levels: Array, grid: Array, grid_tvd: Array) -> _Depths:
    """Where the well passes each vertical depth. In a batch, a point that does not pass one has an `md` of -1 there.

    A well that climbs may pass a level more than once, so each stretch that only falls or only climbs is taken alone.
    """
    md = []
    tvd = []
    is_falling = np.diff(grid_tvd) > 0
    turns = np.flatnonzero(np.diff(is_falling)) + 1
    for first, last in pairwise([0, *turns, len(grid) - 1]):
        stretch = np.arange(first, last + 1)
        if not grid_tvd[last] > grid_tvd[first]:
            stretch = stretch[::-1]  # Interpolation needs the vertical depths in rising order.
        within = (levels >= grid_tvd[stretch[0]]) & (levels <= grid_tvd[stretch[-1]])
        passed = levels[within.any(axis=1)]
        md.append(np.interp(passed, grid_tvd[stretch], grid[stretch], left=-1.0, right=-1.0))
        tvd.append(passed)
    return _Depths(np.concatenate(md), np.concatenate(tvd))


def _joined(groups: list[_Depths]) -> _Depths:
    return _Depths(join(*(group.md for group in groups)), join(*(group.tvd for group in groups)))


class _OpenHole:
    """The parts of a circuit's hole that have been drilled and have no casing."""

    def __init__(self, circuit: Circuit) -> None:
        self.circuit = circuit
        self.walls = [wall for wall in circuit.well.walls if wall.interval.type == "open-hole"]

    def grid(self) -> Array:
        """Measured depths at a regular spacing, from the top of the open hole to just past the planned bottom."""
        top = min((np.nanmin(wall.top) for wall in self.walls), default=0.0)
        start = top // _SPACING * _SPACING
        bottom = np.nanmax(self.circuit.well.intervals[-1].bottom, initial=start)
        return np.arange(start, bottom + 2 * _SPACING, _SPACING)

    def contains(self, depths: _Depths) -> Array:
        inside = np.zeros(depths.md.shape, dtype=bool)
        for wall in self.walls:
            bottom = np.minimum(wall.bottom, self.circuit.hole_depth)
            inside = inside | ((depths.md >= wall.top - 1e-7) & (depths.md <= bottom + 1e-7) & (bottom > wall.top))
        return inside & (depths.tvd > 0)


class Window:
    """Pore, collapse and fracture pressure at probes along the open hole.

    The first probes are fixed: one every 15 m, and one at each corner of a curve. The rest are the circuit's
    nodes, which move with the bit.
    """

    def __init__(self, circuit: Circuit) -> None:
        pore = FormationCurve.of(circuit.well.pore_pressure, 1)
        fracture = FormationCurve.of(circuit.well.fracture_pressure, -1)
        collapse = FormationCurve.of(circuit.well.collapse_pressure, 1)
        open_hole = _OpenHole(circuit)
        grid = open_hole.grid()

        groups = [_Depths(grid[:, None], circuit.tvd_at(grid)[:, None])]
        self.corners: Array = np.empty(0)
        """The depths of the curves' corners in the open hole, at the first point."""
        for curve in (pore, collapse, fracture):
            if curve is not None:
                corners = curve.corners(circuit, grid)
                groups.append(corners)
                self.corners = np.concatenate([self.corners, corners.md[open_hole.contains(corners)[:, 0], 0]])

        # Keep the probes that are in open hole at any point of the batch.
        fixed = _joined(groups)
        fixed_exposed = open_hole.contains(fixed)
        fixed_kept = np.asarray(fixed_exposed.any(axis=1))
        if not fixed_kept.any():
            fixed_kept[0] = True  # A well with no open hole still needs one probe, so that no array is empty.
        fixed = _Depths(fixed.md[fixed_kept], fixed.tvd[fixed_kept])
        nodes_exposed = open_hole.contains(_Depths(circuit.md, circuit.tvd))
        nodes_kept = nodes_exposed.any(axis=1)
        nodes = _Depths(circuit.md[nodes_kept], circuit.tvd[nodes_kept])

        self.fixed = len(fixed.md)
        """How many of the probes are fixed."""
        self.md = join(fixed.md, nodes.md)
        self.tvd = join(fixed.tvd, nodes.tvd)
        self.exposed = join(fixed_exposed[fixed_kept], nodes_exposed[nodes_kept])
        """Whether each probe is in open hole, at each point."""
        self.probes = Probes(circuit, self.md, self.tvd)
        self._last_read: tuple[PressureColumn, Array] | None = None

        # The fixed probes are usually the same at every point, so reading them apart saves most of the work.
        well = circuit.well
        self.pore: Array | None = None
        if pore is not None:
            self.pore = join(pore_density(well, fixed.tvd), pore_density(well, nodes.tvd))
        self.collapse: Array | None = None
        if collapse is not None:
            self.collapse = join(collapse_density(well, fixed.tvd), collapse_density(well, nodes.tvd))
        self.fracture: Array | None = None
        if fracture is not None:
            self.fracture = join(fracture_density(well, fixed.tvd), fracture_density(well, nodes.tvd))

    def over_pore(self, column: PressureColumn) -> Margin:
        if self.pore is None:
            return self._least(np.inf)
        return self._least(self._equivalent(column) - self.pore)

    def overbalance(self, columns: Sequence[PressureColumn]) -> Margin:
        """The greatest margin over pore pressure of any of these columns. With no open hole it is minus infinity."""
        assert self.pore is not None
        highest = np.max(np.broadcast_arrays(*map(self._equivalent, columns)), axis=0)
        least = self._least(self.pore - highest)
        return Margin(-least.margin, least.md, -least.by_probe)

    def over_collapse(self, column: PressureColumn) -> Margin:
        if self.collapse is None:
            return self._least(np.inf)
        return self._least(self._equivalent(column) - self.collapse)

    def under_fracture(self, column: PressureColumn) -> Margin:
        if self.fracture is None:
            return self._least(np.inf)
        return self._least(self.fracture - self._equivalent(column))

    def _equivalent(self, column: PressureColumn) -> Array:
        """A column is often compared with several curves in turn, and is read only for the first of them."""
        if self._last_read is None or self._last_read[0] is not column:
            self._last_read = column, column.equivalent(self.probes)
        return self._last_read[1]

    def _least(self, margins: Array | float) -> Margin:
        margins = np.where(self.exposed, margins, np.inf)
        weakest = margins.argmin(axis=0)[None]
        least = take_rows(margins, weakest)[0]
        return Margin(least, np.where(np.isfinite(least), take_rows(self.md, weakest)[0], np.nan), margins)

    def weak_depths(self, margin: Margin) -> list[tuple[float, float]]:
        """The margin and depth of each probe that is weaker, at its worst over the batch, than its neighbours."""
        order = self.md[: self.fixed, 0].argsort(kind="stable")
        least = np.concatenate([[np.inf], margin.by_probe[order].min(axis=1), [np.inf]])
        dips = (least[1:-1] < least[:-2]) & (least[1:-1] <= least[2:])
        return list(zip(least[1:-1][dips].tolist(), self.md[order[dips], 0].tolist(), strict=True))
