"""Two states that all drilling passes through, in which the cuttings count otherwise than they do on bottom.

Without a choke, neither can be worse than drilling or the well at rest. So they are checked only where it can.
"""

from collections.abc import Sequence

import numpy as np

from hydrospec._common.arrays import Array, Num
from hydrospec.activities.base import Wording, Words
from hydrospec.activities.drill import BesideDrilling, CirculatingStates, Drilling, drilled_to
from hydrospec.activities.gel import StartingPumps
from hydrospec.activities.limits import Limit, Worst
from hydrospec.activities.states import States
from hydrospec.activities.steady_flow import SteadyFlow
from hydrospec.quantities import SHOE_ECDS, split_name
from hydrospec.scenario.choice import Choice
from hydrospec.scenario.inputs.case import Case
from hydrospec.scenario.inputs.well import SLACK

_CIRCULATING_PRESSURES = ("ecd", "bhcp", "hydrostatic", *SHOE_ECDS)
"""The results that the cuttings add to."""


class LoadedConnection(StartingPumps):
    """The cuttings are still in the annulus when the choke takes up its pressure for a connection.

    Starting the pumps against a gel takes this in, so it is checked by itself only where that is not.
    """

    name = "connection"
    check = "loaded-connection"
    words = Words(
        doing="making a connection with cuttings in the hole",
        noun="the connection",
        subject="a connection with cuttings in the hole",
        during="on a connection",
        case_does="makes connections",
    )
    highest_curve = None

    @classmethod
    def why_not_planned(cls, case: Case) -> str | None:
        operation = case.operation
        if operation.rop is None or operation.drills_nothing or not np.any(case.flow_rate > 0):
            return "nothing is drilled"
        if operation.static_back_pressure is None or operation.circulation == "reverse":
            return "the annulus bears no more on a connection than while drilling"
        if not StartingPumps.why_not_planned(case) and not case.waives(StartingPumps.check):
            return "starting the pumps against the gel takes it in"
        return None

    @classmethod
    def why_not_borne(cls, case: Case, limit: Limit) -> str | None:
        if limit.key == "spp" or limit.of_whole_job or StartingPumps.why_not_borne(case, limit):
            return "it is not a limit on the highest pressure in the annulus"
        return None

    @classmethod
    def why_missed(cls, case: Case, limits: Sequence[Limit]) -> str | None:
        return None

    @classmethod
    def gel_of(cls, case: Case) -> Num:
        return 0.0

    def describe(self, text: Wording) -> str:
        return "connections with the cuttings still in the hole"


def _solved_clean(case: Case, choice: Choice) -> CirculatingStates:
    clean = case.replace(operation=case.operation.replace(rop=None, rpm=None))
    return CirculatingStates(SteadyFlow(clean, choice))


class CirculatingClean(BesideDrilling):
    """Circulating off bottom, with the hole clean and the string still. A position is the depth of the hole."""

    name = "circulate-clean"
    check = "clean-hole"
    words = Words(
        doing="circulating a clean hole with the string still",
        noun="circulating a clean hole",
        subject="circulating a clean hole",
        during="while circulating a clean hole",
        case_does="circulates",
    )

    @classmethod
    def why_not_planned(cls, case: Case) -> str | None:
        operation = case.operation
        if case.activity != Drilling.name or (operation.rop is None and operation.rpm is None):
            return "no cuttings or rotation add to the ECD"
        for name, bounds in case.limits.items():
            if bounds.min is not None and split_name(name)[0] in _CIRCULATING_PRESSURES:
                return None
        if operation.static_back_pressure is None:
            return "the well at rest has a lower pressure"
        return None

    @classmethod
    def why_not_borne(cls, case: Case, limit: Limit) -> str | None:
        if limit.side == "min" and limit.key in ("pore_margin", "collapse_margin", *_CIRCULATING_PRESSURES):
            return None
        return "it is not a limit on the lowest pressure in the annulus"

    @classmethod
    def keeps_margins(cls, case: Case) -> bool:
        return False

    def is_worth_refining(self, worst: Worst) -> bool:
        return self.drilling is not None

    def states(self, positions: Array) -> States:
        case = self.case if self.drilling is None else drilled_to(self.case, positions)
        states = _solved_clean(case, self.start.choice)
        states.at_bottom = states.bit_depth >= self.case.bit_depth - SLACK
        return states

    @classmethod
    def states_beside(cls, drilling: CirculatingStates) -> States:
        return _solved_clean(drilling.circulation.case, drilling.circulation.choice)

    def describe(self, text: Wording) -> str:
        return self.words.doing
