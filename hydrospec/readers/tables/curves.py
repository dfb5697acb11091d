"""Pore, collapse and fracture pressure, as points of vertical depth and mud weight or pressure from the rig floor."""

import math
from collections.abc import Sequence
from itertools import pairwise
from statistics import median
from typing import NamedTuple

import numpy as np

from hydrospec.errors import ScenarioError, refusal
from hydrospec.physics.constants import G
from hydrospec.readers.guessing.remarks import remarks_of
from hydrospec.readers.layout import FoundColumn, TableLayout
from hydrospec.readers.options import EVERY_COLUMN, TableSource
from hydrospec.readers.records import FileTable, Row, name_lines
from hydrospec.readers.site import NO_SITE, Site, SiteNeeded
from hydrospec.readers.structure.lines import FileLine
from hydrospec.readers.tables import depths, doubts
from hydrospec.readers.tables.account import finish
from hydrospec.readers.tables.curve_columns import Which, collapse_heading, find_curve
from hydrospec.readers.tables.datums import Datum, convert_from, datum_of
from hydrospec.readers.tables.depths import Depth
from hydrospec.readers.tables.rivals import choice_needed
from hydrospec.readers.tables.rows import read_rows
from hydrospec.readers.vocabulary.columns import ZONE_BASE
from hydrospec.readers.vocabulary.qualifiers import FLOOR, MUDLINE

_LIGHTEST = 500.0
_HEAVIEST = 3200.0
"""In kg/m3: the mud weights between which most of a real curve lies."""
_AIR_GAP = 150.0
"""In metres: the greatest depth at which the air under a rig floor can halve a mud weight."""
_ROUNDING = 0.01
"""The share by which two columns of one curve may differ, since mud weights are written to two or three figures."""
_STEP = 1.05
"""The greatest ratio of depths between the points of a converted curve. It keeps within 0.1 % of the file's."""
_MOST_COLUMNS = 6


class _Curve(NamedTuple):
    """A curve, and the column that its values came from."""

    value: FoundColumn
    table: FileTable


def read_pressure_curve(source: TableSource, which: Which, site: Site = NO_SITE) -> FileTable:
    """Points of tvd, and emw or pressure. Raises `SiteNeeded` if `site` lacks what it takes to convert them."""
    layout = find_curve(source, which)
    depth_name, value_name = layout.form.required
    values = [layout.fields[value_name], *layout.rivals(value_name)][:_MOST_COLUMNS]
    remarks = remarks_of(layout)
    needs = []
    for depth in depths.depth_columns(layout, depth_name, remarks):
        curves = []
        for value in values:
            try:
                curves.append(_Curve(value, _curve_of_plausible_kind(layout, depth, value, site, remarks)))
            except SiteNeeded as error:
                needs.append(error)
        if curves:
            return _fullest_if_agreed(layout, curves)._replace(collapse_heading=collapse_heading(layout))
    raise needs[0]


def _curve_of_plausible_kind(
    layout: TableLayout, depth: Depth, value: FoundColumn, site: Site, remarks: Sequence[FileLine]
) -> FileTable:
    """The unit tells a mud weight from a pressure. Without one, only one of the two may be plausible."""
    if value.unit:
        return _read_curve(layout, depth, value, site, remarks)
    plausible = []
    errors = []
    for kind in value.column.kinds:
        try:
            table = _read_curve(layout, depth, value._replace(kind=kind), site, remarks)
        except SiteNeeded:
            raise
        except ScenarioError as error:
            errors.append(error)
            continue
        weights = [_mud_weight(row) for row in table.rows if row.number("tvd") > 0]
        if weights and _LIGHTEST < median(weights) < _HEAVIEST:
            plausible.append(table)
    if len(plausible) == 1:
        return plausible[0]
    if len(errors) == len(value.column.kinds):
        raise errors[0]
    choices = [layout.source.setting(units={value.name: unit}) for unit in ("ppg", "sg", "psi/ft", "psi", "bar")]
    raise layout.refusal(
        f"'{value.heading}' has no unit, and its values do not show whether it is a mud weight or a pressure",
        f"state the unit that it is written in, as in {' or '.join(choices)}",
    )


def _read_curve(
    whole: TableLayout, depth: Depth, value: FoundColumn, site: Site, remarks: Sequence[FileLine]
) -> FileTable:
    """The curve of one depth column and one column of values, whose kind is settled."""
    depth_name = depth.field.name
    key = "emw" if value.kind == "density" else "pressure"
    layout = whole.copy()
    layout.fields = {depth_name: depth.field, value.name: value}
    if ZONE_BASE.name in whole.fields:
        layout.fields[ZONE_BASE.name] = whole.fields[ZONE_BASE.name]
    layout.candidates = {depth_name: [depth.field, *depth.twins]}

    rows = _without_zeros(layout, read_rows(layout), depth_name, value)
    rows = depths.with_bases(depths.rows_downward(layout, rows, depth, site), depth_name)
    tvds = depths.vertical_depths(layout, rows, depth, site, remarks)
    names = {depth_name: "tvd", value.name: key}
    units = {names[name]: unit for name, unit in rows[0].units.items() if name in names}
    points = [
        Row(row.where, {"tvd": tvd, key: row.values[value.name]}, units) for row, tvd in zip(rows, tvds, strict=True)
    ]
    if depth.axis == "md":
        depths.check_path(whole, depth_name, rows, tvds)
        points = _single_valued(layout, points, [row.number(depth_name) for row in rows], key)

    meanings = {depth_name: str(depth)}
    if key == "emw":
        reference = datum_of(layout, value, "emw", remarks)
        if not reference.source and depth.file_datum != FLOOR:
            reference = Datum(depth.file_datum, "its depths")
        points = _from_rig_floor(layout, points, value, reference, site)
        meanings[value.name] = f"mud weight {reference}"
    return finish(layout, points, meanings, names={depth_name: depth.axis, value.name: key})


def _mud_weight(point: Row) -> float:
    if "emw" in point.values:
        return point.number("emw")
    return point.number("pressure") / (G * point.number("tvd"))


def _without_zeros(layout: TableLayout, rows: list[Row], depth: str, value: FoundColumn) -> list[Row]:
    """The rows without any mud weight of zero below the air gap, which stands for no test. A pressure is questioned."""
    stated = layout.source.missing
    zeros = {row.where.line for row in rows if row.number(value.name) == 0 and abs(row.number(depth)) >= _AIR_GAP}
    if not zeros or len(zeros) == len(rows) or value.name in stated or EVERY_COLUMN in stated:
        return rows
    lines = [line for line in layout.body if line.number in zeros]
    if value.kind == "pressure":
        doubts.question_missing(layout, value, lines)
        return rows
    doubts.note_missing(layout, value, lines)
    layout.left_out.setdefault("without a value", []).extend(lines)
    return [row for row in rows if row.where.line not in zeros]


def _skip(layout: TableLayout, points: list[Row], reason: str) -> None:
    numbers = {point.where.line for point in points}
    layout.notes.append(f"skipped {name_lines([point.where for point in points])}, {reason}")
    layout.left_out[reason] = [line for line in layout.body if line.number in numbers]


def _single_valued(layout: TableLayout, points: list[Row], mds: list[float], key: str) -> list[Row]:
    """Where the well runs level or climbs, its points must agree with those that it has passed at the same TVD."""
    kept = [points[0]]
    repeated = []
    for index, point in enumerate(points[1:], 1):
        is_deeper = point.number("tvd") > kept[-1].number("tvd") + 0.01
        is_step = mds[index] == mds[index - 1] and kept[-1] is points[index - 1]
        if is_deeper or is_step:
            kept.append(point)
        else:
            repeated.append(point)
    if not repeated:
        return kept

    tvds = [point.number("tvd") for point in kept]
    values = [point.number(key) for point in kept]
    expected = np.interp([point.number("tvd") for point in repeated], tvds, values)
    for point, value in zip(repeated, expected, strict=True):
        if not math.isclose(point.number(key), value, rel_tol=_ROUNDING / 2):
            message = "the well is no deeper here than before, but the curve has another value"
            remedy = "a curve has one value at each TVD: give it by TVD, with the worse value where two meet"
            raise refusal(message, remedy, point.where)
    _skip(layout, repeated, "where the well is no deeper than before")
    return kept


def _from_rig_floor(
    layout: TableLayout, points: list[Row], value: FoundColumn, reference: Datum, site: Site
) -> list[Row]:
    """The points as mud weights from the rig floor. Those start at nothing, and are still low through the air gap."""
    datum_depth = convert_from(layout, value, reference, site)
    if reference.name != FLOOR:
        sea_head = 0.0
        if reference.name == MUDLINE:
            sea_head = site.seawater_density * (site.water_depth or 0.0)
        points = [_converted(point, datum_depth, sea_head) for point in _with_points_between(points)]

    weights = [point.number("emw") for point in points]
    start = next((index for index, weight in enumerate(weights) if weight > _LIGHTEST), 0)
    if not start or median(weights) > _HEAVIEST:
        return points
    if reference.name == FLOOR:
        if points[start - 1].number("tvd") >= _AIR_GAP:
            return points
        _skip(layout, points[:start], "in or just below the air gap")
    return points[start:]


def _with_points_between(points: list[Row]) -> list[Row]:
    """More points on the same straight lines. A straight line from one datum is a curve from another."""
    dense = []
    for upper, lower in pairwise(points):
        dense.append(upper)
        top, bottom = upper.number("tvd"), lower.number("tvd")
        if not 0 < top < bottom < math.inf:
            continue
        rise = lower.number("emw") - upper.number("emw")
        count = min(math.ceil(math.log(bottom / top, _STEP)), 200)
        for step in range(1, count):
            tvd = top * (bottom / top) ** (step / count)
            emw = upper.number("emw") + rise * (tvd - top) / (bottom - top)
            dense.append(upper._replace(values={"tvd": tvd, "emw": emw}))
    return [*dense, points[-1]]


def _converted(point: Row, datum_depth: float, sea_head: float) -> Row:
    """A point from the rig floor. `sea_head` is the pressure at the datum, over g."""
    tvd = point.number("tvd")
    emw = 0.0
    if tvd > 0:
        emw = (sea_head + point.number("emw") * (tvd - datum_depth)) / tvd
    return point._replace(values={"tvd": tvd, "emw": emw})


def _fullest_if_agreed(layout: TableLayout, curves: list[_Curve]) -> FileTable:
    """The fullest of several columns of one curve, such as one in psi and one in ppg, if they agree."""
    fullest = max(curves, key=lambda curve: len(_lines_of(curve)))
    own = {(point.where.line, point.number("tvd")): point for point in fullest.table.rows}
    for rival in curves:
        if rival is fullest:
            continue
        for point in rival.table.rows:
            same = own.get((point.where.line, point.number("tvd")))
            if not same or not point.number("tvd"):
                continue
            if not math.isclose(_mud_weight(same), _mud_weight(point), rel_tol=_ROUNDING):
                raise choice_needed(layout, fullest.value, rival.value, point.where)
        if not _lines_of(rival) & _lines_of(fullest):
            raise choice_needed(layout, fullest.value, rival.value, rival.table.rows[0].where)
    return fullest.table


def _lines_of(curve: _Curve) -> set[int]:
    return {point.where.line for point in curve.table.rows}
