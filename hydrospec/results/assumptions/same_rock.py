"""What a programme says elsewhere of the rock that a section drills and cements.

A leak-off applies only once its shoe is drilled out, and a section's own curve only to its own hole. Yet each may show
that the rock of another section is weaker, or more highly pressured, than that section takes it to be.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from hydrospec._common.arrays import Array, sorted_distinct
from hydrospec.activities.limits import Limit
from hydrospec.results.assumptions.alternatives import Alternative
from hydrospec.results.assumptions.catalogue import Assumption
from hydrospec.results.assumptions.situations import SAME_DENSITY
from hydrospec.results.limit_table import LimitTable
from hydrospec.scenario.defaults import fails_new_checks
from hydrospec.scenario.inputs.case import Case
from hydrospec.scenario.inputs.groups import Rows
from hydrospec.scenario.inputs.rows import Formation
from hydrospec.scenario.inputs.well import CURVES, Well
from hydrospec.scenario.operations import with_inherited_keys
from hydrospec.scenario.plan import Plan
from hydrospec.scenario.scheme import WellSection
from hydrospec.scenario.sites import with_site_tables
from hydrospec.scenario.trajectory import tvd_at
from hydrospec.solver.window import FormationCurve

_BESIDE = 0.01
"""In m. A curve is read this far to either side of each row, since it may step there."""
_STEP_AT_SHOE = 1.0
"""In m. Casing is often set just above a change of pressure, so no other section's curve is read this near a shoe."""
_DEPTHS_COMPARED = 50


class _Rock(NamedTuple):
    """One curve of a case: its key, and its equivalent densities at some depths of the open hole, with no shift."""

    key: str
    tvd: Array
    densities: Array

    @property
    def sign(self) -> int:
        """It is 1 where a high value is the danger, and otherwise -1."""
        return -1 if self.key == "fracture_pressure" else 1

    def read_from(self, well: Well) -> Array:
        curve = FormationCurve.of(getattr(well, self.key), self.sign)
        assert curve is not None
        return curve.density(self.tvd)

    def bounded_by(self, densities: Array) -> "_Rock":
        """The more dangerous of the two at each depth. A depth at which the other is NaN keeps its own."""
        return self._replace(densities=self.sign * np.fmax(self.sign * self.densities, self.sign * densities))

    def is_guarded_by(self, limit: Limit) -> bool:
        return (limit.quantity, limit.side) == (self.key.replace("_pressure", "_margin"), "min")

    def put_in(self, case: Case) -> Case:
        points = zip(self.tvd.tolist(), self.densities.tolist(), strict=True)
        rows = Rows(Formation.assembled({"tvd": tvd, "emw": emw}) for tvd, emw in points)
        return case.replace(well=case.well.replace(**{self.key: rows}))


def assumed_of_same_rock(plan: Plan, table: LimitTable) -> list[Assumption]:
    section = plan.section
    if section is None or section.hole is None or not fails_new_checks(plan.case):
        return []
    found = list(_of_leak_off(section, plan.case.well, table))
    others = [other for other in plan.inputs.programme if other.hole and other is not section.written]
    for key in CURVES:
        wells = [with_inherited_keys(plan.inputs, other).well for other in others if key in other.well.written]
        if wells and getattr(plan.case.well, key):
            found += _of_other_curves(key, plan.case.well, list(map(with_site_tables, wells)), table)
    return found


def _of_leak_off(section: WellSection, well: Well, table: LimitTable) -> Iterator[Assumption]:
    if section.casing is None or section.casing.leak_off is None or not well.fracture_pressure:
        return
    shoe = tvd_at(well, np.atleast_1d(section.shoe))
    own = _rock_of(well, "fracture_pressure", shoe)
    # The curve is shifted once it has been read, and a leak-off is not.
    leak_off = section.casing.leak_off - well.curve_shift.fracture
    tested = own.bounded_by(np.where(np.abs(own.tvd - shoe) < 2 * _BESIDE, leak_off, np.nan))
    phrase = "rock above the shoe that is stronger than the leak-off below it"
    yield from _assumption(phrase, "with that leak-off at the shoe", own, tested, table)


def _of_other_curves(key: str, well: Well, others: Sequence[Well], table: LimitTable) -> Iterator[Assumption]:
    depths = [_depths_of_rows(other, key) for other in others]
    along = _along_open_hole(well)
    top, bottom = along.min() + _STEP_AT_SHOE, along.max() - _STEP_AT_SHOE
    own = _rock_of(well, key, np.concatenate([*depths, [top, bottom]]))
    stricter = own
    for other, rows in zip(others, depths, strict=True):
        if rows.size:
            is_given = (own.tvd >= max(rows.min(), top)) & (own.tvd <= min(rows.max(), bottom))
            stricter = stricter.bounded_by(np.where(is_given, own.read_from(other), np.nan))
    phrase = f"a section's {key.replace('_', ' ')}, where another section's is stricter for the same rock"
    yield from _assumption(phrase, "with the stricter of the two", own, stricter, table)


def _depths_of_rows(well: Well, key: str) -> Array:
    return np.array([row.tvd for row in getattr(well, key)])


def _along_open_hole(well: Well) -> Array:
    """Vertical depths, since the ends of a deviated hole need not be its extremes."""
    open_hole = [wall for wall in well.walls if wall.interval.type == "open-hole"]
    return tvd_at(well, np.linspace(open_hole[0].top, open_hole[-1].bottom, _DEPTHS_COMPARED))


def _rock_of(well: Well, key: str, other_corners: Array) -> _Rock:
    """The curve all along the open hole, with two points on each side of a corner."""
    along = _along_open_hole(well)
    corners = np.concatenate([other_corners, _depths_of_rows(well, key)])
    corners = corners[(corners >= along.min() - _BESIDE) & (corners <= along.max() + _BESIDE)]
    tvd = sorted_distinct(along, *(corners + steps * _BESIDE for steps in (-3, -1, 1, 3)))
    rock = _Rock(key, tvd, tvd)
    return rock._replace(densities=rock.read_from(well))


def _assumption(phrase: str, otherwise: str, own: _Rock, stricter: _Rock, table: LimitTable) -> Iterator[Assumption]:
    """Nothing, if the two curves agree. The case is solved again only if its margin is less than they differ by."""
    difference = np.abs(stricter.densities - own.densities).max()
    margins = [worst.margin for worst in table.worst if own.is_guarded_by(worst.limit)]
    if difference <= SAME_DENSITY or not margins:
        return
    alternative = None
    if min(margins) < difference:
        given = stricter.tvd.tobytes() + stricter.densities.tobytes()
        alternative = Alternative(otherwise, stricter.put_in, stands_alone=True, from_outside=given)
    yield Assumption((), phrase, own.is_guarded_by, (), alternative)
