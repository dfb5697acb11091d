"""What a driller would stop for, though it fails nothing because the plan's limits allow it."""

from hydrospec.activities.well_control.kick import TakingKick
from hydrospec.quantities import KICK_TOLERANCES
from hydrospec.results.limit_table import LimitTable
from hydrospec.results.pumps_off import not_met_with_pumps_off, overheated_at_rest

_UNDER_ZERO = {
    "pore_margin": "the well is underbalanced",
    "collapse_margin": "the hole is under its collapse pressure",
    "fracture_margin": "fracture pressure is exceeded",
    "kill.fracture_margin": "the kill exceeds fracture pressure",
    "riser_margin": "there is no riser margin",
}
"""What each margin means if it is under zero, as a negative minimum allows."""


def dangers_without_limit(table: LimitTable) -> list[str]:
    """Each in a few words, for the line that sums up the verdict. The advice of the case has the figures."""
    dangers = []
    if _is_left_dirty(table):
        dangers.append("the hole is not cleaned")
    if _takes_no_kick(table):
        dangers.append("there is no kick tolerance")
    if not_met_with_pumps_off(table):
        dangers.append("a limit is not met with the pumps off")
    if overheated_at_rest(table):
        dangers.append("a tool may overheat with the pumps off")
    for worst in table.worst:
        limit = worst.limit
        if limit.side == "min" and limit.quantity in _UNDER_ZERO and worst.passed and worst.value < -limit.rounding:
            dangers.append(_UNDER_ZERO[limit.quantity])
    return list(dict.fromkeys(dangers))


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
