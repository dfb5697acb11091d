"""The pressures in a circuit, given what fills it and what drives it. Each result has a value for each point."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from hydrospec._common import progress
from hydrospec._common.arrays import Array, Num, by_cell, or_default
from hydrospec.physics.constants import G
from hydrospec.physics.numerics.roots import bracketed
from hydrospec.scenario.choice import invalid
from hydrospec.solver.circuit import Circuit, only
from hydrospec.solver.column import PressureColumn
from hydrospec.solver.contents import Contents, GivenTemperatures, displaced
from hydrospec.solver.cuttings import Cleaning
from hydrospec.solver.drive import Drive, Pressure, Rate
from hydrospec.solver.flows import Walk
from hydrospec.solver.surface import surface_losses
from hydrospec.solver.walk import mud_above, side_flows, walk
from hydrospec.solver.window import Margin, Window

_MAX_PASSES = 40
_PRESSURE_TOLERANCE = 2e4
_TEMPERATURE_TOLERANCE = 0.02
"""The solution has converged when a pass changes no cell's pressure and temperature by more than these, in Pa and K.

They can be this loose because a mud's density changes by only about 5 parts in 100,000 for each bar.
"""
_SHARE_OF_SPP = 1e-3
"""In the string, the pressure may change by this share of the standpipe pressure more, since it bears on no ECD."""
_STATIC_PASSES = 3
"""How many times the density of a compressible mud at rest is found again from the pressure that it gives."""
_MIN_RATE = 1e-9
_MAX_RATE = 3.0
"""The flow that a given pressure drives is looked for between these rates, in m3/s."""

ABOVE_FLOOR = 1
NO_FLUID = 2
UNCONVERGED = 3
FAILURES = {
    ABOVE_FLOOR: "the bit is not below the rig floor, so there is no ECD; check the survey",
    NO_FLUID: "the readings give no valid fluid of the chosen rheology",
    UNCONVERGED: "the solution did not converge; if the method jumps between regimes, `unified` does not",
}
"""Why a point has no solution, by the code in `Solution.failure`."""


class _Conditions(NamedTuple):
    """The pressure and temperature of the mud in each cell, which set its density and its flow curve."""

    bore_pressure: Num = 0.0
    annulus_pressure: Num = 0.0
    bore_temperature: Num = 0.0
    annulus_temperature: Num = 0.0

    def differ_from(self, other: "_Conditions", bore_tolerance: Num) -> Array:
        """For each point, whether any cell differs by more than the tolerances."""
        return np.asarray(
            _exceeds(self.bore_pressure - other.bore_pressure, bore_tolerance)
            | _exceeds(self.annulus_pressure - other.annulus_pressure, _PRESSURE_TOLERANCE)
            | _exceeds(self.bore_temperature - other.bore_temperature, _TEMPERATURE_TOLERANCE)
            | _exceeds(self.annulus_temperature - other.annulus_temperature, _TEMPERATURE_TOLERANCE)
        )

    def updated(self, points: Array, other: "_Conditions") -> "_Conditions":
        """These conditions, with those of `other` at the chosen points."""
        return _Conditions(*(np.where(points, new, old) for old, new in zip(self, other, strict=True)))


def _exceeds(change: Num, tolerance: Num) -> Array:
    return np.asarray(np.atleast_2d(np.abs(change)).max(axis=0) > tolerance)


class Solution:
    """The pressures in a circuit. Its inputs must already have been checked. Most results are worked out on first use.

    A `seed` is the same well, solved on other cells. Its pressures are so close that one pass from them is enough.
    """

    walk: Walk
    spp: Array
    back_pressure: Num
    hydrostatic: Array
    losses_bit: Array
    losses_inside: Array
    losses_annulus: Array

    def __init__(self, circuit: Circuit, contents: Contents, drive: Drive, seed: "Solution | None" = None) -> None:
        progress.stop_if_asked()
        self.circuit = circuit
        self.contents = contents
        self.drive = drive
        with np.errstate(all="ignore"):
            self.flow_rate = np.atleast_1d(self._inflow())
            self.losses_surface, self.lines = surface_losses(circuit, contents, self.flow_rate)
            if seed is not None:
                bore_pressure = seed.string_column.at(circuit.middle)
                annulus_pressure = seed.column.at(circuit.middle)
                self._solve_once(self._conditions(bore_pressure, annulus_pressure))
            elif contents.varies:
                self._iterate()
            else:
                self._solve_once(_Conditions())  # This mud is the same under any conditions.
                self._reheat()

    def _inflow(self) -> Num:
        """The rate that is given, or that the given pressure drives. It is zero until the yield stress is overcome."""
        boundary = self.drive.boundary
        if not isinstance(boundary, Pressure):
            return boundary.flow_rate

        def excess_pressure(root_of_rate: Array) -> Array:
            trial = Solution(self.circuit, self.contents, self.drive._replace(boundary=Rate(root_of_rate**2)))
            return np.asarray(trial.spp - boundary.pressure)

        # The rates span nine orders of magnitude, so the search is made in their square root.
        rate = bracketed(excess_pressure, np.full(1, _MIN_RATE**0.5), np.full(1, _MAX_RATE**0.5), 1e-9) ** 2
        return np.where(rate <= 1.001 * _MIN_RATE, 0.0, rate)

    def _conditions(self, bore_pressure: Num, annulus_pressure: Num) -> _Conditions:
        """These pressures, with the latest temperatures."""
        temperatures = self.contents.temperatures
        if temperatures is None:
            return _Conditions(bore_pressure, annulus_pressure)
        middle = self.circuit.middle
        in_annulus = temperatures.at("annulus", middle)
        in_bore = in_annulus if isinstance(temperatures, GivenTemperatures) else temperatures.at("bore", middle)
        return _Conditions(bore_pressure, annulus_pressure, in_bore, in_annulus)

    def _reheat(self) -> None:
        """Take the temperatures that the last pass gives, if they depend on the flow."""
        if self.contents.reheat:
            temperatures = self.contents.reheat(self.circuit, self.drive, self.walk)
            self.contents = self.contents._replace(temperatures=temperatures)

    def _iterate(self) -> None:
        """Solve again and again, until the pressures and temperatures found are those that were assumed for the mud.

        A point that has converged keeps its assumed conditions while the others go on, so that it comes out the same in
        any batch. A point that never converges gets no standpipe pressure.
        """
        tvd = self.circuit.tvd
        hydrostatic = G * self.contents.muds[0].mud.density * (tvd[1:] + tvd[:-1]) / 2
        guessed = self._conditions(hydrostatic, hydrostatic)
        self._solve_once(guessed)
        found = self._found(guessed)
        self._carry_over_to(found)
        assumed = self._with_latest_pressures(found)
        for _ in range(_MAX_PASSES):
            self._solve_once(assumed)
            found = self._found(assumed)
            bore_tolerance: Num = _PRESSURE_TOLERANCE
            if not self.drive.reverse:
                bore_tolerance += _SHARE_OF_SPP * np.abs(self.spp)
            unconverged = found.differ_from(assumed, bore_tolerance)
            if not unconverged.any():
                return
            assumed = assumed.updated(unconverged, found)
        self.spp = np.where(unconverged, np.nan, self.spp)

    def _with_latest_pressures(self, conditions: _Conditions) -> _Conditions:
        return conditions._replace(bore_pressure=self.string_column.middles(), annulus_pressure=self.column.middles())

    def _found(self, assumed: _Conditions) -> _Conditions:
        """The conditions that the last pass gives."""
        found = self._with_latest_pressures(assumed)
        if not self.contents.reheat:
            return found
        self._reheat()
        return self._conditions(found.bore_pressure, found.annulus_pressure)

    def _carry_over_to(self, conditions: _Conditions) -> None:
        """Estimate what a pass under these conditions would give, without working out any friction.

        Denser mud moves more slowly, so each loss is taken to fall as the density rises. That is rough, but it only
        chooses the conditions of the next pass, and it spares most wells a whole pass.
        """
        last = self.walk
        in_bore = self.contents.density("bore", conditions.bore_pressure, conditions.bore_temperature)
        in_annulus = self.contents.density("annulus", conditions.annulus_pressure, conditions.annulus_temperature)
        in_annulus = displaced(self.circuit, in_annulus)
        bore_swell = np.where(np.greater(in_bore, 0), last.string_mud.density / in_bore, 1.0)
        annulus_swell = np.where(np.greater(in_annulus, 0), last.annulus_mud.density / in_annulus, 1.0)
        at_bit = mud_above(self.circuit, last.string_mud._replace(swell=bore_swell), self.circuit.bit_depth)
        self.walk = last._replace(
            string=last.string._replace(loss=last.string.loss * bore_swell),
            annulus=last.annulus._replace(loss=last.annulus.loss * annulus_swell),
            bit_loss=last.bit_loss * at_bit.swell,
            string_density=last.string_density / bore_swell,
            annulus_density=last.annulus_density / annulus_swell,
        )
        self._add_up()

    def _solve_once(self, conditions: _Conditions) -> None:
        """Walk the circuit with the mud under these conditions."""
        bore_mud = self.contents.state("bore", conditions.bore_pressure, conditions.bore_temperature)
        annulus_mud = self.contents.state("annulus", conditions.annulus_pressure, conditions.annulus_temperature)
        self.walk = walk(self.circuit, self.drive, bore_mud, annulus_mud, self.flow_rate)
        self._add_up()

    def _add_up(self) -> None:
        """The pressures that the walk gives."""
        circuit = self.circuit
        drive = self.drive
        self.losses_bit = self.walk.bit_loss
        self.losses_inside = self.walk.string.loss.sum(axis=0)
        self.losses_annulus = only(self.walk.annulus.loss, circuit.in_string).sum(axis=0)
        self.hydrostatic = self.head(self.walk.annulus_density)
        self.imbalance = self._imbalance()
        unchoked = self.losses_surface + self.losses_inside + self.losses_bit + self.losses_annulus + self.imbalance
        self.back_pressure = self._back_pressure(unchoked)
        self.spp = unchoked + self.back_pressure

        if drive.reverse:
            self.bhcp = self.hydrostatic + (self.spp - self.losses_annulus)
        else:
            self.bhcp = self.hydrostatic + (self.losses_annulus + self.back_pressure)
        self.ecd = self.bhcp / (G * circuit.bit_tvd)

    def _imbalance(self) -> Num:
        """The U-tube pressure: the head of the returns less that of the mud going in."""
        annulus_density = self.walk.annulus_density
        string_density = self.walk.string_density
        if not (by_cell(annulus_density) or by_cell(string_density)):
            return 0.0
        excess = only((annulus_density - string_density) * self.circuit.rise, self.circuit.driven).sum(axis=0)
        gravity = -G if self.drive.reverse else G
        return np.asarray(gravity * excess)

    def _back_pressure(self, unchoked_spp: Array) -> Num:
        choke = self.drive.choke
        if choke.target_ecd is not None:
            return self._back_pressure_for(choke.target_ecd, self._annulus_column(unchoked_spp, 0.0))
        flowing = or_default(choke.flowing, 0.0)
        if choke.static is None:
            return flowing
        return np.where(self.flow_rate > 0, flowing, choke.static)

    def head(self, density: Num) -> Array:
        """The head of the cells above the bit."""
        if not by_cell(density):
            return np.asarray(G * density * self.circuit.bit_tvd)
        return np.asarray(G * only(density * self.circuit.rise, self.circuit.in_string).sum(axis=0))

    def _back_pressure_for(self, target_ecd: Num, unchoked: PressureColumn) -> Num:
        """The back pressure that this column needs to reach the target, which is never negative."""
        depth = np.atleast_1d(or_default(self.drive.choke.target_depth, self.circuit.bit_depth))
        return np.asarray(np.maximum(target_ecd * G * self.circuit.tvd_at(depth) - unchoked.at(depth)[0], 0))

    @property
    def failure(self) -> Array:
        """A key of `FAILURES` for each point, or 0 where the point is solved."""
        below_floor = self.circuit.bit_tvd > 0
        solved = np.isfinite(self.spp + self.ecd) & below_floor
        if np.count_nonzero(solved) == solved.size:
            return np.zeros(solved.shape, dtype=int)
        invalid_at_surface = invalid(self.contents.muds[0].fit)
        invalid_downhole = np.isnan(np.atleast_2d(self.walk.annulus_mud.fluid.k)).any(axis=0)
        cause = np.where(invalid_at_surface | invalid_downhole, NO_FLUID, UNCONVERGED)
        cause = np.where(below_floor, cause, ABOVE_FLOOR)
        return np.where(solved, 0, cause)

    def _annulus_column(self, pump_pressure: Num, back_pressure: Num) -> PressureColumn:
        density = self.walk.annulus_density
        loss = self.walk.annulus.loss
        if self.drive.reverse:
            return PressureColumn(self.circuit, pump_pressure, density, -loss)
        return PressureColumn(self.circuit, back_pressure, density, loss)

    @property
    def column(self) -> PressureColumn:
        """The annulus while circulating."""
        return self._annulus_column(self.spp, self.back_pressure)

    @property
    def string_column(self) -> PressureColumn:
        """The bore of the string while circulating."""
        density = self.walk.string_density
        loss = self.walk.string.loss
        if self.drive.reverse:
            return PressureColumn(self.circuit, self.back_pressure + self.losses_surface, density, loss)
        return PressureColumn(self.circuit, self.spp - self.losses_surface, density, -loss)

    @cached_property
    def static_column(self) -> PressureColumn:
        """The annulus with the pumps off and the cuttings gone."""
        contents = self.contents
        if not any(mud.compressible for mud in contents.muds):
            return self._static_column_at(0.0, 0.0)
        temperature: Num = 0.0
        if contents.temperatures:
            temperature = contents.temperatures.at("still", self.circuit.middle)
        column = PressureColumn(self.circuit, 0.0, contents.muds[0].mud.density)
        for _ in range(_STATIC_PASSES):
            column = self._static_column_at(column.middles(), temperature)
        return column

    def _static_column_at(self, pressure: Num, temperature: Num) -> PressureColumn:
        """The still annulus, with the mud's density taken at this pressure and temperature."""
        circuit = self.circuit
        choke = self.drive.choke
        density = displaced(circuit, self.contents.density("annulus", pressure, temperature))
        if choke.target_ecd is None:
            back_pressure = or_default(choke.static, or_default(choke.flowing, 0.0))
        else:
            back_pressure = self._back_pressure_for(choke.target_ecd, PressureColumn(circuit, 0.0, density))
        return PressureColumn(circuit, back_pressure, density)

    @cached_property
    def window(self) -> Window:
        return Window(self.circuit)

    @cached_property
    def margins(self) -> dict[tuple[str, str], Margin]:
        """The least margins in the open hole, keyed by the curve, such as "pore", and "static" or "circulating"."""
        circulating = self.column
        margins = {
            ("pore", "static"): self.window.over_pore(self.static_column),
            ("pore", "circulating"): self.window.over_pore(circulating),
            ("fracture", "static"): self.window.under_fracture(self.static_column),
            ("fracture", "circulating"): self.window.under_fracture(circulating),
        }
        if self.window.collapse is not None:
            margins["collapse", "static"] = self.window.over_collapse(self.static_column)
            margins["collapse", "circulating"] = self.window.over_collapse(circulating)
        return margins

    def margin(self, side: str) -> Array:
        """The least margin over "pore" or "collapse", or under "fracture" pressure, with the pumps on or off."""
        return np.asarray(np.minimum(self.margins[side, "static"].margin, self.margins[side, "circulating"].margin))

    @cached_property
    def detail(self) -> "Solution":
        """This solution on fine cells. Sums need few cells, but the highest or lowest along the well needs many."""
        layout = self.circuit.layout
        if not layout.finer_steps:
            return self
        circuit = Circuit(layout._replace(steps=layout.finer_steps, finer_steps=()))
        return Solution(circuit, self.contents, self.drive._replace(boundary=Rate(self.flow_rate)), seed=self)

    @cached_property
    def cleaning(self) -> Cleaning | None:
        """The state of hole cleaning, or None unless rock is being drilled. Read it from `detail`, for fine cells."""
        if self.walk.returns is None:
            return None
        with np.errstate(all="ignore"):
            share = np.where(self.flow_rate > 0, self.walk.string_flow / self.flow_rate, 1.0)
        return Cleaning(self.circuit, self.drive, self.walk.returns, side_flows(self.circuit, self.drive), share)
