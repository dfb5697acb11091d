"""The well at some moments of a job, from the solver."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from hydrospec._common.arrays import Array, Num, count_less, join, or_default, take_rows
from hydrospec.activities.pump.job import Job
from hydrospec.activities.pump.motion import Motion
from hydrospec.activities.states import States
from hydrospec.physics.constants import G
from hydrospec.quantities import FORMATION_MARGINS, split_name
from hydrospec.solver.circuit import Circuit
from hydrospec.solver.contents import EMPTY, Contents
from hydrospec.solver.drive import Choke, Drive, Rate
from hydrospec.solver.solution import Solution
from hydrospec.solver.surface import surface_loss

_NO_VOID = 2e-6
"""In m3: what rounding leaves between the volumes returned and pumped."""


def _in_cells(circuit: Circuit, fluids: Array, depths: Array) -> Array:
    """The fluid in each cell, given those of one side from the top down and the rising depths between them."""
    return take_rows(fluids, count_less(depths, circuit.middle))


class PumpStates(States):
    """The annulus bears its pressure of the moment, and that of its fluids at rest, should everything stop there."""

    time: Array

    def __init__(self, job: Job, motion: Motion, contents: Contents, drive: Drive, time: Array) -> None:
        self.job = job
        self.time = time
        route = job.route
        self.pumped = job.pumped(time)
        self.pumped_fluid, self.flow_rate = job.pumping(time)
        returned, self.return_flow = motion.at(time)
        in_free_fall = returned > self.pumped + _NO_VOID
        self.returned = np.where(in_free_fall, returned, self.pumped)
        fluids, places = job.layers(self.returned, self.pumped)
        self.void = route.depth_down(places[0])

        # Each side is a list of fluids from the top down, with the depths between them. The inlet's side starts with
        # the void. Below the bit, both sides have what a first stage left in the annulus, and then the well's own mud.
        still = [body for body in job.still if body.side == "annulus"]
        still_fluids = np.array([*(body.fluid for body in still), 0])[:, None]
        still_tops = np.array([route.bit_depth, *(body.bottom for body in still)])[:, None]
        going_down = route.depth_down(places[:-1])
        coming_up = route.depth_up(places[:-1])
        interfaces = [*np.minimum(going_down, coming_up), *still_tops[1:]]
        circuit = Circuit(route.circuit.layout._replace(interfaces=interfaces))
        bore = _in_cells(circuit, join(np.full((1, 1), EMPTY), fluids, still_fluids), join(going_down, still_tops))
        annulus = _in_cells(circuit, join(fluids[::-1], still_fluids), join(coming_up[:0:-1], still_tops))
        if route.reverse:
            bore, annulus = annulus, bore

        drive = drive._replace(boundary=Rate(self.return_flow), choke=self._choke(drive.choke))
        solution = Solution(circuit, contents._replace(bore=bore, annulus=annulus), drive)

        self.inlet_pressure = np.where(in_free_fall, 0.0, np.maximum(solution.spp, 0.0))
        self.column = solution.column
        if route.reverse:
            self.column = solution.column._replace(top=self.inlet_pressure)
        columns = [solution.static_column, self.column]
        super().__init__(solution, columns, columns)

    def _choke(self, choke: Choke) -> Choke:
        """The choke follows the pumps, and not the returns, which may run on in free fall after the pumps stop."""
        own = self.job.back_pressures(self.time)
        if choke.static is None and np.isnan(own).all():
            return choke
        flowing = or_default(choke.flowing, 0.0)
        now = np.where(self.flow_rate > 0, flowing, or_default(choke.static, flowing))
        now = np.where(np.isnan(own), now, own)
        # Should the pumps stop, the back pressure of the moment stays on, unless a static one is given.
        if_stopped = np.where(self.return_flow > 0, or_default(choke.static, now), now)
        return choke._replace(flowing=now, static=if_stopped)

    @cached_property
    def feed_loss(self) -> Array:
        """Going forward, the surface lines carry the pump's own fluid and rate, whatever the well does."""
        surface = self.job.case.surface
        loss = np.zeros(1)
        if surface is not None and not self.job.route.reverse:
            for number, mud in enumerate(self.solution.contents.muds):
                loss = np.where(self.pumped_fluid == number, surface_loss(surface, mud, self.flow_rate)[0], loss)
        return loss

    @property
    def spp(self) -> Array:
        return np.asarray(self.inlet_pressure + self.feed_loss)

    @property
    def tool_loss(self) -> Array:
        return np.asarray(self.solution.walk.string.parts.get("tools", np.zeros((1, 1))).sum(axis=0))

    @cached_property
    def bhcp(self) -> Array:
        return np.asarray(self.column.at(self.bit_depth)[0])

    def equivalent(self, pressure: Num) -> Array:
        """A pressure at the bit, as a density."""
        return np.asarray(pressure / (G * self.solution.circuit.bit_tvd))

    def annular_velocity(self, extreme: Callable[..., Array]) -> Array:
        cells = self.solution.circuit.annulus
        return extreme(np.where(cells, self.solution.walk.annulus.velocity, np.nan), axis=0)

    def read(self, quantity: str) -> Array:
        """One of `RESULTS`, or a shoe's ECD, at each moment."""
        key, shoe = split_name(quantity)
        if key in RESULTS:
            return np.broadcast_to(RESULTS[key](self), self.time.shape)
        return np.broadcast_to(self.column.at_shoe(shoe), self.time.shape)

    def value(self, quantity: str, side: str) -> Array:
        if quantity in FORMATION_MARGINS:
            return super().value(quantity, side)
        if side == "min" and quantity in WHILE_PUMPING:
            return np.where(self.flow_rate > 0, self.read(quantity), np.inf)
        return self.read(quantity)


RESULTS: dict[str, Callable[[PumpStates], Num]] = {
    "spp": lambda well: well.spp,
    "bhcp": lambda well: well.bhcp,
    "ecd": lambda well: well.equivalent(well.bhcp),
    "esd": lambda well: well.equivalent(well.solution.head(well.solution.static_column.density)),
    "hydrostatic": lambda well: well.solution.hydrostatic,
    "flow_rate": lambda well: well.flow_rate,
    "return_flow": lambda well: well.return_flow,
    "pump_power": lambda well: well.job.case.pump.input_power(well.flow_rate, well.spp),
    "back_pressure": lambda well: well.solution.back_pressure,
    "static_back_pressure": lambda well: well.solution.static_column.top,
    "annular_velocity": lambda well: well.annular_velocity(np.nanmin),
    "max_annular_velocity": lambda well: well.annular_velocity(np.nanmax),
    "losses.surface": lambda well: well.feed_loss + well.solution.losses_surface,
    "losses.string": lambda well: well.solution.losses_inside - well.tool_loss,
    "losses.tools": lambda well: well.tool_loss,
    "losses.annulus": lambda well: well.solution.losses_annulus,
    "losses.bit": lambda well: well.solution.losses_bit,
    "tools.NAME.flow_rate": lambda well: well.return_flow,
    "void": lambda well: well.void,
}
"""The results that are followed through a job, besides the formation's."""
WHILE_PUMPING = frozenset(RESULTS) - {"esd", "hydrostatic", "static_back_pressure"}
"""A minimum on one of these says nothing of a well whose pumps are off."""
