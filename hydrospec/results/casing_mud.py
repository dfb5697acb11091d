"""What a section's drilling says of the casings that follow it, where they have no case of their own to say it in."""

from hydrospec.activities.base import Omission
from hydrospec.activities.steady_flow import SteadyFlow
from hydrospec.activities.trip.standing import StillStates, TripMudAtRest
from hydrospec.errors import Problem
from hydrospec.physics.methods import MethodError
from hydrospec.physics.rheology.fits import FitError
from hydrospec.results.limit_table import LimitTable
from hydrospec.scenario.fluids import fluid_choice
from hydrospec.scenario.inputs.case import Case
from hydrospec.scenario.plan import Plan
from hydrospec.scenario.scheme import WellSection, casing_scheme


def casing_omissions(plan: Plan, table: LimitTable) -> list[Omission]:
    """Those of the section's own casing, and of each tie-back that is set before the next hole is drilled."""
    if plan.section is None or plan.derivation.key.job:
        return []
    omissions = _mud_at_rest(plan.section, plan.case, table)
    omissions += _changing_over(plan.section, plan.case)
    for tie_back in _tie_backs_after(plan, plan.section):
        if not tie_back.is_run:
            omissions.append(Omission(f"running the casing of '{tie_back.name}'", "no running_speed"))
        if not tie_back.cemented:
            omissions.append(Omission(f"the cement job of '{tie_back.name}'", "none is given"))
        if not tie_back.is_sealed:
            omissions += _mud_at_rest(tie_back, plan.case, table)
            omissions += _changing_over(tie_back, plan.case)
    return omissions


def _tie_backs_after(plan: Plan, section: WellSection) -> list[WellSection]:
    following = section.number + 1
    if all(later.hole for later in plan.inputs.programme[following:]):
        return []
    tie_backs = []
    for later in casing_scheme(plan.inputs)[following:]:
        if not later.is_tie_back:
            break
        tie_backs.append(later)
    return tie_backs


def _changing_over(section: WellSection, case: Case) -> list[Omission]:
    """Circulation and well control are worked out in the muds of the drilling and the trip, and in no other."""
    if section.casing is None or section.casing.mud in (None, case.mud_name, case.operation.trip_mud):
        return []
    subject = f"changing over to '{section.casing.mud}', and well control in it"
    return [Omission(subject, "it is only the casing's mud")]


def _mud_at_rest(section: WellSection, case: Case, table: LimitTable) -> list[Omission]:
    """With no run and no job, the drilling fails if the casing's mud would breach a limit just by standing there."""
    if section.casing is None or section.is_run or section.cemented:
        return []
    name = section.casing.mud
    if name is None or name not in case.muds or name == case.mud_name:
        return []
    filled = case.replace(operation=case.operation.replace(mud=name))
    omission = Omission(f"the hole full of '{name}'", "it is only the casing's mud", check=TripMudAtRest.check)
    if filled.mud.readings_at and not case.well.temperature_profile:
        return [omission]
    try:
        still = StillStates(SteadyFlow(filled, fluid_choice(filled, name)), 0.0)
    except (MethodError, FitError):
        return [omission]
    limits = TripMudAtRest.borne(case, table.limits)
    breached = [limit.name for limit in limits if limit.margin_in(still).min() < 0]
    if not breached:
        return []
    message = f"the casing's mud '{name}' breaches {' and '.join(breached)} at rest"
    remedy = "change the mud; a `running_speed` for the casing gives the figures"
    failure = Problem(message, remedy, section.casing.source["mud"].where)
    return [omission._replace(failure=failure)]
