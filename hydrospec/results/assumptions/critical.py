"""The assumptions that a pass rests on. Without one of them, some limit would be breached."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hydrospec._common.arrays import sorted_distinct
from hydrospec.activities.base import Activity
from hydrospec.activities.catalogue import ACTIVITIES
from hydrospec.activities.circulation import Circulation
from hydrospec.activities.limits import Limit, Worst
from hydrospec.activities.search import worst_among, worst_states
from hydrospec.activities.steady_flow import SteadyFlow
from hydrospec.activities.trip.activity import RunningCasing, Tripping
from hydrospec.physics.methods import MethodError
from hydrospec.physics.rheology.fits import FitError
from hydrospec.results.assumptions.alternatives import Alternative
from hydrospec.results.assumptions.catalogue import Assumption
from hydrospec.results.display import Display
from hydrospec.results.limit_table import LimitTable
from hydrospec.results.verdict import breach_sentence, limit_result
from hydrospec.scenario.choice import choose
from hydrospec.scenario.inputs.case import Case
from hydrospec.scenario.rules.string import fit_rules

_SAFETY_FACTOR = 2.0
"""On the estimate of how much margin a trip with waves loses."""


class _Breach(NamedTuple):
    """A limit that an altered case breaches, and the assumptions which may have hidden that."""

    worst: Worst
    causes: list[Assumption]


class _Change(NamedTuple):
    """A limit at its worst in one activity: in the case as it is written, and in the altered one."""

    before: Worst
    after: Worst


def critical_assumptions(table: LimitTable, made: Sequence[Assumption], show: Display) -> list[str]:
    """A sentence on each, with the breach that it hides. A case that breaches a limit anyway has none."""
    if not all(worst.passed for worst in table.worst):
        return []
    sentences = []
    breaches = []
    mild = []
    for assumption in made:
        if assumption.alternative is None:
            continue
        misfit = _misfit(assumption.alternative, table.start.case)
        if misfit:
            sentences.append(_sentence([assumption], misfit, show))
        elif assumption.alternative.stands_alone:
            breaches += _breaches_without([assumption], table)[:1]
        else:
            mild.append(assumption)
    breaches += _hidden_by_any(mild, table)
    for worst, causes in breaches:
        sentences.append(_sentence(causes, breach_sentence(limit_result(worst, show), show.units), show))
    return sentences


def _misfit(alternative: Alternative, case: Case) -> str | None:
    """What is wrong, if the string does not fit the hole. A tool joint may be too wide where its pipe is not."""
    if not alternative.changes_sizes:
        return None
    return next((rule.message for rule in fit_rules(alternative.change(case)) if np.any(rule.broken)), None)


def _hidden_by_any(assumptions: Sequence[Assumption], table: LimitTable) -> list[_Breach]:
    """A breach for each assumption that hides one, and a breach that only several of them hide together.

    They are first tried all at once, and quickly. Most plans pass that, and then need nothing more.
    """
    if not assumptions:
        return []
    together = _breaches_without(assumptions, table, quickly=True)
    if not together:
        return []
    found = []
    explained: set[Limit] = set()
    for assumption in assumptions:
        breaches = _breaches_without([assumption], table)
        explained.update(breach.worst.limit for breach in breaches)
        found += breaches[:1]
    unexplained = [breach for breach in together if breach.worst.limit not in explained]
    return found + unexplained[:1]


def _alternative(assumption: Assumption) -> Alternative:
    assert assumption.alternative is not None
    return assumption.alternative


def _bearing_on(limit: Limit, kind: type[Activity], assumptions: Sequence[Assumption]) -> list[Assumption]:
    return [each for each in assumptions if kind in _alternative(each).during and each.flatters(limit)]


def _breaches_without(assumptions: Sequence[Assumption], table: LimitTable, *, quickly: bool = False) -> list[_Breach]:
    """The worst breach of each limit, in the case that makes none of these assumptions."""
    altered = _solved_without(assumptions, table.start)
    if altered is None:
        return []
    breaches: dict[Limit, _Breach] = {}
    in_steady_trip: dict[Limit, _Change] = {}
    steady_is_a_guide = not any(_alternative(each).changes_only_waves for each in assumptions)
    for kind in ACTIVITIES:
        cells = [cell for cell in table.column(kind) if _bearing_on(cell.limit, kind, assumptions)]
        if steady_is_a_guide and kind.has_waves(altered.case):
            cells = [cell for cell in cells if _may_be_breached(cell, in_steady_trip.get(cell.limit))]
        if not cells or kind.why_not_checked(altered.case):
            continue
        for worst in _tried_again(kind.of(altered), cells, quickly=quickly):
            if kind in (Tripping, RunningCasing) and not kind.has_waves(altered.case):
                before = next(cell for cell in cells if cell.limit == worst.limit)
                in_steady_trip[worst.limit] = _Change(before, worst)
            known = breaches.get(worst.limit)
            if worst.margin < 0 and (known is None or worst.is_worse_than(known.worst)):
                breaches[worst.limit] = _Breach(worst, _bearing_on(worst.limit, kind, assumptions))
    return list(breaches.values())


def _may_be_breached(with_waves: Worst, steady: _Change | None) -> bool:
    """Waves are slow to simulate, so that is done again only if the steady trip's loss of margin could matter.

    The loss is scaled up by as much as the waves are larger than the steady surge or swab.
    """
    if steady is None or not (_added(steady.before) and _added(with_waves)):
        return True
    loss = steady.before.margin - steady.after.margin
    scale = max(_added(with_waves) / _added(steady.before), 1.0)
    return not with_waves.margin > _SAFETY_FACTOR * scale * loss


def _added(worst: Worst) -> float:
    """The size of the surge or the swab. It is zero if that is not known."""
    if worst.place is None:
        return 0.0
    return abs(worst.place.added or 0.0)


def _solved_without(assumptions: Sequence[Assumption], start: SteadyFlow) -> Circulation | None:
    """None if that case cannot be solved. It is kept with the solution, which the live view uses again."""
    # A worker sends the solution back by pickling it, so the key must be plain data.
    key = tuple((assumption.phrase, _alternative(assumption).from_outside) for assumption in assumptions)
    if key not in start.activities:
        case = start.case
        for assumption in assumptions:
            case = _alternative(assumption).change(case)
        start.activities[key] = _solved(case)
    altered: Circulation | None = start.activities[key]
    return altered


def _solved(case: Case) -> Circulation | None:
    try:
        solution = Circulation(case, choose(case))
    except (MethodError, FitError):
        return None
    if np.any(solution.failure):
        return None
    return solution


def _tried_again(activity: Activity, cells: Sequence[Worst], *, quickly: bool) -> list[Worst]:
    """These limits in the altered case. Quickly, they are tried only where they were at their worst before.

    A schedule is always searched afresh, because its fluids may now pass each depth at another time.
    """
    if activity.obstacle():
        return []
    limits = activity.borne(activity.case, [cell.limit for cell in cells])
    positions = [cell.position for cell in cells if cell.position is not None]
    if quickly and activity.batched and len(positions) == len(cells):
        return worst_among(activity, limits, sorted_distinct(positions))
    return worst_states(activity, limits)


def _sentence(causes: Sequence[Assumption], outcome: str, show: Display) -> str:
    assumed = " and ".join(cause.phrase for cause in causes)
    otherwise = " and ".join(_alternative(cause).in_words(show.text) for cause in causes)
    return f"{assumed}. {otherwise[0].upper()}{otherwise[1:]}, the plan would fail: {outcome}."
