"""The density and flow curve of the mud in each cell, at that cell's temperature and pressure."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from hydrospec._common.arrays import Array, Num, interpolate, or_default
from hydrospec.physics.constants import CENTIPOISE, RATE_PER_RPM, STRESS_PER_DEGREE
from hydrospec.physics.density import Liquids, MudDensity
from hydrospec.physics.methods import Method
from hydrospec.physics.rheology import fits
from hydrospec.physics.rheology.fluid import Fluid
from hydrospec.scenario.choice import Choice, curve_of, fitted, liquids_of
from hydrospec.scenario.inputs.model import Model
from hydrospec.scenario.inputs.mud import Mud


class MudState(NamedTuple):
    """The mud in each cell of one side."""

    density: Num
    fluid: Fluid
    method: Method
    swell: Num | None = None
    """The mud's volume in the cell for each unit of volume at the pump. It is None if the mud is incompressible."""
    cells: Array | None = None
    """The cells that it fills, if it is one of the `parts` of a side."""
    parts: "tuple[MudState, ...]" = ()
    """If the side has several muds, a part for each method and rheology. `fluid` and `method` are then the first's."""

    def local(self, flow_rate: Array) -> Array:
        """The flow rate in each cell, given the rate at the pump."""
        if self.swell is None:
            return flow_rate
        return np.asarray(flow_rate * self.swell)


class Downhole:
    """One mud and its method. Without a `surface_temperature` it is everywhere as it is at the surface."""

    def __init__(self, mud: Mud, model: Model, choice: Choice, surface_temperature: Num | None = None) -> None:
        if mud.drag_reduction is not None:
            choice = choice._replace(method=choice.method._replace(drag_reduction=mud.drag_reduction))
        self.mud = mud
        self.model = model
        self.choice = choice
        self.reference_temperature = or_default(mud.reference_temperature, or_default(surface_temperature, np.nan))
        self.compressible = surface_temperature is not None and mud.base is not None
        self.varies = self.compressible or bool(mud.readings_at)
        """Whether its density or its flow curve depends on pressure and temperature."""
        self.curve = curve_of(mud, model)
        """The flow curve at the surface."""
        if mud.readings_at and surface_temperature is not None:
            self.curve = self.curve_at(surface_temperature, 0.0)
        self.fit = fitted(mud, model, choice, self.curve)

    @cached_property
    def liquids(self) -> Liquids:
        return liquids_of(self.mud)

    @property
    def plastic_viscosity(self) -> Num:
        """R600 − R300: as read if the mud has those readings, so that it does not depend on the model."""
        if self.curve.has(600) and self.curve.has(300):
            difference = self.curve.at(600) - self.curve.at(300)
        else:
            difference = self.fit.bore.stress(600 * RATE_PER_RPM) - self.fit.bore.stress(300 * RATE_PER_RPM)
        return difference / STRESS_PER_DEGREE * CENTIPOISE

    def curve_at(self, temperature: Num, pressure: Num) -> fits.FlowCurve:
        """The flow curve between the viscometer tests of `readings_at`.

        The logarithm of each reading is interpolated in pressure at each tested temperature, and then in temperature.
        """
        tests = sorted(self.mud.readings_at, key=lambda test: (test.temperature, test.pressure))
        temperatures = sorted({test.temperature for test in tests})
        readings: dict[float, Num] = {}
        for rpm in tests[0].readings:
            at_each_temperature = []
            for tested_temperature in temperatures:
                pressures = []
                logarithms = []
                for test in tests:
                    if test.temperature == tested_temperature:
                        pressures.append(test.pressure)
                        logarithms.append(np.log(test.readings[rpm] + 1e-9))  # A reading may be zero.
                at_each_temperature.append(interpolate(pressure, pressures, logarithms))
            readings[rpm] = np.asarray(np.exp(interpolate(temperature, temperatures, at_each_temperature)))
        return fits.from_readings(readings)

    @cached_property
    def _density(self) -> MudDensity:
        mud = self.mud
        assert mud.base is not None
        make_up = (mud.oil_fraction, mud.water_fraction, self.liquids)
        return MudDensity(mud.base, mud.density, self.reference_temperature, *make_up)

    def density_at(self, pressure: Num, temperature: Num) -> Num:
        if not self.compressible:
            return self.mud.density
        return self._density.at(np.maximum(pressure, 0.0), temperature)

    def state(self, side: str, pressure: Num, temperature: Num) -> MudState:
        """The mud in each cell of the "bore" or the "annulus"."""
        fit = self.fit
        if self.mud.readings_at:
            fit = fitted(self.mud, self.model, self.choice, self.curve_at(temperature, pressure))
        density = self.density_at(pressure, temperature)
        swell = self.mud.density / density if self.compressible else None
        return MudState(density, getattr(fit, side), self.choice.method, swell)
