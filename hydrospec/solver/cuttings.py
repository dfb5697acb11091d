"""The rock that the returns carry, and the flow that would clean the hole."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from hydrospec._common.arrays import Array, Num, or_default
from hydrospec.physics import cleaning, cuttings
from hydrospec.scenario.inputs.faults import LostCirculation
from hydrospec.solver.circuit import Circuit, circle, only
from hydrospec.solver.drive import Drive
from hydrospec.solver.losses import spin
from hydrospec.solver.mud import MudState

_STALLED = 1e-9
"""The share of the flow under which the returns count as lost."""


class Returns(NamedTuple):
    """The side that the mud returns by: the annulus, or in reverse the bore, whose `inner` is zero."""

    outer: Array
    inner: Num
    area: Array
    cells: Array
    mud: MudState
    velocity: Array
    solids: Array
    """The volume of rock that passes each cell in a second."""
    slip: Array
    """How fast a cutting sinks through the mud of each cell."""
    suspension: cuttings.Suspension


def solids_rate(circuit: Circuit, drive: Drive) -> Num:
    """The volume of rock drilled in a second, by the bit and any reamer."""
    diameter = circuit.bit_diameter
    if any(part.type == "reamer" for part in circuit.string):
        for interval in circuit.well.intervals:
            if interval.type == "open-hole":
                diameter = np.maximum(diameter, interval.gauge)
    return or_default(drive.rop, 0.0) * circle(diameter)


def returns_of(
    circuit: Circuit, drive: Drive, mud: MudState, velocity: Array, string_flow: Array, annulus_flow: Array
) -> Returns:
    """The side that the mud returns by, and the rock that it carries. No rock is drilled with the pumps off."""
    cells = circuit.filled if drive.reverse else circuit.annulus
    pumps_on = string_flow[:1] > 0
    solids = only(solids_rate(circuit, drive) * pumps_on, cells)
    if circuit.faults(LostCirculation):
        # No rock rises past a total loss, so a cell has rock only if no cell at or below it has stalled.
        stalled = only(annulus_flow <= _STALLED * string_flow, cells & (string_flow > 0))
        stalled_below = np.cumsum(stalled[::-1], axis=0)[::-1]
        solids = solids * (stalled_below == 0)
    solids = only(solids, circuit.driven)

    inner: Num
    if drive.reverse:
        outer, inner, area = circuit.bore, 0.0, circuit.bore_area
    else:
        outer, inner, area = circuit.hole, circuit.od, circuit.annulus_area
    rock_density = drive.effects.rock_density
    slip = cuttings.slip_velocity(mud.fluid, mud.density, drive.rock.size, rock_density, velocity, outer, inner)
    if _is_swept(circuit, drive):
        slip = np.minimum(slip, cleaning.SWEPT_SLIP * velocity)
    suspension = cuttings.suspension(slip, velocity, outer, inner, solids)
    return Returns(outer, inner, area, cells, mud, velocity, solids, slip, suspension)


def _is_swept(circuit: Circuit, drive: Drive) -> bool:
    """Whether the hole is taken to be kept clear by viscous sweeps, as a riserless one is unless it says."""
    if drive.sweeps is not None:
        return drive.sweeps
    return circuit.well.riserless and drive.effects.cleaning == "practice" and not drive.reverse


def loaded_density(drive: Drive, returns: Returns, density: Num) -> Array:
    """The density of the returns with the cuttings that they carry."""
    return np.asarray(density + returns.suspension.concentration * (drive.effects.rock_density - density))


class Cleaning:
    """The cuttings in each cell, and the flow that would clean it. The slower results are worked out on first use."""

    def __init__(self, circuit: Circuit, drive: Drive, returns: Returns, gain: Num, share: Array) -> None:
        self.circuit = circuit
        self.drive = drive
        self.returns = returns
        self.gain = gain
        """The flow that each cell gains from the booster, less any that is lost to the formation."""
        self.share = share
        """The share of the pump's flow that passes each cell. It is under 1 below a port."""
        self.by_practice = drive.effects.cleaning == "practice"
        self.slip = returns.slip
        self.ratio, self.concentration = returns.suspension

    @property
    def needs_sweeps(self) -> Array:
        """The cells whose figures count on sweeps, because the mud alone is too slow and thin."""
        slip_is_capped = self.slip >= cleaning.SWEPT_SLIP * self.returns.velocity
        return np.asarray(slip_is_capped & (self.returns.solids > 0) & _is_swept(self.circuit, self.drive))

    @property
    def cannot_lift(self) -> Array:
        """The cells where a cutting sinks faster than the mud rises."""
        return np.asarray((self.ratio == 0) & (self.returns.solids > 0) & (self.returns.velocity > 0))

    @cached_property
    @np.errstate(all="ignore")
    def bed(self) -> Array:
        """The share of the area that a bed covers."""
        returns = self.returns
        inclination = self.circuit.inclination
        if self.by_practice:
            return cleaning.bed(
                returns.velocity, self._practice_velocity, inclination, returns.solids, spin(self.drive)
            )
        return cuttings.larsen_bed(
            returns.mud.fluid,
            returns.mud.density,
            self.drive.rock.size,
            returns.velocity,
            returns.outer,
            returns.inner,
            inclination,
            returns.solids,
            spin(self.drive),
        )

    @property
    def total(self) -> Array:
        """The share of the volume that is rock, with the bed included."""
        return cuttings.rock_share(self.concentration, self.bed)

    @cached_property
    @np.errstate(all="ignore")
    def velocity(self) -> Array:
        """The minimum annular velocity for hole cleaning."""
        if not self.by_practice:
            return self._larsen_velocity
        lifting = cleaning.lifting_velocity(
            self.returns.mud.fluid,
            self.returns.mud.density,
            self.drive.rock.size,
            self.drive.effects.rock_density,
            self.returns.outer,
            self.returns.inner,
            solids_rate(self.circuit, self.drive),
            self.drive.rock.max_concentration,
            _is_swept(self.circuit, self.drive),
        )
        return np.asarray(np.maximum(lifting, self._practice_velocity))

    @property
    def flow_rate(self) -> Array:
        """The minimum pump rate for hole cleaning."""
        return self._pump_rate(self.velocity)

    @property
    def bed_free_flow_rate(self) -> Array:
        """The minimum pump rate that leaves no bed at all."""
        return self._pump_rate(np.maximum(self._larsen_velocity, self.velocity))

    @np.errstate(all="ignore")
    def _pump_rate(self, velocity: Array) -> Array:
        """The pump rate that gives each cell this velocity."""
        wanted = velocity * self.returns.area / or_default(self.returns.mud.swell, 1.0) - self.gain
        return np.asarray(np.maximum(wanted, 0) / self.share)

    @cached_property
    def _practice_velocity(self) -> Array:
        """A washout is the same rock with slower mud past it, so it asks for the velocity of the hole in gauge."""
        solids = solids_rate(self.circuit, self.drive)
        gauge = self.circuit.of_intervals([interval.gauge for interval in self.circuit.well.intervals])
        diameter = self.returns.outer if self.drive.reverse else np.minimum(self.returns.outer, gauge)
        return cleaning.practice_velocity(
            self.returns.mud.density, diameter, self.circuit.inclination, solids, spin(self.drive)
        )

    @cached_property
    @np.errstate(all="ignore")
    def _larsen_velocity(self) -> Array:
        return cuttings.cleaning_velocity(
            self.returns.mud.fluid,
            self.returns.mud.density,
            self.drive.rock.size,
            self.drive.effects.rock_density,
            self.returns.outer,
            self.returns.inner,
            self.circuit.inclination,
            solids_rate(self.circuit, self.drive),
            self.drive.rock.max_concentration,
            spin(self.drive),
            most_slip=cleaning.SWEPT_SLIP if self.drive.sweeps and not self.by_practice else None,
        )
