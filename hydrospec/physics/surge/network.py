"""The conduits of a well joined at the bit, with their friction tabulated, and one time step of the waves on them."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from hydrospec._common.arrays import Array
from hydrospec.physics.surge.links import Conduit, Links

_LEVELS = np.array([0.0, 0.06, 0.3, 0.65, 1.0])
"""The annulus's friction depends on the string's speed, so it has a table at each of these shares of full speed."""
_UPWARD_RATES = np.array([1e-5, 0.02, 0.08, 0.2, 0.4, 0.6, 0.8, 1.0, 1.3, 1.8, 2.8, 5.0, 100.0])
_RATES = np.concatenate([-_UPWARD_RATES[::-1], [0.0], _UPWARD_RATES])
"""Every table has an entry at these multiples of the flow that the string displaces."""
_BEND_VELOCITIES = np.array([-1.0, -0.5, -0.2, -0.07, -0.02, 0.02, 0.1, 0.3])
"""The annulus's tables also have an entry at these velocities in the tightest cell, in multiples of the string's speed.

A yield stress makes the friction bend sharply where the mud is at rest against a wall, which needs more entries.
"""


class WaveState(NamedTuple):
    """The mud at one instant."""

    rate: Array
    """The flow in every link."""
    pressure: Array
    """The pressure at every node, over that of still mud."""


class StringMotion(NamedTuple):
    """What the string does to each link in one time step."""

    shift: Array
    """Where in the tables of friction the link's pressure is counted from.

    It is the number of the table for the level at or below the string's speed, less the pressure that it takes to
    change the mud's speed with the string's.
    """
    towards_next: Array | None
    """For each link of the annulus, the share of the way to the next level. It is None if they are all at a level."""


class BoreLosses(NamedTuple):
    """The losses up an open bore. Only their proportions are used."""

    cells: Array
    fittings: Array


class _FlowTables:
    """For each link, the rate at which its inertia and its friction together take up a given pressure.

    Friction is taken at the end of the time step, so a yield stress keeps the mud still and does not shake it.

    There is a table for every link and level, and searching each in turn would be slow. So the pressures of each table
    are scaled to within ±0.25 and shifted by the table's own number. Laid end to end they then rise throughout, and
    one interpolation serves them all.
    """

    def __init__(self) -> None:
        self.places = np.empty(0)
        self.rates = np.empty(0)
        self.table_count = 0
        self.scale = np.empty(0)
        self.first_table = np.empty(0)
        """The number of each link's table at the first level."""

    def add(self, links: Links, rates: Array, losses: Array) -> None:
        """Add the links of the next conduit. `rates` is (point, level, rate) and `losses` is (link, level, rate)."""
        rates = rates[links.point]
        rising_losses = np.maximum.accumulate(losses, axis=2)
        pressure = links.inertia[:, None, None] * rates + rising_losses
        levels = pressure.shape[1]
        scale = 0.25 / np.abs(pressure[:, :, [0, -1]]).max(axis=(1, 2))
        numbers = self.table_count + np.arange(levels * links.size).reshape(levels, links.size, 1)

        self.places = np.append(self.places, pressure.transpose(1, 0, 2) * scale[:, None] + numbers)
        self.rates = np.append(self.rates, rates.transpose(1, 0, 2))
        self.table_count += numbers.size
        self.scale = np.append(self.scale, scale)
        self.first_table = np.append(self.first_table, numbers[0])

    def rate(self, pressure: Array, motion: StringMotion) -> Array:
        """The rate in each link, at a level that may lie between two of the tables."""
        place = pressure * self.scale + motion.shift
        rate: Array = np.interp(place, self.places, self.rates)
        if motion.towards_next is not None:
            # The links of the annulus come first, and their tables for the next level follow theirs for this one.
            count = len(motion.towards_next)
            at_next_level = np.interp(place[:count] + count, self.places, self.rates)
            rate[:count] += motion.towards_next * (at_next_level - rate[:count])
        return rate


class Network:
    """The links and nodes of all the conduits, for some points of a batch. `time_step` is each point's, in seconds."""

    def __init__(self, annulus: Conduit, below: Conduit, bore: Conduit | None, points: Array, time_step: Array) -> None:
        self.points = points
        bit_count = len(points)
        self.annulus = Links(annulus, points, time_step, bit_count)
        self.below = Links(below, points, time_step, bit_count + self.annulus.size, below_bit=True)
        self.conduits = [self.annulus, self.below]
        self.bore = None
        if bore is not None:
            self.bore = Links(bore, points, time_step, bit_count + self.annulus.size + self.below.size)
            self.conduits.append(self.bore)

        # The links of all the conduits, laid end to end.
        self.link_point = np.concatenate([links.point for links in self.conduits])
        self.upper = np.concatenate([links.upper for links in self.conduits])
        self.lower = np.concatenate([links.lower for links in self.conduits])
        self.inertia = np.concatenate([links.inertia for links in self.conduits])
        self.drive = np.concatenate([links.drive for links in self.conduits])

        self.node_point = np.concatenate([np.arange(bit_count), self.link_point])
        self.stiffness = time_step[self.node_point] / self._node_capacities()
        """How far each node's pressure rises in one step, for each m³/s that flows into it."""
        self.tables = _FlowTables()

    def _node_capacities(self) -> Array:
        """The m³ that each node takes in for each Pa: half the capacity of each link that ends there."""
        node_count = len(self.node_point)
        of_links = np.concatenate([links.capacity for links in self.conduits])
        capacity = (np.bincount(self.upper, of_links, node_count) + np.bincount(self.lower, of_links, node_count)) / 2

        # A hole below the bit that is too short for a link still cushions the bit.
        bits = slice(len(self.points))
        below_bit = self.below.by_point(self.below.conduit.capacity()).sum(axis=1)
        capacity[bits] += np.where(self.below.count == 0, below_bit, 0.0)

        # An infinite capacity fixes the pressure: at a bit in the open sea, and at the top of the annulus and the bore.
        capacity[bits][self.annulus.count == 0] = np.inf
        for links in (self.annulus, self.bore):
            if links is not None:
                capacity[links.upper[links.is_top]] = np.inf
        return capacity

    def tabulate(self, speed: Array, pump_rate: Array, fittings: Callable[[Array], Array]) -> None:
        """Make the tables of friction. The arguments are for the whole batch, since `fittings` takes no less."""
        annulus = self.annulus.conduit
        swept = np.where(annulus.length > 0, annulus.swept, 0.0)
        swept, area, length = np.broadcast_arrays(swept, annulus.area, annulus.length)

        # Choose the rates of the tables. The bore and the hole below the bit have one level.
        displaced = np.maximum(swept.max(axis=0) * np.abs(speed), 1e-12)
        batch_rates = displaced * _RATES[:, None]
        plain_rates = batch_rates.T[self.points, None]

        # The annulus has a level for each speed. Its rates lie about the pump's, with more where its friction bends.
        speeds = speed[self.points, None, None] * _LEVELS[:, None]
        about_pump_rate = plain_rates + pump_rate[self.points, None, None]
        about_pump_rate = np.broadcast_to(about_pump_rate, (len(self.points), len(_LEVELS), len(_RATES)))
        tightest = (length * swept / area**3).argmax(axis=0)[None]
        tightest_area = np.take_along_axis(area, tightest, 0)
        tightest_swept = np.take_along_axis(swept, tightest, 0)
        bends_per_speed = tightest_area * _BEND_VELOCITIES[:, None] - tightest_swept
        at_bends = self.annulus.by_point(bends_per_speed)[:, None] * speeds
        annulus_rates = np.sort(np.concatenate([about_pump_rate, at_bends], axis=2), axis=2)

        for links in self.conduits:
            if not links.size:
                continue
            rates = annulus_rates if links is self.annulus else plain_rates
            losses = links.friction(rates, speeds[:, : rates.shape[1]])
            if links is self.bore:  # The nozzles and the tools are put in the link next to the bit.
                drops = np.array([np.sign(rate) * fittings(np.abs(rate)) for rate in batch_rates])
                losses[links.is_bottom, 0] += drops.T[self.points[links.point[links.is_bottom]]]
            self.tables.add(links, rates, losses)

    def steady_state(self, rate: Array, loss: Array, in_bore: BoreLosses | None = None) -> WaveState:
        """The state of a steady flow, from the annulus's rate and the losses of its cells."""
        annulus = self.annulus
        bore = self.bore
        # Start every node at the pressure of its bit, which is right for the hole below it.
        pressure = annulus.by_point(loss).sum(axis=1)[self.node_point]
        pressure[annulus.upper] = annulus.pressures(annulus.total(loss))
        rates = [rate[annulus.point], np.zeros(self.below.size)]
        if bore is not None:
            rates.append(-rate[bore.point])
            if in_bore is not None:
                whole = bore.by_point(in_bore.cells).sum(axis=1) + in_bore.fittings
                pressure[bore.upper] *= bore.pressures(bore.total(in_bore.cells)) / whole[bore.point]
        return WaveState(np.concatenate(rates), pressure)

    def string_motions(self, speed_shares: Array, speed_gains: Array) -> Iterator[StringMotion]:
        """For steps in which each string gains some speed, and comes to a share of its full speed, by (step, point)."""
        count = self.annulus.size
        level = np.interp(speed_shares, _LEVELS, np.arange(len(_LEVELS)))
        lower_level = np.floor(level)
        is_between = np.asarray((level > lower_level).any(axis=1))
        towards_next = (level - lower_level).take(self.annulus.point, axis=1)

        drag = self.drive * speed_gains.take(self.link_point, axis=1)
        shifts = self.tables.first_table - drag * self.tables.scale
        shifts[:, :count] += (count * lower_level).take(self.annulus.point, axis=1)
        for shift, shares, between in zip(shifts, towards_next, is_between.tolist(), strict=True):
            yield StringMotion(shift, shares if between else None)

    def advance(self, state: WaveState, motion: StringMotion, pump_rate: Array | None) -> WaveState:
        """The state one time step later."""
        # Momentum: the pressure across each link, with what its flow carries over, sets its new rate.
        pressure = state.pressure
        push = self.inertia * state.rate + (pressure[self.lower] - pressure[self.upper])
        rate = self.tables.rate(push, motion)

        # Mass: whatever flows into a node, and not out of it, raises its pressure. The pumps deliver at the bit.
        inflow = np.bincount(self.upper, rate, len(pressure)) - np.bincount(self.lower, rate, len(pressure))
        if pump_rate is not None:
            inflow[: len(pump_rate)] += pump_rate
        return WaveState(rate, pressure + self.stiffness * inflow)
