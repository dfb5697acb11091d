"""What the open hole meets as the string comes out, whether or not the plan gives a speed for the trip."""

import numpy as np

from hydrospec._common.arrays import Array, Num
from hydrospec.activities.base import NOT_ON_FORMATION, Activity, Omission, Wording, Words
from hydrospec.activities.drill import drilled_from
from hydrospec.activities.limits import Limit
from hydrospec.activities.setup import drive_at_rest
from hydrospec.activities.states import States
from hydrospec.activities.steady_flow import SteadyFlow
from hydrospec.activities.trip.conditions import in_trip_mud, uses_choke
from hydrospec.physics.constants import G
from hydrospec.quantities import FORMATION_MARGINS, KICK_TOLERANCES
from hydrospec.scenario.inputs.case import Case
from hydrospec.solver.solution import Solution


class StillStates(States):
    """The well at rest. Its mud has stood, and has the temperature of the rock."""

    def __init__(self, well: SteadyFlow, back_pressure: Num) -> None:
        still = Solution(well.circuit, well.contents._replace(reheat=None), drive_at_rest(well.case, back_pressure))
        super().__init__(still, [still.static_column], [still.static_column])

    def value(self, quantity: str, side: str) -> Array:
        still = self.solution
        if quantity == "hydrostatic":
            return np.asarray(still.hydrostatic)
        if quantity == "esd":
            return np.asarray(still.head(still.static_column.density) / (G * still.circuit.bit_tvd))
        return super().value(quantity, side)


class AtStatedDepth(Activity):
    """An activity of one state, in the trip's mud."""

    def __init__(self, start: SteadyFlow) -> None:
        super().__init__(in_trip_mud(start))

    def positions(self) -> Array:
        return np.atleast_1d(self.case.bit_depth)


def why_no_trip_mud(case: Case) -> str | None:
    if case.operation.trip_mud in (None, case.mud_name):
        return "the trip has no mud of its own"
    return None


class TripMudAtRest(AtStatedDepth):
    """The hole full of the `trip_mud`, with whatever back pressure that mud still needs."""

    name = "trip-mud"
    check = "standing-mud"
    words = Words(
        doing="standing in the trip mud",
        noun="the trip mud",
        subject="the trip mud at rest",
        during="in the trip mud",
        case_does="stands",
    )
    often_assumed = ("pore_margin", *KICK_TOLERANCES, "kick.maasp")

    @classmethod
    def why_not_planned(cls, case: Case) -> str | None:
        return why_no_trip_mud(case)

    @classmethod
    def why_not_borne(cls, case: Case, limit: Limit) -> str | None:
        if limit.guards_formation or limit.key in ("esd", "hydrostatic"):
            return None
        return NOT_ON_FORMATION

    def states(self, positions: Array) -> States:
        return StillStates(self.start, self.start.static_column.top)

    def describe(self, text: Wording) -> str:
        return f"'{self.case.mud_name}' at rest"

    def omissions(self) -> list[Omission]:
        subject = f"changing over to '{self.case.mud_name}' and back, its gel, and killing a kick in it"
        return [Omission(subject, "it is only the trip_mud")]


class _FlowingStates(States):
    """Steady flow alone, without the well at rest."""

    def __init__(self, flow: SteadyFlow) -> None:
        super().__init__(flow, [flow.column], [flow.column])
        self.flow = flow

    def value(self, quantity: str, side: str) -> Array:
        if quantity in FORMATION_MARGINS:
            return super().value(quantity, side)
        return self.flow.value(quantity)


class PlacingTripMud(AtStatedDepth):
    """Circulating the `trip_mud`, once it fills the hole. The plan has no other rate for that than the drilling's."""

    name = "trip-mud-flow"
    check = "trip-mud-rate"
    words = Words(
        doing="circulating the trip mud at the drilling rate",
        noun="circulating the trip mud",
        subject="circulating the trip mud",
        during="while circulating the trip mud",
        case_does="circulates",
    )

    @classmethod
    def why_not_planned(cls, case: Case) -> str | None:
        if not np.any(case.flow_rate > 0):
            return "nothing is circulated"
        if any(stage.mud == case.operation.trip_mud for stage in case.operation.schedule):
            return "the schedule places the trip mud"
        return why_no_trip_mud(case)

    @classmethod
    def why_not_borne(cls, case: Case, limit: Limit) -> str | None:
        if limit.bounds_the_ecd or (limit.side == "max" and limit.key in ("spp", "pump_power")):
            return None
        return "it is not a limit against fracture, or on the pump's pressure or power"

    def states(self, positions: Array) -> States:
        case = self.case
        off_bottom = case.replace(operation=case.operation.replace(rop=0.0, rpm=None))
        return _FlowingStates(SteadyFlow(off_bottom, self.start.choice))

    def describe(self, text: Wording) -> str:
        return f"circulating '{self.case.mud_name}' at {text(self.case.flow_rate, 'flow_rate')} (assumed)"


class ChokeOff(AtStatedDepth):
    """A section that is drilled with back pressure comes out of the hole some time, though no trip is written."""

    name = "rest-no-choke"
    check = "choke-on-trip"
    words = Words(
        doing="at rest with no back pressure",
        noun="the well with no back pressure",
        subject="the well at rest with no back pressure",
        during="with no back pressure",
        case_does="stands",
    )

    @classmethod
    def why_not_planned(cls, case: Case) -> str | None:
        if not uses_choke(case):
            return "there is no back pressure"
        if case.operation.trip_speed is not None:
            return "the trip is checked with no back pressure"
        if drilled_from(case) is None:
            return "the case drills no section"
        return None

    @classmethod
    def why_not_borne(cls, case: Case, limit: Limit) -> str | None:
        if limit.guards_formation and not limit.bounds_the_ecd:
            return None
        return "taking the back pressure off only lowers the pressure in the hole"

    def states(self, positions: Array) -> States:
        return StillStates(self.start, 0.0)

    def describe(self, text: Wording) -> str:
        return f"{self.words.doing}, as when the string is out"
