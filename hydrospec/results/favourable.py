"""The inputs that make a plan look safer than it may be, when they are left out or are given a kind value.

Every key of a case is either in `FAVOURS`, or is known to lean neither way. A test sees to that, so a new key cannot
be added without deciding which it is.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from hydrospec.activities.base import Omission
from hydrospec.activities.limits import Limit
from hydrospec.activities.trip.conditions import uses_choke
from hydrospec.activities.trip.hanging import closed_by
from hydrospec.component_types import type_named
from hydrospec.errors import Where
from hydrospec.results.cold_mud import is_cold_at_top, lacks_reference_temperature
from hydrospec.scenario.inputs.case import Case
from hydrospec.scenario.text.nodes import Map
from hydrospec.scenario.trajectory import tvd_at
from hydrospec.solver.window import fracture_density

Test = Callable[[Case], object]

_BELOW_THE_SHOE = 0.01
"""In m: far enough for the fracture pressure to be that of the curve, and not that of the test."""
_SAME_DENSITY = 12.0
"""In kg/m3, or 0.1 ppg: how near a leak-off is read."""
_DEEPEST_FOR_A_JACK_UP = 150.0
"""In m of water."""


class Favour(NamedTuple):
    """One way in which the inputs may flatter a result. "Not checked" lists it if that result has a limit."""

    keys: tuple[str, ...]
    """The inputs that it turns on."""
    subject: str
    reason: str
    flatters: Callable[[Limit], bool]
    tests: tuple[Test, ...]
    """A case takes the favour if it meets all of these."""
    is_routine: bool = False
    """Whether most plans take it. It is then listed after the others."""

    @property
    def omission(self) -> Omission:
        return Omission(self.subject, self.reason)


def favours_taken(case: Case, limits: Sequence[Limit]) -> list[Omission]:
    omissions = []
    for favour in FAVOURS:
        if any(map(favour.flatters, limits)) and all(test(case) for test in favour.tests):
            omissions.append(favour.omission)
    return omissions


# Which limits a favour bears on.


def _on_anything(limit: Limit) -> bool:
    return True


def _on_ecd(limit: Limit) -> bool:
    return limit.bounds_the_ecd


def _on_rock(limit: Limit) -> bool:
    return limit.guards_formation or limit.bounds_the_ecd or limit.of_still_mud


def _on_pump_pressure(limit: Limit) -> bool:
    return limit.side == "max" and limit.quantity in ("spp", "pump_power")


def _on_any_loss(limit: Limit) -> bool:
    return _on_ecd(limit) or _on_pump_pressure(limit)


def _on_ecd_or_cleaning(limit: Limit) -> bool:
    return _on_rock(limit) or limit.quantity.startswith("cuttings.")


def _on_pump_power(limit: Limit) -> bool:
    return limit.side == "max" and limit.quantity == "pump_power"


def _on_pump_output(limit: Limit) -> bool:
    return limit.name == "pump.max_spm" or _on_pump_power(limit)


def _on_kick(limit: Limit) -> bool:
    return limit.of_kick


# What the case does.


def _drills(case: Case) -> bool:
    return case.operation.circulates and not case.runs_casing


def _trips_pipe(case: Case) -> bool:
    return case.operation.trip_speed is not None and not case.runs_casing


def _lacks(key: str) -> Test:
    """The test of whether a key such as `operation.rpm` is left to its default."""
    group, _, name = key.partition(".")
    return lambda case: name not in getattr(case, group).written


# What the case takes for granted.


def _has_flush_pipe(case: Case) -> bool:
    return any(part.type == "drill-pipe" and part.tool_joint is None for part in case.string)


def _has_washout(case: Case) -> bool:
    return any(wall.enlargement or wall.caliper for wall in case.well.intervals)


def _has_given_eccentricity(case: Case) -> bool:
    return not isinstance(case.operation.eccentricity, str) and bool(case.operation.eccentricity)


def _has_lowered_losses(case: Case) -> bool:
    model = case.model
    factors = (model.annular_correction, model.turbulent_correction)
    return model.regime == "laminar" or any(factor is not None and factor < 1 for factor in factors)


def _has_wider_window(case: Case) -> bool:
    shift = case.well.curve_shift
    return bool(shift.fracture > 0 or shift.pore < 0 or shift.collapse < 0)


def _has_weak_leak_off(case: Case) -> bool:
    well = case.well
    shoe = well.tested_shoe
    if shoe is None or shoe.leak_off is None:
        return False
    just_below = tvd_at(well, np.atleast_1d(shoe.bottom)) + _BELOW_THE_SHOE
    return bool(fracture_density(well, just_below) > shoe.leak_off + _SAME_DENSITY)


def _has_casing_through_deep_water(case: Case) -> bool:
    well = case.well
    is_deep = well.water_depth is not None and bool(well.water_depth > _DEEPEST_FOR_A_JACK_UP)
    return is_deep and well.riser_depth is None and not well.riserless


def _are_written_apart(places: Sequence[Where]) -> bool:
    """Whether some keys come from more than one mapping. Those of one share a file, and a line or an indent."""
    files = {place.file for place in places}
    lines = {place.line for place in places}
    columns = {place.column for place in places}
    return len(files) > 1 or (len(lines) > 1 and len(columns) > 1)


def _has_rating_of_other_pump(case: Case) -> bool:
    """A case or a later file may change the liner or the number of pumps, and inherit a rating that goes with it."""
    places = case.pump.source.places
    pairs = [("liner", "max_flow_rate"), ("count", "max_flow_rate"), ("count", "max_power")]
    if not case.pump.liners:
        pairs.append(("liner", "max_pressure"))
    for size, rating in pairs:
        if size in places and rating in places and _are_written_apart([places[size], places[rating]]):
            return True
    return False


def _has_mixed_flow_curve(case: Case) -> bool:
    """A case or a later file may change some of a mud's readings, and inherit the rest."""
    source = case.mud.source
    readings = source.get("readings")
    if isinstance(readings, Map):
        return _are_written_apart(list(readings.places.values()))
    if "low_shear_yield" not in source:
        return False
    return _are_written_apart([source.places[key] for key in ("pv", "yp", "low_shear_yield") if key in source])


def _is_warm_at_top(case: Case) -> bool:
    """A well that is cold there has a line of its own, which gives the temperature."""
    return not is_cold_at_top(case)


def _has_untested_shoe(case: Case) -> bool:
    return bool(case.well.shoes) and case.well.tested_shoe is None


def _has_fixed_viscosity(case: Case) -> bool:
    return bool(case.well.temperature_profile) and not case.mud.readings_at


def _has_fixed_surface_loss(case: Case) -> bool:
    return case.surface is not None and bool(case.surface.loss) and case.surface.at_flow_rate is None


def _has_tool_without_drop(case: Case) -> bool:
    return any(type_named(part.type).has_own_drop and not part.rated for part in case.string)


def _has_drop_for_any_flow(case: Case) -> bool:
    return any(part.pressure_drop and part.at_flow_rate is None for part in case.string)


def _has_drop_for_any_mud(case: Case) -> bool:
    return any(part.rated and part.at_density is None for part in case.string)


def _has_idle_motor(case: Case) -> bool:
    return any(part.type == "motor" and part.differential is None for part in case.string)


def _has_open_string(case: Case) -> bool:
    return case.operation.open_ended and closed_by(case) is None


def _has_unknown_choke_line(case: Case) -> bool:
    kick = case.design_kick
    is_given = case.well.choke_line is not None or kick.choke_line_loss is not None or kick.margin is not None
    return case.well.riser_depth is not None and not is_given


def _has_unknown_kill_rate(case: Case) -> bool:
    return case.design_kick.margin is None and case.design_kick.rate(case.pump) is None


FAVOURS = (
    # The annulus.
    Favour(
        ("operation.rop",),
        "cuttings in the ECD, and hole cleaning",
        "no `rop`",
        _on_ecd_or_cleaning,
        (_drills, _lacks("operation.rop")),
    ),
    Favour(
        ("operation.rop",),
        "drilling ahead, with cuttings and any motor's `differential`",
        "`rop` is 0",
        _on_any_loss,
        (_drills, lambda case: case.operation.drills_nothing),
    ),
    Favour(
        ("operation.rpm",),
        "what a turning string adds to the ECD",
        "no `rpm`",
        _on_ecd,
        (_drills, _lacks("operation.rpm")),
        is_routine=True,
    ),
    Favour(
        ("string.tool_joint",),
        "tool joints",
        "the drill pipe is taken as flush, so its losses read low",
        _on_any_loss,
        (lambda case: not case.runs_casing, _has_flush_pipe),
    ),
    Favour(
        ("well.intervals.enlargement", "well.intervals.caliper"),
        "a hole in gauge",
        "the washout that is given lowers the ECD and the surge",
        _on_rock,
        (_has_washout,),
        is_routine=True,
    ),
    Favour(
        ("operation.eccentricity",),
        "a centred string",
        "the `eccentricity` that is given lowers the ECD",
        _on_ecd,
        (_has_given_eccentricity,),
    ),
    Favour(
        ("model.annular_correction", "model.turbulent_correction", "model.regime"),
        "the full pressure losses",
        "`model` lowers them by a correction, or by forcing laminar flow",
        _on_any_loss,
        (_has_lowered_losses,),
    ),
    # The rock, the sea and the mud.
    Favour(
        ("well.curve_shift",),
        "the pressure curves as they are given",
        "`curve_shift` widens the window",
        _on_rock,
        (_has_wider_window,),
    ),
    Favour(
        ("well.extrapolate",),
        "the rock beyond the ends of the pressure curves",
        "`extrapolate` takes them as constant",
        _on_rock,
        (lambda case: case.well.extrapolate,),
    ),
    Favour(
        ("well.intervals.leak_off",),
        "weak rock below the shoe",
        "its leak-off is under the fracture curve",
        _on_ecd,
        (_has_weak_leak_off,),
    ),
    Favour(
        ("well.riserless",),
        "a riser, or returns to the seabed",
        "neither is given in this deep water, so the casing is taken to reach the rig floor",
        _on_anything,
        (_has_casing_through_deep_water,),
    ),
    Favour(
        ("well.air_gap",),
        "the air gap",
        "no `air_gap`, so the sea is taken to reach the rig floor",
        _on_rock,
        (lambda case: case.well.water_depth, _lacks("well.air_gap")),
    ),
    Favour(
        ("well.temperature", "well.geothermal"),
        "how heat and pressure change the mud's density and viscosity",
        "no `geothermal`",
        _on_rock,
        (lambda case: not case.well.temperature_profile,),
        is_routine=True,
    ),
    Favour(
        ("muds.readings_at",),
        "how heat and pressure change the mud's viscosity",
        "no `readings_at`",
        _on_rock,
        (_has_fixed_viscosity,),
        is_routine=True,
    ),
    Favour(
        ("muds.reference_temperature",),
        "the temperature at which the mud was weighed",
        "no `reference_temperature`",
        _on_rock,
        (lambda case: case.well.temperature_profile, lacks_reference_temperature, _is_warm_at_top),
        is_routine=True,
    ),
    Favour(
        ("muds.readings", "muds.low_shear_yield"),
        "the low-shear readings of a mud that has been changed",
        "its flow curve is put together from two places",
        _on_any_loss,
        (_has_mixed_flow_curve,),
    ),
    # The pumps.
    Favour(
        ("surface",),
        "the surface loss in the standpipe pressure",
        "no `surface`",
        _on_pump_pressure,
        (_drills, lambda case: case.surface is None),
    ),
    Favour(
        ("surface.at_flow_rate",),
        "the surface loss at this flow rate",
        "it has no `at_flow_rate`",
        _on_pump_pressure,
        (_has_fixed_surface_loss,),
    ),
    Favour(
        ("string.pressure_drop", "string.pressure_curve"),
        "a downhole tool's own pressure drop",
        "no `pressure_drop`",
        _on_pump_pressure,
        (_has_tool_without_drop,),
    ),
    Favour(
        ("string.at_flow_rate",),
        "a tool's pressure drop at this flow rate",
        "no `at_flow_rate`",
        _on_pump_pressure,
        (_has_drop_for_any_flow,),
    ),
    Favour(
        ("string.at_density",),
        "a tool's pressure drop in this mud weight",
        "no `at_density`",
        _on_pump_pressure,
        (_has_drop_for_any_mud,),
        is_routine=True,
    ),
    Favour(
        ("string.differential",),
        "the motor's pressure on bottom",
        "no `differential`",
        _on_pump_pressure,
        (_drills, _has_idle_motor),
    ),
    Favour(
        ("muds.drag_reduction",),
        "the standpipe pressure once the polymer has sheared",
        "`drag_reduction` lowers it",
        _on_pump_pressure,
        (lambda case: case.mud.drag_reduction,),
    ),
    Favour(
        ("pump.liner", "pump.count"),
        "the ratings with this liner and this number of pumps",
        "one is not written beside the `liner` or `count` that it depends on",
        lambda limit: limit.name.startswith("pump."),
        (_has_rating_of_other_pump,),
    ),
    Favour(
        ("pump.volumetric_efficiency",),
        "the pump's loss of output",
        "no `volumetric_efficiency`, so it is taken as 100 %",
        _on_pump_output,
        (_lacks("pump.volumetric_efficiency"),),
        is_routine=True,
    ),
    Favour(
        ("pump.mechanical_efficiency",),
        "the pump's loss of power",
        "no `mechanical_efficiency`, so it is taken as 100 %",
        _on_pump_power,
        (_lacks("pump.mechanical_efficiency"),),
        is_routine=True,
    ),
    Favour(
        ("operation.booster_rate",),
        "the booster's power",
        "it is taken to have a pump of its own",
        _on_pump_power,
        (lambda case: case.operation.booster_rate,),
    ),
    # Moving the string.
    Favour(
        ("operation.open_ended",),
        "running the casing with closed floats",
        "they are taken to stay open",
        _on_rock,
        (lambda case: case.runs_casing, _has_open_string),
    ),
    Favour(
        ("operation.open_ended",),
        "a trip with a plugged string",
        "it is taken to stay open",
        _on_rock,
        (_trips_pipe, _has_open_string),
    ),
    Favour(
        ("operation.trip_flow_rate",),
        "moving the string with the pumps off",
        "`trip_flow_rate` is pumped throughout",
        _on_rock,
        (lambda case: case.operation.trip_flow_rate,),
    ),
    Favour(
        ("operation.trip_flow_rate",),
        "moving the pipe with the pumps on, as in reaming",
        "no `trip_flow_rate`",
        _on_ecd,
        (_drills, _trips_pipe, lambda case: not case.operation.trip_flow_rate),
        is_routine=True,
    ),
    # What the file knows, but the verdict does not use.
    Favour(
        ("measured",),
        "the readings under `measured`",
        "the limits apply to the figures that are worked out, and `run` compares the two",
        _on_anything,
        (lambda case: case.measured.written,),
    ),
    Favour(
        ("uncertainty",),
        "the ranges under `uncertainty`",
        "only `hydrospec uncertainty` tries them",
        _on_anything,
        (lambda case: case.uncertainty,),
    ),
    Favour(
        ("studies",),
        "the values under `studies.sweep`",
        "only `hydrospec sweep` and the report try them",
        _on_anything,
        (lambda case: case.studies.sweep,),
    ),
    # Well control.
    Favour(
        ("muds.base",),
        "gas that dissolves in oil mud",
        "the influx may be larger than its pit gain shows",
        _on_kick,
        (lambda case: case.mud.base not in (None, "water"),),
        is_routine=True,
    ),
    Favour(
        ("well.intervals.leak_off",),
        "a shoe that is weaker than the fracture curve",
        "the casing that is drilled out has no `leak_off`",
        _on_kick,
        (_has_untested_shoe,),
        is_routine=True,
    ),
    Favour(
        ("operation.back_pressure", "operation.target_ecd"),
        "a kick that is strong enough to come in against the choke",
        "`intensity` is not added to the back pressure",
        _on_kick,
        (uses_choke,),
    ),
    Favour(
        ("kick.sidpp",),
        "the kill of the kick that pore pressure and `intensity` give",
        "`sidpp` takes its place, and sets the kill mud",
        _on_kick,
        (lambda case: case.design_kick.sidpp is not None,),
    ),
    Favour(
        ("kick.choke_line_loss", "kick.slow_pressure"),
        "the losses that are worked out for the kill rate",
        "a measured one takes their place, and is taken to be at that rate",
        _on_kick,
        (lambda case: case.design_kick.written & {"choke_line_loss", "slow_pressure"},),
    ),
    Favour(
        ("well.choke_line",),
        "the choke line's loss in a kick",
        "no `choke_line`",
        _on_kick,
        (_has_unknown_choke_line,),
    ),
    Favour(
        ("pump.liner", "pump.stroke", "kick.flow_rate"),
        "friction while a kick is circulated out",
        "the pump has no `liner` and `stroke`",
        _on_kick,
        (_has_unknown_kill_rate,),
    ),
)
