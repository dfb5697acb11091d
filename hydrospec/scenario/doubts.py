"""Input that is probably a mistake, and unsafe if so. Format 1 warns of it, and format 2 refuses it."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from hydrospec._common.arrays import Array
from hydrospec.quantities import quantity_named
from hydrospec.scenario.inputs.case import Case
from hydrospec.scenario.inputs.rows import LIGHTEST_ROCK, usual_weight
from hydrospec.scenario.inputs.well import CURVES, SLACK
from hydrospec.scenario.rules.heat import heat_doubts
from hydrospec.scenario.rules.input_rule import InputRule
from hydrospec.scenario.trajectory import tvd_at

_REACH = 1.0
"""A curve that ends within this many metres of an end of the open hole is taken to cover it."""
_TAPER = 0.85
"""A casing whose bore is under this share of the bore above it is another string, and not a taper of the same one."""


def doubts(case: Case) -> Iterator[InputRule]:
    """What is doubtful in a case. The case must break no rule, and must not be a batch."""
    yield from _short_curves(case)
    yield from _light_pressures(case)
    yield from _wide_bit(case)
    yield from _stacked_casing(case)
    yield from _percentages(case)
    yield from heat_doubts(case)


def _short_curves(case: Case) -> Iterator[InputRule]:
    well = case.well
    if well.extrapolate or not well.has_curves:
        return
    md = _open_hole_depths(case)
    if not md.size:
        return
    tvd = tvd_at(well, md)
    shallowest = float(tvd.min())
    deepest = float(tvd.max())
    for key in CURVES:
        curve = getattr(well, key)
        if not curve:
            continue
        if deepest > curve[-1].tvd + _REACH:
            shortfall = "ends above the bottom"
            figures = ("length", curve[-1].tvd, deepest)
        elif shallowest < curve[0].tvd - _REACH:
            shortfall = "begins below the top"
            figures = ("length", curve[0].tvd, shallowest)
        else:
            continue
        message = f"the {key.replace('_', ' ')} curve does not cover the open hole, and {shortfall} of it in TVD"
        remedy = (
            "check its unit and extend it, or add `extrapolate: true` to `well` to take it as constant beyond its ends"
        )
        yield InputRule(True, ("well", key), message, remedy, figures=figures)


def _open_hole_depths(case: Case) -> Array:
    """Measured depths all along the open hole, since the ends of a deviated hole need not be its extremes of TVD."""
    depths = [np.empty(0)]
    for wall in case.well.walls:
        bottom = min(wall.bottom, case.hole_depth)
        if wall.interval.type == "open-hole" and bottom > wall.top:
            depths.append(np.linspace(wall.top, bottom, 200))
    return np.concatenate(depths)


def _light_pressures(case: Case) -> Iterator[InputRule]:
    for key in ("pore_pressure", "collapse_pressure"):
        weight = usual_weight(getattr(case.well, key))
        if weight < LIGHTEST_ROCK:
            message = f"the {key.replace('_', ' ')}s amount to less than the mud weight of any real formation"
            remedy = "check their unit; or if they are meant, give them as `emw` with its unit"
            yield InputRule(True, ("well", key), message, remedy, None, ("density", weight, LIGHTEST_ROCK))


def _wide_bit(case: Case) -> Iterator[InputRule]:
    """The bit must pass through the steel above it. Only the first string that stops it is reported."""
    if not case.has_bit or case.bit.bicentre:
        return
    passed = []
    for wall in case.well.walls:
        if wall.top < min(case.bit_depth, wall.bottom) - SLACK:
            passed.append(wall.interval)

    diameter = case.bit.diameter
    if diameter is None:
        # The bit is as wide as the open hole that it is in, unless a reamer has widened that hole.
        if case.has_reamer or not passed or passed[-1].type != "open-hole":
            return
        diameter = passed[-1].gauge

    for interval in passed:
        if interval.type != "open-hole" and diameter > interval.gauge * 1.001:
            message = f"the bit is wider than '{interval.name}'"
            remedy = (
                "correct the sizes, or give the `diameter` of a smaller bit and any reamer in the string; "
                "for a bit that drills wider than it passes, add `bicentre: true` to it"
            )
            also = ("well", "intervals", case.well.intervals.index(interval))
            yield InputRule(True, ("bit", "diameter"), message, remedy, also, ("diameter", diameter, interval.gauge))
            return


def _stacked_casing(case: Case) -> Iterator[InputRule]:
    """A casing scheme lists strings that each reach the surface, which is not what intervals with no `top` mean."""
    for index, (above, below) in enumerate(pairwise(case.well.intervals), 1):
        inside = below.gauge < _TAPER * above.gauge
        if above.type == below.type == "casing" and below.top is None and inside:
            message = f"'{below.name}' has no `top`, so it begins at the shoe of '{above.name}' and not at the surface"
            remedy = "give it `top: 0` if it runs to the surface, or the depth where it begins if it does not"
            yield InputRule(True, ("well", "intervals", index), message, remedy)


def _percentages(case: Case) -> Iterator[InputRule]:
    """A limit of 5 on a fraction was probably meant as 5 %."""
    for name, bounds in case.limits.items():
        quantity = quantity_named(name)
        if not (quantity and quantity.fraction):
            continue
        for side, bound in (("min", bounds.min), ("max", bounds.max)):
            if bound is not None and bound > 1:
                message = f"{name} is a fraction, so a {side} of {bound:g} is {100 * bound:g} %"
                yield InputRule(True, ("limits", name, side), message, f"write {bound:g} %")
