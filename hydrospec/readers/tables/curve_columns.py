"""Finding one curve in a table that may hold several: side by side, in turns, or with no name at all."""

import re
from typing import Literal

from hydrospec.errors import ScenarioError
from hydrospec.readers.guessing import qualifiers, remarks
from hydrospec.readers.guessing.advice import list_columns
from hydrospec.readers.guessing.headings import as_stated
from hydrospec.readers.guessing.labels import brackets
from hydrospec.readers.layout import Form, FoundColumn, TableLayout, WantedColumn
from hydrospec.readers.options import TableSource
from hydrospec.readers.records import ALL_ROWS, Correction
from hydrospec.readers.structure.cells import is_figure, is_number
from hydrospec.readers.structure.lines import FileLine
from hydrospec.readers.tables.opening import find_table
from hydrospec.readers.vocabulary import release_1
from hydrospec.readers.vocabulary.columns import CURVE_DEPTH, CURVE_VALUE, LOOKS_LIKE_BASE, ZONE_BASE
from hydrospec.readers.vocabulary.qualifiers import DATUMS
from hydrospec.readers.vocabulary.remarks import NO_CURVE_OF_OURS

Which = Literal["pore", "fracture", "collapse"]
_OTHER_NAME = {"md": "tvd", "tvd": "md", "emw": "pressure", "pressure": "emw"}
_ANY_PRESSURE = WantedColumn("", "", ("pressure",))

_TOP = r"(?<![a-z])(tops?|from)(?![a-z]| +[a-z])|(?<![a-z])top (tvd|md|depth)"
"""In the heading of a depth that is the top of a zone. `TVD from RKB` is not one."""
_BOUNDS_OF_CURVE = {
    "pore": r"kick|influx|mdt|rft|xpt|sands?",
    "fracture": r"sh[ _]?min|closure|min(imum)?\.? horizontal|lot|fit|leak.?off|loss(es)?|lost|break.?down|reopening",
    "collapse": r"break.?out|shear failure|stability",
}
"""Words in the headings of other pressures that may bound a curve, as a leak-off bounds fracture pressure."""
_BOUNDS_NOTHING = r"over.?burden|\bobg?\b|\bsv\b|hydrostatic|normal|temp|tvd|\bmd\b|depth|base|top"
_LIKE_THE_CURVE = 2.0
"""Figures within this factor of a curve's, in every row, are taken for pressures in the same unit."""
_ROWS_COMPARED = 200
_TROUBLE = {
    "pore": r"kick(?:s|ed)?(?! ?-?off)|influx|killed|flowed",
    "fracture": r"losses|lost (?:circ\w*|returns)",
    "collapse": r"cavings|collapsed|packed off",
}
"""Words by which a remark tells that a well has passed a curve."""
_UNCERTAINTY = r"\+ ?/? ?-|±|uncertain|\bsigma\b|\bstd\b|\berror\b|toleran"
_A_PRESSURE = r"\d ?(ppg|sg|emw|psi|bar|[km]pa|kg/m|g/c)|\d[.,]\d"
_LONGEST_REMARK = 100


def find_curve(source: TableSource, which: Which) -> TableLayout:
    """The layout of one curve. Its form requires a depth and a value, in that order."""
    source = _with_one_name_each(source)
    try:
        layout = find_table(source, _form(source, which))
    except ScenarioError:
        cautious_end = _lone_cautious_end(source, which)
        if cautious_end is None:
            raise
        layout = cautious_end
    if source.as_release_1:
        return layout
    depth, value = (layout.fields[name] for name in layout.form.required)
    labels = _curve_of_each_row(layout, value)
    if labels:
        _keep_own_rows(layout, labels, which)
    elif value.name not in source.columns:
        _check_named(layout, value, which)
    _keep_own_depth(layout, depth.name, value)
    if value.name not in source.columns:
        _note_other_estimates(layout, value, which)
    _note_unread_base(layout)
    _note_remarks(layout, which)
    return layout


def _note_other_estimates(layout: TableLayout, value: FoundColumn, which: Which) -> None:
    """A prognosis may give a curve twice, as for a high case or for its sands. Only a kinder one goes unmentioned."""
    kinder = "high" if which == "fracture" else "low"
    compared = {value.place, *(rival.place for rival in layout.rivals(value.name))}
    for place, heading in enumerate(layout.headings):
        if re.search(_UNCERTAINTY, heading, re.IGNORECASE) and place not in compared and _has_figures(layout, place):
            layout.notes.append(f"'{heading}' is not checked; to check it, add a case with that `curve_shift`")
            continue
        is_other = which in _curves_in(heading) and qualifiers.values_in(heading, "estimate") != {kinder}
        if _names_a_bound(heading, which):
            is_other = _curves_in(heading).isdisjoint(_BOUNDS_OF_CURVE.keys() - {which})
        elif not _curves_in(heading) - {"another"}:
            is_other = _may_be_a_bound(layout, place, value)
        if is_other and place not in compared and _has_figures(layout, place):
            layout.notes.append(f"'{heading}' is not checked; to check it, add a case that names it under `columns`")


def collapse_heading(layout: TableLayout) -> str:
    """That of the first column of collapse pressure. It is empty if there is none."""
    for place, heading in enumerate(layout.headings):
        if "collapse" in _curves_in(heading) and _has_figures(layout, place):
            return heading
    return ""


def _may_be_a_bound(layout: TableLayout, place: int, value: FoundColumn) -> bool:
    """Whether a column that names no curve, such as `Max ECD` or `P90`, is some pressure, by its unit or its size."""
    heading = layout.headings[place]
    is_depth = any(field.place == place for fields in layout.candidates.values() for field in fields)
    if is_depth or re.search(_BOUNDS_NOTHING, heading, re.IGNORECASE):
        return False
    if _is_curve(heading):
        return True
    ratios = []
    for line in layout.body[:_ROWS_COMPARED]:
        own, other = _figure(line.cell(value.place)), _figure(line.cell(place))
        if own and other:
            ratios.append(other / own)
    return bool(ratios) and all(1 / _LIKE_THE_CURVE < ratio < _LIKE_THE_CURVE for ratio in ratios)


def _figure(cell: str) -> float | None:
    """The mud weight or the gradient that a cell begins with, with either decimal mark."""
    digits = re.match(r"\d+(?:[.,]\d+)?", cell.strip())
    if digits is None:
        return None
    return float(digits[0].replace(",", "."))


def _names_a_bound(text: str, which: Which) -> bool:
    return re.search(rf"(?<![a-z])({_BOUNDS_OF_CURVE[which]})(?![a-z])", text, re.IGNORECASE) is not None


def _tells_of_trouble(remark: str, which: Which) -> bool:
    if re.search(_A_PRESSURE, remark, re.IGNORECASE) and _names_a_bound(remark, which):
        return True
    return re.search(rf"(?<!no )\b(?:{_TROUBLE[which]})\b", remark, re.IGNORECASE) is not None


def _note_remarks(layout: TableLayout, which: Which) -> None:
    """A remark beside a row, such as "losses at 12.3 ppg", may tell of a trouble that the curve does not show."""
    for line in layout.body:
        for cell in line.cells:
            remark = cell[:_LONGEST_REMARK].strip()
            # A long curve is nearly all numbers, and those need no search for words.
            if not is_number(remark) and _tells_of_trouble(remark, which):
                layout.notes.append(
                    f"the remark '{remark}' on line {line.number} is not checked; "
                    f"if it bounds the {which} pressure, give that pressure a row of its own"
                )
                return


def _note_unread_base(layout: TableLayout) -> None:
    """Read as points, a table of zones would turn a thick, weak zone into a ramp up to the next one."""
    if ZONE_BASE.name in layout.fields:
        return
    used = {field.place for field in layout.fields.values()}
    for place, heading in enumerate(layout.headings):
        looks_like_base = re.search(LOOKS_LIKE_BASE, heading, re.IGNORECASE) and not _is_curve(heading)
        if looks_like_base and place not in used and _has_figures(layout, place):
            setting = layout.source.setting(columns={ZONE_BASE.name: place + 1})
            layout.notes.append(
                f"'{heading}' is not read, so the curve runs straight from row to row; "
                f"if each row is a zone of one value, set {setting}"
            )
            return
    depth = layout.fields[layout.form.required[0]]
    if re.search(_TOP, depth.heading, re.IGNORECASE):
        layout.notes.append(
            f"the curve runs straight from each '{depth.heading}' to the next; "
            f"if each row is a zone of one value, add a column of their bases, and name it `base` under `columns`"
        )


def _has_figures(layout: TableLayout, place: int) -> bool:
    return any(is_figure(line.cell(place)) for line in layout.body)


def _with_one_name_each(source: TableSource) -> TableSource:
    """The options, with the name that `columns` gives a column in place of its other name, as `md` for `tvd`."""
    renamed = {other: name for name, other in _OTHER_NAME.items() if name in source.columns}
    return source._replace(
        units={renamed.get(name, name): unit for name, unit in source.units.items()},
        missing={renamed.get(name, name): values for name, values in source.missing.items()},
    )


def _lone_cautious_end(source: TableSource, which: Which) -> TableLayout | None:
    """In format 1, a file's only curve may be the cautious end of a range, such as `PP (max)` or `FG (min)`."""
    if source.version != "1":
        return None
    try:
        layout = find_table(source, _form(source, which, estimates=("low", "high", "bound")))
    except ScenarioError:
        return None
    value, *others = layout.candidates[layout.form.required[1]]
    in_brackets = qualifiers.values_in(" ".join(brackets(value.heading)[1]), "estimate")
    if others or in_brackets != {"low" if which == "fracture" else "high"}:
        return None
    return layout


def _form(source: TableSource, which: Which, estimates: tuple[str, ...] = ("",)) -> Form:
    """The two columns go by the names that the user has given them."""
    named = [*source.columns, *source.units, *source.missing]
    depth = CURVE_DEPTH._replace(name="md" if "md" in named else "tvd")
    value = CURVE_VALUE._replace(
        name=next((name for name in named if name in ("emw", "pressure")), "emw"),
        accepts={"curve": (which, ""), "reference": (*DATUMS, ""), "estimate": estimates},
    )
    return Form(
        f"a {which} pressure curve",
        (depth, value, ZONE_BASE),
        required=(depth.name, value.name),
        gaps="skip",
        release_1_aliases=release_1.CURVES.get(which, {}),
    )


def _curves_in(text: str) -> set[str]:
    return qualifiers.values_in(text, "curve")


def _curve_of_each_row(layout: TableLayout, value: FoundColumn) -> dict[int, str]:
    """By line, the cell that names each row's curve, if a column does so and the heading of the values does not."""
    if "curve" in value.traits or layout.source.row == ALL_ROWS:
        return {}
    lines = [line for line in layout.body if is_figure(value.cell(line))]
    for place in range(min(len(layout.headings), 30)):
        if all(len(_curves_in(line.cell(place)[:60])) == 1 for line in lines):
            return {line.number: line.cell(place)[:60].strip() for line in lines}
    return {}


def _keep_own_rows(layout: TableLayout, labels: dict[int, str], which: Which) -> None:
    """Leave out the rows of other curves. In a table of one curve, a label such as `LOT` only tells of a point."""
    names = list(dict.fromkeys(labels.values()))
    own = [name for name in names if name.lower() == str(layout.source.row).lower()]
    if not own and {"pore", "fracture"} <= _curves_in(" ; ".join(names)):
        own = [name for name in names if which in _curves_in(name)]
    elif not own:
        own = [name for name in names if not _other_curve(name, which)]
    if not own:
        choices = " or ".join(layout.source.setting(row=name) for name in names[:10])
        raise layout.refusal(
            f"no row is of the {which} pressure; they are of {', '.join(names[:10])}",
            f"add its rows, or name another file; if these are meant, set {choices}",
        )
    if own == names:
        return
    layout.notes.append(f"only the rows of {', '.join(own[:10])} were read")
    layout.corrections.add(Correction.OTHER_ROWS)
    layout.pins["row"] = own[0] if len(own) == 1 else ""
    layout.leave_out([line for line in layout.body if labels.get(line.number, own[0]) not in own], "of another curve")


def _check_named(layout: TableLayout, value: FoundColumn, which: Which) -> None:
    """A heading such as `EMW` names no curve, so it serves only if no other heading or remark names another."""
    has_pore_column = any("pore" in _curves_in(heading) for heading in layout.headings)
    if "curve" in value.traits and (has_pore_column or not qualifiers.says_only_fp(value.heading)):
        return
    own = {candidate.place for candidate in layout.candidates[value.name]}
    owners = [f"'{text}'" for place, text in enumerate(layout.headings) if place not in own and _is_curve(text)]
    titled = _other_curve(_text_of(remarks.remarks_of(layout)), which)
    if titled:
        owners.append(f"the {titled} of the title or footer")
    if owners:
        raise layout.refusal(
            f"no column is headed as the {which} pressure: '{value.heading}' does not say which curve it is, "
            f"and may belong to {owners[0]}",
            f"if it is the {which} pressure, set {layout.source.setting(columns={value.name: value.number})}, or else "
            f"give that column's number. The columns are {list_columns(layout.headings, layout.first_row.cells)}",
        )


def _text_of(lines: list[FileLine]) -> str:
    return " ; ".join(line.text[:500] for line in lines[: remarks.MOST_READ])


def _other_curve(text: str, which: Which) -> str:
    """The curve that a text names instead of the one wanted, if it names one."""
    named = _curves_in(text)
    if which in named:
        return ""
    for other in ("pore", "fracture"):
        if other in named:
            return f"{other} pressure"
    match = re.search(rf"\b(?:{NO_CURVE_OF_OURS[which]})\b", text, re.IGNORECASE)
    return match[0] if match else ""


def _is_curve(heading: str) -> bool:
    """Whether a heading names a curve, or is some pressure. PPG may be the pore pressure gradient."""
    if _curves_in(heading) or heading.lower().startswith("ppg"):
        return True
    return as_stated(heading, _ANY_PRESSURE).label.unit is not None


def _keep_own_depth(layout: TableLayout, name: str, value: FoundColumn) -> None:
    """Where curves stand side by side, each after a depth column of the same heading, keep the depth of this one."""
    depths = sorted(layout.candidates[name], key=lambda field: field.place)
    places = [field.place for field in depths]
    if len(depths) < 2 or len({field.heading for field in depths}) > 1 or value.place < places[0]:
        return
    headings = [*layout.headings, ""]
    each_leads_a_curve = all(headings[place + 1] and place + 1 not in places for place in places)
    if not each_leads_a_curve or any(map(_is_curve, headings[: places[0]])):
        return
    own = [field for field in depths if field.place < value.place][-1]
    layout.fields[name] = own
    layout.candidates[name] = [own]
    for field in depths:
        if field is not own:
            layout.ruled_out[field.place] = "it is the depth of another curve"
