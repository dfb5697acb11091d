"""The states that a well passes through during an activity."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hydrospec._common.arrays import Array
from hydrospec.activities.places import Place, in_state, place_at, place_in_column
from hydrospec.quantities import DOWNHOLE, FORMATION_MARGINS, SHOE_ECDS, is_on_overbalance, split_name
from hydrospec.solver.column import PressureColumn
from hydrospec.solver.solution import Solution
from hydrospec.solver.window import Margin


class Envelope(NamedTuple):
    """The lowest and the highest equivalent density that each of some depths meets."""

    lowest: Array
    highest: Array


class States:
    """A batch of states. In each, the annulus bears pressures from those of `lowest` to those of `highest`."""

    time: Array | None = None
    """The time of each state, if the activity follows a clock."""
    possible: Array | bool = True
    """False for a state that the well cannot be in. No limit applies to such a state."""
    at_bottom: Array | bool = True
    """False for a state higher up, in an activity that bears the limits `at: bottom` as well as the others."""

    def __init__(self, solution: Solution, lowest: Sequence[PressureColumn], highest: Sequence[PressureColumn]) -> None:
        self.solution = solution
        self.lowest = lowest
        self.highest = highest
        self.bit_depth = solution.circuit.bit_depth

    @property
    def flowing(self) -> Array:
        """Whether mud is pumped through the string."""
        return np.asarray(self.solution.flow_rate > 0)

    @cached_property
    def margins(self) -> dict[str, list[Margin]]:
        """The margin of each low column over pore and collapse pressure, and of each high one under fracture."""
        window = self.solution.window
        margins: dict[str, list[Margin]] = {"pore_margin": [], "fracture_margin": []}
        if window.collapse is not None:
            margins["collapse_margin"] = []
        for low, high in zip(self.lowest, self.highest, strict=True):
            margins["pore_margin"].append(window.over_pore(low))
            if window.collapse is not None:
                margins["collapse_margin"].append(window.over_collapse(low))
            margins["fracture_margin"].append(window.under_fracture(high))
        return margins

    def value(self, quantity: str, side: str) -> Array:
        """The value in each state that a limit on this side is compared with.

        This class knows the margins and the ECD at a shoe. A subclass adds the other results that it knows.
        """
        key, shoe = split_name(quantity)
        if is_on_overbalance(key, side):
            return self.solution.window.overbalance(self.highest).margin
        if key in FORMATION_MARGINS:
            margins = [least.margin for least in self.margins[key]]
            return np.asarray(np.min(np.broadcast_arrays(*margins), axis=0))
        if side == "max":
            at_shoe = [column.at_shoe(shoe) for column in self.highest]
            return np.asarray(np.max(np.broadcast_arrays(*at_shoe), axis=0))
        at_shoe = [column.at_shoe(shoe) for column in self.lowest]
        return np.asarray(np.min(np.broadcast_arrays(*at_shoe), axis=0))

    def place(self, quantity: str, side: str, state: int) -> Place | None:
        """Where `value` is taken in one of the states. None for a result that has no place, such as a flow rate."""
        key, shoe = split_name(quantity)
        if is_on_overbalance(key, side):
            return self._most_overbalanced_place(state)
        if key in FORMATION_MARGINS:
            return self._weakest_place(key, state)
        md = float(in_state(self.bit_depth, state))
        if key in SHOE_ECDS:
            circuit = self.solution.circuit
            reach = float(in_state(circuit.hole_depth, state)) + 1e-6
            shoes = [float(in_state(each.bottom, state)) for each in circuit.well.shoes if shoe in ("", each.name)]
            md = max((depth for depth in shoes if depth <= reach), default=np.nan)
        if np.isnan(md) or key not in (*SHOE_ECDS, *DOWNHOLE):
            return None
        if key not in (*SHOE_ECDS, "ecd"):
            return place_at(self.solution, md)

        def pressure(column: PressureColumn) -> float:
            return float(in_state(column.at(md)[0], state))

        column = max(self.highest, key=pressure) if side == "max" else min(self.lowest, key=pressure)
        return place_in_column(self.solution, column, md, state)

    def _most_overbalanced_place(self, state: int) -> Place | None:
        md = float(in_state(self.solution.window.overbalance(self.highest).md, state))
        if np.isnan(md):
            return None
        return place_at(self.solution, md)

    def _weakest_place(self, quantity: str, state: int) -> Place | None:
        """The probe of the open hole that has the least of one of `FORMATION_MARGINS`."""
        window = self.solution.window
        columns = self.highest if quantity == "fracture_margin" else self.lowest
        least = [float(in_state(margin.margin, state)) for margin in self.margins[quantity]]
        worst = int(np.argmin(least))
        if not np.isfinite(least[worst]):
            return None
        probe = in_state(self.margins[quantity][worst].by_probe, state).argmin()
        md = float(in_state(window.md, state)[probe])
        tvd = float(in_state(window.tvd, state)[probe])
        curve = getattr(window, quantity.removesuffix("_margin"))
        gradient = float(in_state(curve, state)[probe])
        well = self.solution.circuit.well
        leak_offs = [in_state(leak_off, state) for _, leak_off in well.leak_offs]
        # A curve may step at the top of a formation, and the probe's own TVD tells which side of it is the weak one.
        return place_in_column(self.solution, columns[worst], md, state)._replace(
            tvd=tvd,
            formation=well.formation_at(tvd),
            gradient=gradient,
            is_leak_off=quantity == "fracture_margin" and gradient in leak_offs,
        )

    def weak_depths(self, quantity: str) -> list[tuple[float, float]]:
        """The margin and depth of the places in the open hole that come nearest to a limit on `quantity`."""
        places: list[tuple[float, float]] = []
        if quantity in FORMATION_MARGINS:
            for least in self.margins[quantity]:
                places += self.solution.window.weak_depths(least)
        return places

    def envelope(self, md: Array) -> Envelope:
        """The extremes over all these states. A depth counts only in the states in which it has been drilled."""
        depths = md[:, None]
        drilled = (depths <= self.solution.circuit.hole_depth + 1e-6) & self.possible
        lowest = np.full(len(md), np.inf)
        for column in self.lowest:
            lowest = np.minimum(lowest, np.where(drilled, column.equivalent(depths), np.inf).min(axis=1))
        highest = np.full(len(md), -np.inf)
        for column in self.highest:
            highest = np.maximum(highest, np.where(drilled, column.equivalent(depths), -np.inf).max(axis=1))
        return Envelope(lowest, highest)
