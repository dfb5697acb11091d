"""What the verdict says of a well that has a back pressure: how much, what depends on it, and its rating."""

from typing import Annotated

import numpy as np

from hydrospec._common.containers import Fields
from hydrospec.activities.base import Omission
from hydrospec.activities.drill import Drilling
from hydrospec.activities.setup import drive_at_rest
from hydrospec.activities.steady_flow import SteadyFlow
from hydrospec.activities.trip.conditions import uses_choke
from hydrospec.quantities import Quantity
from hydrospec.results.display import Display
from hydrospec.scenario.inputs.case import Case
from hydrospec.solver.solution import Solution
from hydrospec.views.blocks import Amount


class ManagedPressure(Fields):
    """How far the plan relies on the choke."""

    back_pressure: Annotated[float, Quantity("pressure", "Back pressure, pumps on")]
    """The highest while circulating, at any depth that is checked."""
    static_back_pressure: Annotated[float, Quantity("pressure", "Back pressure, pumps off")]
    """The highest with the pumps off."""
    underbalance: Annotated[float | None, Quantity("density", "Underbalance without the choke")]
    """How far the still mud alone is under pore pressure, at the worst depth. It is None with no pore pressure."""
    rating: Annotated[float | None, Quantity("pressure", "Back pressure rating")]
    """`limits.back_pressure.max`, or None if the back pressure is checked against no rating."""


def managed_pressure(start: SteadyFlow, show: Display) -> ManagedPressure | None:
    """None for a case that has no back pressure."""
    case = start.case
    if not uses_choke(case):
        return None
    flowing = float(np.max(start.back_pressure))
    static = float(np.max(start.static_column.top))
    if case.operation.target_ecd is not None and not Drilling.why_not_planned(case):
        drilling = Drilling.of(start)
        for piece in drilling.pieces(drilling.positions()):
            states = drilling.states(piece)
            flowing = max(flowing, float(np.max(states.solution.back_pressure)))
            static = max(static, float(np.max(states.solution.static_column.top)))

    underbalance = None
    if case.well.pore_pressure:
        open_well = Solution(start.circuit, start.contents._replace(reheat=None), drive_at_rest(case, 0.0), seed=start)
        underbalance = max(-start.window.over_pore(open_well.static_column).margin.item(), 0.0)
    return show.fields(
        ManagedPressure,
        back_pressure=flowing,
        static_back_pressure=static,
        underbalance=underbalance,
        rating=_rating(case),
    )


def _rating(case: Case) -> float | None:
    bounds = case.limits.get("back_pressure")
    if bounds is None or bounds.max is None:
        return None
    return float(bounds.max)


def in_words(managed: ManagedPressure, show: Display) -> str:
    """The sentences that go with the verdict."""
    flowing = Amount.of(managed.back_pressure, "pressure", show.units)
    static = Amount.of(managed.static_back_pressure, "pressure", show.units)
    sentences = [f"Managed pressure: back pressure of up to {flowing} with the pumps on, and {static} with them off."]
    if managed.underbalance:
        shortfall = Amount.of(managed.underbalance, "density", show.units)
        sentences.append(f"The mud is {shortfall} underbalanced without the choke.")
    elif managed.underbalance is not None:
        sentences.append("The mud is over pore pressure without the choke.")
    if managed.rating is None:
        sentences.append("No rating of the RCD or the riser was checked.")
    else:
        sentences.append(f"The back pressure rating is {Amount.of(managed.rating, 'pressure', show.units)}.")
    return " ".join(sentences)


def choke_omissions(case: Case) -> list[Omission]:
    """What rests on the back pressure of the case, or of the stages of its schedule."""
    stages = case.operation.schedule
    has_unrated_stage = any(stage.back_pressure for stage in stages) and "pumping.max_back_pressure" not in case.limits
    omissions = []
    if (uses_choke(case) or has_unrated_stage) and _rating(case) is None:
        omissions.append(Omission("the rating of the RCD and the riser", "no limits.back_pressure.max"))
    if stages and stages[-1].pause is not None and stages[-1].back_pressure:
        reason = "the last stage's `back_pressure` is taken to stay on"
        omissions.append(Omission("the well once the choke is opened after the schedule", reason))
    return omissions
