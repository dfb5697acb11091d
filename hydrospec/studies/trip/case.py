"""The trip of one case: at its stated depth, by speed, and through the whole of its run."""

from functools import cached_property

import numpy as np

from hydrospec._common.arrays import Array, Num, sorted_distinct
from hydrospec.activities.search import worst_states
from hydrospec.activities.states import States
from hydrospec.activities.trip.activity import trip_of
from hydrospec.activities.trip.assumed import assumptions_of, strictest_trip
from hydrospec.activities.trip.hanging import WAYS, Hanging
from hydrospec.activities.trip.top_speed import top_speed
from hydrospec.errors import ConvergenceError, Problem, refusal
from hydrospec.results.case import solved
from hydrospec.results.cautions import cautions
from hydrospec.results.display import Display
from hydrospec.results.hardware import is_taken_as_flush
from hydrospec.results.limits import limits_of
from hydrospec.results.verdict import breach, limit_result
from hydrospec.scenario.defaults import setting
from hydrospec.scenario.plan import Plan
from hydrospec.studies.trip import listings, shapes
from hydrospec.studies.trip.schedule import schedule
from hydrospec.studies.trip.speeds import FASTEST, TOP_SPEED, SafeSpeeds, SpeedSearch, least_margin, way_of

MOTIONS = {"surge": "running in", "swab": "pulling out"}


class TripStudy:
    """The trip or casing run of one case. It is solved on creation, and its parts are worked out as they are asked for.

    A `brief` study gives only the summary, the peaks and the schedule. It has no `max_speed`, and no speed for
    pulling casing out.
    """

    def __init__(self, plan: Plan, show: Display, *, brief: bool = False) -> None:
        self.plan = plan
        self.show = show
        self.brief = brief
        self.speed = _trip_speed(plan)
        start = solved(plan)
        self.activity = trip_of(plan.case).of(start)
        """The trip as it is written."""
        self.strictest = strictest_trip(start)
        """The trip with all that is assumed of it too."""
        self.start = self.activity.start
        obstacle = self.activity.obstacle()
        if obstacle:
            raise refusal(obstacle, "describe the pipe that is left, or remove the fault", plan.where("faults"))

        # Only the limits that guard the formation set a safe speed. The others are on the pumps.
        limits = self.activity.borne(plan.case, limits_of(plan))
        self.formation_limits = [limit for limit in limits if limit.guards_formation]
        self.pump_limits = [limit for limit in limits if not limit.guards_formation]

        self.at_stated_depth = Hanging(self.start, plan.case.bit_depth)
        self.listed_depths = listings.listed_depths(self.at_stated_depth.still)
        self.at_every_depth = Hanging(self.start, self._search_depths())
        self.motions = self.at_every_depth.each_way(self.speed)
        """The pressures at every depth at the planned speed, for "surge" and for "swab"."""
        if not all(np.isfinite(peaks).all() for peaks in self.motions.values()):
            problem = Problem(f"case '{plan.name}': the surge did not converge", "check the mud", plan.where("model"))
            raise ConvergenceError(problem)
        self.both_ways = self.at_every_depth.states(self.motions.values())

        self.transient = plan.case.operation.ramp_time is not None
        self.search = SpeedSearch(self.activity, self.at_every_depth, self.formation_limits, show)
        self.max_speeds: dict[str, SafeSpeeds | None] = dict.fromkeys(WAYS)
        """The fastest speeds each way for the trip as it is written, or None if no limit applies to that way."""
        self.safe_speeds: dict[str, SafeSpeeds | None] = dict.fromkeys(WAYS)
        """The same for the strictest trip, and no faster than the rig can run."""
        self.safe_margins: dict[str, float] = {}
        """For each way that has safe speeds, the least margin that the planned speed leaves in the strictest trip."""
        for way in WAYS:
            if not brief:
                self.max_speeds[way] = self.search.safe_speeds(way)
            if self._is_planned(way) or not brief:
                self._find_safe_speeds(way)

    @cached_property
    def _safe_search(self) -> SpeedSearch:
        """A schedule must be safe at any lower speed too, so it does not count on braking at a lucky moment."""
        conditions = self.strictest.conditions._replace(brakes_at_worst=True)
        hanging = Hanging(self.start, self._safe_depths(), conditions)
        return SpeedSearch(self.strictest, hanging, self.formation_limits, self.show, top_speed(self.plan.case))

    def _safe_depths(self) -> Array:
        """Those of the trip as it is written, and those at which the strictest trip has each limit's worst."""
        worst_depths = [worst.bit_depth for worst in worst_states(self.strictest, self.formation_limits)]
        return sorted_distinct(self.at_every_depth.circuit.bit_depth, worst_depths)

    def _find_safe_speeds(self, way: str) -> None:
        search = self._safe_search
        safe = search.safe_speeds(way)
        if safe is None:
            return
        causes = np.array([cause or TOP_SPEED for cause in safe.limited_by], dtype=object)
        safe = safe._replace(limited_by=causes)
        as_written = self.max_speeds[way]
        if as_written is not None:
            # The two searches may differ by their tolerances.
            row = safe.speed.argmin()
            safe.speed[row] = min(safe.speed[row], as_written.speed.min())
        self.safe_speeds[way] = safe

        margins = [least_margin(search.threatened(way), states).min() for states in self._strictest_states(way)]
        self.safe_margins[way] = float(np.min(margins))

    def _strictest_states(self, way: str) -> list[States]:
        """One way at the planned speed. The verdict has usually moved the string already."""
        if self.strictest is self.activity:
            return [self._states_of(way)]
        trip = self.strictest
        if not self._is_planned(way):
            trip = trip.at_speed(float(self.speed), way)
        worst_depths = [worst.bit_depth for worst in worst_states(trip, self.formation_limits)]
        found = []
        for piece in trip.pieces_covering(sorted_distinct(trip.positions(), worst_depths)):
            hanging, motions = trip.moved_at(piece)
            found.append(hanging.states([motions[way]], trip.conditions.muds))
        return found

    def _is_planned(self, way: str) -> bool:
        """A trip goes both ways, and casing only runs in."""
        return self.activity.way in (None, way)

    def _states_of(self, way: str) -> States:
        return self.at_every_depth.states([self.motions[way]])

    def _search_depths(self) -> Array:
        """The listed depths of the bit, those that `check` tries, and those at which it finds each limit's worst."""
        depths = list(self.listed_depths)
        for depth in self.activity.positions():
            if np.abs(self.listed_depths - depth).min() > listings.SAME_DEPTH:
                depths.append(depth)
        for worst in worst_states(self.activity, self.formation_limits):
            depths.append(worst.bit_depth)
        return sorted_distinct(depths)

    def result(self) -> shapes.TripCase:
        plan = self.plan
        show = self.show
        hanging = self.at_stated_depth
        result = show.fields(
            shapes.TripCase,
            name=plan.name,
            section=plan.section and plan.section.name,
            activity=self.activity.name,
            model=setting(plan.case, "model.surge"),
            flow="transient" if self.transient else "steady",
            trip_speed=self.speed,
            max_trip_speed=top_speed(plan.case),
            mud=self.start.case.mud_name,
            assumed=assumptions_of(plan.case),
            flush=is_taken_as_flush(plan.case),
            trip_flow_rate=hanging.pump_rate,
            string="open" if hanging.is_open else "closed",
            bit_depth=plan.case.bit_depth,
            esd=self.start.value("esd"),
            back_pressure=hanging.still.static_column.top,
            surge=self._summary("surge"),
            swab=self._summary("swab"),
        )
        if self.transient:
            result["transient"] = listings.one_stand(hanging, float(self.speed), show, with_history=not self.brief)
        result["schedule"] = schedule(plan.case, self.safe_speeds, self.strictest.conditions.ramp_time, show)
        if self.brief:
            return result

        # The table by speed runs from a quarter of the planned speed to twice it, or of a usual one if that is zero.
        speeds = (self.speed or FASTEST / 5) * np.linspace(0.25, 2, 8)
        planned = self.both_ways
        if self.activity.way is not None:
            planned = self._states_of(self.activity.way)
        result["sections"] = listings.by_section(hanging, self.speed, show)
        result["by_speed"] = listings.by_speed(hanging, speeds, show)
        result["by_depth"] = listings.by_depth(
            self.activity, self.listed_depths, self.max_speeds, self.safe_speeds, show
        )
        result["profile"] = listings.profile(planned, hanging.still, self.listed_depths, show)
        result["gel"] = listings.gel_break(hanging.still, show)
        return result

    def _summary(self, way: str) -> shapes.TripWay:
        hanging = self.at_stated_depth
        sign = WAYS[way]
        change = listings.change_at_bit(hanging, sign, hanging.steady(sign * self.speed, hanging.is_open))

        own_margin = None
        own_limits = [limit for limit in self.formation_limits if way_of(limit) == way]
        if own_limits:
            own_margin = least_margin(own_limits, self.both_ways).min()
        margins = [] if own_margin is None else [own_margin]
        threatened = self.search.threatened(way)
        if threatened:
            margins.append(least_margin(threatened, self._states_of(way)).min())

        max_speed, limited_by = _slowest(self.max_speeds[way])
        safe_speed, safe_limited_by = _slowest(self.safe_speeds[way])
        return self.show.fields(
            shapes.TripWay,
            **change._asdict(),
            margin=own_margin,
            least_margin=min(margins, default=None),
            max_speed=max_speed,
            limited_by=limited_by,
            safe_margin=self.safe_margins.get(way),
            safe_speed=safe_speed,
            safe_limited_by=safe_limited_by,
        )

    def warnings(self) -> list[str]:
        """The trip's own warnings, and a sentence for each limit that it breaches."""
        show = self.show
        warnings = self.activity.warnings(show.text)
        for worst in worst_states(self.activity, self.pump_limits):
            if not worst.passed:
                warnings.append(breach(limit_result(worst, show), show.units))
        for way, safe in self.safe_speeds.items():
            if safe is not None and self._is_planned(way) and self.safe_margins[way] < 0:
                warnings.append(self._too_fast(way, safe))
        return warnings

    def _too_fast(self, way: str, safe: SafeSpeeds) -> str:
        show = self.show
        advice = "no speed is safe"
        if safe.speed.min() > 0:
            advice = f"the fastest safe speed is {show.text(safe.speed.min(), 'velocity', 3)}"
        speed = show.text(self.activity.speed, "velocity")
        excess = show.text(-self.safe_margins[way], "density", 2)
        return f"{MOTIONS[way]} at {speed} breaks a limit by {excess}; {advice}"

    def cautions(self) -> list[str]:
        """A sentence for each correlation that the trip uses outside its range."""
        hanging = self.at_every_depth
        velocity = np.abs(hanging.velocity(self.speed, hanging.is_open))
        return list(cautions(hanging.still, self.show, velocity))


def _slowest(speeds: SafeSpeeds | None) -> tuple[float | None, str | None]:
    """The speed for the whole trip, and what limits it."""
    if speeds is None:
        return None, None
    row = speeds.speed.argmin()
    return speeds.speed[row], speeds.limited_by[row]


def _trip_speed(plan: Plan) -> Num:
    speed = plan.case.operation.trip_speed
    if speed is None:
        remedy = "add `trip_speed`, such as 90 ft/min, or use --set operation.trip_speed=90ft/min"
        raise refusal(f"the operation of '{plan.name}' has no 'trip_speed'", remedy, plan.where("operation"))
    return speed
