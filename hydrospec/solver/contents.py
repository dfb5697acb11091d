"""What fills the circuit: a mud and a temperature for each cell of each side."""

from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple, Protocol

import numpy as np

from hydrospec._common.arrays import Array, Num, interpolate, or_default
from hydrospec.physics.rheology.fluid import Fluid
from hydrospec.physics.trajectory import Trajectory
from hydrospec.scenario.inputs.faults import Kick
from hydrospec.scenario.inputs.rows import Temperature
from hydrospec.solver.circuit import Circuit
from hydrospec.solver.drive import Drive
from hydrospec.solver.flows import Walk
from hydrospec.solver.mud import Downhole, MudState

SideName = Literal["bore", "annulus"]
EMPTY = -1
"""In place of a mud's index: the void above a column in free fall."""


class Temperatures(Protocol):
    def at(self, side: SideName | Literal["still"], md: Array) -> Array:
        """The temperature at depths (depth, point): on one side while circulating, or with the pumps off."""


class GivenTemperatures(NamedTuple):
    """One profile against vertical depth, for both sides and with the pumps on or off."""

    rows: Sequence[Temperature]
    trajectory: Trajectory | None

    def at(self, side: str, md: Array) -> Array:
        tvd = md
        if self.trajectory is not None:
            tvd = self.trajectory.tvd(md)
        return interpolate(tvd, [row.tvd for row in self.rows], [row.temperature for row in self.rows])


class Contents(NamedTuple):
    """The muds in a circuit, where each one is, and how hot."""

    muds: Sequence[Downhole]
    temperatures: Temperatures | None = None
    bore: Array | None = None
    annulus: Array | None = None
    """For each side, the index of the mud in each cell. A side that has none is full of the first mud."""
    reheat: Callable[[Circuit, Drive, Walk], Temperatures] | None = None
    """Where temperatures depend on the flow, this gives better ones after each pass of the solver."""

    @property
    def varies(self) -> bool:
        """Whether any mud's state depends on its pressure or temperature."""
        return any(mud.varies for mud in self.muds)

    def state(self, side: SideName, pressure: Num, temperature: Num) -> MudState:
        """The mud in each cell of one side."""
        index = self.bore if side == "bore" else self.annulus
        if index is None:
            return self.muds[0].state(side, pressure, temperature)

        density: Num = 0.0
        swell = None
        parts: list[MudState] = []
        for number, mud in enumerate(self.muds):
            cells = index == number
            if not cells.any() and (parts or number < len(self.muds) - 1):
                continue  # A side that is all void still needs one part.
            own = mud.state(side, pressure, temperature)._replace(cells=cells)
            density = np.where(cells, own.density, density)
            if own.swell is not None:
                swell = np.where(cells, own.swell, or_default(swell, 1.0))
            parts = _with_part(parts, own)
        parts = [part._replace(density=density, swell=swell) for part in parts]
        return parts[0]._replace(cells=None, parts=tuple(parts))

    def density(self, side: SideName, pressure: Num, temperature: Num) -> Num:
        """The density in each cell of one side. It is quicker than `state`, which also fits the flow curves."""
        index = self.bore if side == "bore" else self.annulus
        if index is None:
            return self.muds[0].density_at(pressure, temperature)
        density: Num = 0.0
        for number, mud in enumerate(self.muds):
            density = np.where(index == number, mud.density_at(pressure, temperature), density)
        return density


def _with_part(parts: list[MudState], new: MudState) -> list[MudState]:
    """Muds whose friction follows the same laws make one part, since one large solve is quicker than two small ones."""
    for place, part in enumerate(parts):
        if part.fluid.rheology != new.fluid.rheology or part.method != new.method:
            continue
        assert part.cells is not None and new.cells is not None
        constants = []
        for of_part, of_new in zip(part.fluid[1:], new.fluid[1:], strict=True):
            constants.append(np.where(new.cells, of_new, of_part))
        joined = part._replace(fluid=Fluid(part.fluid.rheology, *constants), cells=part.cells | new.cells)
        return [*parts[:place], joined, *parts[place + 1 :]]
    return [*parts, new]


def displaced(circuit: Circuit, density: Num) -> Num:
    """The annulus's density where something other than mud fills it: a kick, the sea, or air."""
    well = circuit.well
    for fault in circuit.faults(Kick):
        density = np.where(circuit.within(fault), fault.density, density)
    if circuit.walled is not None:
        outside = np.where(circuit.above(well.air_gap), 0.0, well.seawater_density)
        density = np.where(circuit.walled, density, outside)
    return density
