"""A schedule worked out in volumes, rates and times."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hydrospec._common.arrays import Array, Num, or_default, sorted_distinct
from hydrospec.activities.pump.bodies import FluidBody, bodies_along, split_at
from hydrospec.activities.pump.route import Route
from hydrospec.activities.pump.volumes import stage_sizes
from hydrospec.scenario.fluids import cement_names, schedule_fluid_names
from hydrospec.scenario.inputs.case import Case
from hydrospec.scenario.inputs.schedule import Stage

SETTLING = 86_400.0
"""In s: how long the well is followed after the pumps stop for good."""


class Run(NamedTuple):
    """A stage of the schedule, in SI."""

    fluid: int | None
    """An index into the job's `names`. A pause has None, and no volume or rate."""
    volume: float
    rate: float
    duration: float
    back_pressure: float | None = None
    """The stage's own, which takes the place of the operation's."""


def landing_depth(case: Case, route: Route) -> float:
    """Where a displacement ends: at the float collar of a casing string, or else at the end of the string."""
    if case.runs_casing:
        in_casing = False
        for index, part in enumerate(case.string):
            in_casing = in_casing or part.type == "casing"
            if in_casing and part.type == "float":
                return float(route.circuit.ends[index - 1, 0])
    return route.bit_depth


class Job:
    """What is pumped when. A *layer* is an unbroken volume of one fluid, and the first is the well's own mud.

    A second stage starts with the layers that `first_stage` has left above the stage collar.
    """

    def __init__(self, case: Case, route: Route, first_stage: "Job | None" = None) -> None:
        self.case = case
        self.route = route
        self.first_stage = first_stage
        self.names = schedule_fluid_names(case)
        self.cements = {self.names.index(name) for name in cement_names(case)}
        self.landing = route.inlet_volume
        """The place that `displace` brings a fluid to."""
        if not route.reverse:
            self.landing = float(route.in_bore(landing_depth(case, route)))

        self.sizes = stage_sizes(case, route, self.landing)
        self.stages: list[Run] = []
        """One for each stage as written."""
        for stage, size in zip(case.operation.schedule, self.sizes, strict=True):
            self.stages.append(self._run(stage, size.volume))

        self.runs = _joined(self.stages)
        """The stages, with neighbours of one fluid, rate and back pressure taken together."""
        self.settling = Run(None, 0.0, 0.0, SETTLING)
        """The time after the schedule. The back pressure of a last pause stays on through it."""
        if self.runs[-1].fluid is None:
            self.settling = self.settling._replace(back_pressure=self.runs[-1].back_pressure)
        self.ends: Array = np.cumsum([run.duration for run in self.runs])
        self.duration = float(self.ends[-1])
        self._times = np.append(0.0, self.ends)
        self._pumped = np.cumsum([0.0, *(run.volume for run in self.runs)])
        self.volume = float(self._pumped[-1])

        self.at_start: list[FluidBody] = []
        """What a first stage has left above the stage collar."""
        self.still: list[FluidBody] = []
        """What it has left below. That does not move, and is taken as liquid, so it passes every pressure on."""
        if first_stage is not None:
            self.at_start, self.still = split_at(self._left_by(first_stage), first_stage.route, route.bit_depth)
        fluids, starts = self._first_layers()
        first_pumped = len(fluids)
        for run, pumped_before in zip(self.runs, self._pumped.tolist(), strict=False):
            if run.fluid is not None and run.fluid != fluids[-1]:
                fluids.append(run.fluid)
                starts.append(pumped_before)
        self.layer_fluids = np.array(fluids)
        self.layer_starts = np.array(starts)
        """The volume that was pumped before each layer. It is negative for one that is in the well at the start."""
        self.cement_layers = [layer for layer in range(first_pumped, len(fluids)) if fluids[layer] in self.cements]

    def _left_by(self, first_stage: "Job") -> list[FluidBody]:
        """The fluids of a first stage as its pumps stop, numbered as this job's are."""
        end = np.array([first_stage.volume])
        fluids, places = first_stage.layers(end, end)
        renumbered = np.array([self.names.index(first_stage.names[fluid]) for fluid in fluids[:, 0]])
        return bodies_along(first_stage.route, renumbered, places[:, 0])

    def _first_layers(self) -> tuple[list[int], list[float]]:
        """The fluid and the start of each layer that is in the well before the job, from the outlet back."""
        fronts = []
        for body in self.at_start:
            if body.side == "annulus":
                fronts.append((float(self.route.in_annulus(body.top)), body.fluid))
            else:
                fronts.append((float(self.route.in_bore(body.bottom)), body.fluid))
        fronts.sort(reverse=True)
        fluids = [fronts[0][1] if fronts else 0]
        starts = [-np.inf]
        for place, fluid in fronts:
            if fluid != fluids[-1]:
                fluids.append(fluid)
                starts.append(-place)
        return fluids, starts

    def _run(self, stage: Stage, volume: float) -> Run:
        back_pressure = None
        if stage.back_pressure is not None:
            back_pressure = float(stage.back_pressure)
        if stage.pause is not None:
            return Run(None, 0.0, 0.0, float(stage.pause), back_pressure)
        if stage.flow_rate is not None:
            rate = float(stage.flow_rate)
        else:
            rate = float(or_default(stage.spm, np.nan) * or_default(self.case.pump.displacement, np.nan))
        return Run(self.names.index(stage.mud or self.names[0]), volume, rate, volume / rate, back_pressure)

    @property
    def displacement(self) -> float | None:
        """The volume that is pumped behind the last slurry. A job with no cement has none."""
        if not self.cement_layers:
            return None
        starts = np.append(self.layer_starts, self.volume)
        return self.volume - float(starts[self.cement_layers[-1] + 1])

    @property
    def time_of_bump(self) -> float:
        """When the last slurry lands. If none does, it is when the pumps last stop."""
        volume = self.volume
        if self.displacement is not None:
            volume -= max(self.displacement - self.landing, 0.0)
        for run, end, pumped in zip(self.runs, self.ends.tolist(), self._pumped[1:].tolist(), strict=True):
            if run.rate > 0 and pumped > volume - 1e-6:
                return float(end - max(pumped - volume, 0.0) / run.rate)
        return self.duration

    def pumped(self, time: Num) -> Array:
        """The volume that has been pumped by each time."""
        return np.asarray(np.interp(time, self._times, self._pumped))

    def pumping(self, time: Array) -> tuple[Array, Array]:
        """The fluid and rate at the pump. The instant at which a stage ends belongs to it."""
        run_at = np.searchsorted(self.ends, time)
        # The extra entry is for times after the job, when the pump is off.
        fluids = np.array([run.fluid or 0 for run in self.runs] + [0])
        rates = np.array([run.rate for run in self.runs] + [0.0])
        return fluids[run_at], rates[run_at]

    def back_pressures(self, time: Array) -> Array:
        """The stage's own back pressure at each time, or NaN where it has none."""
        own = np.array([run.back_pressure for run in (*self.runs, self.settling)], dtype=float)
        return np.asarray(own[np.searchsorted(self.ends, time)])

    def layers(self, returned: Array, pumped: Array) -> tuple[Array, Array]:
        """The fluids in the well from the inlet on, by (layer, state), and the places of their ends: one row more.

        The first place is the volume of the void. A state with fewer layers than others has empty ones at the outlet.
        """
        newest = self.layer_starts.searchsorted(pumped) - 1
        oldest = self.layer_starts.searchsorted(returned - self.route.volume) - 1
        most_layers = max((newest - oldest).max(), 0) + 1
        layers = np.maximum(newest - np.arange(most_layers)[:, None], 0)
        void = returned - pumped
        fronts = returned - self.layer_starts[layers]
        places = np.concatenate([void[None], fronts])
        return self.layer_fluids[layers], np.minimum(np.maximum(places, 0.0), self.route.volume)

    def passings(self, places: Array) -> Array:
        """The volumes returned at which an interface passes any of these places, in order."""
        return sorted_distinct(self.layer_starts[1:, None] + places)


def _are_alike(one: Run, other: Run) -> bool:
    return one.fluid == other.fluid and one.rate == other.rate and one.back_pressure == other.back_pressure


def _joined(stages: Sequence[Run]) -> list[Run]:
    """Neighbours that are alike as one run. A schedule that comes to nothing is a short pause."""
    runs: list[Run] = []
    for stage in stages:
        if not stage.duration > 1e-6:
            continue
        if runs and _are_alike(runs[-1], stage):
            last = runs.pop()
            runs.append(last._replace(volume=last.volume + stage.volume, duration=last.duration + stage.duration))
        else:
            runs.append(stage)
    return runs or [Run(None, 0.0, 0.0, 1.0)]
