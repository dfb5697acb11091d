"""What is checked of a trip though the plan does not write it: that it starts and stops, has no choke, and is hot.

Each check takes in those before it, unless they are waived, so that no worst case falls between two of them. The string
moves alike in them all, so they share its waves, which are most of the work.
"""

from collections.abc import Sequence

import numpy as np

from hydrospec._common.arrays import Array, is_among, sorted_distinct
from hydrospec.activities.base import Curve, Wording
from hydrospec.activities.limits import Limit, Worst
from hydrospec.activities.steady_flow import SteadyFlow
from hydrospec.activities.trip.activity import NO_SPEED, RunningCasing, Tripping, trip_of
from hydrospec.activities.trip.conditions import Conditions, StillMud, uses_choke
from hydrospec.activities.trip.hanging import MovedString
from hydrospec.scenario.inputs.case import Case

USUAL_RAMP_TIME = 5.0
"""The seconds in which a string is taken to start, and to stop, where the plan gives no `ramp_time`."""
_LOW_SHEAR_RATE = 5.11
_DAMPING_STRESS = 1.0
"""A fluid is thin if it has under this stress in Pa at the viscometer's 3 rpm, which is a reading of about 2."""
_EVEN_STEPS = 10
_JUST_IN = 1e-4
"""In m: the shallowest depth of the bit."""
_MOST_KEPT = 48
"""Besides the first positions, the waves of up to this many at a time are kept."""
_WEAK_DEPTHS = 3
"""The bit is tried level with this many of the weakest places, for each pressure curve."""


def _with_ramp(case: Case, muds: Sequence[StillMud]) -> Conditions:
    """These muds, with the ramp that is written or assumed."""
    if case.operation.ramp_time is None and not case.waives("ramp"):
        return Conditions(USUAL_RAMP_TIME, tuple(muds))
    return Conditions(case.operation.ramp_time, tuple(muds))


def _applies(kind: type[Tripping], case: Case) -> bool:
    """Whether a check bears on the case, be it as a failure or as a warning."""
    return not (kind.why_not_planned(case) or case.waives(kind.check))


class AssumedTrip(Tripping):
    """The trip or casing run in all the assumed conditions at once. Each check has only some of them.

    In a mud, the waves change smoothly with the depth of the bit, so a few depths find a margin closely enough. The
    search goes on from them only for a limit that is nearly met or nearly breached. A thin fluid rings, and its waves
    rise and fall with the depth, so it has the whole search.
    """

    often_assumed = ()
    _first_positions: Array | None = None

    @property
    def _rings(self) -> bool:
        return bool(np.any(self.start.downhole.fit.annulus.stress(_LOW_SHEAR_RATE) < _DAMPING_STRESS))

    @classmethod
    def conditions_in(cls, case: Case) -> Conditions:
        muds = [StillMud()]
        for kind in (TripWithoutChoke, HotTrip):
            if _applies(kind, case):
                muds += kind.conditions_in(case).muds
        return _with_ramp(case, muds)

    @classmethod
    def why_missed(cls, case: Case, limits: Sequence[Limit]) -> str | None:
        return None

    def positions(self) -> Array:
        self._first_positions = super().positions() if self._rings else self._few_positions()
        return self._first_positions

    def _few_positions(self) -> Array:
        """Even steps, and the bit at each change in the hole and at its weakest places."""
        start = self.start
        bottom = float(self.case.bit_depth)
        depths = np.linspace(0.0, bottom, _EVEN_STEPS + 1).tolist()
        depths += [float(wall.bottom) for wall in self.case.well.walls]
        for (_, state), margin in start.margins.items():
            if state != "static":
                continue
            weakest_first = sorted(start.window.weak_depths(margin))
            depths += [depth for _, depth in weakest_first[:_WEAK_DEPTHS]]
        return sorted_distinct(np.clip(depths, _JUST_IN, bottom))

    def moved_at(self, positions: Array) -> MovedString:
        """The string is moved at the same positions once, for all the checks of a case and for its report."""
        if self._first_positions is None:  # The states of a batch are too large to keep.
            return super().moved_at(positions)
        if len(positions) > _MOST_KEPT and not np.array_equal(positions, self._first_positions):
            return super().moved_at(positions)
        if positions.tobytes() not in self._kept:
            self._kept[positions.tobytes()] = super().moved_at(positions)
        return self._kept[positions.tobytes()]

    @property
    def _kept(self) -> dict[bytes, MovedString]:
        """The moves at this speed and this way, by their positions."""
        kept: dict[bytes, MovedString] = self.start.activities.setdefault((MovedString, self.speed, self.way), {})
        return kept

    def pieces_covering(self, positions: Array) -> list[Array]:
        pieces = []
        for key in self._kept:
            piece = np.frombuffer(key)
            is_covered = is_among(positions, piece)
            if is_covered.any():
                pieces.append(piece)
                positions = positions[~is_covered]
        return pieces + self.pieces(positions)

    def is_worth_refining(self, worst: Worst) -> bool:
        return worst.is_close or self._rings

    def warnings(self, text: Wording) -> list[str]:
        return []


class TripWithRamp(AssumedTrip):
    """A trip whose plan gives no `ramp_time`, starting and stopping in the usual time."""

    name = "trip-ramp"
    check = "ramp"
    words = Tripping.words._replace(
        doing="starting or stopping the pipe", noun="starting and stopping", subject="starting and stopping the pipe"
    )

    written: type[Tripping] = Tripping
    """The activity that moves the string at a steady speed."""

    @classmethod
    def conditions_in(cls, case: Case) -> Conditions:
        return Conditions(USUAL_RAMP_TIME)

    @classmethod
    def why_not_planned(cls, case: Case) -> str | None:
        reason = cls.written.why_not_planned(case)
        if reason is None and case.operation.ramp_time is not None:
            return "the written ramp_time is checked"
        return reason

    def describe(self, text: Wording) -> str:
        return f"starting and stopping in {USUAL_RAMP_TIME:g} s (assumed)"


class CasingWithRamp(TripWithRamp):
    """The same of a casing run."""

    name = "run-casing-ramp"
    words = RunningCasing.words._replace(
        doing="starting or stopping the casing",
        noun="starting and stopping",
        subject="starting and stopping the casing",
    )
    highest_curve = RunningCasing.highest_curve
    lowest_curve = RunningCasing.highest_curve

    written = RunningCasing


class TripWithoutChoke(AssumedTrip):
    """A trip with no back pressure, since the seal must come out before the assembly can."""

    name = "trip-no-choke"
    check = "choke-on-trip"
    words = Tripping.words._replace(
        doing="tripping with no back pressure",
        noun="the trip with no back pressure",
        subject="a trip with no back pressure",
    )
    highest_curve = None
    lowest_curve = Curve("Swab, no choke", "purple", "dashed")

    @classmethod
    def conditions_in(cls, case: Case) -> Conditions:
        return _with_ramp(case, [StillMud(choke_open=True)])

    @classmethod
    def why_not_planned(cls, case: Case) -> str | None:
        if case.operation.trip_speed is None:
            return NO_SPEED
        if not uses_choke(case):
            return "there is no back pressure"
        return None

    def describe(self, text: Wording) -> str:
        return self.words.doing


class HotTrip(AssumedTrip):
    """A trip that begins as the pumps stop. The upper hole is then hotter than its rock, and its mud is lighter."""

    name = "trip-hot"
    check = "hot-trip"
    words = Tripping.words._replace(
        doing="tripping just after circulating",
        noun="the trip just after circulating",
        subject="a trip just after circulating",
    )
    highest_curve = None
    lowest_curve = Curve("Swab, hot mud", "pink", "dashed")

    @classmethod
    def conditions_in(cls, case: Case) -> Conditions:
        muds = [StillMud(hot=True)]
        if _applies(TripWithoutChoke, case):
            muds.append(StillMud(hot=True, choke_open=True))
        return _with_ramp(case, muds)

    @classmethod
    def why_not_planned(cls, case: Case) -> str | None:
        if case.operation.trip_speed is None:
            return NO_SPEED
        if not (case.well.geothermal and np.any(case.flow_rate > 0)):
            return "no circulating temperature is computed"
        return None

    def describe(self, text: Wording) -> str:
        return self.words.doing


def checks_usual_ramp(case: Case) -> bool:
    """Whether the verdict on the case takes in a ramp that is not written."""
    return not (TripWithRamp.why_not_checked(case) and CasingWithRamp.why_not_checked(case))


def assumptions_of(case: Case) -> list[str]:
    """What is assumed of the case's trip, as phrases."""
    phrases = []
    if _applies(TripWithRamp, case) or _applies(CasingWithRamp, case):
        phrases.append(f"starting and stopping in {USUAL_RAMP_TIME:g} s")
    if _applies(TripWithoutChoke, case):
        phrases.append("no back pressure")
    if _applies(HotTrip, case):
        phrases.append("mud that is still hot from circulating")
    return phrases


def strictest_trip(start: SteadyFlow) -> Tripping:
    """The trip or casing run in every condition that is written, or is assumed and not waived."""
    written = trip_of(start.case)
    if AssumedTrip.conditions_in(start.case) == written.conditions_in(start.case):
        return written.of(start)
    return AssumedTrip.of(start)
