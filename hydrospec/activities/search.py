"""The worst state of an activity for each limit. Every verdict comes from this one search."""

from collections.abc import Sequence

import numpy as np

from hydrospec._common import progress
from hydrospec._common.arrays import Array, is_among, sorted_distinct
from hydrospec.activities.base import Activity
from hydrospec.activities.limits import Limit, Worst
from hydrospec.activities.states import States
from hydrospec.scenario.text.nodes import NOWHERE

_ROUNDS = 3
_WEAK_DEPTHS = 6
"""How many of the weakest places in the open hole are followed up, for each limit."""
_BETWEEN = np.linspace(0, 1, 6)[1:-1]
"""The shares of the gap between a worst position and its neighbour at which the next round tries."""


def worst_states(activity: Activity, limits: Sequence[Limit]) -> list[Worst]:
    """The worst state for each limit, in the order of the limits."""
    # A search still stands after an edit has moved its limits to other lines of the file.
    key = tuple(limit._replace(where=NOWHERE) for limit in limits)
    if key not in activity.searches:
        found: dict[Limit, Worst] = {}
        for limit in limits:
            known = activity.known_worst(limit)
            if known is not None:
                found[limit] = known
        found |= _search(activity, [limit for limit in limits if limit not in found])
        activity.searches[key] = [found[limit]._replace(progress=activity.progress(found[limit])) for limit in limits]
    return [worst._replace(limit=limit) for worst, limit in zip(activity.searches[key], limits, strict=True)]


def worst_among(activity: Activity, limits: Sequence[Limit], positions: Array) -> list[Worst]:
    """The same, but only at these few positions."""
    states = activity.states(positions)
    found = []
    for limit in limits:
        worst, state = _worst_of(limit, states, positions, activity.name)
        found.append(worst._replace(place=states.place(limit.quantity, limit.side, state)))
    return found


def _search(activity: Activity, limits: Sequence[Limit]) -> dict[Limit, Worst]:
    """The first round tries the activity's own positions.

    The second adds those that matter to the weakest places in the open hole. It and the third also close in on the
    worst so far, since a margin may turn smoothly between two positions. If the second finds nothing worse for a limit,
    its worst is at a corner or an end. The third is then made only if that limit is nearly met or nearly breached, or
    if there are waves, which rise and fall between any two positions.
    """
    found: dict[Limit, Worst] = {}
    if not limits:
        return found
    tried = np.empty(0)
    positions = activity.positions()
    for round_number in range(_ROUNDS):
        weak_places: dict[Limit, list[tuple[float, float]]] = {limit: [] for limit in limits}
        earlier = dict(found)
        for piece in progress.track(activity.pieces_in_any_order(positions), "Checking"):
            states = activity.states(piece)
            for limit in limits:
                worst, state = _worst_of(limit, states, piece, activity.name)
                if limit not in found or worst.is_worse_than(found[limit]):
                    found[limit] = worst._replace(place=states.place(limit.quantity, limit.side, state))
                if round_number == 0:
                    weak_places[limit] += states.weak_depths(limit.quantity)

        tried = sorted_distinct(tried, positions)
        further = []
        for limit, worst in found.items():
            is_settled = worst is earlier.get(limit) and not (worst.is_close or activity.has_waves(activity.case))
            if is_settled or not activity.is_worth_refining(worst):
                continue
            if weak_places[limit]:
                further.append(activity.positions_for(_weakest(weak_places[limit])))
            if worst.position is not None:
                further.append(_beside(worst.position, tried))
        positions = sorted_distinct([], *further)
        positions = positions[~is_among(positions, tried)]
    return found


def _worst_of(limit: Limit, states: States, positions: Array, activity: str) -> tuple[Worst, int]:
    """The state with the least margin, and its index. One with no value counts as the least."""
    margins = limit.margin_in(states)
    values = states.value(limit.quantity, limit.side)
    margins, values, depths, _ = np.broadcast_arrays(margins, values, states.bit_depth, positions)
    index = int(np.where(np.isnan(margins), -np.inf, margins).argmin())
    time = None if states.time is None else states.time[index]
    return Worst(limit, values[index], margins[index], activity, depths[index], time, positions[index]), index


def _weakest(places: list[tuple[float, float]]) -> list[float]:
    """The depths of those places, each a margin and a depth, that have the least margins."""
    depths = [depth for _, depth in sorted(places)]
    return list(dict.fromkeys(depths))[:_WEAK_DEPTHS]


def _beside(position: float, tried: Array) -> Array:
    """New positions between this one and its neighbour on each side."""
    index = int(np.searchsorted(tried, position))
    neighbours = tried[max(index - 1, 0) : index + 2]
    return np.asarray((neighbours[:-1, None] + np.diff(neighbours)[:, None] * _BETWEEN).ravel())
