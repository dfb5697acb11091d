"""Connections in managed pressure drilling, when the choke may put more on the well than circulation does."""

from collections.abc import Callable

import numpy as np

from hydrospec._common.arrays import Array, Num
from hydrospec.activities.steady_flow import SteadyFlow
from hydrospec.quantities import is_on_overbalance, split_name
from hydrospec.scenario.defaults import setting
from hydrospec.scenario.inputs.case import Case

WITH_PUMPS_OFF: dict[str, Callable[[SteadyFlow, str], Num]] = {
    "back_pressure": lambda well, _: well.static_column.top,
    "bhcp": lambda well, _: well.static_column.at(well.circuit.bit_depth)[0],
    "ecd": lambda well, _: well.static_column.equivalent(well.circuit.bit_depth)[0],
    "shoe_ecd": lambda well, _: well.static_column.at_shoe(),
    "shoes.NAME.ecd": lambda well, shoe: well.static_column.at_shoe(shoe),
}
"""The results that have a value of their own on a connection. Each function takes the well and the name of a shoe."""


def applies_on_connections(case: Case, quantity: str, side: str) -> bool:
    """Whether a limit on this side of a result is checked with the pumps off too."""
    key, _ = split_name(quantity)
    if side != "max" or key not in WITH_PUMPS_OFF:
        return False
    return case.operation.has_own_static_pressure and setting(case, "checks.drilling") == "section"


def value_with_connection(well: SteadyFlow, quantity: str, side: str) -> Array:
    """The value that a limit is compared with: that of circulation, or of a connection if that is checked and worse."""
    if is_on_overbalance(quantity, side):
        return well.window.overbalance([well.static_column, well.column]).margin
    circulating = well.value(quantity)
    if not applies_on_connections(well.case, quantity, side):
        return circulating
    key, shoe = split_name(quantity)
    return np.asarray(np.maximum(circulating, WITH_PUMPS_OFF[key](well, shoe)))
