"""Where in the well a limit is at its worst, and how far into its operation."""

from typing import NamedTuple

import numpy as np

from hydrospec._common.arrays import Array, Num
from hydrospec.physics.constants import G
from hydrospec.solver.column import PressureColumn
from hydrospec.solver.solution import Solution


class Place(NamedTuple):
    """A depth in one state of the well, in SI."""

    md: float
    tvd: float
    formation: str | None
    """The name of the one of `well.formations` that it lies in."""
    added: float | None = None
    """What friction, cuttings and movement add to the static density there. Only a limit on a density has it."""
    gradient: float | None = None
    """The pore, collapse or fracture pressure there, as a density, for a limit on its margin."""
    is_leak_off: bool = False
    """Whether `gradient` is the result of a test at a shoe, and not a value of the fracture curve."""


class Progress(NamedTuple):
    """How far a schedule has got."""

    stage: str
    """Such as "the displacement", or "stage 2 (tail)"."""
    pumped: float
    """The volume that has been pumped in that stage."""


def in_state(values: Num, state: int) -> Array:
    """One state's values, from an array whose last axis is the states. That axis is one wide if they are all alike."""
    values = np.atleast_1d(values)
    return np.asarray(values[..., min(state, values.shape[-1] - 1)])


def place_at(solution: Solution, md: float) -> Place:
    circuit = solution.circuit
    tvd = float(circuit.tvd_at(np.array([md]))[0])
    return Place(md, tvd, circuit.well.formation_at(tvd))


def place_in_column(solution: Solution, column: PressureColumn, md: float, state: int) -> Place:
    """A place, with what this column adds to the static one there. Back pressure is measured, so it is left out."""
    place = place_at(solution, md)
    static = solution.static_column
    if column is static or not place.tvd > 0:
        return place._replace(added=0.0)
    back_pressure = solution.back_pressure if solution.drive.reverse else column.top
    added = (column.at(md)[0] - back_pressure) - (static.at(md)[0] - static.top)
    return place._replace(added=float(in_state(added, state)) / (G * place.tvd))


def place_of_cell(solution: Solution, values: Array, cells: Array, state: int) -> Place | None:
    """The middle of the one of `cells` whose value is highest."""
    values, cells, middles = np.broadcast_arrays(values, cells, solution.circuit.middle)
    candidates = in_state(np.where(cells & ~np.isnan(values), values, -np.inf), state)
    if candidates.max() == -np.inf:
        return None
    return place_at(solution, float(in_state(middles, state)[candidates.argmax()]))
