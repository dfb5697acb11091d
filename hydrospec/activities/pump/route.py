"""The way that fluid takes through a well, measured by volume.

A *place* is the volume between the inlet and a point on the route. Fluid goes down one side, through the bit and up
the other, and does not mix, so whatever was pumped after a volume V is at the place R − V when R has been returned.
"""

import numpy as np

from hydrospec._common.arrays import Array, Num, sorted_distinct
from hydrospec.solver.circuit import Circuit

_SLIVER = 1e-9
"""In m3: the volume given to what holds none, such as the bit, so that places always rise."""
_CHORD = 10.0
"""In m: the spacing of nodes in a deviated well, between which vertical depth is taken as straight."""


class Route:
    """Nodes from the surface to the bit (`md`), and their places going `down` and then coming `up`."""

    def __init__(self, circuit: Circuit, reverse: bool) -> None:
        self.circuit = circuit
        self.reverse = reverse
        self.bit_depth = float(circuit.bit_depth)
        nodes = circuit.md[:, 0]
        self.md = np.append(nodes[nodes < self.bit_depth - 1e-6], self.bit_depth)
        if circuit.trajectory is not None:
            self.md = sorted_distinct(self.md, np.arange(0.0, self.bit_depth, _CHORD))

        inlet = self._summed(circuit.volumes.bore)
        outlet = self._summed(circuit.volumes.annulus)
        if reverse:
            inlet, outlet = outlet, inlet
        self.inlet_volume = float(inlet[-1])
        self.outlet_volume = float(outlet[-1])
        whole = inlet[-1] + outlet[-1]
        places = np.concatenate([inlet, whole - outlet[::-1], [whole]])
        self.places: Array = places + _SLIVER * np.arange(len(places))
        """Those of `down`, those of `up`, and the end of the return line."""
        self.down = self.places[: len(self.md)]
        self.up = self.places[len(self.md) : -1]
        self.volume = float(self.places[-1])

    def _summed(self, cells: Array) -> Array:
        """The volume above each node, from that of each cell."""
        return np.asarray(np.interp(self.md, self.circuit.md[:, 0], np.append(0.0, cells[:, 0].cumsum())))

    def depth_down(self, place: Num) -> Array:
        """The depth of a place on the inlet's side; the bit's, for a place beyond it."""
        return np.asarray(np.interp(place, self.down, self.md))

    def depth_up(self, place: Num) -> Array:
        """The depth of a place on the side of the returns; the bit's, for a place before it."""
        return np.asarray(np.interp(place, self.up, self.md[::-1]))

    def in_annulus(self, md: Num) -> Array:
        """The place of a depth in the annulus."""
        return np.asarray(np.interp(md, self.md, self.down if self.reverse else self.up[::-1]))

    def in_bore(self, md: Num) -> Array:
        """The place of a depth in the string."""
        return np.asarray(np.interp(md, self.md, self.up[::-1] if self.reverse else self.down))

    def open_hole(self, top: float, bottom: float) -> float:
        """The volume of the annulus between two depths that has rock for its wall."""
        volume = 0.0
        for wall in self.circuit.well.walls:
            if wall.interval.type == "open-hole":
                upper, lower = self.in_annulus(np.clip([wall.top, wall.bottom], top, bottom))
                volume += abs(upper - lower)
        return float(volume)

    def jumps(self) -> Array:
        """The places of what has a loss but no volume: the bit, a tool with no `id`, and the return line."""
        return _distinct(self.places[:-1][np.diff(self.places) < 10 * _SLIVER])

    def landmarks(self) -> Array:
        """The places at which a pressure can turn as an interface passes: each change of section, and each shoe."""
        circuit = self.circuit
        # Each tool that has a pressure drop of its own gets a number, so that its ends show as changes.
        numbers: list[Num] = []
        for number, part in enumerate(circuit.string, 1):
            is_tool = part.rated or part.differential is not None
            numbers.append(float(number) if is_tool else 0.0)
        in_bore = self._depths_of_change(circuit.bore, circuit.of_components(numbers, 0.0))
        in_annulus = self._depths_of_change(circuit.od, circuit.hole, circuit.interval)
        bit_and_outlet = [self.down[-1], self.volume]
        return _distinct(np.concatenate([self.in_bore(in_bore), self.in_annulus(in_annulus), bit_and_outlet]))

    def _depths_of_change(self, *by_cell: Array) -> Array:
        """The depths at which any of these values differs from one cell to the next."""
        changes = [np.diff(values[:, 0]) != 0 for values in by_cell]
        return np.asarray(self.circuit.md[1:-1, 0][np.any(changes, axis=0)])


def _distinct(places: Array) -> Array:
    """In rising order, with one kept of any that differ only by slivers."""
    _, first_of_each = np.unique(places.round(5), return_index=True)
    return np.asarray(places[first_of_each])
