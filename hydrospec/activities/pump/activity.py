"""Pumping a schedule, such as a pill or a cement job. A position is the time since its start."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hydrospec._common.arrays import Array, is_among, sorted_distinct
from hydrospec.activities.base import AT_BOTTOM_ONLY, Activity, Curve, Wording, Words
from hydrospec.activities.limits import Limit, Worst
from hydrospec.activities.places import Progress, in_state
from hydrospec.activities.points import each_point
from hydrospec.activities.pump import outcome
from hydrospec.activities.pump.balance import Balance
from hydrospec.activities.pump.bodies import FluidBody
from hydrospec.activities.pump.job import Job
from hydrospec.activities.pump.motion import Motion, motion_of
from hydrospec.activities.pump.progress import progress_at
from hydrospec.activities.pump.route import Route
from hydrospec.activities.pump.states import RESULTS, PumpStates
from hydrospec.activities.setup import choke_of, downhole_of, layout_of
from hydrospec.activities.steady_flow import SteadyFlow
from hydrospec.quantities import DOWNHOLE, FORMATION_MARGINS, SHOE_ECDS
from hydrospec.scenario.activity_names import PUMP
from hydrospec.scenario.fluids import fluid_choice
from hydrospec.scenario.inputs.case import Case
from hydrospec.scenario.plan import Plan
from hydrospec.solver.circuit import Circuit
from hydrospec.solver.contents import Contents

_EVEN_STEPS = 120
_INSTANT = 0.002
"""In s: how long before and after a jump its two sides are read."""
_PEAKS = ("spp", "bhcp", "ecd", "shoe_ecd", "void", "return_flow", "back_pressure")
"""The results whose greatest value is a figure of the job."""
_CLOSED_IN_ON = ("spp", "ecd", "shoe_ecd", "void")
"""The results round whose peak the history has extra times."""
_MOST_POINTS_KEPT = 8
"""The points of a larger batch do not keep their states, which take some megabytes each."""
_NOTICEABLE_LIFT = 1e5
"""In Pa: a lift pressure that is worth a warning if there is no float to keep it."""


class Occurrence(NamedTuple):
    """A result of the whole job, and when it occurs."""

    value: float
    time: float


class Pumping(Activity):
    """Nothing is drilled during a schedule, and the booster is off."""

    name = PUMP
    words = Words(
        doing="pumping",
        noun="the schedule",
        subject="the schedule",
        during="during the schedule",
        case_does="pumps a schedule",
    )
    often_assumed = (
        *("spp", "flow_rate", "annular_velocity", "max_annular_velocity"),
        *("ecd", "bhcp", "pore_margin", "riser_margin"),
    )
    batched = False

    def __init__(self, start: SteadyFlow) -> None:
        super().__init__(start)
        self.drive = start.drive._replace(
            choke=choke_of(self.case.operation), rop=None, booster_rate=None, may_drill=False
        )
        layout = start.circuit.layout
        # The surface lines are part of the route only in reverse, when they carry the returns.
        surface = layout.surface if self.drive.reverse else None
        self.route = Route(Circuit(layout._replace(surface=surface, finer_steps=())), self.drive.reverse)
        self.job = Job(self.case, self.route, _first_stage_of(start))
        fluids = [start.downhole]
        for name in self.job.names[1:]:
            fluids.append(downhole_of(self.case, self.case.muds[name], fluid_choice(self.case, name)))
        self.contents = Contents(fluids, start.contents.temperatures)
        self.kept: list[PumpStates] = []
        """The states that `history` was read from, unless they are large. The search and the envelope use them too."""

    # When it is planned, and which limits it bears.

    @classmethod
    def why_not_planned(cls, case: Case) -> str | None:
        if not case.operation.schedule:
            return "no schedule"
        return None

    @classmethod
    def why_not_borne(cls, case: Case, limit: Limit) -> str | None:
        """A limit `at: bottom` applies too, since the string stays at its stated depth."""
        if limit.of_whole_job or limit.guards_formation or limit.quantity in DOWNHOLE:
            return None
        if limit.key not in RESULTS:
            return "it is on a result that is not followed through a schedule"
        if limit.side == "min" and (case.activity != cls.name or limit.key.startswith("tools.")):
            return "this minimum is meant for drilling"
        return None

    @classmethod
    def why_not_from_section(cls, limit: Limit) -> str | None:
        if limit.of_whole_job:
            return None
        if limit.only_at_bottom:
            return AT_BOTTOM_ONLY
        if not limit.bounds_the_rig and limit.key not in (*FORMATION_MARGINS, *SHOE_ECDS, *DOWNHOLE):
            return "it is meant for the drilling of the section"
        return None

    # Its states.

    @cached_property
    def motion(self) -> Motion:
        each_fluid = [self.contents._replace(muds=[mud]) for mud in self.contents.muds]
        return motion_of(Balance(self.job, each_fluid, self.drive, self.start))

    def states(self, positions: Array) -> PumpStates:
        for states in self.kept:
            if np.array_equal(states.time, positions):
                return states
        with np.errstate(all="ignore"):
            return PumpStates(self.job, self.motion, self.contents, self.drive, positions)

    def state_at(self, time: float) -> tuple[PumpStates, int]:
        """Some states, and which of them is at this time. It is solved only if it has not been kept."""
        for states in self.kept:
            if time in states.time:
                return states, int(np.argmax(states.time == time))
        return self.states(np.array([time])), 0

    def pieces(self, positions: Array) -> list[Array]:
        """Each layer adds cells, so a job of many layers has smaller pieces."""
        parts = 1 + len(self.job.layer_starts) // 25
        pieces = []
        for piece in super().pieces(positions):
            pieces += [part for part in np.array_split(piece, parts) if part.size]
        return pieces

    def pieces_in_any_order(self, positions: Array) -> list[Array]:
        kept_pieces = []
        for states in self.kept:
            is_kept = is_among(positions, states.time)
            if np.count_nonzero(is_kept) == len(states.time):
                kept_pieces.append(states.time)
                positions = positions[~is_kept]
        return kept_pieces + self.pieces(positions)

    def positions(self) -> Array:
        """Those of `history`, and on until the well has settled."""
        return np.append(self.history["time"], self._events[self._events > self.job.duration])

    def positions_for(self, weak_depths: Sequence[float]) -> Array:
        """The times at which an interface passes one of these depths."""
        places = self.route.in_annulus(np.array(weak_depths))
        return self.motion.time_of(self.job.passings(places))

    def positions_for_envelope(self, md: Array) -> Array:
        """Each depth is at its lowest as a light fluid leaves it."""
        return sorted_distinct(self.positions(), self.positions_for(md.tolist()))

    def known_worst(self, limit: Limit) -> Worst | None:
        if not limit.of_whole_job:
            return None
        value, time = self.figures[limit.quantity.removeprefix("pumping.")]
        return Worst(limit, value, limit.margin_of(value).item(), self.name, float(self.case.bit_depth), time)

    def progress(self, worst: Worst) -> Progress | None:
        return progress_at(self.job, worst.time or 0.0)

    def bodies(self, time: float) -> list[FluidBody]:
        """Where each fluid is at this time."""
        return outcome.bodies(self.job, self.motion, time)

    @cached_property
    def _events(self) -> Array:
        """The times worth reading.

        They are even steps, the steps of the free fall, each interface passing a landmark, and both sides of each jump.
        """
        job = self.job
        motion = self.motion
        landmarks = self.route.landmarks()
        target_depth = self.drive.choke.target_depth
        if target_depth is not None:
            landmarks = np.append(landmarks, self.route.in_annulus(target_depth))
        rate_jumps = motion.time[1:][(np.diff(motion.time) == 0) & (np.diff(motion.rate) != 0)]
        fluid_jumps = motion.time_of(job.passings(self.route.jumps()))
        candidates = [
            np.linspace(0, job.duration, _EVEN_STEPS + 1),
            motion.time,
            motion.time_of(job.passings(landmarks)),
            job.ends + _INSTANT,
            rate_jumps + _INSTANT,
            fluid_jumps - _INSTANT,
            fluid_jumps + _INSTANT,
        ]
        times = sorted_distinct(np.concatenate(candidates).clip(0))

        # Of times that all but coincide, one is kept. The end of a stage wins over any other.
        times = times[np.diff(times, prepend=-1.0) > _INSTANT / 2]
        stage_before = np.searchsorted(job.ends, times - _INSTANT / 2)
        stage_after = np.searchsorted(job.ends, times + _INSTANT / 2)
        return sorted_distinct(times[stage_before == stage_after], job.ends)

    # The figures of the whole job.

    @cached_property
    def history(self) -> dict[str, Array]:
        """The `time`, and the main results, to the end of the schedule. The times close in on each peak."""
        during_job = self._events <= self.job.duration
        history = {key: values[during_job] for key, values in self._read(self._events).items()}
        time = history["time"]
        closer = []
        for key in _CLOSED_IN_ON:
            peak = int(np.nan_to_num(history[key]).argmax())
            for first in (peak - 1, peak):
                if 0 <= first < len(time) - 1 and time[first + 1] - time[first] > 1:
                    closer.append(np.linspace(time[first], time[first + 1], 8)[1:-1])
        if closer:
            more = self._read(sorted_distinct(closer))
            history = {key: np.append(values, more[key]) for key, values in history.items()}
        order = history["time"].argsort()
        return {key: values[order] for key, values in history.items()}

    def _read(self, time: Array) -> dict[str, Array]:
        """The columns of `history` at these times."""
        columns: dict[str, list[Array]] = {}
        pieces = self.pieces(time)
        for piece in pieces:
            states = self.states(piece)
            if len(pieces) == 1:
                self.kept.append(states)
            values = {"time": piece, "pumped": states.pumped, "returned": states.returned - self.motion.returned[0]}
            for key in (*_PEAKS, "flow_rate"):
                values[key] = states.read(key)
            for key, array in values.items():
                columns.setdefault(key, []).append(array)
        return {key: np.concatenate(arrays) for key, arrays in columns.items()}

    @cached_property
    def figures(self) -> dict[str, Occurrence]:
        """The results of the group `pumping`."""
        job = self.job
        figures = {}
        for key in _PEAKS:
            values = self.history[key]
            peak = values.max()
            first = (values >= peak - 1e-9 * abs(peak)).argmax()
            figures[f"max_{key}"] = Occurrence(peak, self.history["time"][first])

        if self.drive.choke.static is not None:
            # The static back pressure comes on as the pumps stop, and may give the peak.
            stopped = self.states(np.array([job.duration + _INSTANT]))
            for key in ("bhcp", "ecd", "shoe_ecd", "back_pressure"):
                value = float(stopped.read(key)[0])
                if value > figures[f"max_{key}"].value:
                    figures[f"max_{key}"] = Occurrence(value, job.duration)

        ending, end = self.state_at(job.duration)
        bumping, bump = self.state_at(job.time_of_bump)
        settling, settled = self.state_at(self.motion.time[-1])
        at_the_end = {
            "duration": job.duration,
            "volume": job.volume,
            "lift_pressure": np.maximum(in_state(ending.solution.imbalance, end), 0.0),
            "final_esd": settling.read("esd")[settled],
            "final_void": settling.void[settled],
        }
        for name, figure in at_the_end.items():
            figures[name] = Occurrence(float(figure), job.duration)
        figures["final_spp"] = Occurrence(float(bumping.read("spp")[bump]), job.time_of_bump)
        return figures

    # What it tells the reader.

    @classmethod
    def doing_in(cls, plan: Plan) -> str:
        if plan.section and plan.section.is_casing_job(plan.case):
            return "cementing"
        return cls.words.doing

    @classmethod
    def curves_in(cls, plan: Plan) -> tuple[Curve, Curve]:
        curve = Curve(cls.doing_in(plan).capitalize(), "pink")
        return curve, curve

    def describe(self, text: Wording) -> str:
        return f"pumping {text(self.job.volume, 'volume')} in {text(self.job.duration, 'time')}, and at rest after it"

    def warnings(self, text: Wording) -> list[str]:
        warnings = []
        for number, stage in enumerate(self.job.stages, 1):
            if stage.fluid is not None and stage.volume < 1e-6:
                warnings.append(
                    f"stage {number} pumps nothing, since the other stages already fill the volume that it asks for"
                )
        for mud in self.contents.muds[1:]:
            warnings += [note for note in mud.choice.defaults if note.startswith("the case's model does not suit")]
        warnings += outcome.first_stage_warnings(self.job, text)
        warnings += outcome.cement_warnings(self.job, self.motion, text)

        lift = self.figures["lift_pressure"].value
        has_float = self.case.runs_casing or any(part.stops_back_flow for part in self.case.string)
        if lift > _NOTICEABLE_LIFT and not has_float:
            inlet = "annulus" if self.route.reverse else "string"
            warnings.append(
                f"the returns end {text(lift, 'pressure')} heavier than the {inlet}, and there is no float; "
                "that pressure is taken to stay shut in, and they will flow back if it is bled off"
            )
        back_pressure = self.history["back_pressure"]
        if self.drive.choke.target_ecd is not None and not back_pressure.all():
            first = text(self.history["time"][back_pressure.argmin()], "time")
            warnings.append(f"the ECD is above the target even with no back pressure, first at {first} of the schedule")
        if self.case.operation.booster_rate:
            warnings.append("the booster is taken to be off during the schedule")
        return warnings

    def assumptions(self, text: Wording) -> list[str]:
        """What the figures of the job take for granted, as sentences."""
        case = self.case
        sentences = []
        if case.well.geothermal:
            source = "the undisturbed ones, as if nothing is circulated before the job"
            if case.flow_rate > 0:
                rate = text(case.flow_rate, "flow_rate")
                source = f"those of circulating '{case.mud_name}' at {rate} before the job"
            sentences.append(f"The temperatures are {source}, and do not change during it.")
        if case.operation.rop:
            sentences.append("Nothing is drilled during the schedule, so the annulus carries no cuttings.")
        if outcome.is_planned_to_return(self.job):
            for returns in outcome.cement_returns(self.job, self.motion, text):
                sentences.append(f"If none of the excess is needed, {returns}.")
        if self.job.still:
            sentences.append(
                "The first stage is taken as still liquid, so the hole below the collar bears this one too."
            )
        if self.job.cements:
            names = [f"'{self.job.names[fluid]}'" for fluid in sorted(self.job.cements)]
            sentences.append(f"Taken as cement: {', '.join(names)}.")
        return sentences


def _first_stage_of(start: SteadyFlow) -> Job | None:
    """Only its volumes are worked out here. Its pressures are those of its own case."""
    case = start.case.first_stage
    if case is None:
        return None
    layout = layout_of(case, start.choice)._replace(surface=None, finer_steps=())
    return Job(case, Route(Circuit(layout), reverse=False))


def pumping_figure(start: SteadyFlow, name: str) -> Array:
    """One result of the group `pumping`, at each point of a batch."""
    values = []
    points = each_point(start)
    for point in points:
        if point is None:
            values.append(np.nan)
            continue
        pumping = Pumping.of(point)
        values.append(pumping.figures[name].value)
        if len(points) > _MOST_POINTS_KEPT:
            pumping.kept.clear()
    return np.array(values)
