"""The rows of a table file as a tree, once each column is known to hold values that a well can have."""

import numpy as np

from hydrospec import units
from hydrospec.errors import Problem, ScenarioError, Where
from hydrospec.physics.caliper import WINDOWS, caliper_bands
from hydrospec.readers.options import TableSource
from hydrospec.readers.records import FileTable, Row
from hydrospec.scenario.inputs.case import Measured
from hydrospec.scenario.inputs.equipment import Bit, Component
from hydrospec.scenario.inputs.fields import Findings
from hydrospec.scenario.inputs.measure import Measure
from hydrospec.scenario.inputs.mud import Mud
from hydrospec.scenario.inputs.operation import Operation
from hydrospec.scenario.inputs.rows import CaliperPoint, FlowPoint, Formation, Station
from hydrospec.scenario.inputs.spec import Spec
from hydrospec.scenario.text.nodes import Map, Node, Origin, Scalar, Seq, TableMap, TableSeq

_MODEL_OF_ROW: dict[str, type[Spec]] = {
    "survey": Station,
    "pore_pressure": Formation,
    "collapse_pressure": Formation,
    "fracture_pressure": Formation,
    "caliper": CaliperPoint,
    "string": Component,
    "flow_curve": FlowPoint,
}
_MODEL_OF_CASE_COLUMN: dict[str, type[Spec]] = {"measured": Measured, "mud": Mud, "operation": Operation, "bit": Bit}
"""The models that a column of cases may belong to, by their paths. Any other column is a path itself."""
_ENDS_OF_FLOW_RANGE = {"min_flow_rate": "min", "max_flow_rate": "max"}
_MOST_CALIPER_POINTS = 4 * WINDOWS
"""A longer log is kept as the top and the bottom of each of its bands, which is all that is used of it."""


def tree_of(kind: str, table: FileTable, source: TableSource, where: Where, findings: Findings) -> Node:
    """The tree of a table of some kind, such as `survey`. `where` is its entry in the scenario."""
    origin = Origin(source.path.parent, source.system)
    rows = table.rows
    if kind == "readings":
        readings = TableMap(where)
        for row in rows:
            reading = Scalar(str(row.values["reading"]), row.where, origin)
            readings.add(f"{row.values['rpm']:g}", reading, row.where, findings.problems)
        return readings

    measures = _measures(kind, rows)
    slips = [_slip_of_units(rows, name, measure, source, findings.system) for name, measure in measures.items()]
    if any(slips):
        raise ScenarioError(*filter(None, slips))
    if kind == "caliper" and len(rows) > _MOST_CALIPER_POINTS:
        rows = _ends_of_bands(rows)

    items = [_mapping(row, measures, origin) for row in rows]
    if kind == "cases":
        return Seq(where, map(_case, items))
    if kind == "string":
        items = list(map(_with_flow_range, items))
    if not table.columns_read:  # A WITSML trajectory has no columns, and no options to settle a question with.
        return Seq(where, items)
    return TableSeq(where, items)


def _measures(kind: str, rows: list[Row]) -> dict[str, Measure]:
    """The field of the scenario that each column of numbers fills."""
    models = [_MODEL_OF_ROW[kind]] if kind in _MODEL_OF_ROW else list(_MODEL_OF_CASE_COLUMN.values())
    measures = {}
    for name in dict.fromkeys(name for row in rows for name in row.values):
        field = next((model.reader(name) for model in models if name in model.KEYS), None)
        if name in _ENDS_OF_FLOW_RANGE:
            field = Operation.reader("flow_rate")
        if isinstance(field, Measure):
            measures[name] = field
    return measures


def _slip_of_units(
    rows: list[Row], name: str, measure: Measure, source: TableSource, system: units.System
) -> Problem | None:
    """The first value of a column that no real well has, in the unit that the column was read in."""
    for row in rows:
        value = row.values.get(name, "")
        if isinstance(value, str) or (measure.allows(value) and measure.plausible(value)):
            continue
        unit = row.units.get(name) or units.unit(measure.kind, system)
        number = f"{unit.from_si(value):.6g}"
        remedy = "correct the value"
        if not measure.allows(value):
            remedy += f", which must be {measure.demand(system, over=value > 0)}"
        remedy += f"; if the line is no part of the table, set {source.setting(skip=[row.where.line])}"

        other = _unit_that_fits(rows, name, measure, unit)
        if other:
            setting = source.setting(units={name: other}, override=True)
            remedy = f"did you mean {number} {other}? If the column is in {other}, set {setting}. If not, {remedy}"
        return Problem(f"{name}: {number} {unit.name} is out of range", remedy, row.where)
    return None


def _unit_that_fits(rows: list[Row], name: str, measure: Measure, read_in: units.Unit) -> str | None:
    """A usual unit in which every figure of a column is plausible."""
    values = [value for row in rows if isinstance(value := row.values.get(name), float)]
    figures = read_in.from_si(np.array(values))
    for spelling in measure.usual_units:
        in_si = units.find_unit(spelling, measure.kind).to_si(figures)
        if np.all(measure.allows(in_si) & measure.plausible(in_si)):
            return spelling
    return None


def _ends_of_bands(rows: list[Row]) -> list[Row]:
    """Two points for each band of a long caliper log, at the lines nearest to them."""
    md = np.array([row.number("md") for row in rows])
    falls = np.flatnonzero(np.diff(md) < 0)
    if falls.size:
        return rows[falls[0] : falls[0] + 2]  # Validation refuses these two, by their lines.
    if md[0] == md[-1]:
        return rows[:1]
    bands = caliper_bands(md, np.array([row.number("diameter") for row in rows]))
    points = []
    for index, diameter in enumerate(bands.diameters.tolist()):
        for edge in bands.edges[index : index + 2].tolist():
            nearest = rows[min(int(np.searchsorted(md, edge)), len(rows) - 1)]
            points.append(nearest._replace(values={"md": edge, "diameter": diameter}))
    return points


def _mapping(row: Row, measures: dict[str, Measure], origin: Origin) -> Map:
    mapping = Map(row.where)
    for name, value in row.values.items():
        text = value if isinstance(value, str) else _with_unit(value, measures[name].kind)
        mapping.put(name, Scalar(text, row.where, origin))
    return mapping


def _with_unit(value: float, kind: str) -> str:
    """An SI value as text that reads back as exactly the same number."""
    unit = units.find_unit("rad", kind) if kind == "angle" else units.unit(kind, "si")
    return f"{unit.from_si(value)!r} {unit.name}"


def _with_flow_range(part: Map) -> Map:
    """A sheet has a column for each end of a tool's range, where a scenario has one mapping."""
    flow_range = Map(part.where)
    for column, side in _ENDS_OF_FLOW_RANGE.items():
        if column in part:
            flow_range.put(side, part.pop(column))
    if flow_range:
        part.put("flow_range", flow_range)
    return part


def _case(row: Map) -> Map:
    """A row of a table of cases, as a name and the paths that it sets."""
    case = Map(row.where)
    paths = Map(row.where)
    for column, value in row.items():
        if column == "name":
            case.put(column, value)
        else:
            paths.put(_path_of(column), value)
    case.put("set", paths)
    return case


def _path_of(column: str) -> str:
    for path, model in _MODEL_OF_CASE_COLUMN.items():
        if column in model.KEYS:
            return f"{path}.{column}"
    return column
