"""What was in force for an earlier section's hole, for a later section in which that hole is still open."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from hydrospec._common.arrays import Array, or_default, sorted_distinct
from hydrospec.physics.constants import G
from hydrospec.quantities import FORMATION_MARGINS, SHOE_ECDS, split_name
from hydrospec.scenario.batching import decided, one_value
from hydrospec.scenario.inputs.case import Case
from hydrospec.scenario.inputs.faults import Fault, TightHole
from hydrospec.scenario.inputs.groups import Rows
from hydrospec.scenario.inputs.limits import SIDES, Bounds
from hydrospec.scenario.inputs.rows import Formation
from hydrospec.scenario.inputs.spec import problems_in
from hydrospec.scenario.inputs.well import CURVES, SLACK, Well
from hydrospec.scenario.scheme import RATHOLE, WellSection
from hydrospec.scenario.text.nodes import Map, Ready
from hydrospec.scenario.trajectory import tvd_at

_BESIDE = 1e-4
"""In m. A curve may step at a corner, so it is read this far to either side."""
_SPACING = 15.0
"""In m: the steps in which a curve of pressures is compared with another curve."""
_NEW_ROCK = 12.0
"""In kg/m3, about 0.1 ppg. A curve that worsens by this much below a shoe shows rock that the casing has missed."""
_ON_THE_HOLE = {
    "ecd": SIDES,
    "esd": SIDES,
    "pumping.max_ecd": ("max",),
    **dict.fromkeys(FORMATION_MARGINS, ("min",)),
}
"""The limits that protect the rock of a hole, with the sides that do."""
_ON_THE_SHOE = (*SHOE_ECDS, "pumping.max_shoe_ecd")
_ON_A_KICK = ("kick.", "riser_margin")


class HoleLeftOpen(NamedTuple):
    """The part of an earlier section's hole that no casing covers, in measured depth."""

    section: WellSection
    top: float
    bottom: float
    is_rathole: bool

    def tvd(self, well: Well) -> Array:
        """Vertical depths along it, from its top."""
        return tvd_at(well, np.linspace(self.top, self.bottom, 200))

    def tight_holes(self, faults: Sequence[Fault]) -> list[TightHole]:
        """The parts of its section's tight holes that lie in it. A rathole is drilled again, and keeps none."""
        found = []
        for fault in faults:
            if self.is_rathole or not isinstance(fault, TightHole) or not decided(fault.bottom > self.top + SLACK):
                continue
            if decided(fault.top < self.top):
                found.append(fault.having(top=fault.worked_out(self.top, "top")))
            else:
                found.append(fault)
        return found


def still_open(earlier: Sequence[WellSection]) -> list[HoleLeftOpen]:
    """The holes of these sections that are open when the next is drilled."""
    found = []
    for section in earlier:
        if section.hole is None or (section.casing and section.casing.shoe is None):
            continue
        shoes = [one_value(other.shoe) for other in earlier if other.casing]
        holes_above = [one_value(other.hole.bottom) for other in earlier[: section.number] if other.hole]
        top = max([0.0, *shoes, *holes_above])
        bottom = one_value(section.hole.bottom)
        is_cased = any(other.casing for other in earlier[section.number :])
        if bottom > top + SLACK:
            found.append(HoleLeftOpen(section, top, bottom, is_cased and bottom <= top + RATHOLE))
    return found


def may_differ(sections: Sequence[WellSection]) -> bool:
    """Whether any of these sections has a curve, a limit or a fault of its own. If none has, all have the file's."""
    for section in sections:
        written = section.written
        if has_own_curves(section) or written.limits or "faults" in written.written:
            return True
    return False


def has_own_curves(section: WellSection) -> bool:
    return bool(section.written.well.written.intersection((*CURVES, "curve_shift")))


def with_tight_holes(case: Case, tight_holes: Sequence[TightHole]) -> Case:
    """The case with each of these tight holes that its string can pass. Any other must have been reamed."""
    faults = list(case.faults)
    for fault in tight_holes:
        if fault not in faults and passes(case, fault):
            faults.append(fault)
    if len(faults) == len(case.faults):
        return case
    return case.having(faults=Ready(faults, faults[-1].where, [fault.source for fault in faults]))


def passes(case: Case, tight_hole: TightHole) -> bool:
    """Whether every part of the case's string is narrower than the tight hole."""
    return all(decided(part.widest < tight_hole.diameter) for part in case.string)


def _sides_that_stay(name: str, case: Case, *, same_shoe: bool) -> Sequence[str]:
    """The sides of an earlier hole's limit that apply to a later case too."""
    key, _ = split_name(name)
    if key in _ON_THE_SHOE and same_shoe:
        return ("max",)
    if key.startswith(_ON_A_KICK) and same_shoe and name not in case.limits:
        return ("min",)  # The size of kick to plan for goes with the size of the hole, so a section's own wins.
    return _ON_THE_HOLE.get(key, ())


def with_limits_of(case: Case, earlier: Mapping[str, Bounds], *, same_shoe: bool) -> Case:
    """The case with the limits on the formation that were in force for an earlier hole, wherever they are stricter."""
    limits = dict(case.limits)
    for name, bounds in earlier.items():
        if bounds.only_at_bottom:
            continue
        for side in _sides_that_stay(name, case, same_shoe=same_shoe):
            bound = getattr(bounds, side)
            # A margin of zero or less lets the earlier section off, and asks nothing of a later one.
            if bound is not None and (name not in FORMATION_MARGINS or decided(bound > 0)):
                limits[name] = _stricter(limits.get(name), bounds, side)
    if limits == case.limits:
        return case
    source = Map(case.where)
    for name, bounds in limits.items():
        source.put(name, bounds.source, bounds.where)
    changed = case.having(limits=Ready(limits, case.where))
    changed.source["limits"] = source
    return changed


def _stricter(own: Bounds | None, earlier: Bounds, side: str) -> Bounds:
    """`own` with the stricter of the two bounds on one side, which then applies throughout."""
    if own is None:
        return earlier.without(*(other for other in SIDES if other != side))
    own = own.without("at") if own.only_at_bottom else own
    own_bound, earlier_bound = getattr(own, side), getattr(earlier, side)
    if own_bound is not None and decided(own_bound <= earlier_bound if side == "max" else own_bound >= earlier_bound):
        return own
    stricter = own.having(**{side: earlier.traced(side)})
    stricter.source.places[side] = earlier.source.places[side]
    return stricter


def with_curves_of(well: Well, earlier: Well, hole: HoleLeftOpen) -> Well:
    """The well with an earlier section's curves along that section's hole, wherever they are the more dangerous."""
    if problems_in(well, "si", whole=True) or problems_in(earlier, "si", whole=False):
        return well  # A value could not be read, and that is reported.
    tvd = hole.tvd(well)
    for key in CURVES:
        name = key.removesuffix("_pressure")
        own_shift, earlier_shift = getattr(well.curve_shift, name), getattr(earlier.curve_shift, name)
        shift = 0.0 if own_shift is earlier_shift else one_value(np.round(earlier_shift - own_shift, 6))
        if not getattr(earlier, key) or (getattr(earlier, key) is getattr(well, key) and not shift):
            continue
        curve = _Curve.of(getattr(earlier, key), shift)
        sign = -1 if key == "fracture_pressure" else 1
        if hole.is_rathole and not curve.worsens(tvd, sign):
            continue  # It is the rock at the shoe, which the later section's curve describes.
        if getattr(well, key):
            joined = _Curve.of(getattr(well, key)).with_worse(curve, float(tvd.min()), float(tvd.max()), sign)
        else:
            joined = curve.extended_to(one_value(well.intervals[-1].bottom))
        if joined is not None:
            well = _with_curve(well, key, joined, earlier)
    return well


class _Curve(NamedTuple):
    """A curve's corners, as densities. Between them it is straight in density, or else in pressure."""

    tvd: Array
    density: Array
    in_pressure: bool

    @classmethod
    def of(cls, rows: Sequence[Formation], shift: float = 0.0) -> "_Curve":
        tvd = np.array([one_value(row.tvd) for row in rows])
        if rows[0].emw is not None:
            return cls(tvd, np.array([one_value(or_default(row.emw, np.nan)) for row in rows]) + shift, False)
        tvd = np.maximum(tvd, _BESIDE)
        pressure = np.array([one_value(or_default(row.pressure, np.nan)) for row in rows])
        return cls(tvd, pressure / (G * tvd) + shift, True)

    def at(self, tvd: Array) -> Array:
        if not self.in_pressure:
            return np.asarray(np.interp(tvd, self.tvd, self.density))
        tvd = np.clip(tvd, self.tvd[0], self.tvd[-1])
        return np.asarray(np.interp(tvd, self.tvd, self.density * self.tvd) / tvd)

    def worsens(self, tvd: Array, sign: int) -> bool:
        """Whether it is clearly more dangerous at one of these depths than at the first."""
        danger = sign * self.at(tvd)
        return bool(danger.max() > danger[0] + _NEW_ROCK)

    def extended_to(self, tvd: float) -> "_Curve":
        if tvd <= self.tvd[-1]:
            return self
        return self._replace(tvd=np.append(self.tvd, tvd), density=np.append(self.density, self.density[-1]))

    def with_worse(self, other: "_Curve", top: float, bottom: float, sign: int) -> "_Curve | None":
        """This curve, with the other's values from `top` to `bottom` where they are worse. None if they never are.

        `sign` is 1 if a high value is the danger. Above the start of this curve, the other one serves alone.
        """
        corners = np.concatenate([self.tvd, other.tvd])
        depths = np.concatenate([corners - _BESIDE, corners + _BESIDE, [top, bottom]])
        if self.in_pressure or other.in_pressure:
            depths = np.append(depths, np.arange(top, bottom, _SPACING))
        depths = sorted_distinct(depths[(depths >= top) & (depths <= bottom)])
        own, others = self.at(depths), other.at(depths)
        takes_other = (sign * others > sign * own + 1e-9) | (depths < self.tvd[0] - 1)
        if not takes_other.any():
            return None
        below = np.append(bottom + _BESIDE, self.tvd[self.tvd > bottom + _BESIDE])
        own_below = np.append(self.at(below[:1]), self.density[self.tvd > bottom + _BESIDE])
        above = self.tvd < top
        return self._replace(
            tvd=np.concatenate([self.tvd[above], depths, below]),
            density=np.concatenate([self.density[above], np.where(takes_other, others, own), own_below]),
        )


def _with_curve(well: Well, key: str, curve: _Curve, earlier: Well) -> Well:
    """Each point of the joined curve comes from both that were written, and is placed at the earlier one."""
    origin = earlier.worked_out(None, key, "curve_shift")
    inputs = [*origin.inputs, *well.worked_out(None, key).inputs]
    rows = Rows[Formation]()
    rows.findings = getattr(getattr(well, key), "findings", None)
    for tvd, density in zip(curve.tvd.tolist(), curve.density.tolist(), strict=True):
        value = {"pressure": density * G * tvd} if curve.in_pressure else {"emw": density}
        ready = {name: Ready(number, origin.where, inputs) for name, number in {"tvd": tvd, **value}.items()}
        rows.append(Formation.derived(origin.where, **ready))
    return well.having(**{key: Ready(rows, origin.where, inputs)})
