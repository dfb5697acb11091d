"""Laying the tree of one file over that of a file which it extends.

This is done before validation, so that a table file which a later file replaces is never opened.
"""

from collections.abc import Iterator

from hydrospec.errors import Problem, Where
from hydrospec.quantities import RESULT_SPELLINGS
from hydrospec.scenario.inputs.fields import Field
from hydrospec.scenario.inputs.groups import Group, Items, Named
from hydrospec.scenario.text.nodes import Map, Node, Seq


def merge(base: Node | None, over: Node, field: Field | None) -> Node:
    """`over` laid on `base`, neither being changed. `field` describes them."""
    if not (isinstance(base, Map) and isinstance(over, Map)) or "file" in base or "file" in over:
        return over
    displaced = []
    if isinstance(field, Group) and not isinstance(field, Named):
        for key in over:
            displaced += field.model.excluded_by(key)
    merged = base.without(*displaced)
    for key, node in over.items():
        inner = field.child(key) if field else None
        merged.put(key, merge(merged.get(key), node, inner), over.places[key])
    merged.note_as_later(over)
    return merged


def join_dotted(tree: Map, field: Group, problems: list[Problem]) -> None:
    """TOML reads `bit.hsi = ...` as nested tables. Join such names again, wherever a key is a name with dots."""
    for key, node in tree.items():
        inner = field.child(field.model.SPELLINGS.get(key, key))
        if inner is None:
            continue
        if inner.name_ends is not None and isinstance(node, Map):
            joined = Map(node.where)
            for name, value, where in _flattened(node, has_keys=bool(inner.name_ends)):
                joined.add(RESULT_SPELLINGS.get(name, name), value, where, problems)
            tree[key] = joined
        elif isinstance(inner, Items) and isinstance(node, Seq):
            for item in node:
                if isinstance(item, Map):
                    join_dotted(item, inner.child(0), problems)
        elif type(inner) is Group and isinstance(node, Map):
            join_dotted(node, inner, problems)


def _flattened(tree: Map, has_keys: bool, prefix: str = "") -> Iterator[tuple[str, Node, Where]]:
    """Each entry under its whole name. With `has_keys`, an entry is itself a mapping, such as `{min, max}`."""
    for key, node in tree.items():
        if isinstance(node, Map) and _holds_names(node, has_keys):
            yield from _flattened(node, has_keys, f"{prefix}{key}.")
        else:
            yield prefix + key, node, tree.places[key]


def _holds_names(node: Map, has_keys: bool) -> bool:
    if not node or "file" in node:
        return False
    return not has_keys or all(isinstance(item, Map) for item in node.values())
