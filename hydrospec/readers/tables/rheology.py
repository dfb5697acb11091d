"""Viscometer readings and laboratory flow curves."""

import re
from typing import NamedTuple

from hydrospec import units
from hydrospec.errors import ScenarioError
from hydrospec.readers.guessing.headings import as_stated
from hydrospec.readers.guessing.labels import brackets
from hydrospec.readers.guessing.roles import is_new_header, is_total
from hydrospec.readers.guessing.search import NoHeader
from hydrospec.readers.layout import Form, FoundColumn, TableLayout, WantedColumn
from hydrospec.readers.options import TableSource
from hydrospec.readers.records import Correction, FileTable, Row, pick, row_option
from hydrospec.readers.structure.cells import NULL, compact, filled, is_figure, is_null, is_number
from hydrospec.readers.structure.lines import FileLine
from hydrospec.readers.tables.account import finish
from hydrospec.readers.tables.opening import find_table
from hydrospec.readers.tables.rows import read_rows
from hydrospec.readers.vocabulary import columns, release_1

_WEIGHT_OR_GEL = re.compile(r"(?<![a-z])(?:mw|mud ?(?:weight|wt)|weight|density|gels?)(?![a-z])", re.IGNORECASE)
_OFF_SCALE = re.compile(r"> ?\d+|\d+ ?\+")


def _column_of_speed(heading: str) -> WantedColumn | None:
    match = re.fullmatch(columns.SPEED_HEADING, brackets(heading)[0].lower())
    if not match:
        return None
    return WantedColumn(f"r{float(match[1]):g}", "", ("number",))


_SPEED_TO_A_ROW = Form(
    "a table of viscometer readings",
    columns.READINGS,
    required=("rpm", "reading"),
    gaps="marked",
    asides=columns.OTHER_MUD_CHECKS,
    advice="if each column is one speed, name them under `columns` as r600, r300 and so on",
    release_1_aliases=release_1.READINGS,
)
_RUN_TO_A_ROW = Form("a row of viscometer readings", (), required=("r600", "r300"), other=_column_of_speed)
_SLURRY_TO_A_ROW = _RUN_TO_A_ROW._replace(required=("r300", "r200", "r100"), is_fallback=True)
"""A cement laboratory does not run the viscometer at 600 rpm."""
_FLOW_CURVE = Form(
    "a flow curve",
    columns.FLOW_CURVE,
    required=("shear_rate", "stress"),
    gaps="marked",
    release_1_aliases=release_1.FLOW_CURVE,
)


def read_readings(source: TableSource) -> FileTable:
    """Pairs of rpm (not in SI) and dial reading, from a speed to a row, or from one row of R600, R300 and so on."""
    layout = _find_pairs(source, _SPEED_TO_A_ROW, _RUN_TO_A_ROW, _SLURRY_TO_A_ROW)
    if layout.form is not _SPEED_TO_A_ROW:
        return _read_one_run(layout)
    speed = layout.fields["rpm"]
    if not speed.unit:
        layout.fields["rpm"] = speed._replace(unit=units.unit("rpm", None), unit_source="custom")
    layout.body = [part for line in layout.body for part in _one_line_a_speed(layout, line)]
    _leave_out_off_scale(layout)
    rows = read_rows(layout)
    for row in rows:
        row.values["rpm"] = round(units.from_si(row.number("rpm"), "rpm", "si"), 9)
    return finish(layout, rows)


def _one_line_a_speed(layout: TableLayout, line: FileLine) -> list[FileLine]:
    """A line such as `600/300,68/43` as one for each speed. Any other stays as it is."""
    speed, reading = layout.fields["rpm"], layout.fields["reading"]
    speeds, readings = speed.cell(line).split("/"), reading.cell(line).split("/")
    if len(speeds) < 2 or len(speeds) != len(readings) or not all(map(is_number, speeds)):
        return [line]
    lines = []
    for own_speed, own_reading in zip(speeds, readings, strict=True):
        lines.append(line.with_cell(speed.place, own_speed).with_cell(reading.place, own_reading))
    return lines


def _read_one_run(layout: TableLayout) -> FileTable:
    for field in layout.fields.values():
        fault = as_stated(field.heading, field.column._replace(filler=f"{columns.DIAL}|rpm")).label.fault
        if fault and field.name not in layout.source.columns:
            setting = layout.source.setting(columns={other.name: other.number for other in layout.fields.values()})
            remedy = f"if these are dial degrees, set {setting}; for stresses, use `flow_curve`"
            raise layout.refusal(f"column '{field.heading}': {fault.message}", remedy)
    _keep_one_run(layout)
    _leave_out_off_scale(layout)
    layout.form = layout.form._replace(required=("r300",))
    run = read_rows(layout)[0]
    if "r600" in layout.fields and not any(layout.fields["r600"].cell(line).strip() for line in layout.body):
        layout.notes.append(f"the run on line {run.where.line} has no reading at 600 rpm")
    _note_weight_and_gel(layout)
    speeds = {float(name.removeprefix("r")): reading for name, reading in run.values.items()}
    return finish(
        layout, [Row(run.where, {"rpm": rpm, "reading": speeds[rpm]}) for rpm in sorted(speeds, reverse=True)]
    )


def _note_weight_and_gel(layout: TableLayout) -> None:
    """A mud report has these beside its readings, and they may not be those that the scenario gives the mud."""
    found = []
    for line in layout.body[:1]:
        for place, heading in enumerate(layout.headings):
            if _WEIGHT_OR_GEL.search(heading) and is_figure(line.cell(place)):
                found.append(f"'{heading[:40]}' of {line.cell(place).strip()[:20]}")
    if found:
        layout.notes.append(f"{', '.join(found)} was not read; the mud has the `density` and `gel` that it is given")


def _keep_one_run(layout: TableLayout) -> None:
    """Leave the layout with the run that `row` names. With no `row`, a file's one run that reaches 600 rpm serves."""
    source = layout.source
    fastest = [layout.fields[name] for name in ("r600", "r300") if name in layout.fields]
    runs = [line for line in layout.body if _is_run(layout, line, fastest)]
    if not runs or (len(runs) == 1 and not source.row):
        return

    speeds = {field.place for field in layout.fields.values()}
    labels = [filled([cell for place, cell in enumerate(run.cells) if place not in speeds]) for run in runs]
    complete = [index for index, run in enumerate(runs) if is_figure(fastest[0].cell(run))]
    index = complete[0] if len(complete) == 1 and not source.row else pick(labels, "runs", source)
    if source.row == str(index + 1) and complete[: index + 1] != list(range(index + 1)):
        layout.corrections.add(Correction.RUN_NUMBER)
    layout.pins["row"] = row_option(labels, index)
    layout.notes.append(f"the run on line {runs[index].number} was read, of {len(runs)}")
    layout.leave_out([line for line in layout.body if line is not runs[index]], "not the run that was chosen")


def _is_run(layout: TableLayout, line: FileLine, fastest: list[FoundColumn]) -> bool:
    """Whether a line has a reading at the highest speed, or else lacks only that one."""
    if line.is_comment or is_total(line) or layout.repeats_header(line):
        return False
    highest = fastest[0].cell(line).strip()
    if is_figure(highest):
        return True
    return (is_null(highest) or _OFF_SCALE.fullmatch(highest) is not None) and is_figure(fastest[-1].cell(line))


def _leave_out_off_scale(layout: TableLayout) -> None:
    """Put a null for each reading that is past the end of the dial, such as `>300`."""
    for index, line in enumerate(layout.body):
        for field in layout.fields.values():
            cell = field.cell(line).strip()
            if field.name != "rpm" and _OFF_SCALE.fullmatch(cell):
                layout.body[index] = layout.body[index].with_cell(field.place, NULL)
                layout.notes.append(f"'{cell}' under '{field.heading}' on line {line.number} is off the dial's scale")


class _TitledCurve(NamedTuple):
    label: list[str]
    lines: list[FileLine]


def read_flow_curve(source: TableSource) -> FileTable:
    """Pairs of shear_rate and stress. Without a header they are the two columns, and titles part several curves."""
    layout = _find_pairs(source, _FLOW_CURVE)
    curves = _titled_curves(layout)
    if len(curves) > 1 or (curves and source.row):
        labels = [curve.label for curve in curves]
        index = pick(labels, "curves", source)
        layout.pins["row"] = row_option(labels, index)
        layout.notes.append(f"the curve '{' '.join(labels[index])[:60]}' was read")
        own = {line.number for line in curves[index].lines}
        layout.leave_out(
            [line for line in (*layout.titles, *layout.body) if line.number not in own], "not of that curve"
        )
        layout.titles = []
    return finish(layout, read_rows(layout))


def _titled_curves(layout: TableLayout) -> list[_TitledCurve]:
    first_label = filled(layout.splitter.cells(layout.titles[-1])) if layout.titles else []
    curves = [_TitledCurve(first_label, [])]
    previous = layout.first_row.number
    for line in layout.body:
        if _is_title_of_curve(layout, line, follows_a_gap=line.number > previous + 1):
            curves.append(_TitledCurve(filled(line.cells), []))
        else:
            curves[-1].lines.append(line)
        previous = line.number
    return [curve for curve in curves if curve.lines]


def _is_title_of_curve(layout: TableLayout, line: FileLine, follows_a_gap: bool) -> bool:
    """Whether a line has words in place of a stress. With a figure for a rate, it is a slip unless it follows a gap."""
    rate, stress = (layout.fields[name].cell(line) for name in _FLOW_CURVE.required)
    if line.is_kept or is_figure(stress) or not re.search(r"[^\W\d]", line.text) or line.is_comment:
        return False
    if is_figure(rate) and not follows_a_gap:
        return False
    return not (is_total(line) or layout.repeats_header(line) or is_new_header(layout, line))


def _find_pairs(source: TableSource, form: Form, *others: Form) -> TableLayout:
    """The table by its header, or else two columns that stand under no headings, or whose rows name their speeds."""
    try:
        return find_table(source, form, *others)
    except NoHeader as error:
        no_header = error
    if source.columns:
        raise no_header
    numbered = {name: str(number) for number, name in enumerate(form.required, 1)}
    try:
        layout = find_table(source._replace(columns=numbered), form)
    except ScenarioError:
        raise no_header from None
    if not _is_bare_pair(layout):
        raise no_header
    if source.header is None:
        setting = source.setting(columns=numbered)
        layout.notes.append(
            f"there is no header, so the columns were taken as {' and '.join(form.required)}; "
            f"if that is right, set {setting}"
        )
    return layout


def _is_bare_pair(layout: TableLayout) -> bool:
    """Whether the first row has just two values, and no headings deny what they are. A speed may be `R600`."""
    speed_names = layout.form.columns[0].words
    cells = layout.first_row.cells
    if sum(is_figure(cell) or compact(cell) in speed_names for cell in cells) != 2:
        return False
    if compact(cells[0]) in speed_names:
        return True
    lines = sorted([*layout.titles, *layout.header], key=lambda line: line.number)
    above = filled(layout.splitter.cells(lines[-1])) if lines else []
    has_units = any(field.unit for field in layout.fields.values())
    return not has_units and (len(above) != 2 or any(map(is_figure, above)))
