"""Drilling the open hole, from the last shoe to the bottom."""

from abc import abstractmethod
from collections.abc import Callable, Sequence

import numpy as np

from hydrospec._common.arrays import Array, Num
from hydrospec.activities import depths
from hydrospec.activities.base import AT_BOTTOM_ONLY, ON_A_KICK, Activity, Curve, Wording, Words
from hydrospec.activities.connections import value_with_connection
from hydrospec.activities.limits import Limit
from hydrospec.activities.places import Place, place_of_cell
from hydrospec.activities.states import States
from hydrospec.activities.steady_flow import SteadyFlow
from hydrospec.quantities import FORMATION_MARGINS
from hydrospec.scenario.activity_names import DRILL
from hydrospec.scenario.defaults import setting
from hydrospec.scenario.inputs.case import Case
from hydrospec.scenario.inputs.faults import TightHole
from hydrospec.scenario.inputs.well import SLACK
from hydrospec.solver.cuttings import Cleaning

_SPUD = 30.0
"""In m. With no casing, drilling is checked from this far down, since an ECD at the very surface means nothing."""
_BY_CELL: dict[str, Callable[[Cleaning], Array]] = {
    "cuttings.concentration": lambda cells: cells.concentration,
    "cuttings.transport_ratio": lambda cells: -cells.ratio,
    "cuttings.total": lambda cells: cells.total,
    "cuttings.min_flow_rate": lambda cells: cells.flow_rate,
    "cuttings.flow_margin": lambda cells: cells.flow_rate,
    "cuttings.bed_free_flow_rate": lambda cells: cells.bed_free_flow_rate,
}
"""For each result of hole cleaning, a figure that is highest in the cell that sets the result."""


def drilled_from(case: Case) -> float | None:
    """The depth at which the drilling of a case begins, or None if the case is one instant."""
    if case.activity != Drilling.name or case.operation.bit_depth is not None:
        return None
    if any(fault.type == "twist-off" for fault in case.faults):
        return None
    bottom = float(np.max(case.hole_depth))
    walls = [wall for wall in case.well.walls if np.max(wall.top) < bottom - SLACK]
    if not walls or walls[-1].interval.type != "open-hole":
        return None
    for wall in reversed(walls):
        if wall.interval.type != "open-hole":
            return float(np.max(wall.bottom))
    ground = float(np.max(walls[0].top))
    return ground + min(_SPUD, (bottom - ground) / 2)


def drilled_to(case: Case, depth: Num) -> Case:
    """The case with its hole only this deep, and the bit on bottom."""
    hole_depth = np.minimum(depth, case.hole_depth)
    target_depth = case.operation.target_depth
    if target_depth is not None:
        target_depth = np.minimum(target_depth, hole_depth)
    return case.replace(operation=case.operation.replace(hole_depth=hole_depth, target_depth=target_depth))


class CirculatingStates(States):
    """Steady circulation, with the pumps stopped for a connection at each depth."""

    def __init__(self, circulation: SteadyFlow) -> None:
        columns = [circulation.static_column, circulation.column]
        super().__init__(circulation, columns, columns)
        self.circulation = circulation
        circuit = circulation.circuit
        if circuit.faults(TightHole):
            # The hole closed in after the wider parts of the string had passed, so they were never in it.
            widest = circuit.joints.od if circuit.joints else circuit.od
            self.possible = np.asarray((widest < circuit.hole).all(axis=0))

    def value(self, quantity: str, side: str) -> Array:
        if quantity in FORMATION_MARGINS:
            return super().value(quantity, side)
        return value_with_connection(self.circulation, quantity, side)

    def place(self, quantity: str, side: str, state: int) -> Place | None:
        if quantity in ("annular_velocity", "max_annular_velocity"):
            detail = self.circulation.detail
            sign = -1 if quantity == "annular_velocity" else 1
            return place_of_cell(detail, sign * detail.walk.annulus.velocity, detail.circuit.annulus, state)
        if quantity in _BY_CELL:
            detail = self.circulation.detail
            assert detail.cleaning is not None
            return place_of_cell(detail, _BY_CELL[quantity](detail.cleaning), detail.cleaning.returns.cells, state)
        return super().place(quantity, side, state)


class Drilling(Activity):
    """A position is the depth of the hole, with the bit on bottom."""

    name = DRILL
    words = Words(
        doing="drilling",
        noun="the drilling",
        subject="drilling higher up",
        during="while drilling",
        case_does="drills",
    )
    highest_curve = Curve("Highest while drilling", "sky")

    def __init__(self, start: SteadyFlow) -> None:
        super().__init__(start)
        self.bottom = float(np.max(self.case.hole_depth))
        self.top = drilled_from(self.case) or self.bottom
        self._first_states: dict[bytes, CirculatingStates] = {}
        self._keeps_first = self.case.mud.gel is not None
        """Starting the pumps is checked in the same first states as drilling, so those are kept until it takes them."""

    @classmethod
    def why_not_planned(cls, case: Case) -> str | None:
        if case.activity != cls.name:
            return "the case does not drill"
        if drilled_from(case) is None:
            return "the case is one instant"
        if setting(case, "checks.drilling") != "section":
            return "its limits apply at the stated depth"
        return None

    @classmethod
    def why_not_borne(cls, case: Case, limit: Limit) -> str | None:
        if limit.of_whole_job:
            return "it is on a whole schedule"
        if limit.of_kick:
            return ON_A_KICK
        if limit.only_at_bottom:
            return AT_BOTTOM_ONLY
        if limit.waived_higher_up:
            return "a margin that is written with `at: bottom` takes its place"
        return None

    @classmethod
    def keeps_margins(cls, case: Case) -> bool:
        return False

    @classmethod
    def why_missed(cls, case: Case, limits: Sequence[Limit]) -> str | None:
        if case.activity == cls.name and limits:
            return cls.why_not_planned(case)
        return None

    def positions(self) -> Array:
        return depths.critical_depths(self.start, self.top, self.bottom)

    def positions_for(self, weak_depths: Sequence[float]) -> Array:
        return depths.passing(self.start, weak_depths, self.top, self.bottom)

    def states(self, positions: Array) -> CirculatingStates:
        key = positions.tobytes()
        if key in self._first_states:
            return self._first_states.pop(key)
        states = CirculatingStates(SteadyFlow(drilled_to(self.case, positions), self.start.choice))
        if self._keeps_first:
            self._keeps_first = False
            self._first_states[key] = states
        return states

    def describe(self, text: Wording) -> str:
        return f"drilling from {text(self.top, 'length')} to {text(self.bottom, 'length')}"


class BesideDrilling(Activity):
    """Something that is done at each depth of the drilling or, if the case drills no hole, at its stated depth."""

    def __init__(self, start: SteadyFlow) -> None:
        super().__init__(start)
        self.drilling: Drilling | None = None
        """The drilling whose depths are taken. It is None if only the stated depth is."""
        if not Drilling.why_not_planned(self.case):
            self.drilling = Drilling.of(start)

    @classmethod
    @abstractmethod
    def states_beside(cls, drilling: CirculatingStates) -> States:
        """Its states in the same wells as these."""

    def positions(self) -> Array:
        if self.drilling is None:
            return np.atleast_1d(self.case.bit_depth)
        return self.drilling.positions()

    def positions_for(self, weak_depths: Sequence[float]) -> Array:
        if self.drilling is None:
            return np.empty(0)
        return self.drilling.positions_for(weak_depths)
