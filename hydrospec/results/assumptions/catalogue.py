"""Each assumption that may flatter a result, and the cases that make it.

Every key of a case is either in `ASSUMPTIONS`, or is known to lean neither way. A test sees to that, so a new key
cannot be added without deciding which it is.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from hydrospec.activities.limits import Limit
from hydrospec.activities.trip.conditions import uses_choke
from hydrospec.results.assumptions import alternatives, situations
from hydrospec.results.assumptions.alternatives import Alternative
from hydrospec.results.assumptions.situations import Test
from hydrospec.results.cold_mud import lacks_reference_temperature
from hydrospec.results.hardware import is_taken_as_flush
from hydrospec.scenario.defaults import fails_new_checks
from hydrospec.scenario.inputs.case import Case
from hydrospec.scenario.inputs.model import Model


class Assumption(NamedTuple):
    """One way in which the inputs may flatter a result. The verdict lists it if that result has a limit."""

    keys: tuple[str, ...]
    """The inputs that it turns on."""
    phrase: str
    """What is assumed, to follow "Assumed:"."""
    flatters: Callable[[Limit], bool]
    tests: tuple[Test, ...]
    """A case makes the assumption if it meets all of these."""
    alternative: Alternative | None = None
    """The case without it, if there is a plain way to give that."""


def assumptions_made(case: Case, limits: Sequence[Limit]) -> list[Assumption]:
    """Format 1 lists none."""
    if not fails_new_checks(case):
        return []
    made = []
    for assumption in ASSUMPTIONS:
        if any(map(assumption.flatters, limits)) and all(test(case) for test in assumption.tests):
            made.append(assumption)
    return made


# Which limits an assumption bears on.


def _on_anything(limit: Limit) -> bool:
    return True


def _on_overbalance(limit: Limit) -> bool:
    return limit.guards_formation and limit.side == "min" and not limit.bounds_the_ecd


def _on_ecd(limit: Limit) -> bool:
    return limit.bounds_the_ecd


def _on_rock(limit: Limit) -> bool:
    return limit.guards_formation or limit.bounds_the_ecd or limit.of_still_mud


def _on_kick(limit: Limit) -> bool:
    return limit.of_kick


def _on_pump_pressure(limit: Limit) -> bool:
    return limit.side == "max" and limit.quantity in ("spp", "pump_power")


def _on_pump_power(limit: Limit) -> bool:
    return limit.side == "max" and limit.quantity == "pump_power"


def _on_pump_output(limit: Limit) -> bool:
    return limit.name == "pump.max_spm" or _on_pump_power(limit)


def _on_temperature(limit: Limit) -> bool:
    return limit.kind == "temperature"


def _on_cleaning(limit: Limit) -> bool:
    return limit.quantity.startswith("cuttings.")


def _either(*kinds: Callable[[Limit], bool]) -> Callable[[Limit], bool]:
    return lambda limit: any(is_of_kind(limit) for is_of_kind in kinds)


_IN_THE_ANNULUS = (
    Assumption(
        ("operation.rop",),
        "a hole with no cuttings (no `rop`)",
        _either(_on_rock, _on_cleaning),
        (situations.drills, situations.lacks("operation.rop")),
        alternatives.DRILLING_AHEAD,
    ),
    Assumption(
        ("operation.rop",),
        "the bit off bottom, with no cuttings and no motor's `differential` (`rop` is 0)",
        _either(_on_ecd, _on_pump_pressure),
        (situations.drills, lambda case: case.operation.drills_nothing),
    ),
    Assumption(
        ("cuttings.density",),
        "cuttings of porous rock (no `cuttings.density`)",
        _either(_on_ecd, _on_cleaning),
        (situations.drills, lambda case: case.operation.rop, situations.lacks("cuttings.density")),
        alternatives.DENSE_CUTTINGS,
    ),
    Assumption(
        ("cuttings.size", "cuttings.max_concentration"),
        "the small `cuttings.size` or the high `max_concentration` that is given",
        _either(_on_ecd, _on_cleaning),
        (situations.drills, lambda case: case.operation.rop, situations.has_easy_cuttings),
        alternatives.USUAL_CUTTINGS,
    ),
    Assumption(
        ("operation.rpm",),
        "a string that does not turn (no `rpm`)",
        _on_ecd,
        (situations.drills, situations.lacks("operation.rpm")),
        alternatives.TURNING,
    ),
    Assumption((), "a cuttings bed that does not narrow the annulus", _on_ecd, (situations.may_form_bed,)),
    Assumption(("operation.rpm",), "a motor that never slides", _on_cleaning, (situations.can_slide,)),
    Assumption(
        ("string.tool_joint",),
        "flush drill pipe or heavy-weight (no `tool_joint`)",
        _either(_on_rock, _on_pump_pressure),
        (situations.has_flush_pipe,),
        alternatives.TOOL_JOINTS,
    ),
    Assumption(
        ("string.grade", "string.connection"),
        "the catalogue's tool joint, whatever the pipe's grade and connection",
        _either(_on_rock, _on_pump_pressure),
        (situations.has_usual_joints,),
    ),
    Assumption(
        ("well.intervals.enlargement", "well.intervals.caliper"),
        "the washout that is given",
        _either(_on_rock, _on_kick),
        (situations.has_washout,),
        alternatives.GAUGE_HOLE,
    ),
    Assumption(
        ("well.intervals.enlargement",),
        "a hole that does not wash out (no `enlargement`)",
        _either(_on_cleaning, _on_overbalance, lambda limit: limit.quantity == "annular_velocity"),
        (situations.has_gauge_hole,),
    ),
    Assumption(
        ("string.tool_joint",),
        "the velocity round the body of the pipe, and not the higher one round its joints",
        lambda limit: limit.quantity == "max_annular_velocity",
        (situations.has_tool_joints,),
    ),
    Assumption((), "a reamer that closes to pass the casing", _on_anything, (lambda case: case.has_reamer,)),
    Assumption(
        ("string.blade_od",),
        "a stabiliser or a reamer that is no wider than its body (no `blade_od`)",
        _on_anything,
        (situations.has_part_without_blades,),
    ),
    Assumption(
        ("bit.diameter",),
        "a hole that is wider than its bit or its reamer",
        _either(_on_rock, _on_kick),
        (alternatives.is_wider_than_drilled,),
        alternatives.HOLE_AS_DRILLED,
    ),
    Assumption(
        ("operation.static_back_pressure",),
        "back pressure that holds on a connection, though the string has no float",
        _on_rock,
        (situations.drills, uses_choke, situations.has_no_float),
    ),
    Assumption(
        ("operation.eccentricity",),
        "the `eccentricity` that is given",
        _on_ecd,
        (situations.has_given_eccentricity,),
        alternatives.CENTRED,
    ),
    Assumption(
        ("operation.eccentricity",),
        "a string that lies on the low side (`eccentricity: auto`)",
        _on_ecd,
        (situations.rests_on_low_side,),
    ),
    Assumption(
        tuple(f"model.{key}" for key in Model.KEYS),
        "the methods and corrections under `model`",
        _on_anything,
        (situations.has_own_model,),
        alternatives.DEFAULT_MODEL,
    ),
    Assumption(
        ("faults",), "the `faults` that are given", _on_anything, (lambda case: case.faults,), alternatives.NO_FAULTS
    ),
)
_OF_ROCK_AND_MUD = (
    Assumption(
        ("well.curve_shift",),
        "a window that `curve_shift` widens",
        _either(_on_rock, _on_kick),
        (situations.has_wider_window,),
        alternatives.UNSHIFTED_CURVES,
    ),
    Assumption(
        ("well.curve_shift",),
        "a leak-off that `curve_shift` does not lower",
        _either(_on_ecd, _on_kick),
        (lambda case: case.well.leak_offs, lambda case: case.well.curve_shift.fracture < 0),
        alternatives.SHIFTED_LEAK_OFF,
    ),
    Assumption((), "pressure curves that run straight from row to row", _on_rock, (lambda case: case.well.has_curves,)),
    Assumption(
        ("well.extrapolate",),
        "pressure curves that are constant beyond their ends (`extrapolate`)",
        _on_rock,
        (lambda case: case.well.extrapolate,),
    ),
    Assumption(
        ("well.intervals.leak_off",),
        "rock below the shoe that is stronger than its leak-off",
        _either(_on_ecd, _on_kick),
        (situations.has_weak_leak_off,),
        alternatives.CURVE_THROUGH_LEAK_OFF,
    ),
    Assumption(
        ("well.air_gap",),
        "a sea that reaches the rig floor (no `air_gap`)",
        _on_rock,
        (lambda case: case.well.water_depth, situations.lacks("well.air_gap")),
    ),
    Assumption(
        ("well.air_gap",),
        "a prognosis that is measured from this rig's floor",
        _on_rock,
        (lambda case: case.well.water_depth, situations.has_curve_from_table),
    ),
    Assumption(
        ("muds.readings", "muds.low_shear_yield"),
        "a low-shear viscosity that follows from PV and YP (no 6 and 3 rpm `readings`)",
        _on_rock,
        (situations.has_guessed_low_shear,),
    ),
    Assumption(
        ("muds.viscosity",),
        "a Newtonian mud, with no yield point and no gel (`viscosity`)",
        _on_anything,
        (situations.has_thick_newtonian_mud,),
    ),
    Assumption(
        ("well.temperature", "well.geothermal"),
        "a mud that heat and pressure do not change (no `geothermal`)",
        _on_rock,
        (lambda case: not case.well.temperature_profile,),
    ),
    Assumption(
        ("well.geothermal",),
        "mud that circulation has warmed",
        _either(_on_ecd, _on_pump_pressure),
        (situations.drills, situations.is_changed_by_circulation),
        alternatives.COLD_START,
    ),
    Assumption(
        ("operation.inlet_temperature",),
        "pits that are as cool as the surface (no `inlet_temperature`)",
        _either(_on_overbalance, _on_temperature),
        (
            situations.drills,
            lambda case: case.well.geothermal,
            situations.lacks("operation.inlet_temperature"),
            situations.is_warm_at_top,
        ),
        alternatives.WARM_PITS,
    ),
    Assumption(
        ("well.geothermal",),
        "a schedule or a cement job that does not cool the hole",
        _either(_on_rock, _on_pump_pressure),
        (situations.pumps_at_rock_temperature,),
    ),
    Assumption(
        (),
        "a heavy fluid that does not slump into the mud below the string",
        _on_anything,
        (situations.spots_off_bottom,),
    ),
    Assumption(
        ("well.temperature",),
        "one `temperature` for the mud, whether it circulates or stands (no `geothermal`)",
        _either(_on_rock, _on_temperature),
        (lambda case: case.well.temperature,),
    ),
    Assumption(
        ("muds.base",),
        "a pumped fluid that heat does not lighten (no `base`)",
        _on_rock,
        (situations.pumps_fluid_without_base,),
    ),
    Assumption(
        ("muds.readings_at",),
        "one viscosity at every temperature (no `readings_at`)",
        _on_rock,
        (situations.has_fixed_viscosity,),
    ),
    Assumption(
        ("muds.reference_temperature",),
        "a mud that was weighed at the surface's temperature (no `reference_temperature`)",
        _on_rock,
        (lambda case: case.well.temperature_profile, lacks_reference_temperature, situations.is_warm_at_top),
    ),
    Assumption(
        ("operation.schedule",),
        "a pumped fluid that does not gel as it stands (no `gel`)",
        _on_ecd,
        (situations.leaves_fluid_without_gel,),
    ),
    Assumption(
        ("operation.schedule",),
        "cement whose `excess` all rises in the annulus",
        _on_overbalance,
        (situations.counts_on_excess,),
        alternatives.EXCESS_USED_UP,
    ),
    Assumption(
        ("muds.slurry_yield",),
        "the `yield` that is given, which sets a slurry's volume and so the TOC",
        _on_anything,
        (situations.counts_sacks,),
    ),
)
_AT_THE_PUMPS = (
    Assumption(
        ("surface",),
        "no surface loss (no `surface`)",
        _on_pump_pressure,
        (situations.drills, lambda case: case.surface is None),
        alternatives.SURFACE_LINES,
    ),
    Assumption(
        ("surface.at_flow_rate",),
        "one surface loss at every flow rate (no `at_flow_rate`)",
        _on_pump_pressure,
        (situations.has_fixed_surface_loss,),
    ),
    Assumption(
        ("string.pressure_drop", "string.pressure_curve"),
        "a downhole tool with no drop of its own (no `pressure_drop`)",
        _on_pump_pressure,
        (situations.has_tool_without_drop,),
        alternatives.TOOL_DROP,
    ),
    Assumption(
        ("string.at_flow_rate",),
        "a tool's drop that is the same at every flow rate (no `at_flow_rate`)",
        _on_pump_pressure,
        (situations.has_drop_for_any_flow,),
    ),
    Assumption(
        ("string.at_density",),
        "a tool's drop that is the same in every mud (no `at_density`)",
        _on_pump_pressure,
        (situations.has_drop_for_any_mud,),
        alternatives.RATED_IN_WATER,
    ),
    Assumption(
        ("string.differential",),
        "a motor with no load (no `differential`)",
        _on_pump_pressure,
        (situations.drills, situations.has_idle_motor),
        alternatives.MOTOR_UNDER_LOAD,
    ),
    Assumption((), "a motor that does not stall", _on_pump_pressure, (situations.drills, situations.has_motor)),
    Assumption(
        ("string.ports",),
        "`ports` that are always open",
        _either(_on_pump_pressure, _on_ecd, lambda limit: limit.of_flow_range),
        (lambda case: any(part.ports for part in case.string),),
        alternatives.PORTS_SHUT,
    ),
    Assumption(
        ("bit.discharge_coefficient",),
        "the high `discharge_coefficient` that is given",
        _on_pump_pressure,
        (situations.has_generous_nozzles,),
        alternatives.USUAL_NOZZLES,
    ),
    Assumption(
        ("muds.drag_reduction",),
        "the `drag_reduction` that is given",
        _on_pump_pressure,
        (lambda case: case.mud.drag_reduction,),
        alternatives.SHEARED_POLYMER,
    ),
    Assumption(
        ("pump.volumetric_efficiency",),
        "pumps that lose no output (no `volumetric_efficiency`)",
        _on_pump_output,
        (situations.lacks("pump.volumetric_efficiency"),),
        alternatives.VOLUMETRIC_LOSS,
    ),
    Assumption(
        ("pump.volumetric_efficiency",),
        "strokes that each deliver their full volume (no `volumetric_efficiency`)",
        _on_anything,
        (situations.counts_strokes, situations.lacks("pump.volumetric_efficiency")),
    ),
    Assumption(
        ("pump.mechanical_efficiency",),
        "pumps that lose no power (no `mechanical_efficiency`)",
        _on_pump_power,
        (situations.lacks("pump.mechanical_efficiency"),),
        alternatives.MECHANICAL_LOSS,
    ),
    Assumption(
        ("operation.booster_rate",),
        "a booster with a pump of its own",
        _on_pump_power,
        (lambda case: case.operation.booster_rate,),
    ),
)
_OF_MOVING_THE_STRING = (
    Assumption(
        ("operation.open_ended",),
        "floats that stay open, with the casing's full bore",
        _on_rock,
        (situations.runs_casing, situations.has_open_string),
        alternatives.CLOSED_END,
    ),
    Assumption(
        ("operation.open_ended",),
        "a string that does not plug (`open_ended`)",
        _on_rock,
        (situations.trips_pipe, situations.has_open_string),
        alternatives.CLOSED_END,
    ),
    Assumption(
        ("operation.trip_flow_rate",),
        "pumps that run whenever the string moves (`trip_flow_rate`)",
        _on_rock,
        (lambda case: case.operation.trip_flow_rate,),
        alternatives.PUMPS_OFF,
    ),
    Assumption(
        ("operation.trip_flow_rate",),
        "no reaming (no `trip_flow_rate`)",
        _on_ecd,
        (situations.drills, situations.trips_pipe, lambda case: not case.operation.trip_flow_rate),
    ),
    Assumption(
        (),
        "a riserless hole that is filled with mud, and not with seawater, as the pipe comes out",
        _on_overbalance,
        (situations.drills, situations.trips_with_pad_mud),
    ),
    Assumption(
        ("operation.ramp_time",),
        "the long `ramp_time` that is given",
        _on_rock,
        (situations.has_gentle_ramp,),
        alternatives.USUAL_RAMP,
    ),
    Assumption((), "a hanger that is no wider once it is set", _on_ecd, (situations.cements_past_hanger,)),
    Assumption(("string.tool_joint",), "casing with no couplings", _on_rock, (is_taken_as_flush,)),
    Assumption(
        (), "casing that has no centralisers, and is never lifted or reciprocated", _on_rock, (situations.runs_casing,)
    ),
)
_OF_WELL_CONTROL = (
    Assumption((), "a pump that has the power for the kill", _on_pump_power, (lambda case: case.has_kill,)),
    Assumption(
        ("muds.base",),
        "gas that does not dissolve in the oil mud",
        _on_kick,
        (lambda case: case.mud.base not in (None, "water"),),
    ),
    Assumption(
        ("well.intervals.leak_off",),
        "a shoe as strong as the fracture curve (no `leak_off`)",
        _on_kick,
        (situations.has_untested_shoe,),
    ),
    Assumption(
        ("operation.back_pressure", "operation.target_ecd"),
        "a kick whose `intensity` is not added to the back pressure",
        _on_kick,
        (uses_choke,),
        alternatives.KICK_AGAINST_CHOKE,
    ),
    Assumption(
        ("kick.margin",),
        "a `kick.margin` that covers all friction in the kill",
        _on_kick,
        (situations.kick_gives("margin"),),
        alternatives.USUAL_KICK_MARGIN,
    ),
    Assumption(
        ("kick.sidpp",),
        "the `sidpp` that is given, which sets the kill mud",
        _on_kick,
        (situations.kick_gives("sidpp"),),
        alternatives.SIDPP_OF_KICK,
    ),
    Assumption(
        ("kick.choke_line_loss", "kick.slow_pressure"),
        "a `choke_line_loss` or `slow_pressure` that was measured at this kill rate",
        _on_kick,
        (situations.kick_gives("choke_line_loss", "slow_pressure"),),
        alternatives.LOSSES_AT_KILL_RATE,
    ),
    Assumption(
        ("well.choke_line",),
        "no loss in the choke line (no `choke_line`)",
        _on_kick,
        (situations.has_unknown_choke_line,),
        alternatives.CHOKE_LINE,
    ),
    Assumption(
        ("pump.liner", "pump.stroke", "kick.flow_rate"),
        "no friction while a kick is circulated out (the pump has no `liner` and `stroke`)",
        _on_kick,
        (situations.has_unknown_kill_rate,),
    ),
)


def _in_place_of_default(key: str, *tests: Test) -> Assumption:
    """A usual value that the plan has replaced with its own, in which a slip of unit would not show."""
    phrase = f"the `{key.partition('.')[2]}` that is given"
    return Assumption((key,), phrase, _on_anything, (situations.gives(key), *tests), alternatives.default_for(key))


_IN_PLACE_OF_DEFAULTS = (
    _in_place_of_default("well.seawater_density", lambda case: case.well.riserless or case.has_riser_margin),
    _in_place_of_default("operation.wave_speed", lambda case: case.operation.trip_speed),
    _in_place_of_default("operation.circulation_time", lambda case: case.well.geothermal),
    Assumption(
        tuple(f"muds.{key}" for key in alternatives.MAKE_UP),
        "the mud's fractions of oil and water, or its thermal properties, as they are given",
        _either(_on_rock, _on_temperature),
        (situations.has_own_make_up,),
        alternatives.USUAL_MAKE_UP,
    ),
)
ASSUMPTIONS = (
    *_IN_THE_ANNULUS,
    *_OF_ROCK_AND_MUD,
    *_AT_THE_PUMPS,
    *_OF_MOVING_THE_STRING,
    *_OF_WELL_CONTROL,
    *_IN_PLACE_OF_DEFAULTS,
)
