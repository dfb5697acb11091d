"""The string moved at its planned speed between the surface and its stated depth: a trip, or a casing run."""

from collections.abc import Sequence
from typing import ClassVar, Self

import numpy as np

from hydrospec._common.arrays import Array, or_default
from hydrospec.activities import depths
from hydrospec.activities.base import AT_BOTTOM_ONLY, NOT_ON_FORMATION, Activity, Curve, Omission, Wording, Words
from hydrospec.activities.drill import Drilling
from hydrospec.activities.limits import Limit
from hydrospec.activities.states import States
from hydrospec.activities.steady_flow import SteadyFlow
from hydrospec.activities.trip.conditions import Conditions, in_trip_mud
from hydrospec.activities.trip.hanging import WAYS, Hanging, MovedString, closed_by
from hydrospec.activities.trip.states import OF_THE_PUMPS
from hydrospec.quantities import DOWNHOLE, FORMATION_MARGINS, SHOE_ECDS
from hydrospec.scenario.activity_names import RUN_CASING, TRIP
from hydrospec.scenario.defaults import fails_new_checks, setting
from hydrospec.scenario.inputs.case import Case
from hydrospec.scenario.inputs.faults import TightHole

NO_SPEED = "no trip_speed"


class Tripping(Activity):
    """Running in and pulling out. A position is the depth of the bit."""

    name = TRIP
    words = Words(doing="tripping", noun="the trip", subject="trips", during="while tripping", case_does="only trips")
    highest_curve: ClassVar[Curve | None] = Curve("Surge", "orange", "dash-dot")
    lowest_curve = Curve("Swab", "purple", "dash-dot")
    often_assumed: ClassVar[tuple[str, ...]] = (*DOWNHOLE, "pore_margin", "max_annular_velocity", "return_flow")

    def __init__(self, start: SteadyFlow) -> None:
        super().__init__(in_trip_mud(start))
        self.changes_mud = self.start is not start
        """Whether the trip has a mud of its own."""
        self.conditions = self.conditions_in(self.case)
        self.speed = or_default(self.case.operation.trip_speed, 0.0)
        self.way = "surge" if self.case.runs_casing else None
        """One of `WAYS`, or None for both."""

    def at_speed(self, speed: float, way: str) -> Self:
        """The same trip at another speed, and one way only."""
        trip = type(self)(self.start)
        trip.speed = speed
        trip.way = way
        return trip

    @classmethod
    def conditions_in(cls, case: Case) -> Conditions:
        return Conditions(case.operation.ramp_time)

    @classmethod
    def has_waves(cls, case: Case) -> bool:
        return cls.conditions_in(case).ramp_time is not None

    @classmethod
    def why_not_planned(cls, case: Case) -> str | None:
        if case.operation.trip_speed is None:
            return NO_SPEED
        if case.runs_casing:
            return "the string is casing"
        return None

    @classmethod
    def why_not_borne(cls, case: Case, limit: Limit) -> str | None:
        """With the pumps on, a trip bears each max on what they deliver too."""
        on_pumps = limit.side == "max" and limit.key in OF_THE_PUMPS
        if on_pumps and case.operation.trip_flow_rate is None:
            return "the pumps are off"
        if not (on_pumps or limit.guards_formation):
            return NOT_ON_FORMATION
        if limit.only_at_bottom:
            return AT_BOTTOM_ONLY
        return None

    @classmethod
    def why_missed(cls, case: Case, limits: Sequence[Limit]) -> str | None:
        if case.operation.trip_speed is None:
            # Only a drill string is sure to be tripped.
            expected = cls is Tripping and case.activity == Drilling.name
            return NO_SPEED if expected else None
        if limits and not cls.why_not_planned(case) and not cls.borne(case, limits):
            return "no limit on the formation applies to them"
        return None

    def positions(self) -> Array:
        return depths.critical_depths(self.start, 0.0, float(self.case.bit_depth))

    def positions_for(self, weak_depths: Sequence[float]) -> Array:
        return depths.passing(self.start, weak_depths, 0.0, float(self.case.bit_depth))

    def states(self, positions: Array) -> States:
        moved = self.moved_at(positions)
        return moved.hanging.states(moved.motions.values(), self.conditions.muds)

    def moved_at(self, positions: Array) -> MovedString:
        hanging = Hanging(self.start, np.minimum(positions, self.case.bit_depth), self.conditions)
        if self.way is None:
            return MovedString(hanging, hanging.each_way(self.speed))
        return MovedString(hanging, {self.way: hanging.peaks(WAYS[self.way] * self.speed)})

    def obstacle(self) -> str | None:
        circuit = self.start.circuit
        if circuit.parted:
            return "a string that has parted cannot be tripped whole"
        for fault in circuit.faults(TightHole):
            for part, end in zip(circuit.string, circuit.ends[:, 0], strict=True):
                is_below = end > fault.top
                if is_below and part.widest >= fault.diameter:
                    return f"'{part.name}' cannot be pulled through the tight hole"
        return None

    def describe(self, text: Wording) -> str:
        operation = self.case.operation
        conditions = "steady flow" if operation.ramp_time is None else "the peaks of each stand"
        if operation.trip_flow_rate:
            conditions += f", pumping {text(operation.trip_flow_rate, 'flow_rate')}"
        mud = f" in {operation.trip_mud}" if operation.trip_mud else ""
        return f"{self.words.doing}{mud} at {text(self.speed, 'velocity')} ({conditions})"

    def omissions(self) -> list[Omission]:
        """In format 2, the trip mud's own activities say what is left of this."""
        if not self.changes_mud or fails_new_checks(self.case):
            return []
        return [Omission(f"circulating '{self.case.mud_name}' in and out, and its gel", "it is only the trip_mud")]

    def warnings(self, text: Wording) -> list[str]:
        case = self.case
        operation = case.operation
        by_standard = setting(case, "model.surge") != "exact"
        valve = closed_by(case)
        warnings = []
        if operation.open_ended and valve:
            warning = f"'{valve.name}' is a {valve.type}, so the string is closed in spite of `open_ended`"
            if case.runs_casing:
                warning += "; for auto-fill, give its orifice as `bit: {tfa: ...}` in its place"
            warnings.append(warning)
        elif operation.open_ended and by_standard and not operation.trip_flow_rate:
            warnings.append(
                "the standard's formula takes an open string to flow freely, so surge and swab are too low with "
                "nozzles or a motor, and far too high for casing; set `model.surge: exact`"
            )
        if operation.eccentricity and by_standard:
            warnings.append("eccentricity lowers surge and swab; set it to 0 for the worst case, a centred string")
        assumes_ramp = fails_new_checks(case) and not case.waives("ramp")
        only_steady = operation.ramp_time is None and not assumes_ramp
        if by_standard and case.mud.gel and only_steady and self._gel_governs():
            warnings.append(
                "breaking the gel takes more than the surge that is checked; set `model.surge: exact` to check it"
            )
        if operation.trip_flow_rate and operation.rpm:
            warnings.append(
                "the string does not turn in a trip, so `rpm` adds nothing to the surge; reaming gives a higher ECD"
            )
        return warnings

    def _gel_governs(self) -> bool:
        """Whether breaking the gel takes more pressure than moving the string does, at the stated depth."""
        if self.obstacle():
            return False
        hanging = Hanging(self.start, self.case.bit_depth)
        loss = hanging.steady(self.speed, hanging.is_open)
        return bool(hanging.with_gel(self.speed, loss).sum() > 1.001 * loss.sum())


class RunningCasing(Tripping):
    """A trip of a string that ends in casing, which is only run in."""

    name = RUN_CASING
    words = Tripping.words._replace(
        doing="running casing", during="while tripping in with casing", case_does="runs casing"
    )
    highest_curve = Curve("Running casing", "gold", "dashed")
    lowest_curve = highest_curve

    @classmethod
    def why_not_planned(cls, case: Case) -> str | None:
        if not case.runs_casing:
            return "the string is not casing"
        if case.operation.trip_speed is None:
            return NO_SPEED
        return None

    @classmethod
    def why_not_from_section(cls, limit: Limit) -> str | None:
        if limit.of_whole_job:
            return super().why_not_from_section(limit)
        if limit.key not in (*FORMATION_MARGINS, *SHOE_ECDS) and not limit.of_still_mud:
            return NOT_ON_FORMATION
        if limit.only_at_bottom:
            return AT_BOTTOM_ONLY
        return None


def trip_of(case: Case) -> type[Tripping]:
    """The activity that moves the string of this case."""
    if case.runs_casing:
        return RunningCasing
    return Tripping
