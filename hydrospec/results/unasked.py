"""The dangers that a plan does not ask about, though the reader of a pass may take them to be covered."""

from collections.abc import Iterable

from hydrospec.activities.base import Omission
from hydrospec.activities.pump.activity import Pumping
from hydrospec.activities.well_control.kick import TakingKick
from hydrospec.quantities import DOWNHOLE
from hydrospec.results.inherited import left_behind
from hydrospec.results.limit_table import LimitTable
from hydrospec.scenario.activity_names import DRILL
from hydrospec.scenario.defaults import fails_new_checks
from hydrospec.scenario.inputs.case import Case
from hydrospec.scenario.plan import Plan
from hydrospec.scenario.scheme import RATHOLE

NEVER_MODELLED = Omission(
    "ratings that are not given, casing design, drift and uplift, torque and drag, failed floats or other equipment, "
    "plug bumps and pressure tests, a kick in a casing job, gas migration, mud removal and mixing, sticking, barite "
    "sag, pack-off, balling, ballooning, heave, hydrates, gas-cut mud, mud supply, and a hole that is not kept full"
)

_DEEPEST_FOR_A_JACK_UP = 150.0
"""In m of water."""


def in_order(lines: Iterable[str]) -> list[str]:
    """Each line of "Not checked" once, with the one that is true of every plan last."""
    return sorted(dict.fromkeys(lines), key=lambda line: line == str(NEVER_MODELLED))


def unasked(plan: Plan, table: LimitTable) -> list[Omission]:
    """Format 1 lists none of them."""
    case = plan.case
    if not fails_new_checks(case):
        return []
    omissions = left_behind(plan, table.limits)
    if table.limits:
        omissions += _only_for_studies(case)
        omissions += _casing_through_deep_water(case)
    omissions += _no_flow(plan, table)
    omissions += _reverse_circulation(case)
    omissions += _below_the_string(case, table)
    # Only a plan with a pressure curve is taken for a verdict on a whole well.
    if case.well.has_curves:
        omissions += _of_whole_well(case, table)
    return omissions


def _only_for_studies(case: Case) -> list[Omission]:
    """What the file knows, but the verdict does not use."""
    omissions = []
    if case.measured.written:
        reason = "the limits apply to the figures that are worked out, and `run` compares the two"
        omissions.append(Omission("the readings under `measured`", reason))
    if case.uncertainty:
        omissions.append(Omission("the ranges under `uncertainty`", "only `hydrospec uncertainty` tries them"))
    if case.studies.sweep:
        reason = "only `hydrospec sweep` and the report try them"
        omissions.append(Omission("the values under `studies.sweep`", reason))
    return omissions


def _casing_through_deep_water(case: Case) -> list[Omission]:
    well = case.well
    is_deep = well.water_depth is not None and bool(well.water_depth > _DEEPEST_FOR_A_JACK_UP)
    if not is_deep or well.riser_depth is not None or well.riserless:
        return []
    reason = "neither is given in this deep water, so the casing is taken to reach the rig floor"
    return [Omission("a riser, or returns to the seabed", reason)]


def _no_flow(plan: Plan, table: LimitTable) -> list[Omission]:
    """A lone case may be meant as the well at rest. A section has to be drilled, so there a zero is a danger."""
    case = plan.case
    if not table.limits or case.activity != DRILL or case.flow_rate > 0:
        return []
    danger = "a section is drilled with no flow" if plan.section else ""
    return [Omission("circulating, and starting the pumps", "the flow rate is 0", danger=danger)]


def _reverse_circulation(case: Case) -> list[Omission]:
    if case.operation.circulation != "reverse":
        return []
    reason = "in reverse it acts on the annulus, and a limit on `back_pressure` bounds only the choke"
    return [Omission("the pump pressure against the rating of the BOP or RCD", reason)]


def _below_the_string(case: Case, table: LimitTable) -> list[Omission]:
    """The bottom-hole figures are taken at the end of the string. That of a second stage ends at its collar."""
    names = ", ".join(limit.name for limit in table.limits if limit.quantity in DOWNHOLE)
    if names and case.operation.first_stage is not None:
        return [Omission(f"{names} below the stage collar", "in the second stage, the collar counts as the bottom")]
    if names and case.bit_depth < case.hole_depth - RATHOLE:
        return [Omission(f"{names} below the string", "it is off bottom, and its end counts as the bottom")]
    return []


def _of_whole_well(case: Case, table: LimitTable) -> list[Omission]:
    omissions = []
    if case.operation.circulates and not case.runs_casing:
        omissions += _while_drilling(case, table)
    if any(fault.type == "lost-circulation" for fault in case.faults):
        omissions.append(Omission("a fall of the mud's level through the losses", "the annulus is taken to stay full"))
    if case.operation.schedule and not case.runs_casing:
        omissions += _left_in_the_well(Pumping.of(table.start))
        omissions += _drilling_through_schedule(case)
    return [*omissions, NEVER_MODELLED]


def _while_drilling(case: Case, table: LimitTable) -> list[Omission]:
    limited = {limit.quantity for limit in table.limits}
    cleaning = table.start.cleaning
    omissions = []
    if cleaning is not None and cleaning.needs_sweeps.any():
        omissions.append(Omission("drilling without viscous sweeps", "the mud alone does not lift the cuttings"))
    if "spp" not in limited:
        omissions.append(Omission("standpipe pressure", "no limit is set"))
    if case.why_no_shut_in is None and TakingKick.why_not_planned(case):
        omissions.append(Omission("well control", "no `kick` is given"))
    if case.well.riser_depth is not None and "riser_margin" not in limited:
        omissions.append(Omission("the riser margin", "no limit is set"))
    return omissions


def _left_in_the_well(pumping: Pumping) -> list[Omission]:
    """A pill that the schedule leaves behind has yet to pass the weak rock on its way out."""
    job = pumping.job
    bodies = pumping.bodies(float(pumping.motion.time[-1]))
    fluids = {body.fluid for body in bodies}
    names = ", ".join(f"'{job.names[fluid]}'" for fluid in sorted(fluids - {0}))
    if not names:
        return []
    omissions = []
    for fluid in sorted(fluids - {0} - {body.fluid for body in bodies if body.side == "annulus"}):
        danger = "cement is left in the string" if fluid in job.cements else ""
        subject = f"'{job.names[fluid]}' in the annulus"
        omissions.append(Omission(subject, "all of it ends inside the string", danger=danger))
    if len(fluids) > 1 and not job.cements:
        omissions.append(Omission(f"circulating out {names}", "the schedule ends with it in the well"))
    if pumping.case.operation.trip_speed is None:
        reason = "no trip_speed; a pill stands less high once the pipe is out"
        omissions.append(Omission(f"pulling out through {names}", reason))
    if pumping.case.operation.circulates:
        reason = f"the schedule ends with it in the well, and those are worked out in '{job.names[0]}'"
        omissions.append(Omission(f"drilling, well control and any casing job in {names}", reason))
    return omissions


def _drilling_through_schedule(case: Case) -> list[Omission]:
    """A sweep is often pumped on bottom, but a schedule is worked out with nothing being drilled."""
    if case.operation.rop or any(part.differential for part in case.string):
        return [Omission("drilling while the schedule is pumped", "it has no cuttings, and no motor's `differential`")]
    return []
