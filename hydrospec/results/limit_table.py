"""The verdict on a case: a table of every limit against every activity.

A cell holds the limit's worst value during that activity, or the reason why the limit does not apply there. `check`,
the reports, the baseline, the studies and "Not checked" all read this table.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hydrospec._common.arrays import Array, sorted_distinct
from hydrospec.activities.base import ONLY_WARNED_OF, Activity
from hydrospec.activities.catalogue import ACTIVITIES
from hydrospec.activities.drill import Drilling, drilled_from
from hydrospec.activities.limits import Limit, Worst
from hydrospec.activities.points import each_point
from hydrospec.activities.search import worst_states
from hydrospec.activities.states import Envelope
from hydrospec.activities.steady import SteadyCirculation
from hydrospec.activities.steady_flow import SteadyFlow
from hydrospec.scenario.defaults import setting
from hydrospec.scenario.inputs.case import Case

Cell = Worst | str
"""A limit's worst value during an activity, or the reason why it does not apply there."""


class CriticalState(NamedTuple):
    """A state in which some limit of a case is at its worst."""

    activity: type[Activity]
    position: float


Critical = tuple[CriticalState, ...]


def why_not(kind: type[Activity], case: Case, limit: Limit) -> str | None:
    """Why a limit does not apply during an activity of a case, or None if it does. This solves nothing."""
    return kind.why_not_checked(case) or limit.exemption or kind.why_not_borne(case, limit)


def loads_up(solution: SteadyFlow) -> bool:
    """Whether cuttings sink faster than the mud rises somewhere. The ECD is then no forecast."""
    return solution.cleaning is not None and bool(solution.cleaning.cannot_lift.any())


def _without_forecast(start: SteadyFlow, limits: Sequence[Limit]) -> list[Limit]:
    on_the_ecd = [limit for limit in limits if limit.bounds_the_ecd and not limit.exemption]
    if on_the_ecd and loads_up(start):
        return on_the_ecd
    return []


class LimitTable:
    """The table for a single operating point. `start` is the case solved at its stated depth.

    A study that tries many values may ask for `only` some activities. The table then has only their columns.
    """

    def __init__(self, start: SteadyFlow, limits: Sequence[Limit], only: Sequence[type[Activity]] = ()) -> None:
        self.start = start
        self.rows: dict[Limit, dict[type[Activity], Cell]] = {limit: {} for limit in limits}
        """For each limit, a cell for each of `ACTIVITIES`."""
        self.obstacles: dict[type[Activity], str] = {}
        """The activities that could not be worked out, each with the reason."""
        self.without_forecast = _without_forecast(start, limits)
        """The limits on an ECD that cannot be forecast, because the mud does not lift the cuttings."""
        for kind in only or ACTIVITIES:
            self._fill(kind)

        self.limits = [limit for limit in limits if not limit.exemption]
        """The limits that the case is not exempt from."""
        self.worst = [self._worst_of_row(limit) for limit in self.limits]
        """Each of those limits at its worst, over all activities."""
        self.higher_up = [] if only else self._breaches_higher_up()
        """The breaches while drilling above the stated depth, in a case that is checked only at that depth."""
        self.warned_of = {} if only else self._breaches_warned_of()
        """The breaches in each assumed state that the case's format does not fail."""

    def _fill(self, kind: type[Activity]) -> None:
        case = self.start.case
        borne = []
        for limit, row in self.rows.items():
            reason = why_not(kind, case, limit)
            if reason:
                row[kind] = reason
            elif kind in (SteadyCirculation, Drilling) and self._has_no_value(limit):
                row[kind] = Worst(limit, np.nan, np.nan, Drilling.name, float(case.bit_depth))
            else:
                borne.append(limit)
        if not borne:
            return

        activity = kind.of(self.start)
        obstacle = activity.obstacle()
        if obstacle is None:
            for worst in worst_states(activity, borne):
                self.rows[worst.limit][kind] = worst
            return

        # Where doubts are refused, a limit that cannot be worked out fails for want of a value.
        self.obstacles[kind] = obstacle
        for limit in borne:
            if setting(case, "checks.doubts") == "refuse":
                self.rows[limit][kind] = Worst(limit, np.nan, np.nan, kind.name, float(case.bit_depth))
            else:
                self.rows[limit][kind] = obstacle

    def _has_no_value(self, limit: Limit) -> bool:
        """Whether a limit fails for want of a forecast. Where doubts are only warned of, the figure is used."""
        return limit in self.without_forecast and setting(self.start.case, "checks.doubts") == "refuse"

    def _worst_of_row(self, limit: Limit) -> Worst:
        values = [cell for cell in self.rows[limit].values() if isinstance(cell, Worst)]
        if not values:
            # It needs a flow that the case does not have. It is listed all the same, with no margin.
            return SteadyCirculation.of(self.start).known_worst(limit)
        worst = values[0]
        for value in values[1:]:
            if value.is_worse_than(worst):
                worst = value
        return worst

    def _breaches_higher_up(self) -> list[Worst]:
        case = self.start.case
        if not Drilling.why_not_planned(case) or drilled_from(case) is None:
            return []
        passing = Drilling.borne(case, [worst.limit for worst in self.worst if worst.passed])
        return [worst for worst in worst_states(Drilling.of(self.start), passing) if not worst.passed]

    def _breaches_warned_of(self) -> dict[type[Activity], list[Worst]]:
        case = self.start.case
        passing = [worst.limit for worst in self.worst if worst.passed]
        found = {}
        for kind in ACTIVITIES:
            borne = kind.borne(case, passing) if kind.why_not_checked(case) == ONLY_WARNED_OF else []
            if not borne or kind.of(self.start).obstacle():
                continue
            breaches = [worst for worst in worst_states(kind.of(self.start), borne) if not worst.passed]
            if breaches:
                found[kind] = breaches
        return found

    def column(self, kind: type[Activity]) -> list[Worst]:
        """The worst of each limit that was checked during one activity."""
        if kind in self.obstacles:
            return []
        cells = [row[kind] for row in self.rows.values()]
        return [cell for cell in cells if isinstance(cell, Worst)]

    @property
    def checked(self) -> list[type[Activity]]:
        """The activities during which some limit was checked, besides steady circulation."""
        return [kind for kind in ACTIVITIES if kind is not SteadyCirculation and self.column(kind)]

    @property
    def searched(self) -> list[tuple[type[Activity], Worst]]:
        """Each cell whose value was found by a search through the states of its activity."""
        cells = []
        for kind in ACTIVITIES:
            for worst in self.column(kind):
                if worst.position is not None:
                    cells.append((kind, worst))
        return cells

    @property
    def critical(self) -> Critical:
        """The states in which some limit is at its worst, each once."""
        states = []
        for kind, worst in self.searched:
            assert worst.position is not None
            states.append(CriticalState(kind, float(worst.position)))
        return tuple(dict.fromkeys(states))

    def envelope(self, kind: type[Activity], md: Array) -> Envelope:
        """The lowest and highest equivalent density that an activity puts on these depths."""
        activity = kind.of(self.start)
        worst_positions = [state.position for state in self.critical if state.activity is kind]
        positions = sorted_distinct(activity.positions_for_envelope(md), worst_positions)
        key = (md.tobytes(), positions.tobytes())
        if key not in activity.envelopes:
            pieces = [activity.states(piece).envelope(md) for piece in activity.pieces_covering(positions)]
            lowest = np.min([piece.lowest for piece in pieces], axis=0)
            highest = np.max([piece.highest for piece in pieces], axis=0)
            activity.envelopes[key] = Envelope(lowest, highest)
        return activity.envelopes[key]


def margins_over(start: SteadyFlow, limits: Sequence[Limit], critical: Critical) -> list[Array]:
    """Each limit's least margin at every point of a batch: at the stated depth, and in the critical states.

    An activity that takes no batch is searched whole at each point instead.
    """
    margins = {limit.name: limit.margin(start) for limit in limits}
    if start.cleaning is not None and setting(start.case, "checks.doubts") == "refuse":
        has_no_forecast = start.cleaning.cannot_lift.any(axis=0)
        for limit in limits:
            if limit.bounds_the_ecd:
                margins[limit.name] = np.where(has_no_forecast, np.nan, margins[limit.name])

    one_by_one = set()
    for kind, position in critical:
        if not kind.batched:
            one_by_one.add(kind)
            continue
        borne = kind.borne(start.case, limits)
        if not borne:
            continue
        states = kind.of(start).critical_states(position)
        for limit in borne:
            margins[limit.name] = np.minimum(margins[limit.name], limit.margin_in(states))

    for kind in one_by_one:
        by_point = []
        for index, point in enumerate(each_point(start)):
            by_point.append(_least_margins(kind, point, [limit.at_point(index) for limit in limits]))
        for limit, least in zip(limits, np.transpose(by_point), strict=True):
            margins[limit.name] = np.minimum(margins[limit.name], least)
    return list(margins.values())


def _least_margins(kind: type[Activity], point: SteadyFlow | None, limits: Sequence[Limit]) -> list[float]:
    """Through one activity at one point. The margin of a limit that the activity does not bear is infinite."""
    if point is None:
        return [np.nan] * len(limits)
    found = worst_states(kind.of(point), kind.borne(point.case, limits))
    margins = {worst.limit: worst.margin for worst in found}
    point.activities.clear()  # An activity refers back to its point, and the two would outlive the batch.
    return [margins.get(limit, np.inf) for limit in limits]
