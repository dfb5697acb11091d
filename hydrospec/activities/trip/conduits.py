"""From a circuit at rest to what the exact surge takes: the annulus, the hole below the bit and the bore."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from hydrospec._common.arrays import Array, Num, or_default, take_rows
from hydrospec.activities.steady_flow import SteadyFlow
from hydrospec.physics import annulus, equipment
from hydrospec.physics.density import MudDensity
from hydrospec.physics.rheology.fluid import Fluid
from hydrospec.physics.surge.compliance import hole_compliance, mud_compressibility, tube_compliance
from hydrospec.physics.surge.ducts import Ducts, effective_velocity
from hydrospec.physics.surge.links import Conduit
from hydrospec.physics.surge.transient import Conduits
from hydrospec.solver.circuit import circle, only
from hydrospec.solver.losses import bore_losses, square_joints
from hydrospec.solver.solution import Solution

_BANDS = 12
"""A mud whose flow curve varies down the well takes one for each of this many equal lengths of the hole."""
_USUAL_TEMPERATURE = 323.15
"""In K, for the mud's compressibility in a well that gives none."""


class _Stretches(NamedTuple):
    """The pipe in each cell as ducts of one size each. With tool joints, the rows of the bodies come before theirs."""

    diameter: Array
    length: Array
    local_loss: Num
    """The velocity heads that are lost at the shoulders of the joints, for each metre."""


class Paths:
    """The ways that the mud can go as the string of `still` moves.

    Friction takes the mud's density at the pump, and only a few flow curves, so that cells of one size are solved
    together.
    """

    def __init__(self, start: SteadyFlow, still: Solution) -> None:
        self.start = start
        self.still = still
        self.circuit = still.circuit
        self.method = start.downhole.choice.method
        self.density = start.case.mud.density

    def conduits(self, open_ended: bool) -> Conduits:
        """The string is taken as centred, which is the worst case."""
        bore = self._bore if open_ended else None
        return Conduits(self._annulus, self._below_the_bit, bore, self._drop_across_fittings)

    def effective_velocity(self, speed: Num, rate: Num) -> Array:
        """Beside the pipe's body. `rate` is the annulus's flow less what the closed string displaces."""
        circuit = self.circuit
        mean = (rate + circle(circuit.od) * speed) / circuit.annulus_area
        return only(effective_velocity(circuit.hole, circuit.od, mean, speed), circuit.annulus)

    @cached_property
    def _annulus(self) -> Conduit:
        circuit = self.circuit
        joints = circuit.joints
        length = only(circuit.length, circuit.annulus)
        pipe = _Stretches(circuit.od, length, 0.0)
        steel_area = circle(circuit.od)
        if joints:
            area_ratio = (circuit.hole**2 - joints.od**2) / (circuit.hole**2 - circuit.od**2)
            pipe = self._with_joints(circuit.od, joints.od, length, area_ratio, in_bore=False)
            steel_area = steel_area + joints.share * (circle(joints.od) - steel_area)

        correction = or_default(self.still.drive.effects.annular_correction, 1.0)
        fluid = self._fluid("annulus")
        ducts = Ducts(
            self.method, fluid, self.density, circuit.hole, pipe.diameter, pipe.length, pipe.local_loss, correction
        )
        area = np.where(length > 0, circle(circuit.hole) - steel_area, 1.0)
        compliance = self._hole_compliance * circle(circuit.hole) / area
        return self._conduit(ducts, length, area, compliance, steel_area)

    @cached_property
    def _below_the_bit(self) -> Conduit:
        circuit = self.circuit
        has_no_string = circuit.component >= len(circuit.string)
        length = only(circuit.length * has_no_string, circuit.walled)
        ducts = Ducts(self.method, self._fluid("bore"), self.density, circuit.hole, None, length)
        return self._conduit(ducts, length, circle(circuit.hole), self._hole_compliance, 0.0)

    @cached_property
    def _bore(self) -> Conduit:
        circuit = self.circuit
        joints = circuit.joints
        length = only(circuit.length, circuit.filled)
        # A tool with a rated pressure drop has no pipe friction, and is among the fittings.
        is_plain_pipe = circuit.of_components([float(not part.rated) for part in circuit.string], 0.0)
        pipe = _Stretches(circuit.bore, length * is_plain_pipe, 0.0)
        if joints:
            area_ratio = (joints.bore / circuit.bore) ** 2
            pipe = self._with_joints(circuit.bore, joints.bore, pipe.length, area_ratio, in_bore=True)

        fluid = self._fluid("bore")
        ducts = Ducts(self.method, fluid, self.density, pipe.diameter, None, pipe.length, pipe.local_loss)
        od = circuit.of_components([part.od for part in circuit.string], 2.0)
        return self._conduit(ducts, length, circuit.bore_area, tube_compliance(circuit.bore, od), -circuit.bore_area)

    def _with_joints(self, body: Array, joint: Array, length: Array, area_ratio: Array, *, in_bore: bool) -> _Stretches:
        """`body` and `joint` are diameters, and `area_ratio` is the flow area at a joint over that at the body."""
        joints = self.circuit.joints
        assert joints is not None
        narrowing = np.minimum(area_ratio, 1.0)
        heads_per_joint = annulus.joint_loss(2.0, 1 / narrowing, narrowing / np.maximum(area_ratio, 1.0))
        joints_in_cell = square_joints(self.circuit, self.still.drive, bore=in_bore)
        # The rounding makes cells of one size exactly alike, so that they are solved together.
        joints_per_metre = (joints_in_cell / np.maximum(self.circuit.length, 1e-9)).round(9)
        local_loss = heads_per_joint * joints_per_metre / (1 - joints.share)

        values = (body, joint, length * (1 - joints.share), length * joints.share, local_loss, 0.0)
        diameters, lengths, local_losses = np.split(np.array(np.broadcast_arrays(*values)), 3)
        return _Stretches(diameters, lengths, local_losses)

    def _fluid(self, side: str) -> Fluid:
        """The flow curve in each cell of the "annulus" or the "bore"."""
        start = self.start
        temperatures = self.still.contents.temperatures
        if not start.case.mud.readings_at or temperatures is None:
            fluid: Fluid = getattr(start.downhole.fit, side)
            return fluid

        hole_depth = self.circuit.hole_depth
        band_middles = (np.arange(_BANDS)[:, None] + 0.5) / _BANDS * hole_depth
        pressure = start.static_column.at(band_middles)
        by_band = start.downhole.state(side, pressure, temperatures.at("still", band_middles)).fluid
        band_of_cell = np.nan_to_num(np.minimum(self.circuit.middle / hole_depth * _BANDS, _BANDS - 1)).astype(int)
        constants = [take_rows(constant + np.zeros_like(band_middles), band_of_cell) for constant in by_band[1:]]
        return Fluid(by_band.rheology, *constants)

    def _drop_across_fittings(self, rate: Array) -> Array:
        """The drop across the nozzles and the tools."""
        circuit = self.circuit
        drop = np.zeros_like(rate)
        if circuit.bit is not None:
            drop = equipment.nozzle_drop(self.density, rate, circuit.bit_area, circuit.bit.discharge_coefficient)
        if any(part.rated for part in circuit.string):
            tools = bore_losses(circuit, self.still.drive, self.still.walk.string_mud, rate[None]).parts["tools"]
            drop = drop + only(tools, circuit.filled).sum(axis=0)
        return drop

    def _conduit(self, ducts: Ducts, length: Array, area: Num, wall_compliance: Num, swept_area: Num) -> Conduit:
        """A given `wave_speed` stands for the mud and the walls together."""
        wave_speed = self.start.case.operation.wave_speed
        if wave_speed is None:
            compressibility = self._mud_compressibility + wall_compliance
        else:
            compressibility = np.asarray(1 / (self.density * wave_speed**2))
        return Conduit(ducts, length, area, self.density, compressibility, swept_area)

    @cached_property
    def _hole_compliance(self) -> Array:
        is_cased: list[Num] = [float(interval.type != "open-hole") for interval in self.circuit.well.intervals]
        return hole_compliance(self.circuit.of_intervals(is_cased) > 0)

    @cached_property
    def _mud_compressibility(self) -> Array:
        """A mud that names no base is taken as water-based, which is the stiffest."""
        mud = self.start.case.mud
        temperatures = self.still.contents.temperatures
        temperature: Num = _USUAL_TEMPERATURE
        if temperatures is not None:
            temperature = temperatures.at("still", self.circuit.middle)
        reference = or_default(mud.reference_temperature, _USUAL_TEMPERATURE)
        make_up = (mud.oil_fraction, mud.water_fraction, self.start.downhole.liquids)
        density = MudDensity(mud.base or "water", mud.density, reference, *make_up)

        def density_at(pressure: Num) -> Array:
            return density.at(pressure, temperature)

        return mud_compressibility(density_at, np.maximum(self.still.static_column.middles(), 0.0))
