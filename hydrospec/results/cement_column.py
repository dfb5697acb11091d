"""The column of cement that a job leaves in the annulus: where its top is, and what it does not cover."""

from itertools import pairwise
from typing import NamedTuple

from hydrospec.activities.base import Omission, Wording
from hydrospec.activities.pump.activity import Pumping
from hydrospec.activities.pump.job import Job
from hydrospec.activities.steady_flow import SteadyFlow
from hydrospec.results.cement import JUST_PAST, cement_in_annulus, why_not_landed
from hydrospec.scenario.fluids import cement_names
from hydrospec.scenario.plan import Plan


class TopOfCement(NamedTuple):
    """Measured depths, once the well has settled."""

    highest: float
    """In the hole as it is given."""
    lowest: float
    """If washouts take all of the `excess`."""


def top_of_cement(solution: SteadyFlow, *, is_cement_job: bool = False) -> TopOfCement | None:
    """None if the annulus has no cement. A section's cement job has some, whatever its fluids are called."""
    if not solution.case.operation.schedule:
        return None
    pumping = Pumping.of(solution)
    if not (pumping.job.cements or is_cement_job):
        return None
    highest = min((body.top for body in cement_in_annulus(pumping)), default=None)
    if highest is None:
        return None
    return TopOfCement(highest, max(highest, _top_with_no_excess(pumping.job)))


def _top_with_no_excess(job: Job) -> float:
    """Where the front of the first slurry ends if no excess rises behind it. It is zero for a job with no excess."""
    first = next((number for number, stage in enumerate(job.stages) if stage.fluid in job.cements), 0)
    behind = job.sizes[first:]
    if job.route.reverse or not any(size.excess for size in behind):
        return 0.0
    return float(job.route.depth_up(sum(size.volume - size.excess for size in behind)))


def column_omissions(plan: Plan, solution: SteadyFlow, text: Wording) -> list[Omission]:
    top = top_of_cement(solution, is_cement_job=bool(plan.derivation.key.job))
    omissions = []
    if top is not None and plan.case.runs_casing and not why_not_landed(Pumping.of(solution)):
        omissions += _bare_lap(plan, top)
        omissions += _past_the_hanger(solution, top, text)
        omissions += _bare_hole(plan, top)
        omissions += _gaps(Pumping.of(solution), text)
    return omissions + _between_stages(solution, text)


def _bare_lap(plan: Plan, top: TopOfCement) -> list[Omission]:
    """A section's liner that has no cement inside the casing which it hangs from."""
    section = plan.section
    shoes = plan.case.well.shoes
    if section is None or section.casing is None or not (section.liner and shoes):
        return []
    lap_bottom = max(float(shoe.bottom) for shoe in shoes)
    if section.casing.stage_collar is not None or top.lowest < lap_bottom:
        return []
    if top.highest < lap_bottom:
        return [Omission("the liner lap", "it has no cement if the excess is needed, so a packer is taken to seal it")]
    return [Omission("the liner lap", "it has no cement, so a packer is taken to seal it")]


def _past_the_hanger(solution: SteadyFlow, top: TopOfCement, text: Wording) -> list[Omission]:
    case = solution.case
    first_casing = [part.type for part in case.string].index("casing")
    hanger = float(solution.circuit.ends[first_casing - 1, 0]) if first_casing else 0.0
    if top.highest >= hanger - JUST_PAST:
        return []
    past = f"the hanger at {text(hanger, 'length')}"
    riser_depth = case.well.riser_depth
    if riser_depth is not None and top.highest < riser_depth - JUST_PAST:
        past += ", and into the BOP and the riser"
    reason = f"in the hole as given, it rises {text(hanger - top.highest, 'length')} past {past}"
    return [Omission("circulating out the cement round the running string", reason)]


def _bare_hole(plan: Plan, top: TopOfCement) -> list[Omission]:
    case = plan.case
    has_later_stage = plan.section is not None and plan.section.written.second_stage and not case.first_stage
    open_hole = [wall for wall in case.well.walls if wall.interval.type == "open-hole"]
    if open_hole and top.lowest > open_hole[0].top + JUST_PAST and not has_later_stage:
        return [Omission("isolating the open hole above the TOC", "it has no cement")]
    return []


def _gaps(pumping: Pumping, text: Wording) -> list[Omission]:
    """Mud or a spacer that is pumped between two slurries ends between them."""
    omissions = []
    for upper, lower in pairwise(sorted(cement_in_annulus(pumping), key=lambda body: body.top)):
        if lower.top > upper.bottom + JUST_PAST:
            reason = _no_cement(upper.bottom, lower.top, text)
            omissions.append(Omission("isolating the hole between two slurries", reason, danger="the cement has a gap"))
    return omissions


def _between_stages(solution: SteadyFlow, text: Wording) -> list[Omission]:
    """The annulus that a first stage leaves without cement, below the collar of the second."""
    first_stage = solution.case.first_stage
    if first_stage is None:
        return []
    job = Pumping.of(solution).job
    assert job.first_stage is not None
    cements = cement_names(first_stage)
    tops = [body.top for body in job.still if body.side == "annulus" and job.names[body.fluid] in cements]
    if not tops:
        return []
    collar = job.route.bit_depth
    highest = min(tops)
    lowest = max(highest, _top_with_no_excess(job.first_stage))
    if lowest < collar + JUST_PAST:
        return []
    reason = _no_cement(collar, lowest, text)
    if lowest > highest + JUST_PAST:
        reason += " if the excess is needed"
    return [Omission("isolating the hole between the two stages", reason)]


def _no_cement(top: float, bottom: float, text: Wording) -> str:
    return f"there is no cement from {text(top, 'length')} to {text(bottom, 'length')}"
