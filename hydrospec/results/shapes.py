"""The parts of a case's result other than its quantities. A number's `Quantity` gives its kind and its column title."""

from typing import Annotated

from hydrospec._common.containers import Fields, Listing
from hydrospec.quantities import KICK_TOLERANCES, Quantity


class Amounts(Fields):
    """Numbers of one kind, by their cause."""

    def __getattr__(self, key: str) -> float:
        value: float = super().__getattr__(key)  # type: ignore[misc]
        return value


class Parameters(Fields):
    """The constants of a fitted fluid. It has only those of its rheology."""

    viscosity: Annotated[float, Quantity("viscosity", "viscosity")]
    pv: Annotated[float, Quantity("viscosity", "PV")]
    yp: Annotated[float, Quantity("stress", "YP")]
    yield_stress: Annotated[float, Quantity("stress", "yield stress")]
    k: Annotated[float, Quantity("consistency", "k")]
    n: Annotated[float, Quantity("number", "n")]


class ModelUsed(Fields):
    """The rheology and the method that were used.

    It also has each part of the method that is in force, under its key in the scenario's `model`.
    """

    rheology: Annotated[str, Quantity("", "Rheology")]
    fit: Annotated[str | None, Quantity("", "Fit")]
    method: Annotated[str, Quantity("", "Method")]
    source: str
    """Where the method is published."""
    parameters: Parameters
    annulus_parameters: Parameters
    """Only where the annulus has a fit of its own."""


class SectionCuttings(Fields):
    """The worst figures of hole cleaning along a section."""

    slip_velocity: Annotated[float, Quantity("velocity", "Slip")]
    """How fast the cuttings sink through the mud."""
    transport_ratio: Annotated[float, Quantity("number", "Transport ratio")]
    concentration: Annotated[float, Quantity("number", "Concentration", fraction=True)]
    bed: Annotated[float, Quantity("number", "Bed", fraction=True)]
    """The share of the annulus that the cuttings bed fills."""
    total: Annotated[float, Quantity("number", "With the bed", fraction=True)]
    min_velocity: Annotated[float, Quantity("velocity", "Min velocity")]
    min_flow_rate: Annotated[float, Quantity("flow_rate", "Min flow rate")]


class FlowSection(Fields):
    """A part of the circuit. The fields from `component` on are only in the string and the annulus."""

    name: Annotated[str, Quantity("", "Section")]
    side: Annotated[str, Quantity("", "Side")]
    """One of surface, string, bit and annulus."""
    top: Annotated[float, Quantity("length", "Top")]
    """A measured depth, as is `bottom`."""
    bottom: Annotated[float, Quantity("length", "Bottom")]
    flow_rate: Annotated[float, Quantity("flow_rate", "Flow")]
    velocity: Annotated[float | None, Quantity("velocity", "Velocity")]
    critical_velocity: Annotated[float | None, Quantity("velocity", "Critical")]
    """The velocity at which the flow stops being laminar."""
    reynolds: Annotated[float | None, Quantity("number", "Reynolds")]
    regime: Annotated[str | None, Quantity("", "Regime")]
    loss: Annotated[float, Quantity("pressure", "Loss")]
    component: str
    """The name of the part of the string."""
    interval: str | None
    """In the annulus, the name of the casing or hole round it."""
    outer_diameter: Annotated[float | None, Quantity("diameter", "Outer diameter")]
    inner_diameter: Annotated[float | None, Quantity("diameter", "Inner diameter")]
    density: Annotated[float, Quantity("density", "Density")]
    loss_parts: Amounts
    """The pressures that add up to `loss`, by their cause."""
    cuttings: SectionCuttings
    """Only on the side of the returns, with `operation.rop`."""


class ProfilePoint(Fields):
    """The annulus at one depth. It has temperatures only if the well does."""

    md: Annotated[float, Quantity("length", "Depth")]
    tvd: Annotated[float, Quantity("length", "TVD")]
    pressure: Annotated[float, Quantity("pressure", "Pressure")]
    esd: Annotated[float | None, Quantity("density", "ESD")]
    ecd: Annotated[float | None, Quantity("density", "ECD")]
    temperature: Annotated[float, Quantity("temperature", "Temperature")]
    string_temperature: Annotated[float | None, Quantity("temperature", "In the string")]
    """The temperature of the mud there. Only a well with `geothermal` has it."""


class Shoe(ProfilePoint):
    """The annulus at the shoe of a casing or a liner."""

    name: Annotated[str, Quantity("", "Shoe")]
    expected_error: Annotated[float, Quantity("density", "ECD uncertainty")]
    """Of its ECD, either way."""
    liner_top: bool
    """Whether the casing is described only down to the liner that hangs in it, so that this is not its real shoe."""


class PortFlow(Fields):
    """Flow that leaves the string above the bit."""

    name: Annotated[str, Quantity("", "Port")]
    md: Annotated[float, Quantity("length", "Depth")]
    flow_rate: Annotated[float, Quantity("flow_rate", "Flow")]
    pressure_drop: Annotated[float, Quantity("pressure", "Drop")]


class SlowRate(Fields):
    """A slow circulating rate, on one pump."""

    spm: Annotated[float, Quantity("spm", "Pump speed")]
    flow_rate: Annotated[float, Quantity("flow_rate", "Flow")]
    spp: Annotated[float, Quantity("pressure", "SPP")]


class FormationMargin(Fields):
    """The least margin to pore, collapse or fracture pressure, with the bit at the stated depth."""

    against: Annotated[str, Quantity("", "Against")]
    """One of pore, collapse and fracture."""
    state: Annotated[str, Quantity("", "State")]
    """Either static or circulating."""
    margin: Annotated[float, Quantity("density", "Min margin")]
    md: Annotated[float, Quantity("length", "At depth")]
    tvd: Annotated[float, Quantity("length", "TVD")]


class Measurements(Fields):
    """What the gauges read, and the prediction's error in percent of each. It has only those that were given."""

    spp: Annotated[float, Quantity("pressure", "Measured")]
    spp_error: Annotated[float, Quantity("%", "Error")]
    ecd: Annotated[float, Quantity("density", "Measured")]
    ecd_error: Annotated[float, Quantity("%", "Error")]
    temperature: Annotated[float, Quantity("temperature", "Measured")]
    temperature_error: Annotated[float, Quantity("temperature", "Error")]
    """In degrees, since a percentage would depend on the scale."""


class Moment(Fields):
    """When and where a limit is at its worst."""

    activity: str
    """The name of the activity, such as drill, trip-ramp, pump or kick."""
    bit_depth: Annotated[float, Quantity("length", "Bit depth")]
    time: Annotated[float, Quantity("time", "Time")]
    """Since the start of the schedule. Only a schedule has it."""
    stage: str
    """While a schedule is pumped: the stage, such as "the displacement"."""
    pumped: Annotated[float, Quantity("volume", "Pumped in the stage")]
    md: Annotated[float | None, Quantity("length", "Depth")]
    """Of the worst place. A result that has no place, such as the standpipe pressure, has none."""
    tvd: Annotated[float | None, Quantity("length", "TVD")]
    formation: str | None
    """The name of the one of `well.formations` that the place lies in."""
    emw: Annotated[float, Quantity("density", "Equivalent mud weight")]
    """At that place. Only a margin to pore, collapse or fracture pressure has it, and the next two."""
    gradient: Annotated[float, Quantity("density", "The formation's pressure")]
    allowed: Annotated[float, Quantity("density", "Allowed")]
    """The formation's pressure, with the margin that the limit asks for."""
    pumps_off: bool
    """Whether it is in the still mud of a connection. Only a margin that has `emw` has it."""
    leak_off: bool
    """Whether `gradient` is a shoe's leak-off, and not the fracture curve. Only a margin that has `emw` has it."""


class LimitResult(Fields):
    """A limit at its worst."""

    name: str
    """The path of the input that sets it, such as `limits.spp.max` or `pump.max_pressure`."""
    label: str
    """What it bounds, in words."""
    quantity: str
    """The name of the result that it bounds."""
    kind: str
    """The kind of its numbers, such as pressure. The result's `units` has the unit of each kind."""
    side: str
    """Either min or max."""
    limit: float
    """The bound, in the unit of `kind`."""
    value: float | None
    """The worst value, in the unit of `kind`."""
    margin: float | None
    """How far inside the bound the value is, in the unit of `kind`. It is negative on a breach."""
    passed: bool
    """Whether the limit is met."""
    at: Moment
    expected_error: float | None
    """The uncertainty of an ECD or a margin, either way, in the unit of `kind`. Only a case's own `limits` have it."""

    @property
    def unlimited(self) -> bool:
        """Whether it is a minimum on a kick tolerance that is met because gas may fill the open hole."""
        return self.quantity in KICK_TOLERANCES and self.passed and self.value is None


class VerdictCell(Fields):
    """One limit during one activity. It has either the worst value, or the reason why the limit does not apply."""

    name: str
    """The activity: steady, drill, trip, run-casing or pump."""
    value: float | None
    """The worst value, in the unit of the row's `kind`."""
    margin: float | None
    """How far inside the bound the value is, in the same unit. It is negative on a breach."""
    passed: bool | None
    """Whether the limit is met during this activity."""
    at: Moment | None
    reason: str | None
    """Why the limit does not apply. With a reason, the other fields are None."""


class VerdictRow(Fields):
    """One limit against every activity."""

    name: str
    """The path of the input that sets the limit."""
    quantity: str
    """The name of the result that it bounds."""
    kind: str
    """The kind of its numbers, such as pressure. The result's `units` has the unit of each kind."""
    side: str
    """Either min or max."""
    limit: float
    """The bound, in the unit of `kind`."""
    activities: Listing[VerdictCell]


class Shortcoming(Fields):
    """Something that a plan leaves unchecked, and that fails it."""

    name: str
    """The check that it fails, such as unused-limit."""
    message: str
    """What is missing."""
    remedy: str
    """What to do about it."""
    file: str | None
    """The file that it is in."""
    line: int | None
    """The line of that file, from 1."""


class UnitNames(Fields):
    """The unit of each kind of number, such as `pressure`."""

    def __getattr__(self, key: str) -> str:
        name: str = super().__getattr__(key)  # type: ignore[misc]
        return name
