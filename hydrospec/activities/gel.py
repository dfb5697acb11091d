"""Starting the pumps in a mud that has stood, when the pressure must rise until the gel breaks."""

from collections.abc import Sequence
from typing import ClassVar

import numpy as np

from hydrospec._common.arrays import Array, Num
from hydrospec.activities.base import Curve, Wording, Words
from hydrospec.activities.drill import BesideDrilling, CirculatingStates
from hydrospec.activities.limits import Limit, Worst
from hydrospec.activities.places import Place
from hydrospec.activities.states import States
from hydrospec.activities.steady_flow import SteadyFlow
from hydrospec.physics.constants import G
from hydrospec.physics.surge import gel_gradient
from hydrospec.quantities import SHOE_ECDS
from hydrospec.scenario.inputs.case import Case
from hydrospec.scenario.inputs.well import SLACK
from hydrospec.solver.circuit import Circuit, only
from hydrospec.solver.contents import displaced
from hydrospec.solver.solution import Solution

_PRESSURES = ("spp", "bhcp", "ecd", *SHOE_ECDS)
"""The results whose `max` applies as the gel breaks."""
_PEAKS_OF_JOB = {f"pumping.max_{key}": key for key in ("spp", "bhcp", "ecd", "shoe_ecd")}
"""A `max` on a peak of a schedule applies too, since starting the pumps is a part of that schedule."""
_NO_GEL = "the mud has no `gel`"


def _starts_pumps(case: Case) -> bool:
    operation = case.operation
    pumps_on_trip = operation.trip_flow_rate is not None and np.any(operation.trip_flow_rate)
    return bool(np.any(case.flow_rate > 0) or operation.schedule or pumps_on_trip)


def _gel_in_annulus(circuit: Circuit, gel: Num) -> Array:
    """The pressure that each cell of the annulus takes."""
    gradient = gel_gradient(gel, circuit.hole, circuit.od)
    if circuit.joints:
        gradient = gradient + circuit.joints.share * (gel_gradient(gel, circuit.hole, circuit.joints.od) - gradient)
    return only(gradient * circuit.length, circuit.annulus)


def _gel_in_string(circuit: Circuit, gel: Num) -> Array:
    """The pressure that the whole bore takes."""
    return np.asarray(only(gel_gradient(gel, circuit.bore, 0.0) * circuit.length, circuit.filled).sum(axis=0))


def _weight_of_cuttings(well: SteadyFlow) -> Num:
    """The head that the cuttings add in each cell of the annulus. The gel carries them through a connection.

    A choke that keeps a target ECD takes off as much as they add.
    """
    if well.walk.returns is None or well.drive.reverse or well.drive.choke.target_ecd is not None:
        return 0.0
    clean = displaced(well.circuit, well.walk.annulus_mud.density)
    return np.asarray(G * (well.walk.annulus_density - clean) * well.circuit.rise)


class BreakingGel(States):
    """The moment at which the gel breaks. Each gel is one for its whole side, or one for each cell."""

    def __init__(self, well: Solution, annulus_gel: Num, bore_gel: Num, cuttings: Num = 0.0) -> None:
        with np.errstate(all="ignore"):
            in_annulus = _gel_in_annulus(well.circuit, annulus_gel)
            in_string = _gel_in_string(well.circuit, bore_gel)
        still = well.static_column
        self.spp = still.top + in_string + (in_annulus + cuttings).sum(axis=0)
        self.column = still._replace(friction=in_annulus + cuttings)
        if well.drive.reverse:
            self.column = still._replace(top=self.spp, friction=-in_annulus)
        super().__init__(well, [still], [self.column])

    def place(self, quantity: str, side: str, state: int) -> Place | None:
        return super().place(_PEAKS_OF_JOB.get(quantity, quantity), side, state)

    def value(self, quantity: str, side: str) -> Array:
        quantity = _PEAKS_OF_JOB.get(quantity, quantity)
        if quantity == "spp":
            return np.asarray(self.spp)
        if quantity == "bhcp":
            return np.asarray(self.column.at(self.bit_depth)[0])
        if quantity == "ecd":
            return np.asarray(self.column.equivalent(self.bit_depth)[0])
        return super().value(quantity, side)


class GelStates(BreakingGel):
    """One gel throughout, in each of the wells of `circulating`."""

    def __init__(self, circulating: CirculatingStates, gel: Num, stated_depth: Num = 0.0) -> None:
        """A limit `at: bottom` does not apply to the states whose bit is above `stated_depth`."""
        well = circulating.circulation
        super().__init__(well, gel, gel, _weight_of_cuttings(well))
        self.possible = circulating.possible
        self.at_bottom = self.bit_depth >= stated_depth - SLACK


class StartingPumps(BesideDrilling):
    """After each connection while drilling, and before a pill or a cement job. A position is the depth of the hole."""

    name = "gel"
    check = "gel"
    words = Words(
        doing="breaking the gel",
        noun="starting the pumps",
        subject="starting the pumps against the gel",
        during="while starting the pumps",
        case_does="starts the pumps",
    )
    highest_curve: ClassVar[Curve | None] = Curve("Breaking the gel", "sky", "dotted")

    @classmethod
    def why_not_planned(cls, case: Case) -> str | None:
        if not _starts_pumps(case):
            return "nothing is pumped"
        if case.mud.gel is None:
            return _NO_GEL
        if case.operation.first_stage is not None:
            return "a second stage restarts the pumps among the fluids of the first, and not in a well full of mud"
        return None

    @classmethod
    def why_not_borne(cls, case: Case, limit: Limit) -> str | None:
        against_fracture = limit.quantity == "fracture_margin" and limit.side == "min"
        if not (against_fracture or (limit.side == "max" and limit.key in (*_PRESSURES, *_PEAKS_OF_JOB))):
            return "breaking the gel only raises the pressure"
        return None

    @classmethod
    def why_missed(cls, case: Case, limits: Sequence[Limit]) -> str | None:
        """Nobody expects a gel of a fluid that is given by its viscosity alone, such as seawater."""
        has_no_gel = cls.why_not_planned(case) == _NO_GEL and case.mud.viscosity is None
        if has_no_gel and cls.borne(case, limits) and not case.waives(cls.check):
            return _NO_GEL
        return None

    def is_worth_refining(self, worst: Worst) -> bool:
        """The drilling has solved the first positions already, and they take in every change of geometry."""
        return worst.is_close

    def states(self, positions: Array) -> States:
        if self.drilling is None:
            return self.states_beside(CirculatingStates(self.start))
        return GelStates(self.drilling.states(positions), self.gel_of(self.case), self.case.bit_depth)

    @classmethod
    def states_beside(cls, drilling: CirculatingStates) -> States:
        return GelStates(drilling, cls.gel_of(drilling.circulation.case))

    @classmethod
    def gel_of(cls, case: Case) -> Num:
        assert case.mud.gel is not None
        return case.mud.gel

    def describe(self, text: Wording) -> str:
        return f"starting the pumps against a gel of {text(self.gel_of(self.case), 'stress')}"
