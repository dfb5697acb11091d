"""A column of mud as a chain of masses and springs, for pressure waves. All in SI.

A *conduit* is the annulus, the hole below the bit, or an open bore. Each is cut into *links* that a wave takes equally
long to cross, whatever the cells within. A link has a flow, and the *node* at each of its ends has a pressure. The
links of all the points of a batch lie in one flat array.
"""

from typing import NamedTuple

import numpy as np

from hydrospec._common.arrays import Array, Num
from hydrospec.physics.numerics.distinct import distinct
from hydrospec.physics.surge.ducts import Ducts, Pairs


class Conduit(NamedTuple):
    """One way that the mud can go. Arrays are (cell, point). A cell that is not part of it has no `length`."""

    ducts: Ducts
    length: Array
    area: Num
    """The area that the mud fills."""
    density: Num
    compressibility: Num
    """1/(ρc²), of the mud and the walls together."""
    swept: Num = 0.0
    """The flow up past a fixed depth for each m/s of the string's speed, when the rate of `ducts` is 0."""

    def transit(self) -> Array:
        """The seconds that a wave takes to cross each cell."""
        return np.asarray(self.length * np.sqrt(self.density * self.compressibility))

    def capacity(self) -> Array:
        """The m³ that each cell takes in for each Pa."""
        return np.asarray(self.length * self.area * self.compressibility)


class Links:
    """The links of one conduit at some points of the batch. Each point's links run from the top down.

    The nodes are numbered across all the conduits. The bits come first, so a point's bit has the number of that point.
    Each link then adds one node, at its end that is further from the bit. These are numbered from `first_node`.
    """

    def __init__(
        self, conduit: Conduit, points: Array, time_step: Array, first_node: int, *, below_bit: bool = False
    ) -> None:
        self.conduit = conduit
        self.points = points
        cell_transit = self.by_point(conduit.transit())
        time_to_cell_bottom = cell_transit.cumsum(axis=1)
        whole_transit = time_to_cell_bottom[:, -1]

        # The scheme is stable only while a wave takes at least one time step to cross a link. A conduit above the bit
        # that is shorter than that is lengthened to one link. Such a conduit below the bit has none.
        self.count = np.floor(whole_transit / time_step + 1e-9).astype(int)
        """How many links each point has."""
        if not below_bit:
            self.count = np.maximum(self.count, whole_transit > 0)
        self.point = np.repeat(np.arange(len(points)), self.count)
        """The point that each link belongs to, as an index into `points`."""
        first_link = self.count.cumsum() - self.count
        links_above = np.arange(len(self.point)) - first_link[self.point]
        self.is_top = links_above == 0
        self.is_bottom = links_above == self.count[self.point] - 1

        # Number the nodes at the two ends of each link.
        own_node = first_node + np.arange(len(self.point))
        bit_node = self.point
        if below_bit:
            self.upper = np.where(self.is_top, bit_node, own_node - 1)
            self.lower = own_node
        else:
            self.upper = own_node
            self.lower = np.where(self.is_bottom, bit_node, own_node + 1)

        # Lay the links over the cells, measuring both by the time that a wave takes from the top.
        link_transit = whole_transit[self.point] / self.count[self.point]
        link_top = (link_transit * links_above)[:, None]
        link_bottom = link_top + link_transit[:, None]
        cell_transit = cell_transit[self.point]
        cell_bottom = time_to_cell_bottom[self.point]
        shared = np.minimum(cell_bottom, link_bottom) - np.maximum(cell_bottom - cell_transit, link_top)
        self.overlap = np.maximum(shared, 0.0) / np.where(cell_transit > 0, cell_transit, 1.0)
        """The share of each cell that lies in each link, as (link, cell)."""

        cell_inertia = conduit.density * conduit.length / conduit.area
        link_step = time_step[self.point]
        lengthening = np.maximum(link_step / link_transit, 1.0)
        self.capacity = self.total(conduit.capacity()) * lengthening
        """The m³ that each link takes in for each Pa."""
        self.inertia = self.total(cell_inertia) * lengthening / link_step
        """The Pa that it takes to change the link's rate by 1 m³/s in one step."""
        self.drive = self.total(cell_inertia * conduit.swept) / link_step
        """The Pa that it takes to change the string's speed by 1 m/s in one step, with the link's rate unchanged."""

    @property
    def size(self) -> int:
        """How many links there are, over all the points."""
        return len(self.point)

    def by_point(self, values: Array) -> Array:
        """Turn values (cell, point) of the whole batch into (point, cell), for these points alone."""
        if values.shape[1] == 1:
            return np.asarray(values.T[np.zeros_like(self.points)])
        return np.asarray(values.T[self.points])

    def total(self, values: Array) -> Array:
        """Each link's share of the cells' values."""
        return np.asarray((self.overlap * self.by_point(values)[self.point]).sum(axis=1))

    def pressures(self, drops: Array) -> Array:
        """The pressure at the top of each link, from the drop across each."""
        running = drops.cumsum() - drops
        # The running sum goes through all the points, so take off what it had reached at the top of each.
        at_top = np.repeat(running[self.is_top], self.count[self.count > 0])
        return np.asarray(running - at_top)

    def friction(self, rates: Array, speeds: Array) -> Array:
        """Each link's loss as (link, level, rate), at `rates` (point, level, rate) and `speeds` (point, level, 1)."""
        ducts = self.conduit.ducts
        # The rates and the speed of the last level, which is full speed, fix those of the others.
        examples, state = distinct([*rates[:, -1].T, speeds[:, -1, 0]])
        pairs = ducts.pairs(state, self.points)
        if not len(pairs.kind):
            return np.zeros((self.size, *rates.shape[1:]))
        points = examples[pairs.state]
        entries = np.broadcast_arrays(pairs.kind[:, None, None], rates[points], speeds[points])
        # The tables of different points have most of their entries in common.
        kind, rate, speed = (values.ravel() for values in entries)
        solved, entry = distinct([kind, rate, speed])
        gradients = ducts.gradient(kind[solved], rate[solved], speed[solved])[entry]
        losses = self._lengths_of(pairs) @ gradients.reshape(len(pairs.kind), -1)
        return np.asarray(losses.reshape(-1, *rates.shape[1:]))

    def _lengths_of(self, pairs: Pairs) -> Array:
        """How much of each link's length belongs to each pair, as (link, pair)."""
        # The table is summed flat. It has a spare first column, for the parts whose pair is −1.
        columns = len(pairs.kind) + 1
        first_pair = 1 + columns * np.arange(self.size)[:, None]
        table = np.zeros(columns * self.size)
        for pair, part_length in zip(pairs.of_parts, self.conduit.ducts.effective_length, strict=True):
            places = first_pair + pair.T[self.point]
            lengths = self.overlap * self.by_point(part_length)[self.point]
            table += np.bincount(places.ravel(), lengths.ravel(), len(table))
        return table.reshape(-1, columns)[:, 1:]

    def spread(self, pressure: Array, weight: Array) -> Array:
        """What each cell adds to a pressure that is known at the nodes, as (cell, point).

        The change across a link is shared among its cells by `weight`, which is (point, cell).
        """
        change = pressure[self.lower] - pressure[self.upper]
        shares = self.overlap * weight[self.point]
        cells = np.zeros((len(self.points), shares.shape[1]))
        np.add.at(cells, self.point, shares * (change / shares.sum(axis=1))[:, None])
        return cells.T
