"""The volume returned against time. It is the volume pumped while the well is full, and runs ahead in free fall.

Free fall is integrated by TR-BDF2 with its embedded error estimate (Hosea and Shampine 1996). The method is implicit,
since a thin fluid finds its level in a fraction of a second while the job lasts hours.
"""

import math
from typing import NamedTuple

import numpy as np

from hydrospec._common.arrays import Array, sorted_distinct
from hydrospec.activities.pump.balance import Balance
from hydrospec.activities.pump.job import Run
from hydrospec.errors import ConvergenceError, Problem

_DIAGONAL = 1 - math.sqrt(0.5)
_WEIGHT = math.sqrt(2) / 4
"""The two coefficients of TR-BDF2, which the paper calls d and w."""
_ERROR_SHARE = 2e-4
_ERROR_VOLUME = 2e-7
"""The error allowed in a step is that share of the volume which it moves, plus this volume in m3."""
_RATE_CHANGE = 0.1
"""The share by which the rate may change in one step. It keeps the rate nearly straight between the nodes."""
_TRICKLE = 2e-6
"""In m3/s: a change of rate too small to follow."""
_CLOSED = 1e-6
"""In m3: a void that counts as none."""
_SHORTEST = 0.01
"""In s: a step that is taken whatever its error, to pass a jump such as a new fluid in the nozzles."""
_SAFETY = 0.85
"""The share of the allowed error that the length of a step aims at."""
_MOST_TRIES = 200_000


class Motion(NamedTuple):
    """The volume returned and its rate at each time. A time is there twice if the rate jumps."""

    time: Array
    returned: Array
    rate: Array

    def at(self, time: Array) -> tuple[Array, Array]:
        """The volume and the rate. Between times the volume is a cubic, and at a jump the rate is the one before."""
        step = self._step(self.time[1:-1].searchsorted(time))
        share = ((time - step.start) / step.span).clip(0.0, 1.0)
        moved = step.moved(share).clip(0.0, np.maximum(step.gain, 0.0))
        return step.returned + moved, step.early_rate + share * (step.late_rate - step.early_rate)

    def time_of(self, returned: Array) -> Array:
        """When each volume has been returned, for those that ever are. It is found by bisection."""
        returned = returned[(returned > self.returned[0]) & (returned < self.returned[-1])]
        step = self._step(self.returned.searchsorted(returned) - 1)
        wanted = returned - step.returned
        share = np.ones(len(returned))
        for halving in range(1, 37):
            earlier = share - 0.5**halving
            share = np.where(step.moved(earlier) < wanted, share, earlier)
        return np.asarray(step.start + share * step.span)

    def _step(self, before: Array) -> "_Step":
        after = before + 1
        span = np.maximum(self.time[after] - self.time[before], 1e-12)
        gain = self.returned[after] - self.returned[before]
        early = self.rate[before]
        late = self.rate[after]
        early_bow = early * span - gain
        late_bow = late * span - gain
        return _Step(self.time[before], span, self.returned[before], gain, early, late, early_bow, late_bow)


class _Step(NamedTuple):
    """The motion from one of its times to the next."""

    start: Array
    span: Array
    returned: Array
    """The volume that has been returned at the start."""
    gain: Array
    early_rate: Array
    late_rate: Array
    early_bow: Array
    late_bow: Array
    """How much more than `gain` the rate at the start, and that at the end, would move in the whole step."""

    def moved(self, share: Array) -> Array:
        """The volume after a share of the step: the straight line, plus a bow that has the right rate at each end."""
        rest = 1 - share
        return np.asarray(share * (self.gain + rest * (rest * self.early_bow - share * self.late_bow)))


def motion_of(balance: Balance) -> Motion:
    """Through the job, and on until the well has settled."""
    job = balance.job
    integrator = _Integrator(balance, returned=_starting_void(balance))
    for run, end in zip(job.runs, job.ends.tolist(), strict=True):
        integrator.pump(run, end)
    integrator.pump(job.settling, job.duration + job.settling.duration)
    time, returned, rate = np.array(integrator.nodes).T
    return Motion(time, np.maximum.accumulate(returned), rate)


def _starting_void(balance: Balance) -> float:
    """A riserless string does not stand full. It starts at the level that its own mud keeps at the first rate."""
    run = balance.job.runs[0]
    if balance.when_full(np.zeros(1), run)[0] > -1.0:
        return 0.0
    low = 0.0
    high = balance.route.inlet_volume
    while high - low > _CLOSED:
        middle = (low + high) / 2
        if balance.falling_rate(middle, 0.0, run, run.rate) > run.rate:
            low = middle
        else:
            high = middle
    return high


class _TrialStep(NamedTuple):
    """Where one step of the free fall would end, and how good a step it is."""

    time: float
    returned: float
    rate: float
    strain: float
    """Its error or its change of rate, whichever is the greater share of what is allowed. Up to 1 is good enough."""
    overfill: float
    """The volume by which the pump would have more than filled the void."""


class _Integrator:
    """Follows the well through time, and keeps a node of the motion at each step."""

    def __init__(self, balance: Balance, returned: float) -> None:
        self.balance = balance
        self.job = balance.job
        self.events = self.job.passings(balance.route.landmarks())
        """The volumes returned at which an interface passes a landmark."""
        self.nodes: list[tuple[float, float, float]] = []
        self.time = 0.0
        self.returned = returned
        self.rate = 0.0
        self.run = self.job.runs[0]
        self.next_span = 1.0
        """In s: the length of step to try next."""
        self.tries = 0

    def pump(self, run: Run, end: float) -> None:
        """Go on at one rate until the time `end`. The well may be full and in free fall by turns."""
        self.run = run
        while self.time < end:
            if self._void <= _CLOSED:
                onset = self._onset_of_fall(end)
                if onset > self.time:
                    self._move(self.time, self._pumped(self.time), run.rate)
                    self._move(onset, self._pumped(onset), run.rate)
            if self.time < end:
                self._fall(end)

    def _pumped(self, time: float) -> float:
        return float(self.job.pumped(time))

    @property
    def _void(self) -> float:
        return self.returned - self._pumped(self.time)

    def _move(self, time: float, returned: float, rate: float) -> None:
        self.time = time
        self.returned = returned
        self.rate = rate
        self.nodes.append((time, returned, rate))

    def _onset_of_fall(self, end: float) -> float:
        """When the full column starts to fall, or `end` if it does not before then."""
        first = self._pumped(self.time)
        last = self._pumped(end)
        steps = min(int(200 * (last - first) / self.job.route.volume), 400)
        even = np.linspace(first, last, 2 + steps)
        events = self.events[np.searchsorted(self.events, first) : np.searchsorted(self.events, last)]
        volumes = sorted_distinct(np.concatenate([even, events - _CLOSED, events + _CLOSED]).clip(first, last))

        # Each round narrows the first gap in which the column starts to fall.
        for _ in range(4):
            falls = self.balance.when_full(volumes, self.run) < -1e-3
            if not falls.any():
                return end
            if falls[0]:
                return self.time
            volumes = np.linspace(volumes[falls.argmax() - 1], volumes[falls.argmax()], 33)
        return min(self.time + (float(volumes[-1]) - first) / self.run.rate, end)

    def _fall(self, end: float) -> None:
        """Step on until `end`, or until the void closes."""
        self._move(self.time, self.returned, self._falling_rate(self.time, self.returned))
        while self.time < end:
            self._step(end)
            if self._void <= _CLOSED and self.rate <= self.run.rate:
                return

    def _falling_rate(self, time: float, returned: float, lead: float = 0.0) -> float:
        rate = self.balance.falling_rate(returned, self._pumped(time), self.run, self.rate, lead)
        self.tries += 1
        if math.isnan(rate) or self.tries > _MOST_TRIES:
            raise ConvergenceError(Problem("the free fall did not converge", "check the fluids, or use `unified`"))
        return rate

    def _step(self, end: float) -> None:
        """One step, as long as its error allows, and no further than about the next event."""
        void = self._void
        span = self.next_span
        ahead = self.events[self.events.searchsorted(self.returned + 1e-3) :]
        if ahead.size and self.rate > 0:
            time_to_event = (float(ahead[0]) - self.returned) / self.rate
            span = min(span, max(time_to_event, _SHORTEST))

        while True:
            trial = self._try_step(min(self.time + span, end))
            span = trial.time - self.time
            if span <= 1.01 * _SHORTEST or (trial.strain <= 1 and trial.overfill <= _CLOSED):
                break
            if trial.strain > 1:
                span *= max(_SAFETY / trial.strain, 0.1)
            elif void > _CLOSED:
                span *= void / (void + trial.overfill)  # This aims at the moment when the void closes.
            else:
                span *= 0.5
            span = max(span, _SHORTEST)

        # A step that was cut short by the end of the stage says nothing of how long the next may be.
        if trial.time < end or trial.strain > _SAFETY:
            self.next_span = max(span * _SAFETY / trial.strain, _SHORTEST)
        self._move(trial.time, max(trial.returned, self._pumped(trial.time)), trial.rate)

    def _try_step(self, until: float) -> _TrialStep:
        """The two implicit stages of TR-BDF2: a trapezoid to part of the way, and then on to `until`."""
        span = until - self.time
        lead = _DIAGONAL * span
        first_rate = self.rate
        middle_rate = self._falling_rate(self.time + 2 * lead, self.returned + lead * first_rate, lead)
        explicit_part = self.returned + _WEIGHT * span * (first_rate + middle_rate)
        last_rate = self._falling_rate(until, explicit_part, lead)
        returned = explicit_part + lead * last_rate

        error = span * abs((4 * _WEIGHT - 1) * first_rate - middle_rate + 2 * _DIAGONAL * last_rate) / 3
        allowed_error = _ERROR_VOLUME + _ERROR_SHARE * (returned - self.returned)
        allowed_change = _RATE_CHANGE * max(first_rate, last_rate, 0.1 * self.run.rate) + _TRICKLE
        # The floor keeps a step from growing by more than about four times.
        strain = max(math.sqrt(error / allowed_error), abs(last_rate - first_rate) / allowed_change, 0.2)
        return _TrialStep(until, returned, last_rate, strain, overfill=self._pumped(until) - returned)
