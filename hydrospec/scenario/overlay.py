"""Laying one model over another.

Mappings merge, lists and values replace, and one way of saying a thing displaces another.
"""

from typing import Any

import numpy as np

from hydrospec.scenario.inputs.compound import Readings, fastest_first, speed_of
from hydrospec.scenario.inputs.spec import S, Spec, node_of
from hydrospec.scenario.text.nodes import BROKEN, Map, Node, TableMap, written_nodes


def overlay(base: S, over: Spec) -> S:
    """`base` with every key that `over` gives. Neither is changed."""
    displaced: set[str] = set()
    for key in over.written:
        displaced.update(over.displaced_by(key))
    kept = base.without(*displaced - over.written)
    values = {key: getattr(kept, key) for key in kept.written}
    source = kept.source
    problems = dict(kept.problems)

    for key in over.KEYS:
        if key not in over.written:
            continue
        if key in values and key not in over.source:  # It only stands in for a misspelt key, which is reported.
            continue
        old = values.get(key)
        value = getattr(over, key)
        node = over.source.get(key, BROKEN)
        if isinstance(old, Spec) and isinstance(value, Spec) and key not in problems:
            value = overlay(old, value)
            node = value.source
        elif isinstance(old, dict) and old and isinstance(node, Map) and not isinstance(node, TableMap):
            value, node = _merged_entries(base, key, value, node)
        else:
            problems.pop(key, None)
        values[key] = value
        source.put(key, node, over.source.places.get(key))

    source.note_as_later(over.source)
    if "notes" in over.source:
        source.put("notes", over.source["notes"])
    for key, found in over.problems.items():
        problems[key] = [*problems.get(key, []), *found]
    return base.assembled(values, source, problems)


def _merged_entries(base: Spec, key: str, entries: dict[Any, Any], node: Map) -> tuple[dict[Any, Any], Node]:
    """The value and the source of a mapping whose keys are the user's own, such as `muds`, `limits` or `readings`."""
    merged = dict(getattr(base, key))
    for name, entry in entries.items():
        if isinstance(merged.get(name), Spec) and isinstance(entry, Spec):
            merged[name] = overlay(merged[name], entry)
        else:
            merged[name] = entry

    old_node = base.source.get(key)
    merged_node = old_node.without() if isinstance(old_node, Map) else Map(node.where)
    if isinstance(base.reader(key), Readings):
        merged = fastest_first(merged)
        merged_node = merged_node.without(*(name for name in merged_node if speed_of(name) in entries))
    for name, entry_node in node.items():
        merged_node.put(name, entry_node, node.places[name])
    merged_node.note_as_later(node)
    return merged, node_of(merged, merged_node)


def differs(one: Any, other: Any) -> bool:
    """Whether two models, or two values in them, are not the same."""
    if one is other:
        return False
    if isinstance(one, Spec) and isinstance(other, Spec):
        return type(one) is not type(other) or any(_key_differs(one, other, key) for key in one.KEYS)
    if isinstance(one, dict) and isinstance(other, dict):
        return one.keys() != other.keys() or any(differs(one[key], other[key]) for key in one)
    if isinstance(one, list | tuple) and isinstance(other, list | tuple):
        return len(one) != len(other) or any(map(differs, one, other))
    if isinstance(one, float | np.ndarray) and isinstance(other, float | np.ndarray):
        return not np.array_equal(one, other, equal_nan=True)
    return type(one) is not type(other) or bool(one != other)


def _key_differs(one: Spec, other: Spec, key: str) -> bool:
    value = getattr(one, key)
    if isinstance(value, bool):  # A flag has only two values, so a change shows more surely in where it came from.
        origins = [written_nodes(model.source[key]) if key in model.source else [] for model in (one, other)]
        if origins[0] != origins[1]:
            return True
    return differs(value, getattr(other, key))
