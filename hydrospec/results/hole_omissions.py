"""What a plan leaves out of making its hole: opening it, casing it, and bringing its returns to the rig."""

import numpy as np

from hydrospec._common.arrays import Num
from hydrospec.activities.base import Omission, Wording
from hydrospec.activities.steady_flow import SteadyFlow
from hydrospec.activities.trip.conditions import uses_choke
from hydrospec.errors import Problem
from hydrospec.scenario import catalogue
from hydrospec.scenario.inputs.faults import TightHole
from hydrospec.scenario.inputs.well import SLACK, Well
from hydrospec.scenario.pilot import pilot_of
from hydrospec.scenario.plan import Plan

_RISER_MISMATCH = 30.0
"""In m: how far from the seabed a riser may end."""
_UNDER_GAUGE = 0.98
"""A hole under this share of the bit's size is tight. Filter cake alone may take off less than that."""


def hole_omissions(plan: Plan, solution: SteadyFlow, text: Wording) -> list[Omission]:
    omissions = _left_out_of_section(plan)
    omissions += _unused_riser(plan)
    omissions += _hole_in_the_sea(plan)
    omissions += _doubtful_riser_margin(plan)
    omissions += _tight_for_the_bit(solution, text)
    return omissions


def _hole_too_narrow(plan: Plan, casing_od: Num) -> list[Omission]:
    """A bit that is no wider than the section's casing, with nothing to open its hole."""
    case = plan.case
    if case.bit.diameter is None or case.opens_the_hole or case.bit.diameter > casing_od:
        return []
    message = "the section's hole is not drilled to its size: the casing cannot enter the hole that this bit drills"
    remedy = "correct the bit's `size`, or add a reamer to the string"
    failure = Problem(message, remedy, plan.where("bit", "diameter"))
    return [Omission("opening the hole for its casing", "the string has no reamer", failure, "undrilled-hole")]


def _unused_riser(plan: Plan) -> list[Omission]:
    """A section that gives a riser and also says that it is riserless. It is solved without the riser."""
    if plan.section is None or plan.derivation.key.job:
        return []
    written = plan.section.written
    if written.riser is None or not written.well.riserless:
        return []
    message = "the section has a `riser`, and is said to be riserless"
    remedy = "remove `riserless`: the sections above the first `riser` are riserless without it"
    failure = Problem(message, remedy, plan.where("well", "riserless"), written.riser.where)
    return [Omission("the mud in the riser", "the section is said to be riserless", failure, "unused-riser")]


def riser_misses_seabed(well: Well) -> bool:
    if well.riser_depth is None or well.water_depth is None:
        return False
    return bool(np.abs(well.riser_depth - well.seabed) > _RISER_MISMATCH)


def _doubtful_riser_margin(plan: Plan) -> list[Omission]:
    """The riser margin is worked out from the water depth, which is in doubt if the riser ends elsewhere."""
    if "riser_margin" not in plan.case.limits or not riser_misses_seabed(plan.case.well):
        return []
    message = "the riser does not end at the seabed, so its margin cannot be checked"
    remedy = "correct the riser's `bottom`, or the `water_depth` and the `air_gap`"
    failure = Problem(message, remedy, plan.where("well", "water_depth"))
    return [Omission("the riser margin", "the riser does not end at the seabed", failure, "riser-off-seabed")]


def _hole_in_the_sea(plan: Plan) -> list[Omission]:
    """Open hole above the seabed would be a column of mud that stands in the sea with no wall round it."""
    well = plan.case.well
    if well.water_depth is None or well.riserless or plan.derivation.key.job:
        return []
    if not any(wall.interval.type == "open-hole" and wall.top < well.seabed - SLACK for wall in well.walls):
        return []
    message = "the open hole begins above the seabed, so the mud is taken to stand in the sea"
    remedy = "add `riserless: true` to `well` for this hole, or give the conductor or the riser above it"
    failure = Problem(message, remedy, plan.where("well", "water_depth"))
    return [Omission("returns to the seabed", "the hole is not said to be riserless", failure, "hole-in-the-sea")]


def _tight_for_the_bit(solution: SteadyFlow, text: Wording) -> list[Omission]:
    """The bit is taken to have no size in the annulus, so nothing else shows that a tight spot would stop it."""
    circuit = solution.circuit
    case = solution.case
    is_restricted = any(wall.caliper for wall in case.well.intervals) or circuit.faults(TightHole)
    if not (case.has_bit and is_restricted) or case.bit.bicentre:
        return []
    narrowest = float(np.min(circuit.hole, where=circuit.length > 0, initial=np.inf))
    if narrowest > _UNDER_GAUGE * float(np.min(circuit.bit_diameter)):
        return []
    reason = "the hole is under the size of the bit there, and is taken to be reamed"
    return [Omission(f"pulling the bit through the tight spot of {text(narrowest, 'diameter')}", reason)]


def _left_out_of_section(plan: Plan) -> list[Omission]:
    """What a programme leaves out of a section. It is said once, with the section's drilling."""
    section = plan.section
    case = plan.case
    if section is None or section.casing is None or plan.derivation.key.job:
        return []
    omissions = []
    omissions += _hole_too_narrow(plan, section.casing.od)
    if section.casing.running_speed is None:
        omissions.append(Omission("running the casing", "no running_speed"))
    if not section.cemented:
        omissions.append(Omission("the cement job", "none is given, and the casing is taken to seal its hole"))
    elif section.casing.stage_collar is not None and not section.written.second_stage:
        omissions.append(Omission("cementing through the stage collar", "no second_stage is given"))
    if section.cemented and section.casing.inner_string is not None:
        omissions.append(Omission("uplift and collapse of the casing in the inner-string job"))
        joint_od = catalogue.tool_joint("drill-pipe", section.casing.inner_string.od)["od"]
        if any(joint_od >= length.pipe.id for length in section.lengths):
            reason = "the usual ones are too wide for the casing, so it is taken to be flush"
            omissions.append(Omission("the inner string's tool joints", reason))
    if uses_choke(case) and (section.is_run or section.cemented):
        reason = "the casing is run with none, and a stage of cement has only its own `back_pressure`"
        omissions.append(Omission("the section's back pressure while casing is run and cemented", reason))
    pilot = pilot_of(case.well, case.string, case.bit)
    if pilot and pilot.diameter < section.casing.od and section.shoe > case.hole_depth - pilot.length:
        omissions.append(Omission("the pilot hole below the reamer", "it is taken to be opened before casing is run"))
    drills_on = any(later.hole for later in plan.inputs.programme[section.number + 1 :])
    if section.casing.leak_off is not None and not drills_on:
        reason = "it is for the hole below that casing, and none is drilled"
        omissions.append(Omission("the leak-off of the section's own casing", reason))
    if any(fault.type in ("kick", "lost-circulation") for fault in case.faults):
        omissions.append(Omission("the kick or losses while casing is run and cemented"))
    return omissions
