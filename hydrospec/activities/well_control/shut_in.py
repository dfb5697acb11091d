"""A case with its BOP closed on a kick, at any number of operating points."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property

import numpy as np

from hydrospec._common.arrays import Array, Num, join, or_default, take_rows
from hydrospec.activities.slow_rate import at_slow_rate
from hydrospec.activities.steady_flow import SteadyFlow
from hydrospec.physics.constants import G
from hydrospec.physics.well_control.hand import HandWorking, hand_tolerance
from hydrospec.physics.well_control.profile import WellProfile
from hydrospec.physics.well_control.tolerance import KickTolerance, drilled_tolerance, swabbed_tolerance
from hydrospec.scenario.choice import Choice
from hydrospec.scenario.fluids import fluid_choice
from hydrospec.scenario.inputs.case import Case
from hydrospec.scenario.inputs.faults import TightHole
from hydrospec.scenario.inputs.kick import CHOKE_OPERATOR_MARGIN
from hydrospec.scenario.inputs.rig import Surface, SurfaceLine
from hydrospec.solver.circuit import circle, only
from hydrospec.solver.column import Probes
from hydrospec.solver.mud import Downhole
from hydrospec.solver.surface import surface_loss
from hydrospec.solver.window import pore_density

GAS_IN_OIL_MUD = (
    "gas dissolves in oil mud, so the influx may be larger than its pit gain shows, and will break out near the "
    "surface; the well-control figures do not allow for this"
)
"""The kick and the kill give this same warning, so that a programme says it once."""

_SURFACE_TEMPERATURE = 288.15
_GEOTHERMAL_GRADIENT = 0.03
"""In K and K/m. They give the temperature at the bottom of a well that states none."""
_CASED_SPACING = 30.0
"""In m: the distance between the nodes inside casing, where only a kill needs them."""
_SHARES_OF_RISER = np.linspace(0.05, 0.95, 10)
"""The middles of ten equal lengths of it."""
_NODES_AT_ONCE = 10_000
"""The most nodes, over all points, that are worked on together. Each is paired with dozens of bubbles or steps."""


def at_kill_rate(case: Case) -> Case:
    """One pump at the kill rate, with the string still and the choke open. With no such rate, the well is at rest."""
    slow = at_slow_rate(case, or_default(case.design_kick.rate(case.pump), 0.0))
    operation = slow.operation.replace(circulation="forward")
    # The kick of a plan is taken in a sound well. Only a tight hole stays, since it is part of the geometry.
    return slow.replace(operation=operation, faults=[fault for fault in case.faults if isinstance(fault, TightHole)])


class ShutIn:
    """The pressures of a case's design kick, with the bit where the case has it. Each result is an array (point,).

    `circulating` is the case already solved at its own flow rate, if it has been.
    """

    def __init__(self, case: Case, choice: Choice, circulating: SteadyFlow | None = None) -> None:
        self.case = case
        self.kick = case.design_kick
        self.slow = SteadyFlow(at_kill_rate(case), choice)
        """The well at the kill rate."""
        self._circulating = circulating
        self.bop_depth = or_default(case.well.riser_depth, 0.0)
        self.bit_tvd = self.slow.circuit.bit_tvd
        self.head = self.slow.head(self.slow.static_column.density)
        self.sidpp = self.sidpp_at(self.bit_tvd, self.head)

    def sidpp_at(self, tvd: Array, head: Array) -> Array:
        """With the bit at this vertical depth, under this head of mud."""
        underbalance = G * pore_density(self.case.well, tvd) * tvd - head
        underbalance = np.where(np.isnan(underbalance), 0.0, underbalance)
        intensity = G * self.kick.intensity * tvd
        if self.kick.over == "pore":
            return np.asarray(np.maximum(underbalance + intensity, 0.0))
        return np.asarray(np.maximum(underbalance, 0.0) + intensity)

    # The losses at the kill rate.

    @cached_property
    def _loss_by_cell(self) -> Array:
        circuit = self.slow.circuit
        return only(self.slow.walk.annulus.loss, circuit.filled & ~circuit.above(self.bop_depth))

    @property
    def annular_loss(self) -> Array:
        """From the bit to the BOP."""
        return np.asarray(self._loss_by_cell.sum(axis=0))

    @property
    def choke_line_length(self) -> Num:
        line = self.case.well.choke_line
        if line is None or self.case.well.riser_depth is None:
            return 0.0
        return or_default(line.length, self.bop_depth)

    @cached_property
    def choke_line_loss(self) -> Array:
        if self.kick.choke_line_loss is not None:
            return np.atleast_1d(self.kick.choke_line_loss)
        return self.choke_line_loss_at(self.slow.flow_rate)

    def choke_line_loss_at(self, flow_rate: Array) -> Array:
        line = self.case.well.choke_line
        if line is None or self.case.well.riser_depth is None or self.kick.rate(self.case.pump) is None:
            return np.zeros(1)
        lines = Surface.assembled({"lines": [SurfaceLine.assembled({"id": line.id, "length": self.choke_line_length})]})
        with np.errstate(all="ignore"):
            return surface_loss(lines, self._mud_in_choke_line(), flow_rate).loss

    def _mud_in_choke_line(self) -> Downhole:
        """The line has stood in the sea, so its mud has the mean temperature of still mud in the riser."""
        mud = self.slow.downhole
        temperatures = self.slow.contents.temperatures
        if temperatures is None or not mud.mud.readings_at:
            return mud
        along_riser = _SHARES_OF_RISER[:, None] * self.bop_depth
        return Downhole(mud.mud, mud.model, mud.choice, temperatures.at("still", along_riser).mean(axis=0))

    @cached_property
    def margin(self) -> Array:
        if self.kick.margin is not None:
            return np.atleast_1d(self.kick.margin)
        return np.asarray(CHOKE_OPERATOR_MARGIN + self.annular_loss + self.choke_line_loss)

    # The well as the physics takes it.

    def profile(self, *, whole: bool = False) -> WellProfile:
        """Its fields have one row if they are the same at every point. With `whole`, the casing has close nodes too."""
        circuit = self.slow.circuit
        window = self.slow.window
        others = circuit.md
        if whole:
            top_of_window = window.md[window.exposed.any(axis=1)].min(initial=np.max(circuit.hole_depth))
            others = join(others, np.arange(0.0, top_of_window, _CASED_SPACING)[:, None])
        fracture = np.where(window.exposed, or_default(window.fracture, np.inf), np.inf)
        md = np.clip(join(window.md, others), 0.0, circuit.hole_depth)
        order = md.argsort(axis=0, kind="stable")
        md = take_rows(md, order)
        fracture = take_rows(join(fracture, np.full(others.shape, np.inf)), order)
        probes = Probes(circuit, md)

        def summed(by_cell: Array) -> Array:
            above = np.cumsum(by_cell, axis=0) - by_cell
            return np.asarray(take_rows(above, probes.cell) + probes.share * take_rows(by_cell, probes.cell))

        fields = WellProfile(
            md=md,
            tvd=probes.tvd,
            head=self.slow.static_column.at(probes),
            temperature=self._gas_temperature(md),
            is_open=take_rows(join(window.exposed, np.zeros(others.shape, dtype=bool)), order),
            fracture=G * fracture * np.maximum(probes.tvd, 1e-9),
            annulus_volume=summed(self._return_volumes()),
            hole_volume=summed(circle(circuit.hole) * circuit.length),
            string_volume=summed(circuit.volumes.bore),
            friction=summed(self._loss_by_cell),
        )
        return WellProfile(*(field.T for field in fields))

    def _return_volumes(self) -> Array:
        """Those of the annulus, with the choke line in place of the riser."""
        circuit = self.slow.circuit
        line = self.case.well.choke_line
        if line is None or self.case.well.riser_depth is None:
            return circuit.volumes.annulus
        in_line = circle(line.id) * self.choke_line_length * circuit.length / self.bop_depth
        return np.where(circuit.above(self.bop_depth), in_line, circuit.volumes.annulus)

    @property
    def has_one_temperature(self) -> bool:
        """Whether the gas is taken at the bottom's temperature throughout, which is the safe side."""
        well = self.case.well
        if well.geothermal:
            return not np.all(self.case.flow_rate > 0)
        return not well.temperature

    @property
    def bottom_temperature(self) -> Array:
        """That of the rock, or of still mud."""
        temperatures = self.slow.contents.temperatures
        if temperatures is None:
            return np.asarray(_SURFACE_TEMPERATURE + _GEOTHERMAL_GRADIENT * self.bit_tvd)
        return np.asarray(temperatures.at("still", np.atleast_2d(self.case.bit_depth))[0])

    def _gas_temperature(self, md: Array) -> Array:
        """Under `geothermal` it is that of the annulus while drilling. The rock's would shrink the bubble too much."""
        if self.has_one_temperature:
            return np.asarray(self.bottom_temperature + np.zeros(md.shape))
        temperatures = self.slow.contents.temperatures
        if self.case.well.geothermal:
            temperatures = (self._circulating or SteadyFlow(self.case, self.slow.choice)).contents.temperatures
        assert temperatures is not None
        return temperatures.at("annulus", md)

    # The results, which take the bit to be on bottom.

    @cached_property
    def _open_hole(self) -> WellProfile:
        return self.profile()

    def _for_each_point(self, function: Callable[..., Sequence[Array]], *numbers: Num) -> list[Array]:
        with np.errstate(all="ignore"):
            parts = [function(well, *columns) for well, columns in in_pieces(self._open_hole, numbers)]
        return [np.concatenate(values) for values in zip(*parts, strict=True)]

    @cached_property
    def drilled(self) -> KickTolerance:
        return KickTolerance(*self._for_each_point(drilled_tolerance, self.sidpp, self.margin))

    @cached_property
    def swabbed(self) -> Array:
        """The lesser of those in the drilling mud and in any `trip_mud`."""
        case = self.case
        name = case.operation.trip_mud
        if name is None or name == case.mud_name:
            return self._swabbed_in_own_mud()
        tripped = case.replace(operation=case.operation.replace(mud=name))
        in_trip_mud = ShutIn(tripped, fluid_choice(tripped, name))._swabbed_in_own_mud()
        return np.asarray(np.minimum(self._swabbed_in_own_mud(), in_trip_mud))

    def _swabbed_in_own_mud(self) -> Array:
        """A swabbed kick has no intensity. It has an SIDPP only if the mud is lighter than the pore pressure."""
        pore_pressure = G * pore_density(self.case.well, self.bit_tvd) * self.bit_tvd
        sidpp = np.fmax(pore_pressure - self.head, 0.0)
        return self._for_each_point(lambda *given: [swabbed_tolerance(*given)], sidpp, self.margin)[0]

    @cached_property
    def by_hand(self) -> HandWorking:
        return HandWorking(*self._for_each_point(hand_tolerance, self.sidpp, self.margin, self.kick.gas_density))

    @property
    def maasp(self) -> Array:
        return np.asarray(self._open_hole.strength.min(axis=1))

    @property
    def maasp_depth(self) -> Array:
        return self._for_each_point(lambda well: [well.weakest_depth[:, 0]])[0]


def in_pieces(well: WellProfile, numbers: Sequence[Num]) -> Iterator[tuple[WellProfile, list[Array]]]:
    """The points of a batch, a few at a time: their profile, and each of some numbers as (point, 1)."""
    count = max(*(len(field) for field in well), *(np.size(number) for number in numbers))
    nodes = well.md.shape[1]
    well = WellProfile(*(np.broadcast_to(field, (count, nodes)) for field in well))
    columns = [np.broadcast_to(number, count)[:, None] for number in numbers]
    size = max(_NODES_AT_ONCE // nodes, 1)
    for first in range(0, count, size):
        points = slice(first, first + size)
        yield well.of_points(points), [column[points] for column in columns]


KICK_RESULTS: dict[str, Callable[[ShutIn], Array]] = {
    "kick.tolerance": lambda well: well.drilled.volume,
    "kick.swab_tolerance": lambda well: well.swabbed,
    "kick.hand_tolerance": lambda well: well.by_hand.tolerance,
    "kick.maasp": lambda well: well.maasp,
}


def shut_in_as_stated(start: SteadyFlow) -> ShutIn:
    """That of a solved case, with the bit at its stated depth. It is made once."""
    if ShutIn not in start.activities:
        start.activities[ShutIn] = ShutIn(start.case, start.choice, start)
    shut_in: ShutIn = start.activities[ShutIn]
    return shut_in


def shut_in_on_bottom(start: SteadyFlow) -> ShutIn:
    """The same with the bit on bottom, which is where a kick tolerance has it."""
    case = start.case
    if case.operation.bit_depth is None:
        return shut_in_as_stated(start)
    if shut_in_on_bottom not in start.activities:
        start.activities[shut_in_on_bottom] = ShutIn(with_bit_on_bottom(case), start.choice)
    shut_in: ShutIn = start.activities[shut_in_on_bottom]
    return shut_in


def with_bit_on_bottom(case: Case) -> Case:
    return case.replace(operation=case.operation.replace(bit_depth=None))
