"""The pressure down one side of the circuit."""

from typing import NamedTuple

import numpy as np

from hydrospec._common.arrays import Array, Num, by_cell, count_less, running_sum, take_rows
from hydrospec.physics.constants import G
from hydrospec.solver.circuit import Circuit


class Probes:
    """Depths at which to read a pressure, as an array (depth, point).

    Finding the cell that each depth lies in is the slow part, so it is done once here and serves any number of columns.
    """

    def __init__(self, circuit: Circuit, md: Num, tvd: Array | None = None) -> None:
        self.md = np.atleast_2d(md)
        self.tvd = circuit.tvd_at(self.md) if tvd is None else tvd
        self.cell = count_less(circuit.md[1:-1], self.md)
        self.share = (self.md - take_rows(circuit.md, self.cell)) / np.maximum(
            take_rows(circuit.length, self.cell), 1e-12
        )
        """How much of its cell's length is above each probe."""
        self.drop = self.tvd - take_rows(circuit.tvd, self.cell)
        """How far each probe is below the top of its cell."""


class PressureColumn(NamedTuple):
    """A pressure at the top, and each cell's density and friction. Friction is negative for flow downwards."""

    circuit: Circuit
    top: Num
    density: Num
    friction: Num = 0.0

    def nodes(self) -> Array:
        """The pressure at every node."""
        return np.asarray(self.top + running_sum(self.density * (G * self.circuit.rise) + self.friction))

    def middles(self) -> Array:
        """The pressure at the middle of every cell."""
        nodes = self.nodes()
        return np.asarray((nodes[:-1] + nodes[1:]) / 2)

    def at(self, md: Num | Probes) -> Array:
        """The pressure at depths (depth, point): friction runs over measured depth, and head over vertical depth."""
        probes = self._probes(md)
        friction = _in_cells(self.friction, probes.cell) * probes.share
        head = _in_cells(G * self.density, probes.cell) * probes.drop
        return np.asarray(take_rows(self.nodes(), probes.cell) + friction + head)

    def equivalent(self, md: Num | Probes) -> Array:
        """The density of the still column that would give the same pressure at these depths."""
        probes = self._probes(md)
        return np.asarray(self.at(probes) / (G * np.where(probes.tvd > 0, probes.tvd, np.nan)))

    def _probes(self, md: Num | Probes) -> Probes:
        if isinstance(md, Probes):
            return md
        return Probes(self.circuit, md)

    def at_shoe(self, name: str = "") -> Array:
        """The equivalent density at the named shoe, or at the deepest one that the hole has reached."""
        density = np.full(1, np.nan)
        for shoe in self.circuit.well.shoes:
            if name in ("", shoe.name):
                reached = shoe.bottom <= self.circuit.hole_depth + 1e-6
                density = np.where(reached, self.equivalent(shoe.bottom)[0], density)
        return density


def _in_cells(values: Num, cells: Array) -> Num:
    """The values in these cells. A value that is the same all along the well is returned as it is."""
    if by_cell(values):
        return take_rows(np.asarray(values), cells)
    return values
