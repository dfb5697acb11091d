"""The pressure at the inlet that a rate needs, for any arrangement of the fluids.

The solver gives the pressure along the route once, for the well full of each fluid at many rates. A layer then takes
the drop that its own fluid has between its two ends, so a balance costs a few look-ups.
"""

from collections.abc import Sequence

import numpy as np

from hydrospec._common.arrays import Array, or_default, sorted_distinct
from hydrospec.activities.pump.job import Job, Run
from hydrospec.physics.constants import G
from hydrospec.solver.column import Probes
from hydrospec.solver.contents import Contents
from hydrospec.solver.drive import Choke, Drive, Rate
from hydrospec.solver.solution import Solution

_RATES = np.concatenate(
    [
        np.geomspace(1e-9, 1e-5, 12, endpoint=False),
        np.geomspace(1e-5, 1e-3, 32, endpoint=False),
        np.geomspace(1e-3, 0.1, 110, endpoint=False),
        np.geomspace(0.1, 3.1, 30),
    ]
)
"""In m3/s. At the first, only yield stresses resist. They are 4 % apart over the rates of real jobs."""
_MOST_PUMP_RATES = 32
"""Up to this many of the pump's own rates are added to them, so that those need no interpolation."""
_REACHES = (4, 24)
"""How many rates to either side of a guess are tried, before all of them are."""


class Balance:
    """`fluids` has the well full of each fluid. Their states are taken at the pressures of `start`, before the job."""

    def __init__(self, job: Job, fluids: Sequence[Contents], drive: Drive, start: Solution) -> None:
        self.job = job
        self.route = job.route
        self.choke = drive.choke
        pump_rates = sorted_distinct([run.rate for run in job.runs if run.rate > 0])
        self.rates = sorted_distinct(_RATES, pump_rates[:_MOST_PUMP_RATES])
        unchoked = drive._replace(boundary=Rate(self.rates), choke=Choke())
        pressures = []
        for contents in fluids:
            pressures.append(self._along_route(Solution(self.route.circuit, contents, unchoked, seed=start)))
        at_nodes = np.stack(pressures)
        self._pressure = at_nodes[:, :-1].copy()
        """By (fluid, node of the route, rate), for all nodes but the last."""
        self._slope = np.diff(at_nodes, axis=1) / np.diff(self.route.places)[:, None]
        """How it changes with the place, from there to the next node."""
        self._inner_places = self.route.places[1:-1]

        if self.choke.target_ecd is not None:
            # A target below the bit is met by a pressure at the bit, since the mud between them stands still.
            depth = np.atleast_1d(or_default(self.choke.target_depth, self.route.bit_depth))
            on_route = np.minimum(depth, self.route.bit_depth)
            head_below_bit = start.static_column.at(depth) - start.static_column.at(on_route)
            wanted = self.choke.target_ecd * G * self.route.circuit.tvd_at(depth)
            self._target_pressure = (wanted - head_below_bit).item()
            self._target_place = self.route.in_annulus(on_route).item()

    def _along_route(self, solution: Solution) -> Array:
        """The pressure at each place of the route, by (node, rate). It is zero at the end of the return line."""
        probes = Probes(self.route.circuit, self.route.md[:, None])
        down = solution.string_column.at(probes)
        up = solution.column.at(probes)
        if self.route.reverse:
            down, up = up, down
        return np.concatenate([down, up[::-1], np.zeros((1, len(self.rates)))])

    def _drop(self, fluids: Array, places: Array, rate_indices: Array) -> Array:
        """The pressure at the first place less that at the last. Each state is at one of `rates`."""
        node = self._inner_places.searchsorted(places)
        past_node = places - self.route.places[node]
        # Each layer is looked up at its tail and at its front, in the table of its own fluid.
        _, nodes, rates = self._pressure.shape
        table = fluids * (nodes * rates) + rate_indices
        tails = table + node[:-1] * rates
        fronts = table + node[1:] * rates
        at_tails = self._pressure.take(tails) + past_node[:-1] * self._slope.take(tails)
        at_fronts = self._pressure.take(fronts) + past_node[1:] * self._slope.take(fronts)
        return np.asarray((at_tails - at_fronts).sum(axis=0))

    def _inlet_pressure(self, returned: Array, pumped: Array, rate_indices: Array, run: Run) -> Array:
        """The drop along the whole route, with the back pressure of the choke."""
        fluids, places = self.job.layers(returned, pumped)
        drop = self._drop(fluids, places, rate_indices)
        if self.choke.target_ecd is not None:
            at_target_unchoked = self._drop(fluids, np.maximum(places, self._target_place), rate_indices)
            return np.asarray(drop + np.maximum(self._target_pressure - at_target_unchoked, 0.0))
        if run.back_pressure is not None:
            return drop + run.back_pressure
        flowing = or_default(self.choke.flowing, 0.0)
        if run.rate > 0:
            return drop + flowing
        return drop + or_default(self.choke.static, flowing)

    def when_full(self, pumped: Array, run: Run) -> Array:
        """The pressure at the inlet of a full well after each volume. Where it is negative, the column falls."""
        position = np.interp(run.rate, self.rates[:-1], np.arange(len(self.rates) - 1))
        index = int(position)
        slower = self._inlet_pressure(pumped, pumped, np.array(index), run)
        faster = self._inlet_pressure(pumped, pumped, np.array(index + 1), run)
        return np.asarray(slower + (position - index) * (faster - slower))

    def falling_rate(self, returned: float, pumped: float, run: Run, near: float, lead: float = 0.0) -> float:
        """The rate q that needs no pressure at the inlet, once the volume `returned` + q × `lead` has come out.

        `lead` is a time, which makes the rate that of an implicit step. The rate is first looked for `near` another.
        It is zero while the yield stresses hold the column, and NaN if a loss is NaN.
        """
        count = len(self.rates)
        guess = int(self.rates.searchsorted(near))
        for reach in (*_REACHES, count):
            indices = np.arange(max(guess - reach, 0), min(guess + reach, count))
            rates = self.rates[indices]
            pressure = self._inlet_pressure(returned + lead * rates, np.array([pumped]), indices, run)
            first_positive = int((pressure < 0).argmin())
            if first_positive > 0:
                slower, faster = rates[first_positive - 1 : first_positive + 1]
                below, above = pressure[first_positive - 1 : first_positive + 1]
                return float(slower + (faster - slower) * below / (below - above))
            if indices[0] == 0 and pressure[0] >= 0:
                return 0.0
        if pressure[0] < 0:
            return float(self.rates[-1])
        return np.nan
