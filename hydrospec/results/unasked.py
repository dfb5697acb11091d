"""The dangers that a plan does not ask about, though the reader of a pass may take them to be covered."""

from hydrospec._common.arrays import Num
from hydrospec.activities.base import Omission
from hydrospec.activities.pump.activity import Pumping
from hydrospec.activities.well_control.kick import TakingKick
from hydrospec.quantities import DOWNHOLE
from hydrospec.results.favourable import FAVOURS, favours_taken
from hydrospec.results.limit_table import LimitTable
from hydrospec.scenario.defaults import fails_new_checks
from hydrospec.scenario.inputs.case import Case
from hydrospec.scenario.inputs.well import CURVES
from hydrospec.scenario.plan import Plan

_NEVER_MODELLED = Omission(
    "ratings that are not given, casing design, torque and drag, a failure of the floats or other equipment, "
    "plug bumps and pressure tests, mud removal, sticking, barite sag, pack-off, ballooning, heave, gas-cut mud, "
    "and a hole that is not kept full"
)
_ROUTINE = tuple(str(favour.omission) for favour in FAVOURS if favour.is_routine)


def is_routine(line: str) -> bool:
    """Whether a line of "Not checked" is on an input that many plans leave to its default."""
    return line.startswith(_ROUTINE)


def is_true_of_every_plan(line: str) -> bool:
    return line.startswith(_NEVER_MODELLED.subject)


def prominence(line: str) -> int:
    """Sorts the lines of "Not checked". What is special to a plan comes first, and what is true of every plan last."""
    if is_true_of_every_plan(line):
        return 2
    return int(is_routine(line))


def unasked(plan: Plan, table: LimitTable) -> list[Omission]:
    """Format 1 lists none of them."""
    case = plan.case
    if not fails_new_checks(case):
        return []
    omissions = favours_taken(case, table.limits)
    if plan.derivation.variation.is_base_left_out:
        omissions.append(Omission("the plan as it stands outside `cases`", "every case changes it"))
    lost = ", ".join(dict.fromkeys(plan.derivation.variation.lost))
    if lost:
        omissions.append(Omission(f"the {lost} of a file that this one extends", "a later file gives its own"))
    omissions += _shadowed_by_section(plan)
    omissions += _below_stage_collar(case, table)
    # Only a plan with a pressure curve is taken for a verdict on a whole well.
    if case.well.has_curves:
        omissions += _of_whole_well(case, table)
    return omissions


def _shadowed_by_section(plan: Plan) -> list[Omission]:
    """A section's own curve or bound takes the place of the whole well's, even if that is the stricter."""
    if plan.section is None or plan.derivation.key.job:
        return []
    own = plan.section.written
    whole = plan.inputs
    names = []
    for curve in CURVES:
        if getattr(own.well, curve) and getattr(whole.well, curve) not in ((), getattr(own.well, curve)):
            names.append(curve.replace("_", " "))
    for quantity, bounds in own.limits.items():
        general = whole.limits.get(quantity)
        if general is not None and (_is_above(general.min, bounds.min) or _is_above(bounds.max, general.max)):
            names.append(f"limit on {quantity.replace('_', ' ').replace('.', ' ')}")
    omissions = [Omission(f"the whole well's {name}", "the section gives its own") for name in names]

    keeps_rating = whole.pump.max_pressure is not None and own.pump.max_pressure is None and not plan.case.pump.liners
    if keeps_rating and _is_above(own.pump.liner, whole.pump.liner):
        omissions.append(Omission("the pump's rating with the section's larger liner", "that of the smaller is used"))
    return omissions


def _below_stage_collar(case: Case, table: LimitTable) -> list[Omission]:
    """The string of a second stage ends at its collar, so that is where its bottom-hole figures are taken."""
    names = ", ".join(limit.name for limit in table.limits if limit.quantity in DOWNHOLE)
    if case.operation.first_stage is None or not names:
        return []
    return [Omission(f"{names} below the stage collar", "in the second stage, the collar counts as the bottom")]


def _is_above(one: Num | None, other: Num | None) -> bool:
    return one is not None and other is not None and bool(one > other)


def _of_whole_well(case: Case, table: LimitTable) -> list[Omission]:
    omissions = []
    if case.operation.circulates and not case.runs_casing:
        omissions += _while_drilling(case, table)
    if any(fault.type == "lost-circulation" for fault in case.faults):
        omissions.append(Omission("full returns", "the losses that are given lower the ECD above them"))
        omissions.append(Omission("a fall of the mud's level through the losses", "the annulus is taken to stay full"))
    if case.operation.schedule and not case.runs_casing:
        omissions += _left_in_the_well(Pumping.of(table.start))
        omissions += _drilling_through_schedule(case)
    return [*omissions, _NEVER_MODELLED]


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
    fluids = {body.fluid for body in pumping.bodies(float(pumping.motion.time[-1]))}
    names = ", ".join(f"'{job.names[fluid]}'" for fluid in sorted(fluids - {0}))
    if job.cements or not names:
        return []
    omissions = []
    if len(fluids) > 1:
        omissions.append(Omission(f"circulating out {names}", "the schedule ends with it in the well"))
    if pumping.case.operation.circulates:
        reason = f"the schedule ends with it in the well, and the drilling is in '{job.names[0]}'"
        omissions.append(Omission(f"drilling on in {names}", reason))
    return omissions


def _drilling_through_schedule(case: Case) -> list[Omission]:
    """A sweep is often pumped on bottom, but a schedule is worked out with nothing being drilled."""
    if case.operation.rop or any(part.differential for part in case.string):
        return [Omission("drilling while the schedule is pumped", "it has no cuttings, and no motor's `differential`")]
    return []
