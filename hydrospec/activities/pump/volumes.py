"""The volume of each stage of a schedule, from the way in which the stage is sized."""

from typing import NamedTuple

import numpy as np

from hydrospec._common.arrays import or_default
from hydrospec.activities.pump.route import Route
from hydrospec.scenario.fluids import cement_names
from hydrospec.scenario.inputs.case import Case
from hydrospec.scenario.inputs.schedule import Stage
from hydrospec.units.table import SACK


class StageSize(NamedTuple):
    """The volume of a stage, and the measured depth that it is designed to reach, if it has one."""

    volume: float
    planned_top: float | None = None
    excess: float = 0.0
    """The part of its volume that is meant to fill washouts."""


def stage_sizes(case: Case, route: Route, landing: float) -> list[StageSize]:
    """`landing` is the place that `displace` brings a fluid to."""
    stages = case.operation.schedule
    sizes = _sizes_from_the_end(case, route, landing)
    for number, stage in enumerate(stages):
        if stage.displaces:
            left = landing - _pumped_behind(case, sizes[:number], landing)
            sizes[number] = StageSize(max(left - float(or_default(stage.short_by, 0.0)), 0.0))
    return sizes


def _sizes_from_the_end(case: Case, route: Route, landing: float) -> list[StageSize]:
    """The volume that brings a slurry to its top depends on what follows it, so the stages are taken last first.

    A `displace` depends on what comes before it, and is left at zero.
    """
    cements = cement_names(case)
    named_volumes = {"bottoms-up": route.outlet_volume, "circulation": route.inlet_volume + route.outlet_volume}
    sizes = []
    filled_to = landing  # The place that the stages so far will have reached when the job ends.
    for stage in reversed(case.operation.schedule):
        floor = float(route.depth_up(filled_to))
        top = _planned_top(case, stage, floor)
        if isinstance(stage.volume, str):
            sizes.append(StageSize(named_volumes.get(stage.volume, 0.0)))
            filled_to = landing
        elif top is not None:
            front = max(float(route.in_annulus(top)), filled_to)
            excess = or_default(stage.excess, 0.0) * route.open_hole(top, max(top, floor))
            sizes.append(StageSize(float(front - filled_to + excess), top, float(excess)))
            filled_to = front
        else:
            volume = _stated_volume(case, stage)
            sizes.append(StageSize(volume))
            # What follows the last slurry only displaces it, and stays above the landing place.
            if filled_to > landing or (stage.mud or case.mud_name) in cements:
                filled_to += volume
    return sizes[::-1]


def _planned_top(case: Case, stage: Stage, floor: float) -> float | None:
    """`floor` is the depth to which the later stages fill the annulus."""
    if stage.length is not None:
        return max(floor - float(stage.length), float(case.well.walls[0].top))
    top = stage.top_depth(case.well)
    if top is None:
        return None
    return float(top)


def _stated_volume(case: Case, stage: Stage) -> float:
    if stage.volume is not None:
        return float(stage.volume)
    if stage.strokes is not None:
        return float(stage.strokes * or_default(case.pump.displacement, np.nan))
    dry_mass = stage.mass
    if stage.sacks is not None:
        dry_mass = stage.sacks * SACK
    if dry_mass is None:
        return 0.0
    slurry = case.muds[stage.mud or case.mud_name]
    return float(dry_mass * or_default(slurry.slurry_yield, np.nan))


def _pumped_behind(case: Case, earlier: list[StageSize], landing: float) -> float:
    """The volume that has already followed the fluid which the next stage, a `displace`, is to land.

    That fluid is the last cement, unless it is past its landing place already. Otherwise it is the last fluid that is
    not the displacing one.
    """
    stages = case.operation.schedule
    cements = cement_names(case)
    displacing = stages[len(earlier)].mud or case.mud_name
    behind = 0.0
    behind_last_other = None
    for stage, size in reversed(list(zip(stages, earlier, strict=False))):
        fluid = stage.mud or case.mud_name
        is_other = stage.pause is None and fluid != displacing
        if is_other and fluid in cements and behind < landing + 1e-6:
            return behind
        if is_other and behind_last_other is None:
            behind_last_other = behind
        behind += size.volume
    if behind_last_other is None:
        return behind
    return behind_last_other
