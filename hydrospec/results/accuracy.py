"""How far a computed ECD may be from what a downhole gauge reads.

The uncertainty is a floor plus a share of what friction, cuttings and movement add to the static density. For drilling,
both are drawn on the Volve measurements, and docs/methods/validation.md says how many of those they cover.
"""

import numpy as np

from hydrospec._common.arrays import Array, Num
from hydrospec.activities.drill import Drilling
from hydrospec.activities.limits import Worst
from hydrospec.activities.pump.activity import Pumping
from hydrospec.activities.steady_flow import SteadyFlow
from hydrospec.physics.constants import G
from hydrospec.results.limit_table import LimitTable
from hydrospec.results.sources import forms_in_force
from hydrospec.scenario.defaults import DEFAULTS

_FLOOR = 15.0
"""In kg/m3. It is mostly the error of the mud weight itself, which is reported to 0.01 sg."""
_WIDE_FLOOR = 25.0
"""In kg/m3, for a case that uses a form of format 1, or a Bingham fluid in motion."""
_SHARE = 0.2
"""For drilling with rotation and tool joints, as the Volve wells were drilled."""
_WIDE_SHARE = 0.5
"""For drilling that leaves either out. Trips, casing runs and schedules have too few measurements for less."""


def expected_error(solution: SteadyFlow, md: Num) -> Array:
    """The uncertainty of the steady ECD at these depths, either way, in kg/m3."""
    depths = np.atleast_1d(md)[:, None]
    mud_alone = solution.static_column._replace(top=0.0).at(depths)
    added = solution.column.at(depths) - solution.back_pressure - mud_alone
    share = _share_in_drilling(solution)
    return np.asarray(_floor(solution) + share * np.abs(added) / (G * solution.circuit.tvd_at(depths)))[:, 0]


def error_at_worst(solution: SteadyFlow, worst: Worst) -> float | None:
    """The uncertainty of an equivalent density where a limit on it is at its worst. None for any other limit."""
    if worst.place is None or worst.place.added is None:
        return None
    share = _share_in_drilling(solution) if worst.activity == Drilling.name else _WIDE_SHARE
    return _floor(solution) + share * abs(worst.place.added)


def error_of_case(solution: SteadyFlow, table: LimitTable) -> float:
    """That of the steady ECD at the bit.

    A schedule with no steady flow has that of its peak ECD. A trip or a casing run has that of its worst margin.
    """
    operation = solution.case.operation
    errors = [float(expected_error(solution, solution.circuit.bit_depth).item())]
    if operation.only_pumps:
        pumping = Pumping.of(solution)
        states, state = pumping.state_at(pumping.figures["max_ecd"].time)
        peak = states.place("ecd", "max", state)
        assert peak is not None and peak.added is not None
        errors.append(_floor(solution) + _WIDE_SHARE * abs(peak.added))
    elif not operation.circulates:
        errors += [error_at_worst(solution, worst) or 0.0 for worst in table.worst]
    return max(errors)


def _share_in_drilling(solution: SteadyFlow) -> float:
    forms = forms_in_force(solution)
    if "rotation" in forms and "tool_joints" in forms:
        return _SHARE
    return _WIDE_SHARE


def _floor(solution: SteadyFlow) -> float:
    for effect, form in forms_in_force(solution).items():
        if form == DEFAULTS[f"model.{effect}"][0]:
            return _WIDE_FLOOR
    if solution.choice.rheology == "bingham" and solution.flow_rate.item() > 0:
        return _WIDE_FLOOR
    return _FLOOR
