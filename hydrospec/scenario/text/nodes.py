"""The tree of a scenario as written: text at the leaves, and a place in a file for every key and value.

Leaves stay text until the field that they fill is known, so `012`, `1e3` and `NO` mean what the engineer meant.
"""

from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from hydrospec._common import ceilings
from hydrospec.errors import Problem, Where, refusal
from hydrospec.units import System


class Origin:
    """What the values of one file share: the meaning of a bare number, and the folder of a relative path."""

    def __init__(self, folder: Path, system: System | None = None) -> None:
        self.folder = folder
        self.system = system


NOWHERE = Where("")
NO_ORIGIN = Origin(Path())


class Scalar:
    """A value as typed. `text` is None when it was left empty."""

    __slots__ = ("origin", "text", "where")

    def __init__(self, text: str | None, where: Where, origin: Origin) -> None:
        self.text = text
        self.where = where
        self.origin = origin


class Ready(Scalar):
    """A value that needs no reading, because it is already validated and in SI.

    A study's array is one. So is a value that is derived from others, and `inputs` are then the nodes of those.
    """

    __slots__ = ("inputs", "value")

    def __init__(self, value: Any, where: Where, inputs: Iterable["Node"] = ()) -> None:
        super().__init__(None, where, NO_ORIGIN)
        self.value = value
        self.inputs = tuple(inputs)


class Seq(list["Node"]):
    """A list as written."""

    def __init__(self, where: Where, items: Iterable["Node"] = ()) -> None:
        super().__init__(items)
        self.where = where


class Map(dict[str, "Node"]):
    """A mapping as written. `places` has the place of each key."""

    def __init__(self, where: Where) -> None:
        super().__init__()
        self.where = where
        self.places: dict[str, Where] = {}
        self.layers: dict[str, int] = {}
        """For each key that a later file, a case or an override gave, how late it came. Any other key counts as 0."""

    def put(self, key: str, node: "Node", where: Where | None = None) -> None:
        self[key] = node
        self.places[key] = where or node.where

    def add(self, key: str, node: "Node", where: Where, problems: list[Problem]) -> None:
        """Like `put`, but a key that is already there is a problem."""
        if key in self:
            problems.append(Problem(f"duplicate key '{key}'", "keep one of the two", where, self.places[key]))
        else:
            self.put(key, node, where)

    def note_as_later(self, later: "Map") -> None:
        """Record that the keys of another mapping have been laid over those that were here."""
        first = 1 + max(self.layers.values(), default=0)
        for key in later:
            self.layers[key] = first + later.layers.get(key, 0)

    def is_later(self, key: str, other_key: str) -> bool:
        """Whether both keys are here, and the first was laid over a mapping that had the other already."""
        return key in self and other_key in self and self.layers.get(key, 0) > self.layers.get(other_key, 0)

    def rename(self, key: str, new_key: str) -> None:
        self.put(new_key, self.pop(key), self.places[key])

    def without(self, *keys: str) -> "Map":
        """A shallow copy, less `keys`."""
        copy = Map(self.where)
        copy.update(self)
        copy.places = dict(self.places)
        copy.layers = dict(self.layers)
        for key in keys:
            copy.pop(key, None)
        return copy

    def text(self, key: str) -> str | None:
        node = self.get(key)
        if isinstance(node, Scalar):
            return node.text
        return None


class TableMap(Map):
    """A mapping that was read from a table file. It replaces an earlier mapping, where a typed one would merge."""


class TableSeq(Seq):
    """A list that was read from a table file. Its reader has asked about whatever was doubtful in it."""


Node: TypeAlias = Scalar | Seq | Map

BROKEN = Scalar(None, NOWHERE, NO_ORIGIN)
"""Stands for a value whose problem is already reported, so that validation can go on to find the others."""


def values_in(tree: Map, prefix: str = "") -> Iterator[tuple[str, Node]]:
    """The path and the node of each value under a mapping. A list counts as one value, since it is replaced whole."""
    for key, node in tree.items():
        if isinstance(node, Map):
            yield from values_in(node, f"{prefix}{key}.")
        else:
            yield prefix + key, node


def values_lost(before: Map, after: Map) -> dict[str, Node]:
    """By path, the values of a mapping that are gone once another has been laid over it."""
    kept = {id(node) for _, node in values_in(after)}
    return {path: node for path, node in values_in(before) if id(node) not in kept}


def written_nodes(node: Node) -> list[Node]:
    """The nodes that the author wrote, from which this one's value comes."""
    if not (isinstance(node, Ready) and node.inputs):
        return [node]
    found = []
    for each in node.inputs:
        found += written_nodes(each)
    return found


def check_nesting(depth: int, where: Where) -> None:
    if depth > ceilings.NESTING:
        message = f"values are nested more than {ceilings.NESTING} deep"
        raise refusal(message, "check the brackets and indentation", where)


def from_python(value: object, source: str, origin: Origin, path: str = "", depth: int = 0) -> Node:
    """A tree from dicts, lists and scalars. The path of a value stands in for its line."""
    where = Where(source, text=path)
    check_nesting(depth, where)
    if value is None:
        return Scalar(None, where, origin)
    if isinstance(value, str | float | int):
        return Scalar(str(value), where, origin)

    def child(key: object, item: object) -> Node:
        return from_python(item, source, origin, f"{path}.{key}".lstrip("."), depth + 1)

    if isinstance(value, np.ndarray):
        value = value.tolist()
    if isinstance(value, Mapping):
        mapping = Map(where)
        for key, item in value.items():
            mapping.put(str(key), child(key, item))
        return mapping
    if isinstance(value, list | tuple):
        return Seq(where, (child(index, item) for index, item in enumerate(value)))
    return Scalar(str(value), where, origin)
