"""The pressure waves of one stand: the string speeds up evenly, runs, and brakes evenly. All in SI.

    ∂p/∂t + (ρc²/A) ∂Q/∂z = 0        (ρ/A) ∂Q/∂t + ∂p/∂z + G(Q, V) = 0

The string is rigid and friction is that of steady flow. The pressure is fixed at the top of the annulus and of an open
bore, nothing flows at the bottom of the hole, and the three meet at the bit. Pressures and flows leapfrog in time.
"""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from hydrospec._common import progress
from hydrospec._common.arrays import Array, Num
from hydrospec.physics.surge.links import Conduit
from hydrospec.physics.surge.network import BoreLosses, Network, StringMotion, WaveState
from hydrospec.physics.surge.steady import Bore, Steady, steady

_BLOCK = 200
"""How many points are simulated at a time, which bounds the memory."""
_STEPS_IN_RAMP = 16
"""A ramp is divided into this many time steps, as far as the bounds below allow."""
_MIN_LINKS = 12
_MAX_LINKS = 120
"""The bounds on how many links a well is cut into. A wave crosses one link in each time step."""
_MIN_RAMP_STEPS = 4
_MAX_RAMP_STEPS = 400
"""The bounds on how many time steps a ramp takes."""
_WHOLE_RUN_STEPS = 300
_WHOLE_RUN_TRANSITS = 30
"""A run is followed to its end if it takes no more than this many steps, or this many crossings of the well by a wave.

After more crossings than that, a few percent in the speed of the wave decides how it meets the wave of braking. So the
middle of a longer run is skipped, and what is left of the first wave is added at its worst.
"""
_PERIOD_TRANSITS = 4
"""The slowest wave of a well repeats after this many crossings."""
_PERIODS_BEFORE_SKIP = 3
"""A run that is not followed to its end is followed for this many periods of that wave."""
_STEPS_AT_ONCE = 64
"""This many steps are prepared together, and their pressures are then searched together for their extremes."""
_REST_TRANSITS = 5
"""After the string has stopped, the simulation goes on for this many crossings of the well by a wave."""
_MIN_TRANSIT = 1e-3
"""The least time, in seconds, that a wave is taken to need to cross the well."""


class Conduits(NamedTuple):
    """The three ways that the mud can go, on the same cells."""

    annulus: Conduit
    below: Conduit
    """The hole below the bit."""
    bore: Conduit | None = None
    """The inside of the string, or None if the string is closed."""
    fittings: Callable[[Array], Array] = np.zeros_like
    """The drop in Pa across the nozzles and tools of an open string, at flows of 0 or more."""

    def steady(self, speed: Num, pump_rate: Num = 0.0) -> Steady:
        if self.bore is None:
            return steady(self.annulus.ducts, speed, pump_rate)
        return steady(self.annulus.ducts, speed, pump_rate, Bore(self.bore.ducts, self.fittings))

    def gel_loss(self, gel: Num) -> Array:
        """The pressure on each cell of the annulus when the gel breaks, there or in an open bore if that is sooner."""
        loss = self.annulus.ducts.gel_loss(gel)
        if self.bore is None:
            return loss
        outside = loss.sum(axis=0)
        inside = self.bore.ducts.gel_loss(gel).sum(axis=0)
        return np.asarray(loss * np.minimum(inside / np.where(outside > 0, outside, 1.0), 1.0))


class Stand(NamedTuple):
    """The motion of the string for one stand."""

    speed: Num
    """The full speed, which is negative pulling out."""
    ramp_time: Num
    """The time to reach full speed, and again to stop."""
    length: Num
    """How far the string moves. It goes further if the two ramps alone take it past this."""
    pump_rate: Num = 0.0
    brakes_at_worst: bool = False
    """Whether to brake at the worst moment of the first wave, wherever the run is long enough to measure that wave."""


class Peaks(NamedTuple):
    """Pressures over those of still mud. Each is what each cell adds on the way down, as (cell, point).

    The greatest and least pressures at a depth are the sums above it, and take in the steady figure and that before
    the start. They are sampled at the cells' ends, so a cell should be a small part of the well.
    """

    steady: Array
    greatest: Array
    least: Array


class History(NamedTuple):
    """The stand at one point. If it was long enough to become steady, `time` leaps over the rest of the run."""

    time: Array
    speed: Array
    bit: Array
    bottom: Array


def peaks(well: Conduits, stand: Stand, gel: Num = 0.0, steady_loss: Array | None = None) -> Peaks:
    """The extremes of pressure at every depth, for a batch of wells or stands. They are NaN where the flow is.

    The waves overshoot the steady pressure. That overshoot is added to `steady_loss` if another model gives one.

    With the pumps off, a mud of `gel` strength in Pa must first be broken. Where that takes more pressure than steady
    flow does, the overshoot is added to the gel's pressure instead, as if the two came at the same instant.
    """
    flow, stand = _steady_at_every_point(well, stand)
    waves = _waves(well, stand, flow)
    loss = flow.loss
    if steady_loss is not None:
        loss = np.broadcast_to(steady_loss, flow.loss.shape)

    # Sum down the well, to have the pressure at the bottom of each cell.
    at_rest = well.annulus.ducts.losses(stand.pump_rate).cumsum(axis=0)
    moving = loss.cumsum(axis=0)
    overshoot = waves.overshoot.cumsum(axis=0)
    rebound = waves.rebound.cumsum(axis=0)
    breaking_gel = well.gel_loss(gel).cumsum(axis=0)

    direction = np.sign(stand.speed)
    pumps_off = np.equal(stand.pump_rate, 0)
    gel_excess = np.where(pumps_off, np.maximum(breaking_gel - direction * moving, 0.0), 0.0)
    with_motion = moving + direction * (gel_excess + overshoot)
    against_motion = at_rest - direction * rebound

    extremes = np.broadcast_arrays(with_motion, against_motion, moving)
    greatest = np.diff(np.max(extremes, axis=0), axis=0, prepend=0.0)
    least = np.diff(np.min(extremes, axis=0), axis=0, prepend=0.0)
    return Peaks(loss, greatest, least)


def history(well: Conduits, stand: Stand) -> History:
    """The pressure against time at the bit and at the bottom of the hole, for the first point, which must be moving."""
    flow, stand = _steady_at_every_point(well, stand)
    return _Simulation(well, stand, flow, np.zeros(1, dtype=int)).history()


class _Waves(NamedTuple):
    """What the waves add in each cell, as (cell, point). Summed from the top down, each is zero or more."""

    overshoot: Array
    """How far the pressure passes the steady figure."""
    rebound: Array
    """How far it swings the other way, past where it began."""


def _waves(well: Conduits, stand: Stand, flow: Steady) -> _Waves:
    """Simulate the points that move. A point at rest has no waves, and one with no solution has NaN."""
    solved = np.isfinite(flow.loss + well.annulus.transit() + well.below.transit()).all(axis=0)
    overshoot = np.zeros(flow.loss.shape) + np.where(solved, 0.0, np.nan)
    rebound = overshoot.copy()
    moving = np.flatnonzero(solved & np.not_equal(stand.speed, 0))
    for start in range(0, len(moving), _BLOCK):
        progress.stop_if_asked()
        points = moving[start : start + _BLOCK]
        waves = _Simulation(well, stand, flow, points).waves()
        overshoot[:, points] = waves.overshoot
        rebound[:, points] = waves.rebound
    return _Waves(overshoot, rebound)


def _steady_at_every_point(well: Conduits, stand: Stand) -> tuple[Steady, Stand]:
    """The steady flow and the stand, each widened to a value for every point of the batch."""
    flow = well.steady(stand.speed, stand.pump_rate)
    by_point: list[Num] = [stand.speed, stand.ramp_time, stand.length, stand.pump_rate, flow.rate, flow.loss[0]]
    for conduit in (well.annulus, well.below, well.bore):
        if conduit is not None:
            by_point.append(conduit.transit()[0])
    speed, ramp_time, length, pump_rate, rate, *_ = np.broadcast_arrays(*by_point)
    loss = np.broadcast_to(flow.loss, (len(flow.loss), len(rate)))
    return Steady(loss, rate), Stand(speed, ramp_time, length, pump_rate, stand.brakes_at_worst)


class _Clock:
    """The time step of each point's stand, and the steps at which the stand's phases end."""

    def __init__(self, transit: Array, speed: Array, ramp_time: Array, length: Array, brakes_at_worst: bool) -> None:
        """`transit` is the time that a wave takes from the top of the well to the bottom."""
        wanted_step = np.clip(ramp_time / _STEPS_IN_RAMP, transit / _MAX_LINKS, transit / _MIN_LINKS)
        self.ramp_steps = np.clip(np.ceil(ramp_time / wanted_step - 1e-9), _MIN_RAMP_STEPS, _MAX_RAMP_STEPS)
        # A ramp lasts a whole number of steps. One that is too short for that is drawn out to the fewest.
        too_short = ramp_time < _MIN_RAMP_STEPS * wanted_step
        self.time_step = np.where(too_short, wanted_step, ramp_time / self.ramp_steps)

        # The two ramps together move the string as far as one ramp's time at full speed would.
        run_steps = np.round(np.maximum(length / np.abs(speed) / self.time_step - self.ramp_steps, 0.0))
        self.period = np.ceil(_PERIOD_TRANSITS * transit / self.time_step)
        """The steps after which the slowest wave repeats."""
        is_long = run_steps > np.maximum(_WHOLE_RUN_STEPS, _WHOLE_RUN_TRANSITS * transit / self.time_step)
        after_periods = np.maximum(run_steps - _PERIODS_BEFORE_SKIP * self.period, 0.0)
        self.skipped_steps = np.where(is_long | brakes_at_worst, after_periods, 0.0)
        self.brake = self.ramp_steps + run_steps - self.skipped_steps
        """The step after which the string starts to slow."""
        self.end = self.brake + self.ramp_steps + np.ceil(_REST_TRANSITS * transit / self.time_step)

    def speed_share(self, steps: Num) -> Array:
        """The share of its full speed that the string has after this many steps."""
        steps_to_stop = self.brake + self.ramp_steps - steps
        return np.asarray(np.clip(np.minimum(steps, steps_to_stop) / self.ramp_steps, 0.0, 1.0))


class _Extremes:
    """The greatest and the least pressure at each node, from after one of its steps up to another."""

    def __init__(self, after: Array, until: Array) -> None:
        self.after = after
        self.until = until
        self.greatest = np.full(len(after), -np.inf)
        self.least = np.full(len(after), np.inf)

    def take_in(self, steps: Array, pressures: Array) -> None:
        """`steps` is (step, 1) and `pressures` is (step, node)."""
        first, last = steps[0, 0], steps[-1, 0]
        if not ((last > self.after) & (first <= self.until) & (self.until > self.after)).any():
            return
        highs = lows = pressures
        if not ((first > self.after) & (last <= self.until)).all():
            counts = (steps > self.after) & (steps <= self.until)
            highs = np.where(counts, pressures, -np.inf)
            lows = np.where(counts, pressures, np.inf)
        self.greatest = np.maximum(self.greatest, highs.max(axis=0))
        self.least = np.minimum(self.least, lows.min(axis=0))

    def swing_about(self, pressure: Array) -> Array:
        """How far a wave goes to both sides of a pressure. It is 0 for a pressure that is only crept up on."""
        return np.asarray(np.maximum(np.minimum(self.greatest - pressure, pressure - self.least), 0.0))


class _Simulation:
    """Some points of a batch, stepped together. Each has its own clock, so none depends on the others."""

    def __init__(self, well: Conduits, stand: Stand, flow: Steady, points: Array) -> None:
        self.speed = np.asarray(stand.speed)[points]
        self.pump_rate = np.asarray(stand.pump_rate)[points]
        transit = well.annulus.transit().sum(axis=0) + well.below.transit().sum(axis=0)
        transit = np.maximum(np.broadcast_to(transit, flow.rate.shape)[points], _MIN_TRANSIT)
        ramp_time = np.asarray(stand.ramp_time)[points]
        self.clock = _Clock(transit, self.speed, ramp_time, np.asarray(stand.length)[points], stand.brakes_at_worst)
        self.network = Network(well.annulus, well.below, well.bore, points, self.clock.time_step)
        self.network.tabulate(np.asarray(stand.speed), np.asarray(stand.pump_rate), well.fittings)

        loss_at_rest = well.annulus.ducts.losses(stand.pump_rate)
        self.friction = np.abs(flow.loss - loss_at_rest)
        """What the string's motion adds to the loss in each cell."""
        self.at_rest = self.network.steady_state(self.pump_rate, loss_at_rest)

        in_bore = None
        if well.bore is not None:
            # If the yield stress keeps the bore still, a trickle serves to share out the pressure along it.
            rate = np.maximum(np.abs(flow.rate), 1e-12)
            in_bore = BoreLosses(well.bore.ducts.losses(rate), well.fittings(rate)[points])
        self.at_full_speed = self.network.steady_state(flow.rate[points], flow.loss, in_bore)

    def pressures(self) -> Iterator[Array]:
        """Every node's pressure half a step after each time step, from the first."""
        clock = self.clock
        pump_rate = self.pump_rate if self.pump_rate.any() else None
        # A point that skips part of its run jumps to steady flow just before it brakes.
        jump_step = np.where(clock.skipped_steps > 0, clock.brake, -1)
        any_jump_step = set(jump_step.tolist())

        state = self.at_rest
        for step, motion in enumerate(self._motions(), start=1):
            state = self.network.advance(state, motion, pump_rate)
            if step in any_jump_step:
                state = self._made_steady(state, jump_step == step)
            yield state.pressure

    def _motions(self) -> Iterator[StringMotion]:
        """What the string does to the mud in each time step."""
        shares = self.clock.speed_share(np.arange(self.clock.end.max() + 1)[:, None])
        speed_gains = np.diff(shares, axis=0) * self.speed
        for first in range(0, len(speed_gains), _STEPS_AT_ONCE):
            steps = slice(first, first + _STEPS_AT_ONCE)
            yield from self.network.string_motions(shares[1:][steps], speed_gains[steps])

    def _made_steady(self, state: WaveState, chosen_points: Array) -> WaveState:
        return WaveState(
            rate=np.where(chosen_points[self.network.link_point], self.at_full_speed.rate, state.rate),
            pressure=np.where(chosen_points[self.network.node_point], self.at_full_speed.pressure, state.pressure),
        )

    def waves(self) -> _Waves:
        """Run the stand, and measure the extremes of pressure against the steady figures."""
        at_rest = self.at_rest.pressure
        at_full_speed = self.at_full_speed.pressure
        point = self.network.node_point
        brake = self.clock.brake[point]
        period = self.clock.period[point]
        skipped = self.clock.skipped_steps[point]

        # The last two periods before a skip show how large the wave of starting is, and how fast it dies away.
        measured = np.where(skipped > 0, period, 0.0)
        running = _Extremes(np.zeros_like(brake), brake)
        earlier = _Extremes(brake - 1 - 2 * measured, brake - 1 - measured)
        later = _Extremes(brake - 1 - measured, brake - 1)
        braking = _Extremes(brake, self.clock.end[point])
        self._follow([running, earlier, later, braking])

        swing = later.swing_about(at_full_speed)
        kept_each_period = np.minimum(swing / np.maximum(earlier.swing_about(at_full_speed), 1e-9), 1.0)
        wave_left = swing * kept_each_period ** (skipped / period)
        greatest = np.max([at_rest, running.greatest, braking.greatest + wave_left], axis=0)
        least = np.min([at_rest, running.least, braking.least - wave_left], axis=0)

        running_in = self.speed[self.network.node_point] > 0
        overshoot = np.maximum(np.where(running_in, greatest - at_full_speed, at_full_speed - least), 0.0)
        rebound = np.where(running_in, at_rest - least, greatest - at_rest)
        return _Waves(self._by_cell(overshoot), self._by_cell(rebound))

    def _follow(self, phases: list[_Extremes]) -> None:
        """Run the stand, and give each phase its extremes."""
        pressures = self.pressures()
        for first in range(1, int(self.clock.end.max()) + 1, _STEPS_AT_ONCE):
            some = np.array(list(islice(pressures, _STEPS_AT_ONCE)))
            steps = first + np.arange(len(some))[:, None]
            for phase in phases:
                phase.take_in(steps, some)

    def _by_cell(self, pressure: Array) -> Array:
        """What each cell adds to a pressure that is known at the nodes.

        Within a link of the annulus, it grows as the friction and the inertia of a rigid column would make it grow.
        Below the bit it grows evenly.
        """
        annulus = self.network.annulus
        below = self.network.below
        mud = annulus.conduit
        acceleration = np.abs(self.speed) / (self.clock.ramp_steps * self.clock.time_step)
        inertia = annulus.by_point(mud.density * mud.length * mud.swept / mud.area) * acceleration[:, None]
        above_bit = annulus.spread(pressure, weight=annulus.by_point(self.friction) + inertia)
        below_bit = below.spread(pressure, weight=below.by_point(below.conduit.length))
        return np.asarray(above_bit + below_bit)

    def history(self) -> History:
        """The pressures through the stand, of a simulation that has one point."""
        clock = self.clock
        bit_node = 0
        bottom_node = bit_node
        if self.network.below.size:
            bottom_node = self.network.below.lower[-1]
        pressures = np.array([self.at_rest.pressure, *self.pressures()])

        steps = np.concatenate([[0.0], np.arange(1, len(pressures)) + 0.5])
        time = (steps + np.where(steps > clock.brake, clock.skipped_steps, 0.0)) * clock.time_step
        speed = clock.speed_share(steps) * self.speed
        return History(time, speed, bit=pressures[:, bit_node], bottom=pressures[:, bottom_node])
