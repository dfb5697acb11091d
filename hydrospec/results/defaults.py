"""The values that the scenario left to hydrospec."""

from collections.abc import Iterator

from hydrospec._common.arrays import Num, or_default
from hydrospec.activities.circulation import Circulation
from hydrospec.activities.setup import heating_of
from hydrospec.activities.trip.assumed import USUAL_RAMP_TIME, checks_usual_ramp
from hydrospec.activities.trip.top_speed import top_speed
from hydrospec.activities.well_control.shut_in import shut_in_on_bottom
from hydrospec.physics import density
from hydrospec.results.display import Display
from hydrospec.results.sources import forms_in_force
from hydrospec.scenario.choice import liquids_of
from hydrospec.scenario.inputs.case import Case
from hydrospec.scenario.inputs.faults import NozzleLost
from hydrospec.solver.contents import GivenTemperatures


def defaults(solution: Circulation, show: Display) -> list[str]:
    """A note for each."""
    case = solution.case
    notes = list(solution.choice.defaults)
    for effect, form in forms_in_force(solution).items():
        if getattr(case.model, effect) is None:
            notes.append(f"model.{effect}: {form}")
    inputs = _Inputs(case, show)
    notes += _equipment(solution, inputs)
    notes += _cuttings(solution, inputs)
    notes += _heads(solution, inputs)
    notes += _heat(solution, _Inputs(case, show, digits=3))
    notes += _string(case)
    notes += _trip(case, show)
    notes += _kick(solution, show)
    if case.operation.rpm and solution.drive.effects.rotation == "swirl":
        notes.append("`swirl` reads low against downhole gauges as rpm rises; `rotation: stirring` follows them")
    if solution.circuit.ports:
        notes.append("ports and washouts have a discharge coefficient of 0.95")
    for fault in solution.circuit.faults(NozzleLost):
        if fault.diameter is None:
            notes.append(f"faults.{fault.name}.diameter: 1 in")
    return notes


class _Inputs:
    """Words the default of any input of a case that is not written."""

    def __init__(self, case: Case, show: Display, digits: int = 4) -> None:
        self.case = case
        self.show = show
        self.digits = digits

    def default(self, path: str, kind: str = "number", value: Num | None = None, why: str = "") -> list[str]:
        """One note, or none if the input is written. Give `value` if the default is not the input's own."""
        group, *inner, key = path.split(".")
        owner = getattr(self.case, group)
        for name in inner:
            owner = getattr(owner, name)
        if key in owner.written:
            return []
        return [f"{path}: {self.show.text(or_default(value, getattr(owner, key)), kind, self.digits)}{why}"]


def _kick(solution: Circulation, show: Display) -> Iterator[str]:
    if not solution.case.has_kick_tolerance:
        return
    kick = solution.case.design_kick
    if "intensity" not in kick.written:
        yield f"kick.intensity: {show.text(kick.intensity, 'density', 2)}"
    if "over" not in kick.written:
        yield f"kick.over: {kick.over}"
    pump = solution.case.pump
    if kick.spm is None and kick.flow_rate is None and pump.displacement is not None:
        yield f"kick.spm: {show.text(pump.middle_slow_rate, 'spm')}, the middle one of `pump.slow_rates`"
    if kick.margin is None:
        margin = show.text(shut_in_on_bottom(solution).margin, "pressure", 3)
        yield f"kick.margin: {margin} at the bottom, for the choke operator and the friction at the kill rate"


def _equipment(solution: Circulation, inputs: _Inputs) -> Iterator[str]:
    case = solution.case
    if case.surface is None:
        yield "surface: no surface equipment is given, so no surface loss is counted"
    if not case.well.survey:
        yield "well.survey: none, so the well is vertical"
    if case.has_bit:
        yield from inputs.default("bit.discharge_coefficient")
        yield from inputs.default("bit.diameter", "diameter", solution.circuit.bit_diameter)
    yield from inputs.default("pump.volumetric_efficiency")
    yield from inputs.default("pump.mechanical_efficiency")
    if case.operation.spm is not None:
        yield from inputs.default("pump.cylinders")


def _cuttings(solution: Circulation, inputs: _Inputs) -> Iterator[str]:
    operation = solution.case.operation
    effects = solution.drive.effects
    if operation.rop is None:
        return
    yield from inputs.default("cuttings.size", "diameter")
    yield from inputs.default("cuttings.density", "density", effects.rock_density)
    yield from inputs.default("cuttings.max_concentration")
    if effects.cleaning == "practice" and operation.rpm is None:
        yield "operation.rpm: none, so the hole is cleaned as if the string slides"


def _heads(solution: Circulation, inputs: _Inputs) -> Iterator[str]:
    """What sets the static pressure: the sea, the choke, and the mud's density downhole."""
    case = solution.case
    mud = case.mud
    if case.well.riserless or case.has_riser_margin:
        yield from inputs.default("well.seawater_density", "density")
        yield from inputs.default("well.air_gap", "length")
    if case.operation.back_pressure is not None:
        yield from inputs.default("operation.static_back_pressure", "pressure", case.operation.back_pressure)
    if solution.downhole.compressible and mud.base:
        liquids = liquids_of(mud)
        oil, water = density.default_fractions(mud.base, mud.density, mud.oil_fraction, mud.water_fraction, liquids)
        yield from inputs.default("mud.reference_temperature", "temperature", solution.downhole.reference_temperature)
        yield from inputs.default("mud.oil_fraction", value=oil)
        yield from inputs.default("mud.water_fraction", value=water)


def _heat(solution: Circulation, inputs: _Inputs) -> Iterator[str]:
    """What bears on the circulating temperatures. Nothing does unless they are worked out, and the mud moves."""
    if isinstance(solution.contents.temperatures, GivenTemperatures | None):
        return
    case = solution.case
    heat = case.model.heat
    heating = heating_of(case)
    make_up = ", from its make-up" if case.mud.base else ", as a water-based mud"
    yield from inputs.default("operation.inlet_temperature", "temperature", heating.inlet, ", the top of `geothermal`")
    yield from inputs.default("mud.heat_capacity", "heat_capacity", heating.heat_capacity, make_up)
    if heat.pipe_coefficient is None or heat.wall_coefficient is None:
        yield from inputs.default("mud.conductivity", "conductivity", heating.conductivity, make_up)
        if case.operation.rpm is None:
            yield "operation.rpm: none, so the mud is not stirred; in laminar flow, turning warms the bottom"

    # A given wall coefficient stands for everything outside the annulus.
    if heat.wall_coefficient is not None:
        return
    if case.operation.circulation_time is None:
        yield f"operation.circulation_time: {heating.time / 3600:g} h"
    yield from inputs.default("model.heat.rock_conductivity", "conductivity")
    yield from inputs.default("model.heat.rock_diffusivity", "diffusivity")
    walls = {interval.type for interval in case.well.intervals}
    if "casing" in walls or "liner" in walls:
        yield from inputs.default("model.heat.cement_conductivity", "conductivity", why=", behind all casing")
    if "riser" in walls or case.well.water_depth is not None:
        yield from inputs.default("model.heat.sea_current", "velocity", why=", past bare steel")


def _trip(case: Case, show: Display) -> Iterator[str]:
    if case.operation.trip_speed is not None and case.operation.max_trip_speed is None:
        moved = "casing" if case.runs_casing else "pipe"
        speed = show.text(top_speed(case), "velocity", 4)
        yield f"operation.max_trip_speed: {speed}, the rig's top speed for {moved}"
    if checks_usual_ramp(case):
        yield f"operation.ramp_time: {USUAL_RAMP_TIME:g} s to start and to stop, which is checked beside steady flow"


def _string(case: Case) -> Iterator[str]:
    for part in case.string:
        if part.at_flow_rate is not None and "flow_exponent" not in part.written:
            yield f"string.{part.name}.flow_exponent: 2"
        if part.pressure_drop is not None and part.at_flow_rate is None:
            yield f"string.{part.name}: no at_flow_rate, so its drop is the same at any flow but a slow rate"
        if part.type == "drill-pipe" and part.tool_joint is None and case.hydrospec != "1":
            yield f"string.{part.name}: no tool_joint, so its losses read low; `tool_joint: usual` adds them"
        if part.id is None:
            yield f"string.{part.name}: no id, so its bore is left out of the volumes"
