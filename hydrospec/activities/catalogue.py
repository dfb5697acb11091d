"""The one list of activities. The verdict, the baseline and the reports all find them here."""

from hydrospec.activities.base import Activity
from hydrospec.activities.drill import Drilling
from hydrospec.activities.gel import StartingPumps
from hydrospec.activities.off_bottom import CirculatingClean, LoadedConnection
from hydrospec.activities.pump.activity import Pumping
from hydrospec.activities.pump.afterwards import RestartingPumps, TripAfterSchedule
from hydrospec.activities.steady import SteadyCirculation
from hydrospec.activities.trip.activity import RunningCasing, Tripping
from hydrospec.activities.trip.assumed import CasingWithRamp, HotTrip, TripWithoutChoke, TripWithRamp
from hydrospec.activities.trip.standing import ChokeOff, PlacingTripMud, TripMudAtRest
from hydrospec.activities.well_control.kick import TakingKick
from hydrospec.activities.well_control.kill import Killing
from hydrospec.scenario.inputs.case import Case

ACTIVITIES: tuple[type[Activity], ...] = (
    SteadyCirculation,
    Drilling,
    Tripping,
    RunningCasing,
    Pumping,
    StartingPumps,
    TripWithRamp,
    CasingWithRamp,
    TripWithoutChoke,
    HotTrip,
    TakingKick,
    Killing,
    TripMudAtRest,
    PlacingTripMud,
    ChokeOff,
    RestartingPumps,
    TripAfterSchedule,
    LoadedConnection,
    CirculatingClean,
)
"""If a limit has the same margin in several, it is reported in the first of them."""


def planned(case: Case) -> list[type[Activity]]:
    """The activities of a case, besides the steady circulation that every case has."""
    return [kind for kind in ACTIVITIES if kind is not SteadyCirculation and not kind.why_not_checked(case)]


def activity_named(name: str) -> type[Activity]:
    """Raises KeyError for a name that no activity has."""
    for kind in ACTIVITIES:
        if kind.name == name:
            return kind
    raise KeyError(name)
