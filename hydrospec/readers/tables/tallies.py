"""A string tally or bottom-hole assembly report, as components from the top down."""

import re
from itertools import pairwise

from hydrospec.component_types import ComponentType, type_named
from hydrospec.errors import ScenarioError, refusal, suggest
from hydrospec.readers.guessing import release_1
from hydrospec.readers.guessing.parts import BIT, TYPES, component_type
from hydrospec.readers.guessing.roles import is_total
from hydrospec.readers.guessing.search import NoHeader
from hydrospec.readers.layout import Form, TableLayout
from hydrospec.readers.options import TableSource
from hydrospec.readers.records import Correction, FileTable, Row, name_lines, unique
from hydrospec.readers.structure.cells import compact, filled
from hydrospec.readers.structure.lines import FileLine
from hydrospec.readers.tables import lengths, ratings
from hydrospec.readers.tables.account import finish, note_unread_columns
from hydrospec.readers.tables.opening import find_table
from hydrospec.readers.tables.rows import read_rows
from hydrospec.readers.vocabulary import columns
from hydrospec.readers.vocabulary.parts import UNDER_REAMER
from hydrospec.readers.vocabulary.release_1 import TALLY

_TALLY = Form(
    "a tally",
    columns.TALLY,
    required=("od", "length"),
    offered=("id", "name"),
    minor=("name", "weight", "blade_od", "min_flow_rate", "max_flow_rate", "max_temperature"),
    most_rows=5000,
    advice=(
        "name depths in place of lengths as `top` and `base`; `name` shows each part's type, and which is the bit, "
        "but if it is not in English, give `types` too, and `order` as top-down or bottom-up"
    ),
    release_1_aliases=TALLY,
)
_BY_DEPTHS = _TALLY._replace(
    columns=(*(column for column in columns.TALLY if column is not columns.PART_LENGTH), *columns.PART_ENDS),
    required=("od", "top", "base"),
)
_LONGEST_BIT = 2.0
_LONGEST_STABILISER = 5.0
"""In metres. A longer part that is described by its stabilisers is likely to be a steerable tool."""
_MOST_NAMED = 10


def read_tally(source: TableSource) -> FileTable:
    """Rows of name, type, od, id, length (or "fill"), and perhaps a drop, a weight or ratings, from the top down."""
    layout = _find_tally(source)
    _pass_over_blades_in_format_1(layout)
    has_depths = layout.form is _BY_DEPTHS
    basis = None if has_depths else lengths.settle_length_column(layout)
    types = _types_by_line(layout)
    # A title such as `Bit run 3` has nothing beside it.
    bits = [line for line in layout.body if types[line.number] == BIT and len(filled(line.cells)) > 1]
    layout.leave_out(bits, "the bit")

    ratings.pass_over_doubtful_ratings(layout)
    parts = read_rows(layout)
    note_unread_columns(layout)
    _check_bores(layout, parts)
    for part in parts:
        part.values.setdefault("name", part.values.get("type", "component"))
        part.values["type"] = types[part.where.line]
    if has_depths:
        lengths.take_from_depths(layout, parts)
    else:
        lengths.settle_lengths(layout, parts, basis)
    _note_bits(layout, bits, parts)
    parts = _top_down(layout, parts, bits)
    if bits and basis != lengths.RUNNING:
        _add_length_of_bit(layout, bits[0], parts)

    _question_types(layout, parts)
    for part, name in zip(parts, unique([str(part.values["name"]) for part in parts]), strict=True):
        part.values["name"] = name
        part.values["type"] = part.values["type"] or "tool"
        _drop_unused(part)
        ratings.drop_blank_ratings(part)
        if source.as_release_1 and not part.values.keys() & {"id", "weight", "pressure_drop"}:
            raise release_1.refused("needed the bore of each part")
    without_bore = [part.where for part in parts if not part.values.keys() & {"id", "pressure_drop"}]
    if without_bore and "id" in layout.fields:
        layout.notes.append(f"there is no bore on {name_lines(without_bore)}; a pipe's is then found by its weight")
    _note_missing_drops(layout, parts)
    return finish(layout, parts)


def _find_tally(source: TableSource) -> TableLayout:
    """Depths serve only in a file that has no table of lengths, since a list of casings has them too."""
    if "top" in source.columns or "base" in source.columns:
        return find_table(source, _BY_DEPTHS)
    try:
        return find_table(source, _TALLY)
    except NoHeader as error:
        no_lengths = error
    try:
        layout = find_table(source, _BY_DEPTHS)
    except ScenarioError:
        raise no_lengths from None
    top, base = layout.fields["top"], layout.fields["base"]
    layout.notes.append(
        f"each part was taken to reach from '{top.heading}' to '{base.heading}'; "
        f"if that is right, set {source.setting(columns={'top': top.number, 'base': base.number})}"
    )
    return layout


def _pass_over_blades_in_format_1(layout: TableLayout) -> None:
    """So that its stored numbers stand, format 1 reads blades only under their own name."""
    blades = layout.fields.get("blade_od")
    if blades and layout.source.version == "1" and "blade_od" not in (*layout.source.columns, *blades.heading.split()):
        del layout.fields["blade_od"]


def _description(layout: TableLayout, line: FileLine) -> str:
    """What `types` knows a row by: its name, or else the word in its column of types."""
    for name in ("name", "type"):
        if name in layout.fields and layout.fields[name].cell(line).strip():
            return " ".join(layout.fields[name].cell(line).split())
    return "component"


def _stated_types(layout: TableLayout, descriptions: list[str]) -> dict[str, str]:
    """The user's `types`, by description in lower case."""
    stated = {" ".join(name.lower().split()): kind.lower() for name, kind in layout.source.types.items()}
    for kind in stated.values():
        if kind not in TYPES:
            raise layout.refusal(f"'{kind[:40]}' is not a type of component", suggest(kind, TYPES))
    for name in stated.keys() - {text.lower() for text in descriptions}:
        layout.notes.append(f"`types` names '{name[:60]}', but no part is described so")
    return stated


def _types_by_line(layout: TableLayout) -> dict[int, str]:
    """The type of the part on each line: the user's, or else that which its words name. It is empty if none do."""
    descriptions = [_description(layout, line) for line in layout.body]
    stated = _stated_types(layout, descriptions)
    types = {}
    types_found: dict[str, set[str]] = {}
    for line, description in zip(layout.body, descriptions, strict=True):
        texts = [layout.fields[name].cell(line) for name in ("type", "name") if name in layout.fields]
        guess = component_type(*texts)
        if layout.source.as_release_1:
            guess = release_1.component_type(texts, guess)
        kind = stated.get(description.lower()) or guess or ""
        types[line.number] = kind
        if len(filled(line.cells)) > 1 and not is_total(line) and not layout.repeats_header(line):
            types_found.setdefault(description, set()).add(kind)
        if kind == "reamer" and re.search(rf"{UNDER_REAMER}(?<!underreamer)", " ".join(texts).lower()):
            layout.corrections.add(Correction.UNDER_REAMER)
    # A description that the column of types gives several meanings cannot be pinned.
    layout.pins["types"] = {name: min(kinds) or "tool" for name, kinds in types_found.items() if len(kinds) == 1}
    return types


def _check_bores(layout: TableLayout, parts: list[Row]) -> None:
    """`ID` heads a column of row numbers as often as one of bores."""
    field = layout.fields.get("id")
    if not field or not field.unit or compact(field.heading) != "id" or "id" in layout.source.columns:
        return
    figures = [round(field.unit.from_si(float(part.values.get("id", -1))), 6) for part in parts]
    if len(figures) > 1 and figures[0] in (1, 2) and all(below == above + 1 for above, below in pairwise(figures)):
        setting = layout.source.setting(columns={"id": field.number})
        raise layout.refusal(
            f"'{field.heading}' seems to number the rows",
            f"give the number of the column of inside diameters under `columns`; if this is it, set {setting}",
        )


def _note_bits(layout: TableLayout, bits: list[FileLine], parts: list[Row]) -> None:
    for line in bits:
        if parts[0].where.line < line.number < parts[-1].where.line:
            retyped = layout.source.setting(types={_description(layout, line): "tool"})
            remedy = f"leave out any second string with `skip`; if this is a tool and not the bit, set {retyped}"
            raise refusal("the bit is in the middle of the tally", remedy, layout.place_of(line))
    if bits:
        layout.notes.append(f"the bit on {layout.name_lines(bits)} was left out; the scenario's `bit` describes it")


def _top_down(layout: TableLayout, parts: list[Row], bits: list[FileLine]) -> list[Row]:
    """The parts from the top down: by the user's word, by the bit's row, or by the order of pipe and collars."""
    source = layout.source
    if source.order == "unsorted":
        raise layout.refusal("a tally has no depths to be sorted by", "set `order` to top-down or bottom-up")
    order = source.order or _order_by_types(parts, bits)
    is_in_question = order is None and _steel(parts[0]) > 2 * _steel(parts[-1]) > 0
    if not is_in_question:
        layout.pins["order"] = order or "top-down"
    if order == "bottom-up":
        parts = parts[::-1]
    if source.order or len(parts) == 1:
        return parts

    top_down, bottom_up = source.setting(order="top-down"), source.setting(order="bottom-up")
    if order == "bottom-up":
        layout.notes.append(f"the tally runs from the bottom up, and was reversed; if that is right, set {bottom_up}")
    elif order is None:
        note = "nothing shows which end is the bit; the first row was taken as the top"
        if is_in_question:
            note += ", which puts the collars on top of the pipe"
        layout.notes.append(f"{note}; set {bottom_up} if the rows run from the bit up, or else {top_down}")
    return parts


def _order_by_types(parts: list[Row], bits: list[FileLine]) -> str | None:
    if bits:
        return "bottom-up" if bits[0].number < parts[0].where.line else "top-down"
    kinds = [_type_of(part) for part in parts]
    heights = [kind.height for kind in kinds if kind.height is not None]
    if not heights or heights[0] == heights[-1]:
        return None
    return "bottom-up" if heights[0] < heights[-1] else "top-down"


def _type_of(part: Row) -> ComponentType:
    return type_named(str(part.values["type"]))


def _steel(part: Row) -> float:
    """A measure of the steel in a part's cross section, or 0 if its bore is not given."""
    if "id" not in part.values:
        return 0.0
    return part.number("od") ** 2 - part.number("id") ** 2


def _add_length_of_bit(layout: TableLayout, bit: FileLine, parts: list[Row]) -> None:
    """Give the bit's length to the part above it, if no part is `fill` and that length can be read and is a bit's."""
    if any(part.values["length"] == "fill" for part in parts):
        return
    length = lengths.length_on(layout, bit)
    if 0 < length < _LONGEST_BIT:
        parts[-1].values["length"] = parts[-1].number("length") + length
        layout.notes.append("the bit's length was added to the part above it, so that the string keeps its length")


def _drop_unused(part: Row) -> None:
    """Reports fill these columns for every row, but a drop of 0 must not take the place of a pipe's friction."""
    values = part.values
    if not values.get("pressure_drop"):
        values.pop("pressure_drop", None)
        values.pop("at_flow_rate", None)
    if "id" in values or values["type"] not in ("drill-pipe", "heavy-weight", "casing"):
        values.pop("weight", None)
    if float(values.get("blade_od", 0)) <= part.number("od") or values["type"] not in ("stabiliser", "reamer"):
        values.pop("blade_od", None)


def _names(parts: list[Row]) -> str:
    names = list(dict.fromkeys(f"'{part.values['name']}'" for part in parts))
    if len(names) > _MOST_NAMED:
        names[_MOST_NAMED:] = ["..."]
    return ", ".join(names)


def _question_types(layout: TableLayout, parts: list[Row]) -> None:
    """Name the parts of unknown type, which become tools, and any stabiliser that is too long to be only that."""
    source = layout.source
    unknown = [part for part in parts if not part.values["type"]]
    if unknown:
        layout.notes.append(
            f"the type of {_names(unknown)} is not known, so `tool` was assumed; {_remedy_for_types(layout, unknown)}"
        )
    stated = {name.lower() for name in source.types}
    for part in parts:
        name, length = str(part.values["name"]), part.values["length"]
        if part.values["type"] != "stabiliser" or name.lower() in stated or isinstance(length, str):
            continue
        if length > _LONGEST_STABILISER:
            layout.notes.append(
                f"'{name}' was taken as a stabiliser, but is longer than one; if it is a rotary steerable, whose "
                f"pressure drop must be given, set {source.setting(types={name: 'rss'})}"
            )


def _remedy_for_types(layout: TableLayout, unknown: list[Row]) -> str:
    """Offer a column that was not read, if its words would give most of the types. Otherwise offer `types`."""
    used = {field.place for field in layout.fields.values()}
    numbers = {part.where.line for part in unknown[:50]}
    lines = [line for line in layout.body if line.number in numbers]
    places = [place for place in range(min(len(layout.headings), 30)) if place not in used]
    known = {place: sum(bool(component_type(line.cell(place))) for line in lines) for place in places}
    best = max(places, key=known.__getitem__, default=None)
    if best is not None and 2 * known[best] > len(lines):
        return f"if column {best + 1} describes the parts, set {layout.source.setting(columns={'name': best + 1})}"
    as_tools = {str(part.values["name"]): "tool" for part in unknown[:_MOST_NAMED]}
    return f"if that is right, set {layout.source.setting(types=as_tools)}, or give the true types there"


def _note_missing_drops(layout: TableLayout, parts: list[Row]) -> None:
    unrated = [part for part in parts if "pressure_drop" not in part.values and _type_of(part).has_own_drop]
    if unrated:
        layout.notes.append(
            f"no pressure drop is given for {_names(unrated)}, so only the friction of the bore counts; add that column"
        )
