"""The limits that are checked only while the pumps run, though their results have a value without them too."""

from hydrospec._common.arrays import Num
from hydrospec.activities.base import Omission
from hydrospec.activities.connections import WITH_PUMPS_OFF
from hydrospec.activities.limits import Limit
from hydrospec.quantities import split_name
from hydrospec.results.limit_table import LimitTable


def pumps_off_omissions(table: LimitTable) -> list[Omission]:
    omissions = [Omission(f"{limit.name} on connections") for limit in _not_on_connections(table)]
    if table.start.case.operation.schedule:
        for limit in table.limits:
            if _is_least_pressure(limit) and not limit.guards_formation:
                omissions.append(Omission(f"{limit.name} in a pause of the schedule, or after it"))
    return omissions


def not_met_with_pumps_off(table: LimitTable) -> dict[Limit, Num]:
    """Those that pass, and would not on a connection at the stated depth. Each has its value there."""
    passing = [worst.limit for worst in table.worst if worst.passed]
    found = {}
    for limit in _not_on_connections(table):
        _, shoe = split_name(limit.quantity)
        at_rest = WITH_PUMPS_OFF[limit.key](table.start, shoe)
        if limit in passing and limit.margin_of(at_rest) < 0:
            found[limit] = at_rest
    return found


def overheated_at_rest(table: LimitTable) -> dict[Limit, Num]:
    """The ratings of tools that circulation keeps cool, each with the rock's temperature, which exceeds it."""
    solution = table.start
    found: dict[Limit, Num] = {}
    if not (solution.case.well.geothermal and solution.flow_rate > 0):
        return found
    for worst in table.worst:
        limit = worst.limit
        if worst.passed and (limit.key, limit.side) == ("tools.NAME.temperature", "max"):
            _, tool = split_name(limit.quantity)
            rock = solution.value(f"tools.{tool}.static_temperature")
            if rock > limit.bound:
                found[limit] = rock
    return found


def _is_least_pressure(limit: Limit) -> bool:
    return limit.side == "min" and limit.key in WITH_PUMPS_OFF and limit.key != "back_pressure"


def _not_on_connections(table: LimitTable) -> list[Limit]:
    """Stopping the pumps lowers the pressure downhole, unless the choke then holds a pressure of its own."""
    operation = table.start.case.operation
    if not operation.circulates:
        return []
    limits = []
    for limit in table.limits:
        may_be_worse = _is_least_pressure(limit) or operation.has_own_static_pressure
        if limit.key in WITH_PUMPS_OFF and may_be_worse and not limit.on_connections:
            limits.append(limit)
    return limits
