"""What a driller would stop for, though it fails nothing because the plan's limits allow it."""

from hydrospec.activities.steady_flow import SteadyFlow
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


def _is_left_dirty(table: LimitTable) -> bool:
    solution = table.start
    is_drilling = solution.case.operation.rop and solution.flow_rate > 0
    has_limit = any(limit.quantity in ("cuttings.flow_margin", "cuttings.min_flow_rate") for limit in table.limits)
    if not is_drilling or has_limit:
        return False
    return bool(solution.value("cuttings.flow_margin") < 0)


def kick_tolerance_without_limit(solution: SteadyFlow) -> tuple[float, float] | None:
    """The depth of the bit where it is least, and its value there. None if it has a limit, or no kick is planned."""
    case = solution.case
    if TakingKick.why_not_planned(case) or any(name in case.limits for name in KICK_TOLERANCES):
        return None
    depth, least, _ = TakingKick.of(solution).by_depth("kick.tolerance").least
    return depth, least


def _takes_no_kick(table: LimitTable) -> bool:
    found = kick_tolerance_without_limit(table.start)
    if found is None:
        return False
    _, least = found
    return bool(least <= 0)
