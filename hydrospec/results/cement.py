"""What the verdict says of a cement job: whether its cement is landed, and how soon it may let the formation flow."""

from typing import NamedTuple

import numpy as np

from hydrospec.activities.base import Omission
from hydrospec.activities.places import in_state
from hydrospec.activities.pump import outcome
from hydrospec.activities.pump.activity import Pumping
from hydrospec.activities.pump.bodies import FluidBody
from hydrospec.activities.pump.job import Job, landing_depth
from hydrospec.activities.steady_flow import SteadyFlow
from hydrospec.errors import Problem
from hydrospec.physics.constants import G
from hydrospec.scenario.fluids import is_spacer, pumped_names
from hydrospec.scenario.plan import Plan

_CHECK = "cement-not-landed"
_LEFT_ON_PURPOSE = 0.05
"""The share of the displacement that a job may stop short by, as is often done to avoid a wet shoe."""
_MOST_LEFT_INSIDE = 0.25
"""The share of the slurry that stopping short may leave above the float collar."""
_ROUNDING = 0.01
"""The share of the displacement by which a typed volume may pass the shoe."""
_LONGEST_JOB = 8 * 3600.0
"""In s. Few slurries can be pumped for longer."""
JUST_PAST = 3.0
"""In m. A TOC that misses a hanger or a shoe by less than this is taken to be at it."""


class CriticalGel(NamedTuple):
    """The static gel strength of the cement at which the pressure at one depth has fallen to pore pressure, in SI."""

    strength: float
    md: float


def cement_omissions(plan: Plan, solution: SteadyFlow) -> list[Omission]:
    """Those of a case that pumps cement, or of a section's cement job."""
    if not plan.case.operation.schedule:
        return []
    pumping = Pumping.of(solution)
    is_cement_job = bool(plan.derivation.key.job)
    if not (pumping.job.cements or is_cement_job):
        return []
    omissions = [Omission("the cement as it sets", "it is taken to stay liquid")]
    if pumping.job.duration > _LONGEST_JOB:
        reason = f"the job takes {pumping.job.duration / 3600:.0f} h, so check the unit of each rate"
        omissions.append(Omission("the slurry's thickening time", reason))

    fault = why_not_landed(pumping) if plan.case.runs_casing else None
    if fault:
        remedy = (
            "end the job with a stage of `volume: displace` behind enough cement, "
            "with `displace - 10 bbl` before it to slow down; "
            f"or if this is meant, give the reason under `checks.waive.{_CHECK}`"
        )
        failure = Problem(f"the cement is not landed: {fault}", remedy, plan.where("operation", "schedule"))
        omissions.append(Omission("the end of the cement job", "the cement is not landed", failure, _CHECK))
    elif outcome.undisplaced(pumping.job):
        omissions.append(Omission("the end of the cement job", "the schedule stops before the cement is displaced"))
    elif plan.case.runs_casing and _past_the_shoe(pumping.job, slurries_of(pumping)) > outcome.TRACE:
        reason = "the displacement passes it, so the shoe is wet unless the plug bumps first"
        omissions.append(Omission("the cement at the shoe", reason, danger="the shoe may be wet"))
    elif plan.case.runs_casing and _has_no_shoe_track(pumping):
        omissions.append(Omission("the cement at the shoe", "no shoe track is given, so it is displaced to the shoe"))
    if outcome.cement_above_collar(pumping.job) > outcome.TRACE:
        reason = "it is taken to be still liquid, and to be circulated out"
        omissions.append(Omission("the first stage's cement above the stage collar", reason))
    if not fault and plan.case.runs_casing:
        outside = {body.fluid for body in cement_in_annulus(pumping)}
        for fluid in sorted(slurries_of(pumping) & {stage.fluid for stage in pumping.job.stages} - outside):
            omissions.append(Omission(f"'{pumping.job.names[fluid]}' in the annulus", "none of it ends there"))
    if not fault and _leaves_light_fluid_in_running_string(pumping):
        reason = "it is lighter than the mud, and is left in the running string"
        omissions.append(Omission("circulating out the displacement fluid", reason))
    return omissions


def _leaves_light_fluid_in_running_string(pumping: Pumping) -> bool:
    case = pumping.case
    if not case.runs_casing or case.string[0].type == "casing" or case.well.riserless:
        return False
    return bool(case.muds[pumped_names(case)[-1]].density < case.mud.density)


def _has_no_shoe_track(pumping: Pumping) -> bool:
    """A second stage needs none, since it ends at its stage collar."""
    lands_at_shoe = landing_depth(pumping.case, pumping.route) > pumping.route.bit_depth - JUST_PAST
    return lands_at_shoe and pumping.case.first_stage is None


def slurries_of(pumping: Pumping) -> set[int]:
    """If no fluid of a cement job is known as cement, it is the heaviest that is not the well's mud or a spacer."""
    job = pumping.job
    pumped = [stage.fluid for stage in job.stages if stage.fluid and not is_spacer(job.case, job.names[stage.fluid])]
    if job.cements or not pumped:
        return job.cements
    return {max(pumped, key=lambda fluid: float(job.case.muds[job.names[fluid]].density))}


def cement_in_annulus(pumping: Pumping) -> list[FluidBody]:
    """Once the well has settled. What a first stage left below the stage collar is no part of the second."""
    slurries = slurries_of(pumping)
    bodies = pumping.bodies(float(pumping.motion.time[-1]))
    outlet = pumping.route.bit_depth
    found = []
    for body in bodies:
        if body.side == "annulus" and body.fluid in slurries and body.top < outlet - 1e-3:
            found.append(body._replace(bottom=min(body.bottom, outlet)))
    return found


def why_not_landed(pumping: Pumping) -> str | None:
    job = pumping.job
    slurries = slurries_of(pumping)
    if not slurries and any(stage.fluid for stage in job.stages):
        return "the job pumps a spacer but no slurry"
    if not slurries:
        return "the job pumps nothing but the mud that is in the hole"
    if not job.route.reverse:
        if job.layer_fluids[-1] in slurries:
            return f"nothing displaces '{job.names[job.layer_fluids[-1]]}'"
        misplaced = _why_misplaced(job, slurries)
        if misplaced:
            return misplaced
    if not cement_in_annulus(pumping):
        return "none of it ends in the annulus"
    return None


def _why_misplaced(job: Job, slurries: set[int]) -> str | None:
    """A displacement that leaves much of the cement inside the casing, or that pushes it all past the shoe."""
    short = outcome.undisplaced(job)
    if short > _LEFT_ON_PURPOSE * job.landing:
        return f"the displacement is {100 * short / job.landing:.0f} % short"
    slurry_volume = sum(stage.volume for stage in job.stages if stage.fluid in slurries)
    if short > _MOST_LEFT_INSIDE * slurry_volume:
        return f"the displacement is short by {100 * short / slurry_volume:.0f} % of the slurry's volume"

    past_the_shoe = _past_the_shoe(job, slurries)
    if past_the_shoe > _ROUNDING * job.landing:
        over = (job.route.inlet_volume + past_the_shoe) / job.landing - 1
        return f"the displacement is {100 * over:.0f} % over, so the shoe has no cement"
    return None


def _past_the_shoe(job: Job, slurries: set[int]) -> float:
    """How much of what follows the last slurry is pumped out of the string. It is negative if none is."""
    pumped_behind = 0.0
    for stage in reversed(job.stages):
        if stage.fluid in slurries:
            break
        pumped_behind += stage.volume
    return pumped_behind - job.route.inlet_volume


def critical_gel(solution: SteadyFlow) -> CriticalGel | None:
    """The least critical static gel strength along the cemented open hole. None with no cement or no pore pressure.

    By API RP 10B-6, addendum 1, equation A.1: overbalance × (hole − pipe diameter) / (4 × length of cement above).
    """
    case = solution.case
    if not (case.operation.schedule and case.well.pore_pressure):
        return None
    pumping = Pumping.of(solution)
    if not pumping.job.cements:
        return None
    states, state = pumping.state_at(float(pumping.motion.time[-1]))
    settled = states.solution
    window = settled.window
    md = in_state(window.md, state)
    length = np.zeros_like(md)
    cemented = np.zeros(len(md), dtype=bool)
    for body in cement_in_annulus(pumping):
        length += np.clip(md, body.top, body.bottom) - body.top
        cemented |= (md > body.top) & (md <= body.bottom + 1e-3)
    cemented &= in_state(window.exposed, state)
    if not cemented.any():
        return None

    over_pore = in_state(window.over_pore(settled.static_column).by_probe, state)[cemented]
    overbalance = over_pore * G * in_state(window.tvd, state)[cemented]
    gap = in_state(settled.circuit.hole - settled.circuit.od, state)[in_state(window.probes.cell, state)]
    strength = np.maximum(overbalance, 0.0) * gap[cemented] / (4 * length[cemented])
    least = strength.argmin()
    return CriticalGel(float(strength[least]), float(md[cemented][least]))
