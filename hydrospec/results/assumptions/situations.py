"""The tests of what a case does, and of what it takes for granted."""

import math
from collections.abc import Callable

from hydrospec._common.arrays import or_default
from hydrospec.activities.trip.assumed import USUAL_RAMP_TIME
from hydrospec.activities.trip.conditions import uses_choke
from hydrospec.activities.trip.hanging import closed_by
from hydrospec.component_types import type_named
from hydrospec.results.assumptions import alternatives
from hydrospec.results.cold_mud import is_cold_at_top
from hydrospec.results.hardware import is_hanger
from hydrospec.scenario.fluids import cement_names, fluid_names, pumped_names
from hydrospec.scenario.inputs.case import Case
from hydrospec.scenario.inputs.groups import Rows
from hydrospec.scenario.inputs.mud import Mud
from hydrospec.scenario.inputs.well import CURVES, SLACK
from hydrospec.scenario.text.nodes import Ready

Test = Callable[[Case], object]

SAME_DENSITY = 12.0
"""In kg/m3, or 0.1 ppg: how near a leak-off is read."""
_LEAST_FOR_A_BED = math.radians(30)
_THICKEST_BRINE = 0.015
"""In Pa s, or 15 cP."""
_LOW_SPEED = 30
"""In rpm: a viscometer's reading at this speed or less is a low-shear one."""


# What the case does.


def drills(case: Case) -> bool:
    return case.operation.circulates and not case.runs_casing


def runs_casing(case: Case) -> bool:
    return case.runs_casing


def trips_pipe(case: Case) -> bool:
    return case.operation.trip_speed is not None and not case.runs_casing


def lacks(key: str) -> Test:
    """The test of whether a key such as `operation.rpm` is left to its default."""
    group, _, name = key.partition(".")
    return lambda case: name not in getattr(case, group).written


def gives(key: str) -> Test:
    return lambda case: not lacks(key)(case)


def has_own_make_up(case: Case) -> bool:
    return bool(case.well.temperature_profile and case.mud.written.intersection(alternatives.MAKE_UP))


def has_tool_joints(case: Case) -> bool:
    return any(part.tool_joint is not None for part in case.string)


def kick_gives(*keys: str) -> Test:
    return lambda case: case.design_kick.written.intersection(keys)


def _new_fluids(case: Case) -> list[Mud]:
    """Those that the schedule pumps, besides the mud in the hole."""
    return [case.muds[name] for name in pumped_names(case) if name != case.mud_name]


# What the case takes for granted.


def has_flush_pipe(case: Case) -> bool:
    return any(map(alternatives.is_flush_pipe, case.string))


def has_usual_joints(case: Case) -> bool:
    """Whether a pipe names a grade or a connection, and has its tool joint from the catalogue, which reads neither."""
    for part in case.string:
        is_named = part.type != "casing" and (part.grade or part.connection)
        if is_named and part.tool_joint is not None and isinstance(part.tool_joint.source.get("id"), Ready):
            return True
    return False


def has_washout(case: Case) -> bool:
    return any(wall.enlargement or wall.caliper for wall in case.well.intervals)


def has_no_float(case: Case) -> bool:
    return not any(part.stops_back_flow for part in case.string)


def has_given_eccentricity(case: Case) -> bool:
    """That of `auto` counts only in a hole that is too near vertical to be sure that the string lies on its side."""
    return bool(case.operation.eccentricity) and not rests_on_low_side(case)


def rests_on_low_side(case: Case) -> bool:
    return isinstance(case.operation.eccentricity, str) and _is_steep(case)


def _is_steep(case: Case) -> bool:
    return any(station.inclination > _LEAST_FOR_A_BED for station in case.well.survey)


def has_easy_cuttings(case: Case) -> bool:
    return bool(alternatives.with_usual_cuttings(case).cuttings != case.cuttings)


def has_own_model(case: Case) -> bool:
    return bool(case.model.written)


def has_generous_nozzles(case: Case) -> bool:
    return case.has_bit and bool(case.bit.discharge_coefficient > alternatives.BEST_NOZZLES)


def has_wider_window(case: Case) -> bool:
    shift = case.well.curve_shift
    return bool(shift.fracture > 0 or shift.pore < 0 or shift.collapse < 0)


def has_weak_leak_off(case: Case) -> bool:
    return bool(alternatives.leak_off_shortfall(case.well) > SAME_DENSITY)


def is_warm_at_top(case: Case) -> bool:
    """A well that is cold there has a line under "Not checked", which gives the temperature."""
    return not is_cold_at_top(case)


def has_untested_shoe(case: Case) -> bool:
    return bool(case.well.shoes) and case.well.tested_shoe is None


def has_fixed_viscosity(case: Case) -> bool:
    return bool(case.well.temperature_profile) and not case.mud.readings_at


def leaves_fluid_without_gel(case: Case) -> bool:
    """Whether a fluid with no `gel` stands in the hole, and is then pumped on. One of a plain viscosity has none."""
    operation = case.operation
    pauses = any(stage.pause is not None for stage in operation.schedule[:-1])
    if case.runs_casing and not pauses and operation.first_stage is None:
        return False
    return any(mud.gel is None and mud.viscosity is None for mud in _new_fluids(case))


def pumps_fluid_without_base(case: Case) -> bool:
    """A cement job is left out, since hydrospec has no model of how a slurry or a spacer expands."""
    lacks_base = any(mud.base is None for mud in _new_fluids(case))
    return bool(case.well.temperature_profile) and not cement_names(case) and lacks_base


def has_guessed_low_shear(case: Case) -> bool:
    """The annulus shears the mud far more slowly than the 300 rpm of PV and YP."""
    mud = case.mud
    if mud.low_shear_yield is not None or mud.yield_stress is not None:
        return False
    if mud.readings:
        return min(mud.readings) > _LOW_SPEED
    return mud.pv is not None


def counts_on_excess(case: Case) -> bool:
    """A shorter column of cement matters only if a light fluid is pumped too, or the mud alone needs the choke."""
    stages = case.operation.schedule
    has_light_fluid = any(mud.density < case.mud.density for mud in _new_fluids(case))
    needs_choke = uses_choke(case) or any(stage.back_pressure for stage in stages)
    return (has_light_fluid or needs_choke) and any(stage.excess for stage in stages)


def counts_sacks(case: Case) -> bool:
    return any(stage.sacks is not None or stage.mass is not None for stage in case.operation.schedule)


def counts_strokes(case: Case) -> bool:
    stages = case.operation.schedule
    return case.operation.spm is not None or any(stage.spm or stage.strokes for stage in stages)


def has_curve_from_table(case: Case) -> bool:
    """One that is given from the sea or the seabed has been brought to this rig's floor already."""
    curves = [getattr(case.well, key) for key in CURVES]
    return any(isinstance(rows, Rows) and rows.is_from_table and rows.site_table is None for rows in curves)


def can_slide(case: Case) -> bool:
    return bool(case.operation.rpm and case.well.survey) and has_motor(case)


def is_changed_by_circulation(case: Case) -> bool:
    """Whether the mud has another density or viscosity while it circulates than it has at rest."""
    return bool(case.well.geothermal and (case.mud.base or case.mud.readings_at))


def pumps_at_rock_temperature(case: Case) -> bool:
    """With no steady flow to work out temperatures from, a schedule has those of still mud."""
    return bool(case.well.geothermal) and case.operation.only_pumps


def trips_with_pad_mud(case: Case) -> bool:
    """Without a riser, it is the sea that takes the place of the pipe."""
    muds = [case.muds[name] for name in fluid_names(case)]
    return case.well.riserless and any(mud.density > case.well.seawater_density + SAME_DENSITY for mud in muds)


def spots_off_bottom(case: Case) -> bool:
    """Whether a fluid that is heavier than the mud is left above mud, as in a rathole."""
    is_heavy = any(mud.density > case.mud.density for mud in _new_fluids(case))
    return is_heavy and bool(case.bit_depth < case.hole_depth - SLACK)


def has_gauge_hole(case: Case) -> bool:
    hole = case.well.intervals[-1]
    return hole.type == "open-hole" and not (hole.enlargement or hole.caliper)


def has_part_without_blades(case: Case) -> bool:
    return any(part.type in ("stabiliser", "reamer") and part.blade_od is None for part in case.string)


def has_thick_newtonian_mud(case: Case) -> bool:
    """Water and brine are Newtonian. A thicker fluid seldom is, and its figure may be a funnel's seconds."""
    mud = case.mud
    return mud.viscosity is not None and mud.yield_stress is None and bool(mud.viscosity > _THICKEST_BRINE)


def has_gentle_ramp(case: Case) -> bool:
    operation = case.operation
    return operation.trip_speed is not None and bool(or_default(operation.ramp_time, 0.0) > USUAL_RAMP_TIME)


def has_motor(case: Case) -> bool:
    return any(part.type == "motor" for part in case.string)


def may_form_bed(case: Case) -> bool:
    return bool(case.operation.rop) and _is_steep(case)


def cements_past_hanger(case: Case) -> bool:
    return bool(case.operation.schedule) and case.runs_casing and any(map(is_hanger, case.string))


def has_fixed_surface_loss(case: Case) -> bool:
    return case.surface is not None and bool(case.surface.loss) and case.surface.at_flow_rate is None


def has_tool_without_drop(case: Case) -> bool:
    return any(type_named(part.type).has_own_drop and not part.rated for part in case.string)


def has_drop_for_any_flow(case: Case) -> bool:
    return any(part.pressure_drop and part.at_flow_rate is None for part in case.string)


def has_drop_for_any_mud(case: Case) -> bool:
    return any(part.rated and part.at_density is None for part in case.string)


def has_idle_motor(case: Case) -> bool:
    return any(part.type == "motor" and part.differential is None for part in case.string)


def has_open_string(case: Case) -> bool:
    return case.operation.open_ended and closed_by(case) is None


def has_unknown_choke_line(case: Case) -> bool:
    kick = case.design_kick
    is_given = case.well.choke_line is not None or kick.choke_line_loss is not None
    return case.well.riser_depth is not None and not is_given


def has_unknown_kill_rate(case: Case) -> bool:
    return case.design_kick.margin is None and case.design_kick.rate(case.pump) is None
