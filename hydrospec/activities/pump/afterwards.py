"""What is done in the fluids that a schedule has placed: starting the pumps again, and tripping."""

from itertools import pairwise

import numpy as np

from hydrospec._common.arrays import Array, or_default
from hydrospec.activities.base import NOT_ON_FORMATION, Activity, Omission, Wording, Words
from hydrospec.activities.gel import BreakingGel, StartingPumps
from hydrospec.activities.limits import Limit, Worst
from hydrospec.activities.pump.activity import Pumping
from hydrospec.activities.states import States
from hydrospec.activities.steady_flow import SteadyFlow
from hydrospec.activities.trip.assumed import AssumedTrip
from hydrospec.activities.trip.conditions import StillMud, in_trip_mud
from hydrospec.activities.trip.hanging import Hanging
from hydrospec.activities.trip.standing import why_no_trip_mud
from hydrospec.scenario.fluids import cement_names, fluid_choice, pumped_names, schedule_fluid_names
from hydrospec.scenario.inputs.case import Case
from hydrospec.solver.column import PressureColumn
from hydrospec.solver.solution import Solution


def _restarts(case: Case) -> bool:
    """Whether a stage is pumped after a pause. A second stage of cement is, since the pumps stop after the first."""
    if case.operation.first_stage is not None:
        return True
    stages = case.operation.schedule
    return any(stage.pause is not None and after.pause is None for stage, after in pairwise(stages))


def _leaves_gel(case: Case) -> bool:
    """Whether the schedule ends with a new fluid that gels. Nobody starts the pumps again behind cement."""
    new_fluids = set(pumped_names(case)) - {case.mud_name}
    return any(case.muds[name].gel is not None for name in new_fluids) and not cement_names(case)


def _lift(well: Solution) -> Array:
    """How much more the fluids on the way up weigh than those on the way down."""
    losses = well.losses_surface + well.losses_inside + well.losses_bit + well.losses_annulus
    return np.asarray(well.spp - well.back_pressure - losses)


class RestartingPumps(Activity):
    """After each pause of a schedule, after its end, and at the start of a second stage of cement.

    Each fluid has its own gel. A position is a time.
    """

    name = "gel-restart"
    check = "gel"
    words = StartingPumps.words._replace(
        doing="restarting the pumps", subject="restarting the pumps against the gels of the schedule"
    )
    batched = False

    @classmethod
    def why_not_planned(cls, case: Case) -> str | None:
        if not case.operation.schedule:
            return "no schedule"
        has_gel = any(case.muds[name].gel is not None for name in schedule_fluid_names(case))
        if (has_gel and _restarts(case)) or _leaves_gel(case):
            return None
        return "no fluid of the schedule is left to gel"

    @classmethod
    def why_not_borne(cls, case: Case, limit: Limit) -> str | None:
        return StartingPumps.why_not_borne(case, limit)

    def positions(self) -> Array:
        job = Pumping.of(self.start).job
        times = [end for run, end in zip(job.runs[:-1], job.ends, strict=False) if run.fluid is None]
        if self.case.operation.first_stage is not None:
            times.insert(0, 0.0)
        if _leaves_gel(self.case) or not times:
            times.append(job.duration)
        return np.array(times)

    def is_worth_refining(self, worst: Worst) -> bool:
        return False

    def states(self, positions: Array) -> States:
        pumping = Pumping.of(self.start)
        well = pumping.states(positions).solution
        bore, annulus = well.contents.bore, well.contents.annulus
        assert bore is not None and annulus is not None
        # The last entry is for the void above a column in free fall.
        gels = np.array([*(or_default(self.case.muds[name].gel, 0.0) for name in pumping.job.names), 0.0])
        states = BreakingGel(well, gels[annulus], gels[bore])
        states.spp = np.maximum(states.spp + _lift(well), 0.0)
        states.time = positions
        return states

    def describe(self, text: Wording) -> str:
        return "restarting the pumps against each gel that is given"


class TripAfterSchedule(Activity):
    """The first stand of a trip that follows the schedule.

    The still fluids are as the schedule leaves them. Each length of annulus has the surge and swab of its own fluid.
    A schedule that pumps the `trip_mud` is taken to be what places it, so it must leave enough of it.
    """

    name = "trip-after-schedule"
    check = "trip-after-schedule"
    words = Words(
        doing="tripping after the schedule",
        noun="the trip after the schedule",
        subject="a trip after the schedule",
        during="while tripping after the schedule",
        case_does="only trips",
    )
    batched = False

    @classmethod
    def why_not_planned(cls, case: Case) -> str | None:
        if case.operation.trip_speed is None or not case.operation.schedule:
            return "the case does not both trip and pump a schedule"
        if case.runs_casing:
            return "casing is run before its schedule"
        if not why_no_trip_mud(case) and case.operation.trip_mud not in pumped_names(case):
            return "the trip has a mud of its own"
        if len(schedule_fluid_names(case)) == 1:
            return "the schedule pumps only the mud in the hole"
        return None

    @classmethod
    def why_not_borne(cls, case: Case, limit: Limit) -> str | None:
        if limit.guards_formation:
            return None
        return NOT_ON_FORMATION

    def positions(self) -> Array:
        return np.atleast_1d(self.case.bit_depth)

    def obstacle(self) -> str | None:
        return AssumedTrip.of(self.start).obstacle()

    def states(self, positions: Array) -> States:
        pumping = Pumping.of(self.start)
        settled = pumping.states(pumping.motion.time[-1:]).solution
        fluid_in_cell = settled.contents.annulus
        assert fluid_in_cell is not None
        fluids = {body.fluid for body in pumping.bodies(float(pumping.motion.time[-1])) if body.side == "annulus"}

        # Each cell takes what a trip adds there in a well full of its own fluid.
        columns: list[PressureColumn] = []
        for fluid in sorted(fluids):
            added = self._added_by_trip(pumping.job.names[fluid], settled)
            columns = columns or added
            for number, column in enumerate(added):
                friction = np.where(fluid_in_cell == fluid, column.friction, columns[number].friction)
                columns[number] = column._replace(friction=friction)
        half = len(columns) // 2
        return States(settled, columns[:half], columns[half:])

    def _added_by_trip(self, name: str, settled: Solution) -> list[PressureColumn]:
        """The settled well with the swab of one fluid, in each of the trip's conditions, and then with its surge."""
        hanging = Hanging(self._full_of(name), self.case.bit_depth, AssumedTrip.conditions_in(self.case))
        moving = hanging.states(hanging.each_way(or_default(self.case.operation.trip_speed, 0.0)).values())
        nodes = settled.circuit.md
        still = hanging.still_column(StillMud())
        back_pressure = settled.static_column.top
        if not why_no_trip_mud(self.case):
            back_pressure = np.minimum(back_pressure, in_trip_mud(self.start).static_column.top)
        columns = []
        for column in [*moving.lowest, *moving.highest]:
            friction = np.diff(column.at(nodes) - still.at(nodes), axis=0)
            has_back_pressure = np.minimum(column.top, still.top) > 0
            top = np.where(has_back_pressure, back_pressure, 0.0)
            columns.append(settled.static_column._replace(top=top, friction=friction))
        return columns

    def _full_of(self, name: str) -> SteadyFlow:
        if name == self.case.mud_name:
            return self.start
        case = self.case.replace(operation=self.case.operation.replace(mud=name, trip_mud=None))
        return SteadyFlow(case, fluid_choice(self.case, name))

    def describe(self, text: Wording) -> str:
        return "the start of a trip in the fluids that the schedule leaves"

    def omissions(self) -> list[Omission]:
        mud = self.case.operation.trip_mud or self.case.mud_name
        reason = f"a pill stands less high once the pipe is out, and the hole is then taken to be full of '{mud}'"
        return [Omission("the trip after the schedule, beyond its first stand", reason)]
