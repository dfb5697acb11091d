"""What is known of an earlier section's open hole, and is not applied to a later section."""

import numpy as np

from hydrospec.activities.base import Omission
from hydrospec.activities.steady_flow import SteadyFlow
from hydrospec.scenario.inputs.well import SLACK
from hydrospec.scenario.open_hole import HoleLeftOpen, has_own_curves, passes, still_open
from hydrospec.scenario.operations import tight_holes_above, with_inherited_keys
from hydrospec.scenario.plan import Plan
from hydrospec.scenario.scheme import RATHOLE, casing_scheme, set_short
from hydrospec.scenario.sites import with_site_tables
from hydrospec.solver.window import collapse_density, fracture_density, pore_density

_CURVES = (("pore", pore_density, 1), ("collapse", collapse_density, 1), ("fracture", fracture_density, -1))
"""Each with 1 if a high value is the danger."""


def hole_above(plan: Plan, start: SteadyFlow) -> list[Omission]:
    if plan.section is None:
        return []
    scheme = casing_scheme(plan.inputs)[: plan.section.number + 1]
    earlier = scheme[:-1]
    omissions = []
    if set_short(scheme, SLACK) and not set_short(scheme, RATHOLE):
        reason = "it is taken as this hole's size, though it slows the mud and takes more cement"
        omissions.append(Omission("the wider rathole below the last shoe", reason))
    if not all(passes(plan.case, fault) for fault in tight_holes_above(earlier)):
        omissions.append(Omission("the tight hole above", "the string is too wide for it, so it is taken as reamed"))
    if plan.derivation.key.job:
        return omissions
    for hole in still_open(earlier):
        if hole.is_rathole and (has_own_curves(hole.section) or has_own_curves(plan.section)):
            omissions += _rathole(plan, start, hole)
    return omissions


def _rathole(plan: Plan, start: SteadyFlow, hole: HoleLeftOpen) -> list[Omission]:
    """Two sections describe a rathole. It is said only if the case would breach the curve that is set aside."""
    well = plan.case.well
    earlier = with_site_tables(with_inherited_keys(plan.inputs, hole.section.written).well)
    tvd = hole.tvd(well)
    omissions = []
    for name, density_of, sign in _CURVES:
        column = start.static_column if sign > 0 else start.column
        in_the_well = column.equivalent(hole.bottom).item()
        set_aside = sign * density_of(earlier, tvd)
        is_in_use = sign * density_of(well, tvd) >= set_aside - 1e-6
        if np.any((set_aside > sign * in_the_well) & ~is_in_use):
            subject = f"the rathole against the {name} pressure of '{hole.section.name}'"
            omissions.append(Omission(subject, "this section would breach it, and its own curve is used"))
    return omissions
