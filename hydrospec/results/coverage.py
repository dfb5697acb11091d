"""What the verdict on a case covers, and what a reader might take it to cover though it does not."""

from collections.abc import Iterable, Sequence

from hydrospec._common.arrays import or_default
from hydrospec.activities.base import AT_BOTTOM_ONLY, ONLY_WARNED_OF, Activity, Omission, Wording
from hydrospec.activities.catalogue import ACTIVITIES, planned
from hydrospec.activities.drill import Drilling
from hydrospec.activities.limits import Limit
from hydrospec.activities.pump.activity import Pumping
from hydrospec.activities.search import worst_states
from hydrospec.activities.steady import NO_STEADY_FLOW, SteadyCirculation
from hydrospec.activities.well_control.kick import TakingKick
from hydrospec.errors import Problem
from hydrospec.results.casing_mud import casing_omissions
from hydrospec.results.cement import cement_omissions
from hydrospec.results.cement_column import column_omissions
from hydrospec.results.cold_mud import cold_mud_omissions
from hydrospec.results.hole_above import hole_above
from hydrospec.results.hole_omissions import hole_omissions
from hydrospec.results.limit_table import LimitTable
from hydrospec.results.limits import NO_TEMPERATURE, NOTHING_DRILLED
from hydrospec.results.managed_pressure import choke_omissions
from hydrospec.results.pumps_off import pumps_off_omissions
from hydrospec.results.setting import cement_top_in_words, setting_in_words
from hydrospec.results.unasked import unasked
from hydrospec.results.undrilled import undrilled_hole
from hydrospec.results.warnings import is_too_slow_for_larsen
from hydrospec.scenario.defaults import fails_new_checks, setting
from hydrospec.scenario.inputs.case import Case
from hydrospec.scenario.inputs.waivers import WAIVABLE
from hydrospec.scenario.inputs.well import CURVES
from hydrospec.scenario.plan import Plan

_NOT_LIFTED = "cuttings-not-lifted"
_STRICTER_TOLERANCES = {
    "kick.hand_tolerance": ("kick.tolerance", "a kick as it is circulated past each depth"),
    "kick.tolerance": ("kick.swab_tolerance", "a swabbed kick"),
}
"""For each kind of kick tolerance: one that may be lower, and the kick that it is for."""
_TOOL_RATINGS = {NO_TEMPERATURE: "tools' rated temperatures", NOTHING_DRILLED: "tools' minimum flow rates"}
"""By the reason why a case is exempt from them."""


def checked(table: LimitTable, text: Wording) -> list[str]:
    """Each activity during which some limit was checked, in words. Drilling takes in the stated depth.

    The first also says what the mud, the flow and the hole are.
    """
    activities = table.checked
    if table.limits and Drilling not in activities:
        activities = [SteadyCirculation, *activities]
    lines = [kind.of(table.start).describe(text) for kind in activities]
    if lines:
        lines[0] += f" {setting_in_words(table.start, text)}"
    if Pumping in activities:
        lines[activities.index(Pumping)] += cement_top_in_words(table.start, text)
    return lines


def not_checked(
    plan: Plan, table: LimitTable, unused: dict[Limit, Omission], whole_file: Sequence[Plan], text: Wording
) -> list[Omission]:
    """`unused` has the limits of the case that no case of its file uses, and `whole_file` has all those cases."""
    omissions = _missing_curves(plan.case)
    omissions += cold_mud_omissions(plan.case, text)
    omissions += _other_tolerances(table, text)
    omissions += _borrowed_curves(plan)
    omissions += hole_above(plan, table.start)
    omissions += undrilled_hole(plan, table.start, whole_file)
    omissions += casing_omissions(plan, table)
    omissions += _loaded_hole(plan, table)
    omissions += _doubtful_cleaning(plan, table)
    omissions += cement_omissions(plan, table.start)
    omissions += column_omissions(plan, table.start, text)
    omissions += _tool_ratings(table)
    omissions += _ignored_values(table)
    omissions += _missed_activities(table)
    omissions += pumps_off_omissions(table)
    omissions += choke_omissions(plan.case)
    for kind in planned(plan.case):
        omissions += _passed_over(table, kind)
        omissions += kind.of(table.start).omissions()
    omissions += _without_flow(table, unused)
    omissions += _only_at_bottom(plan, table)
    omissions += hole_omissions(plan, table.start, text)
    if plan.overruled:
        omissions.append(Omission(f"the later value of {', '.join(plan.overruled)}", "this section gives its own"))
    for limit, omission in unused.items():
        if limit.exemption not in _TOOL_RATINGS:
            omissions.append(omission)
    omissions += unasked(plan, table)
    return _with_waivers(plan.case, omissions)


def is_enforced(case: Case, check: str) -> bool:
    """Whether a plan that is incomplete in this way fails. Otherwise it draws a warning."""
    if check in WAIVABLE:
        return fails_new_checks(case)
    return setting(case, "checks.doubts") == "refuse"


def _with_waivers(case: Case, omissions: list[Omission]) -> list[Omission]:
    """A waived omission fails nothing, and each waiver is listed with its reason."""
    listed = []
    for omission in omissions:
        if case.waives(omission.check):
            listed.append(omission._replace(failure=None))
        else:
            listed.append(omission)
    for check, reason in case.checks.waive.items():
        listed.append(Omission(WAIVABLE[check], f"{check} is waived: {reason}"))
    return listed


def _naming(limits: Iterable[Limit], when: str = "", reason: str = "") -> list[Omission]:
    """One line that names all of these limits, or none if there are none."""
    names = ", ".join(limit.name for limit in limits)
    if not names:
        return []
    return [Omission(f"{names} {when}".strip(), reason)]


def _missing_curves(case: Case) -> list[Omission]:
    missing = []
    if not case.well.pore_pressure:
        missing.append("pore")
    if not case.well.fracture_pressure:
        missing.append("fracture")
    omissions = []
    if missing:
        omissions.append(Omission(f"{' and '.join(missing)} pressure", "not given"))
    if not case.well.collapse_pressure:
        omissions.append(Omission("the rock's collapse pressure", "not given"))
    return omissions


def _borrowed_curves(plan: Plan) -> list[Omission]:
    """The curves that a case is not given, and for which a leak-off or the hole above stands in."""
    well = plan.case.well
    written = set(plan.inputs.well.written)
    if plan.section is not None:
        written |= plan.section.written.well.written
    omissions = []
    for key in CURVES:
        if key in written or not getattr(well, key):
            continue
        if key == "fracture_pressure" and well.tested_shoe is not None:
            omissions.append(Omission("fracture pressure below the shoe", "not given, so the leak-off is used"))
        else:
            omissions.append(Omission(f"the section's own {key.replace('_', ' ')}", "that of the hole above is used"))
    return omissions


def _other_tolerances(table: LimitTable, text: Wording) -> list[Omission]:
    """A minimum that one kind of kick tolerance meets, and that a stricter kind with no limit would not."""
    limited = {limit.quantity for limit in table.limits if limit.side == "min"}
    omissions = []
    for met in table.worst:
        limit = met.limit
        if limit.side != "min" or not met.passed or limit.quantity not in _STRICTER_TOLERANCES:
            continue
        stricter, subject = _STRICTER_TOLERANCES[limit.quantity]
        if stricter in limited:
            continue
        (worst,) = worst_states(TakingKick.of(table.start), [limit._replace(quantity=stricter)])
        if worst.margin < 0:
            reason = (
                f"its tolerance of {text(worst.value, 'volume')} is under the {text(limit.bound, 'volume')} "
                f"that `{limit.quantity}` must meet; set a limit on `{stricter}` to check it"
            )
            omissions.append(Omission(subject, reason))
    return omissions


def _loaded_hole(plan: Plan, table: LimitTable) -> list[Omission]:
    if not table.without_forecast:
        return []
    message = "cuttings sink faster than the mud rises, so the hole loads up and its ECD cannot be checked"
    remedy = "raise the flow or the viscosity; or if viscous sweeps clean the hole, add `sweeps: true` to `operation`"
    failure = Problem(message, remedy, plan.where("operation", "rop"))
    return [Omission("the ECD while drilling", "the mud does not lift the cuttings", failure, _NOT_LIFTED)]


def _doubtful_cleaning(plan: Plan, table: LimitTable) -> list[Omission]:
    """A limit may not be met on the strength of a minimum flow rate that a warning says not to rely on."""
    on_minimum_flow = ("cuttings.min_flow_rate", "cuttings.flow_margin")
    is_relied_on = any(worst.passed and worst.limit.quantity in on_minimum_flow for worst in table.worst)
    if not (is_relied_on and is_too_slow_for_larsen(table.start)):
        return []
    message = "the annular velocity is too low for `larsen` to give a minimum flow rate that can be checked"
    failure = Problem(
        message, "raise the flow, or set `cleaning: practice` in `model`", plan.where("model", "cleaning")
    )
    return [Omission("hole cleaning", "the annulus is too slow for `larsen`", failure, _NOT_LIFTED)]


def _tool_ratings(table: LimitTable) -> list[Omission]:
    omissions = []
    for reason, subject in _TOOL_RATINGS.items():
        # A least flow of zero asks for nothing.
        if any(limit.exemption == reason and limit.bound for limit in table.rows):
            omissions.append(Omission(subject, reason))
    return omissions


def _ignored_values(table: LimitTable) -> list[Omission]:
    """What is written and would bear on a limit, but cannot be used without more that is not written."""
    case = table.start.case
    omissions = []
    if case.well.temperature_profile and case.well.has_curves and not case.mud.base:
        omissions.append(Omission("the change in the mud's density with temperature", "the mud has no `base`"))
    trip_mud = case.muds.get(case.operation.trip_mud or "")
    if case.well.temperature_profile and case.well.has_curves and trip_mud and not trip_mud.base:
        omissions.append(Omission("the change in the trip mud's density with temperature", "it has no `base`"))
    with_booster = case.flow_rate + or_default(case.operation.booster_rate, 0.0)
    ratings = [limit for limit in table.limits if limit.quantity == "flow_rate" and not limit.is_written]
    exceeded = [limit for limit in ratings if case.flow_rate <= limit.bound < with_booster]
    reason = "that flow is over the rating, so the booster is taken to have a pump of its own"
    return omissions + _naming(exceeded, "with the booster's flow added", reason)


def _missed_activities(table: LimitTable) -> list[Omission]:
    omissions = []
    for kind in ACTIVITIES:
        reason = table.obstacles.get(kind) or kind.why_missed(table.start.case, table.limits)
        if kind in table.warned_of:
            reason = ONLY_WARNED_OF
        if reason:
            omissions.append(Omission(kind.words.subject, reason))
    return omissions


def _passed_over(table: LimitTable, kind: type[Activity]) -> list[Omission]:
    """The limits that a reader may expect an activity to bear, and whose cells have a reason instead."""
    limits = []
    for limit, row in table.rows.items():
        # A minimum that a casing job is exempt from is plainly meant for drilling, unless it guards against a kick.
        is_for_drilling = limit.exemption and limit.side == "min" and not _guards_riser(limit, table.start.case)
        has_reason = isinstance(row[kind], str) and not is_for_drilling
        if has_reason and limit.key in kind.often_assumed and limit.exemption != AT_BOTTOM_ONLY:
            limits.append(limit)
    return _naming(limits, kind.words.during)


def _guards_riser(limit: Limit, case: Case) -> bool:
    return limit.quantity == "riser_margin" and case.well.riser_depth is not None


def _without_flow(table: LimitTable, unused: dict[Limit, Omission]) -> list[Omission]:
    limits = []
    for limit in table.limits:
        if limit.of_steady_flow and limit not in unused and table.rows[limit][SteadyCirculation] == NO_STEADY_FLOW:
            limits.append(limit)
    return _naming(limits, reason=NO_STEADY_FLOW)


def _only_at_bottom(plan: Plan, table: LimitTable) -> list[Omission]:
    limits = [limit for limit in table.limits if limit.only_at_bottom]
    if plan.section is not None:
        return _naming(limits, "higher up, or in a casing run or a cement job", AT_BOTTOM_ONLY)
    return _naming(limits, "anywhere but at the bottom")
