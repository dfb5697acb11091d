"""The trip as a driller runs it: a few ranges of depth, each with one pace in and one out."""

from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hydrospec._common.arrays import Num, or_default, sorted_distinct
from hydrospec._common.containers import Listing
from hydrospec.activities.trip.hanging import WAYS, stand_length
from hydrospec.activities.trip.top_speed import top_speed
from hydrospec.results.display import Display
from hydrospec.scenario.inputs.case import Case
from hydrospec.studies.trip.shapes import Pace, TripLeg
from hydrospec.studies.trip.speeds import TOP_SPEED, SafeSpeeds

_MAX_LEGS = 8
_SPREAD = 1.1
"""Depths whose times for a stand are within this ratio share a leg. It is widened if that gives too many legs."""
_HANDLING = 1.0
"""This time, in s/m, is added before times are compared, so that speeds which no rig reaches are not told apart."""


class _SpeedLimit(NamedTuple):
    speed: float
    cause: str
    """The limit that sets it, in words."""


class _Stretch(NamedTuple):
    """The bit's way between two neighbouring depths of the search."""

    top: float
    bottom: float
    stand_length: float
    limits: dict[str, _SpeedLimit]
    """The speed limit at the slower end, for "surge" and for "swab"."""


def schedule(
    case: Case, safe: Mapping[str, SafeSpeeds | None], ramp_time: Num | None, show: Display
) -> Listing[TripLeg]:
    """The legs of the trip from the top down. There are none if no limit applies."""
    searched = [speeds.depth for speeds in safe.values() if speeds is not None]
    if not searched:
        return Listing()
    depths = sorted_distinct([0.0], *searched)
    depths = depths[np.append(np.diff(depths) > 0.01, True)]  # Of depths within a centimetre, the deepest stays.
    depths[0] = 0.0

    stretches = []
    for top, bottom in pairwise(depths.tolist()):
        limits = {way: _speed_limit(case, safe[way], top, bottom) for way in WAYS}
        stretches.append(_Stretch(top, bottom, float(stand_length(case, (top + bottom) / 2)), limits))

    ways = ["surge"] if case.runs_casing else list(WAYS)
    spread = _SPREAD
    legs = _grouped(stretches, ways, spread)
    while len(legs) > _MAX_LEGS:
        spread *= 1.05
        legs = _grouped(stretches, ways, spread)
    return Listing(_leg(leg, or_default(ramp_time, 0.0), show) for leg in legs)


def _speed_limit(case: Case, safe: SafeSpeeds | None, top: float, bottom: float) -> _SpeedLimit:
    """The slowest of the safe speeds from the last depth at or above `top` to the first at or below `bottom`."""
    if safe is None:
        return _SpeedLimit(top_speed(case), TOP_SPEED)
    first = max(int(np.searchsorted(safe.depth, top, "right")) - 1, 0)
    last = np.searchsorted(safe.depth, bottom)
    slowest = first + safe.speed[first : last + 1].argmin()
    return _SpeedLimit(safe.speed[slowest], safe.limited_by[slowest])


def _grouped(stretches: list[_Stretch], ways: list[str], spread: float) -> list[list[_Stretch]]:
    """Go down the well, and start a new leg wherever the next stretch does not suit the one so far."""
    legs = [stretches[:1]]
    for stretch in stretches[1:]:
        if _may_share_leg([*legs[-1], stretch], ways, spread):
            legs[-1].append(stretch)
        else:
            legs.append([stretch])
    return legs


def _may_share_leg(stretches: list[_Stretch], ways: list[str], spread: float) -> bool:
    if stretches[0].stand_length != stretches[-1].stand_length:
        return False
    for way in ways:
        seconds_per_metre = [_HANDLING + 1 / max(stretch.limits[way].speed, 1e-3) for stretch in stretches]
        if max(seconds_per_metre) > spread * min(seconds_per_metre):
            return False
    return True


def _leg(stretches: list[_Stretch], ramp_time: Num, show: Display) -> TripLeg:
    return show.fields(
        TripLeg,
        top=round(stretches[0].top, 3),
        bottom=round(stretches[-1].bottom, 3),
        stand_length=stretches[0].stand_length,
        running_in=_pace(stretches, "surge", ramp_time, show),
        pulling_out=_pace(stretches, "swab", ramp_time, show),
    )


def _pace(stretches: list[_Stretch], way: str, ramp_time: Num, show: Display) -> Pace:
    """A leg's pace is that of its slowest stretch."""
    slowest = min((stretch.limits[way] for stretch in stretches), key=lambda limit: limit.speed)
    seconds = None
    if slowest.speed:
        seconds = stretches[0].stand_length / slowest.speed + ramp_time
    return show.fields(Pace, speed=slowest.speed, seconds=seconds, limited_by=slowest.cause)
