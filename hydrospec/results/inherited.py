"""What a later file, a case or a section leaves behind when it gives its own values.

That may be a stricter value that it replaces, or an earlier one that no longer suits what it has changed.
"""

from collections.abc import Sequence

from hydrospec._common.arrays import Num
from hydrospec.activities.base import Omission
from hydrospec.activities.limits import Limit
from hydrospec.scenario.fluids import fluid_names
from hydrospec.scenario.inputs.mud import Mud
from hydrospec.scenario.inputs.programme import ProgrammeSection
from hydrospec.scenario.inputs.rig import Pump
from hydrospec.scenario.inputs.well import CURVES
from hydrospec.scenario.plan import Plan
from hydrospec.scenario.text.nodes import Map


def left_behind(plan: Plan, limits: Sequence[Limit]) -> list[Omission]:
    variation = plan.derivation.variation
    omissions = []
    if variation.is_base_left_out:
        omissions.append(Omission("the plan as it stands outside `cases`", "every case changes it"))
    lost = ", ".join(dict.fromkeys(variation.lost))
    if lost:
        omissions.append(Omission(f"the replaced {lost} of a file that this one extends", "a later file gives its own"))
    if variation.lost_to_case:
        omissions.append(Omission(f"this case with {' and '.join(variation.lost_to_case)}", "it gives its own"))
    omissions += _shadowed_by_section(plan)

    if any(limit.name.startswith("pump.") for limit in limits) and _has_rating_of_other_pump(plan.case.pump):
        reason = "they were given before the `liner` or the `count` was"
        omissions.append(Omission("the ratings with this liner and this number of pumps", reason))
    if limits and _has_mixed_flow_curve(plan.case.mud):
        reason = "its flow curve is put together from two places"
        omissions.append(Omission("the low-shear readings of a mud that has been changed", reason))
    if limits and set(variation.reweighted_muds).intersection(fluid_names(plan.case)):
        omissions.append(Omission("the rheology of a mud at its new weight", "only its `density` has been changed"))
    if limits and _has_leak_off_of_other_depth(plan):
        omissions.append(Omission("the leak-off at the shoe's new depth", "it was given before the shoe was moved"))
    if limits and _has_joints_of_other_size(plan):
        reason = "they were given before the size of the pipe was"
        omissions.append(Omission("the tool joints or couplings of a pipe that has been changed", reason))
    return omissions


def _shadowed_by_section(plan: Plan) -> list[Omission]:
    """A section's own curve or bound takes the place of the whole well's, even if that is the stricter."""
    if plan.section is None or plan.derivation.key.job:
        return []
    own = plan.section.written
    whole = plan.inputs
    names = []
    for curve in CURVES:
        if getattr(own.well, curve) and getattr(whole.well, curve) not in ((), getattr(own.well, curve)):
            names.append(curve.replace("_", " "))
    for quantity, bounds in own.limits.items():
        general = whole.limits.get(quantity)
        if general is not None and (_is_above(general.min, bounds.min) or _is_above(bounds.max, general.max)):
            names.append(f"limit on {quantity.replace('_', ' ').replace('.', ' ')}")
    for rating in ("max_pressure", "max_power", "max_flow_rate", "max_spm"):
        if own.pump.liner is None and _is_above(getattr(own.pump, rating), getattr(whole.pump, rating)):
            names.append(f"`pump.{rating}`")
    return [Omission(f"the whole well's {name}", "the section gives its own") for name in names]


def _is_above(one: Num | None, other: Num | None) -> bool:
    return one is not None and other is not None and bool(one > other)


def _has_rating_of_other_pump(pump: Pump) -> bool:
    """Whether the liner or the number of pumps was given later than a rating that goes with it."""
    pairs = [("liner", "max_flow_rate"), ("count", "max_flow_rate"), ("count", "max_power")]
    if not pump.liners:
        pairs.append(("liner", "max_pressure"))
    return any(pump.source.is_later(size, rating) for size, rating in pairs)


def _has_joints_of_other_size(plan: Plan) -> bool:
    """Whether a pipe or a casing was given a new size, and kept the connections that were written for the old one."""
    written = plan.section.written if plan.section else None
    parts = [*plan.inputs.components.values(), *plan.inputs.string, *(written.string if written else ())]
    pipes = [(part.source, "tool_joint") for part in parts if isinstance(part.source.get("tool_joint"), Map)]
    if written and written.casing:
        pipes.append((written.casing.source, "coupling_od"))
    return any(source.is_later(size, joints) for source, joints in pipes for size in ("od", "size"))


def _has_leak_off_of_other_depth(plan: Plan) -> bool:
    """Whether the shoe above this open hole has been moved since its leak-off was given."""
    shoe = plan.case.well.tested_shoe
    if shoe is None:
        return False
    if plan.section is None:
        return shoe.source.is_later("bottom", "leak_off")
    cased = [section for section in plan.inputs.programme[: plan.section.number] if section.casing]
    return _has_moved_shoe(cased[-1])


def _has_moved_shoe(section: ProgrammeSection) -> bool:
    casing = section.casing
    if casing is None or casing.leak_off is None or "leak_off" in casing.source.layers:
        return False
    if casing.shoe is None and section.hole is not None:
        return "bottom" in section.hole.source.layers
    return "shoe" in casing.source.layers


def _has_mixed_flow_curve(mud: Mud) -> bool:
    """Whether some of its readings were changed, and the rest inherited."""
    readings = mud.source.get("readings")
    if isinstance(readings, Map):
        return any(readings.is_later(speed, other) for speed in readings for other in readings)
    return mud.source.is_later("pv", "low_shear_yield") or mud.source.is_later("yp", "low_shear_yield")
