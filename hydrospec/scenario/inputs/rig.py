"""The pumps and the surface equipment, as a scenario describes them."""

import math
from collections.abc import Sequence
from typing import Annotated

import numpy as np

from hydrospec._common.arrays import Num, or_default
from hydrospec.scenario.inputs.compound import Measures
from hydrospec.scenario.inputs.fields import OneOf, Text
from hydrospec.scenario.inputs.groups import Items
from hydrospec.scenario.inputs.measure import Measure
from hydrospec.scenario.inputs.spec import Spec


class SurfaceLine(Spec):
    """A standpipe, hose, swivel or kelly."""

    REQUIRED = ("id", "length")
    name: Annotated[str | None, Text("A name for paths and reports.")] = None
    id: Annotated[Num, Measure("diameter", "Inside diameter.")] = math.nan
    length: Annotated[Num, Measure("length", "Length.")] = math.nan


class Surface(Spec):
    """The equipment between the standpipe gauge and the string."""

    FORMS = (("type",), ("lines",), ("loss", "at_flow_rate"))
    type: Annotated[str | None, OneOf("A standard set, from 1 (narrowest) to 4.", "1", "2", "3", "4")] = None
    lines: Annotated[Sequence[SurfaceLine], Items("Each line, in the order of flow.")] = ()
    loss: Annotated[Num | None, Measure("pressure", "A known loss.", least=0)] = None
    at_flow_rate: Annotated[
        Num | None, Measure("flow_rate", "With it, `loss` scales with the 1.8th power of the flow.")
    ] = None


class Liner(Spec):
    """A liner that the pumps can be fitted with."""

    REQUIRED = ("liner", "max_pressure")
    liner: Annotated[Num, Measure("diameter", "Its diameter.")] = math.nan
    max_pressure: Annotated[Num, Measure("pressure", "Its rated pressure.", usual=(1e5, 3e8))] = math.nan


class Pump(Spec):
    """The mud pumps. Each rating is a limit."""

    max_pressure: Annotated[Num | None, Measure("pressure", "Rated pressure.", usual=(1e5, 3e8))] = None
    max_power: Annotated[Num | None, Measure("power", "Rated input power, of all pumps together.")] = None
    max_flow_rate: Annotated[Num | None, Measure("flow_rate", "Greatest flow, of all pumps together.")] = None
    volumetric_efficiency: Annotated[Num, Measure("number", "Default: 1.", least=0.1, most=1)] = 1.0
    mechanical_efficiency: Annotated[Num, Measure("number", "Default: 1.", least=0.1, most=1)] = 1.0
    liner: Annotated[Num | None, Measure("diameter", "Liner diameter. It picks one of `liners`, and its rating.")] = (
        None
    )
    liners: Annotated[Sequence[Liner], Items("The liners that could be fitted, for `optimize` to choose from.")] = ()
    count: Annotated[Num, Measure("number", "How many pumps work together. Default: 1.", most=12, whole=True)] = 1.0
    slow_rates: Annotated[
        Sequence[float], Measures("spm", "The speeds of one pump for slow circulating rates. Default: 20, 30 and 40.")
    ] = (20 / 60, 30 / 60, 40 / 60)
    max_spm: Annotated[Num | None, Measure("spm", "The greatest speed of each pump.")] = None
    stroke: Annotated[Num | None, Measure("diameter", "Stroke length.")] = None
    cylinders: Annotated[Num, Measure("number", "Default: 3, a triplex.", most=12, whole=True)] = 3.0
    rod: Annotated[Num | None, Measure("diameter", "Rod diameter, for a double-acting pump only.")] = None

    @property
    def displacement(self) -> Num | None:
        """The volume delivered in one turn of the crank."""
        if self.liner is None or self.stroke is None:
            return None
        faces = self.liner**2 if self.rod is None else 2 * self.liner**2 - self.rod**2
        return math.pi / 4 * faces * self.stroke * self.cylinders * self.volumetric_efficiency

    @property
    def middle_slow_rate(self) -> float:
        """The speed at which a kick is circulated out, unless the plan gives another."""
        speeds = sorted(self.slow_rates) or [math.nan]
        return speeds[len(speeds) // 2]

    @property
    def pressure_rating(self) -> Num | None:
        """The lower of the pump's own rating and its liner's. It is NaN for a liner that is not listed."""
        if not self.liners or self.liner is None:
            return self.max_pressure
        rating: Num = np.nan
        for row in self.liners:
            rating = np.where(np.abs(row.liner - self.liner) < 6e-4, row.max_pressure, rating)
        lower = np.minimum(rating, or_default(self.max_pressure, np.inf))
        return lower if np.ndim(lower) else float(lower)

    @property
    def fastest_flow(self) -> Num | None:
        """With every pump at its greatest speed."""
        if self.max_spm is None or self.displacement is None:
            return None
        return self.count * self.max_spm * self.displacement

    def input_power(self, flow_rate: Num, pressure: Num) -> Num:
        return flow_rate * pressure / (self.volumetric_efficiency * self.mechanical_efficiency)
