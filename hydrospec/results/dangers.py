"""What a driller would stop for, though it fails nothing because no limit of the plan applies to it."""

from hydrospec.activities.well_control.kick import TakingKick
from hydrospec.quantities import KICK_TOLERANCES
from hydrospec.results.limit_table import LimitTable
from hydrospec.results.pumps_off import not_met_with_pumps_off


def dangers_without_limit(table: LimitTable) -> list[str]:
    """Each in a few words, for the line that sums up the verdict. The advice of the case has the figures."""
    dangers = []
    if _is_left_dirty(table):
        dangers.append("the hole is not cleaned")
    if _takes_no_kick(table):
        dangers.append("there is no kick tolerance")
    if not_met_with_pumps_off(table):
        dangers.append("a limit is not met with the pumps off")
    return dangers


def _has_limit_on(table: LimitTable, *quantities: str) -> bool:
    return any(limit.quantity in quantities for limit in table.limits)


def _is_left_dirty(table: LimitTable) -> bool:
    solution = table.start
    is_drilling = solution.case.operation.rop and solution.flow_rate > 0
    if not is_drilling or _has_limit_on(table, "cuttings.flow_margin", "cuttings.min_flow_rate"):
        return False
    return bool(solution.value("cuttings.flow_margin") < 0)


def _takes_no_kick(table: LimitTable) -> bool:
    if TakingKick.why_not_planned(table.start.case) or _has_limit_on(table, *KICK_TOLERANCES):
        return False
    _, least, _ = TakingKick.of(table.start).by_depth("kick.tolerance").least
    return bool(least <= 0)
