"""What a file loses of one that it extends: a limit, a rating, a pressure curve, or a list with checks in it."""

import re
from collections.abc import Iterator

from hydrospec.scenario.inputs.kick import LEAK_OFF_SPELLINGS
from hydrospec.scenario.inputs.mud import Mud
from hydrospec.scenario.inputs.programme import Inputs
from hydrospec.scenario.inputs.well import CURVES
from hydrospec.scenario.text.nodes import Map, Node, Seq, values_in, values_lost

_ASKS_FOR_A_CHECK = {
    "cement",
    "collapse_pressure",
    "flow_range",
    "fracture_pressure",
    "kick",
    "leak_off",
    "limits",
    "max_temperature",
    "pore_pressure",
    "running_speed",
    "trip_speed",
}
_BOUND = re.compile(r"limits\..*\.(min|max)|pump\.max_\w+|kick\.(intensity|margin|volume)")
"""The paths of the values that a plan is measured against."""
_OF_THE_ROCK = re.compile(r"well\.(\w+_pressure|curve_shift\.\w+)|faults")


def lost_in_replacing(earlier: Map, later: Map) -> list[str]:
    """Each loss in words, such as "`leak_off` in `well.intervals`"."""
    given = dict(_values_and_tables_in(earlier))
    losses = []
    for path, node in _values_and_tables_in(later):
        if path not in given:
            continue
        if path == "cases" and not _has_every_case(node, given[path]):
            losses.append("`cases`")
        elif path == "faults" and isinstance(given[path], Seq) and given[path]:
            losses.append("`faults`")
        elif path.removeprefix("well.") in CURVES and _differ(given[path], node):
            losses.append(path.removeprefix("well.").replace("_", " "))
        elif _BOUND.fullmatch(path) and _differ(given[path], node):
            losses.append(f"`{path}`")
        elif isinstance(given[path], Seq):
            lost = set(_keys_in(given[path])) - set(_keys_in(node))
            losses += [f"`{key}` in `{path}`" for key in sorted(lost & _ASKS_FOR_A_CHECK)]
    return losses


def lost_to_case(written: Inputs, varied: Inputs) -> list[str]:
    """The same for one of a file's `cases`. It replaces the file's faults, and each section's own values."""
    losses = []
    if written.faults and not all(fault in varied.faults for fault in written.faults):
        losses.append("the file's own `faults`")
    for before, after in zip(written.programme, varied.programme, strict=False):
        for lost in values_lost(before.source, after.source):
            path = lost.removesuffix(".file")
            if _BOUND.fullmatch(path) or _OF_THE_ROCK.fullmatch(path):
                losses.append(f"a section's own `{path}`")
    return list(dict.fromkeys(losses))


def reweighted_muds(well: Inputs) -> tuple[str, ...]:
    """The muds whose `density` was given later than all of their rheology."""
    names = []
    for name, mud in well.muds.items():
        rheology = [key for form in Mud.FORMS for key in form if key in mud.written]
        if rheology and all(mud.source.is_later("density", key) for key in rheology):
            names.append(name)
    return tuple(names)


def _values_and_tables_in(tree: Map) -> Iterator[tuple[str, Node]]:
    """A table has one path, whether it is given by its name or as `{file: ...}`."""
    for path, node in values_in(tree):
        yield path.removesuffix(".file"), node


def _differ(earlier: Node, later: Node) -> bool:
    """As they are typed, since their units are not known yet."""
    return _as_typed(earlier) != _as_typed(later)


def _as_typed(node: Node) -> object:
    if isinstance(node, Seq):
        return [_as_typed(item) for item in node]
    if isinstance(node, Map):
        return {key: _as_typed(value) for key, value in node.items()}
    return node.text


def _has_every_case(later: Node, earlier: Node) -> bool:
    """By their names. The cases of a table file are not known yet, so they count as left out."""
    if not (isinstance(later, Seq) and isinstance(earlier, Seq)):
        return later is earlier
    names = {case.text("name") for case in later if isinstance(case, Map)}
    return all(isinstance(case, Map) and case.text("name") in names for case in earlier)


def _keys_in(node: Node) -> Iterator[str]:
    """At any depth."""
    if isinstance(node, Seq):
        for item in node:
            yield from _keys_in(item)
    elif isinstance(node, Map):
        for key, value in node.items():
            yield LEAK_OFF_SPELLINGS.get(key, key)
            yield from _keys_in(value)
