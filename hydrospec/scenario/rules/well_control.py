"""The rules of a kick, a leak-off and a choke line, and of the limits on well control."""

import math
from collections.abc import Iterator

import numpy as np

from hydrospec._common.arrays import Num, or_default
from hydrospec.scenario.inputs.case import Case
from hydrospec.scenario.inputs.well import SLACK, Well
from hydrospec.scenario.rules.input_rule import InputRule


def well_control_rules(case: Case) -> Iterator[InputRule]:
    well = case.well
    for index, interval in enumerate(well.intervals):
        if interval.leak_off is not None and interval.type in ("open-hole", "riser"):
            at = ("well", "intervals", index, "leak_off")
            message = f"'{interval.name}' has no shoe to be tested at"
            yield InputRule(True, at, message, "give `leak_off` to the casing or liner above the open hole")

    riser_depth = well.riser_depth
    if well.choke_line is not None and well.choke_line.length is not None and riser_depth is not None:
        length = well.choke_line.length
        yield InputRule(
            length < riser_depth - SLACK,
            ("well", "choke_line", "length"),
            "the choke line is shorter than the riser",
            "correct it, or leave `length` out",
            figures=("length", length, riser_depth),
        )
    if case.has_kill:
        yield from _kill_rules(case)


def _kill_rules(case: Case) -> Iterator[InputRule]:
    kick = case.design_kick
    assert kick.volume is not None
    at = ("kick", "volume")
    if kick.rate(case.pump) is None:
        yield InputRule(
            True, at, "the kill has no rate", "give `pump` its `liner` and `stroke`, or `kick` a `flow_rate`"
        )
    if case.well.riser_depth is not None and case.well.choke_line is None:
        remedy = "add one to `well`, or to a programme's `riser`, such as `choke_line: {id: 3.5 in}`"
        yield InputRule(True, at, "a kill through a subsea BOP needs a choke line", remedy)
    if case.string:
        room = _annulus_below_bop(case)
        yield InputRule(
            (kick.volume >= room) & (room > 0),
            at,
            "the kick is larger than the annulus below the BOP",
            "give the pit gain at shut-in, and check its unit",
            figures=("volume", kick.volume, room),
        )
    if kick.kill_density is not None and case.muds and case.mud_name in case.muds:
        yield InputRule(
            kick.kill_density < case.mud.density,
            ("kick", "kill_density"),
            "the kill mud is lighter than the mud in the hole",
            "raise it, or leave it out to have it worked out",
            figures=("density", kick.kill_density, case.mud.density),
        )


def _annulus_below_bop(case: Case) -> Num:
    """Its volume down to the bit, without tool joints."""
    bop = or_default(case.well.riser_depth, 0.0)
    bit = case.bit_depth

    def volume(diameter: Num, top: Num, bottom: Num) -> Num:
        length: Num = np.maximum(np.minimum(bottom, bit) - np.maximum(top, bop), 0.0)
        return math.pi / 4 * diameter**2 * length

    total: Num = 0.0
    for wall in case.well.walls:
        total = total + volume(wall.interval.bore, wall.top, wall.bottom)
    bottom = bit
    for part in reversed(case.string):
        length = np.maximum(bit - case.fixed_length, 0.0) if isinstance(part.length, str) else part.length
        total = total - volume(part.od, bottom - length, bottom)
        bottom = bottom - length
    return total


def why_not_applicable(case: Case, result: str) -> str | None:
    """Why a result of well control has no meaning in this case, whatever else the case might be given."""
    reason = case.why_no_shut_in
    if reason is None and result == "riser_margin" and case.well.riser_depth is None:
        return "the well has no riser"
    return reason


def well_control_limit_rules(case: Case, result: str) -> Iterator[InputRule]:
    """A limit that has a meaning in the case must have the inputs that it takes, or it could never fail."""
    missing = _missing_input(case, result)
    if missing and not why_not_applicable(case, result):
        yield InputRule(
            True, ("limits", result), f"a limit on {result} needs {missing}", "add that, or remove the limit"
        )


def _is_given(well: Well, curve: str) -> bool:
    """A curve that could not be read has a problem of its own, and is not missing."""
    return curve in well.source or bool(getattr(well, curve))


def _missing_input(case: Case, result: str) -> str | None:
    well = case.well
    if result == "riser_margin":
        if well.water_depth is None:
            return "well.water_depth"
        if not _is_given(well, "pore_pressure"):
            return "well.pore_pressure"
        return None
    if result.startswith("kill.") and case.design_kick.volume is None:
        return "kick.volume"
    if result.startswith(("kick.", "kill.fracture_margin")) and not _is_given(well, "fracture_pressure"):
        return "well.fracture_pressure, or a `leak_off` on the last casing"
    return None
