"""Tables kept in files of their own. Each becomes the tree that the same rows would have made inline."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from hydrospec._common import ceilings
from hydrospec.errors import Problem, ScenarioError, Where, refusal
from hydrospec.readers.options import OptionError, TableSource, Typed, Value, as_toml, with_options
from hydrospec.readers.records import FileTable, TableReport
from hydrospec.readers.site import Site, SiteNeeded
from hydrospec.scenario.inputs.equipment import PARTS_OF_STRING
from hydrospec.scenario.inputs.fields import Findings
from hydrospec.scenario.inputs.groups import SiteTable
from hydrospec.scenario.table_trees import tree_of
from hydrospec.scenario.text.nodes import BROKEN, Map, Node, Scalar, Seq

Open = Callable[[Path, int, Where], bytes]
"""Reads a file of at most so many bytes, which is named at a place."""

_READ_AS = {"running_string": "string", PARTS_OF_STRING: "string"}
"""The keys whose tables are of the same kind as another's."""


def beside(node: Scalar) -> Path:
    """The path that a value names, relative to the file that it is written in."""
    return node.origin.folder / (node.text or "").strip().replace("\\", "/")


class Attachments:
    """Reads the table files that a scenario names, as validation meets them. Problems and notes go to `findings`."""

    def __init__(self, open_file: Open, findings: Findings, version: str | None) -> None:
        self.open_file = open_file
        self.findings = findings
        self.version = version
        self._trees: dict[tuple[str, int], tuple[Node, Node]] = {}

    def table(self, key: str, node: Node) -> Node:
        """The tree of the file that `node` names. It is read once, however many cases name it."""
        if (key, id(node)) not in self._trees:
            self._trees[key, id(node)] = node, self._read_once(key, node)  # Keeping the node keeps its id unique.
        _, tree = self._trees[key, id(node)]
        return tree

    def _read_once(self, key: str, node: Node) -> Node:
        try:
            read = partial(_read, key, node, self._source(node))
            try:
                return read(None, self.findings)
            except SiteNeeded:
                return SiteTable(node, read, self.findings.system)
        except ScenarioError as error:
            self.findings.problems += error.problems
        if key == "flow_curve":  # A mud needs some curve, or it would be reported as having no rheology too.
            return Seq(node.where, [BROKEN, BROKEN])
        return BROKEN

    def _source(self, node: Node) -> TableSource:
        """The file that a value names, with the options that it is given."""
        file = _file_of(node)
        source = TableSource(beside(file), b"", file.origin.system, version=self.version)
        if file.where.file.lower().endswith(".toml"):
            source = source._replace(notation=as_toml)
        if isinstance(node, Map):
            try:
                source = with_options(source, {key: _as_typed(value) for key, value in node.items()})
            except OptionError as error:
                raise refusal(error.message, error.remedy, node.places[error.key]) from None
        return source._replace(data=self.open_file(source.path, ceilings.TABLE_BYTES, file.where))


def _file_of(node: Node) -> Scalar:
    file = node["file"] if isinstance(node, Map) else node
    if not isinstance(file, Scalar) or not file.text:
        raise refusal("'file' must be the path of a file", "write its path, relative to this file", file.where)
    return file


def _as_typed(node: Node) -> Typed:
    if isinstance(node, Map):
        return {key: _as_typed(value) for key, value in node.items()}
    if isinstance(node, Seq):
        return [_as_typed(item) for item in node]
    return node.text or ""


def _read(key: str, node: Node, source: TableSource, site: Site | None, findings: Findings) -> Node:
    # The readers are many, and a scenario with no table should not wait for them to load.
    from hydrospec.readers.tables.formats import read_table

    kind = _READ_AS.get(key, key)
    table = read_table(kind, source, site)
    findings.warnings += table.notes
    findings.tables.append(
        TableReport(
            title=f"{source.path}, as {key}",
            file=source.file,
            notes=tuple(table.notes),
            account=tuple(table.account),
            entry=node.where,
            pinned=_pinned_entry(key, node, source, table),
            corrections=table.corrections,
            collapse_heading=table.collapse_heading,
        )
    )
    return tree_of(kind, table, source, node.where, findings)


def _pinned_entry(key: str, node: Node, source: TableSource, table: FileTable) -> str:
    """The table's entry in its scenario, with every option stated."""
    options: dict[str, Value] = {"file": _file_of(node).text or "", **table.pins}
    system = node.text("units") if isinstance(node, Map) else None
    if system and key == "cases":  # It also gives the units of the bare numbers under paths.
        options["units"] = system
    if key == PARTS_OF_STRING:
        return "{" + source.notation(options) + "}"
    return source.notation({key: options})


@contextmanager
def recalling_doubts(findings: Findings) -> Iterator[None]:
    """Add the doubts about a table to the first problem with its rows, since a refusal shows no warnings."""
    try:
        yield
    except ScenarioError as error:
        doubts = {table.file: [note for note in table.notes if _has_options(note)] for table in findings.tables}
        problems = []
        for problem in error.problems:
            own = doubts.pop(problem.file or "", [])
            if own and not _has_options(problem.remedy):
                problem = problem._replace(remedy=f"{problem.remedy}. Or the cause may be in {'. And in '.join(own)}")
            problems.append(problem)
        if problems == list(error.problems):
            raise
        raise ScenarioError(*problems) from None


def _has_options(text: str) -> bool:
    return "set `" in text


def curves_from_one_column(well: Map) -> list[Problem]:
    """One column cannot be both curves, as it would be if a file had only a column such as `EMW`."""
    pore = well.get("pore_pressure")
    fracture = well.get("fracture_pressure")
    if not (isinstance(pore, Seq) and isinstance(fracture, Seq) and pore and len(pore) == len(fracture)):
        return []
    if pore[0].where.file == pore.where.file or not all(map(_same_point, pore, fracture)):
        return []
    message = f"the pore and the fracture pressure are both read from one column of {Path(pore[0].where.file).name}"
    return [Problem(message, "give each its own column or file", fracture.where, pore.where)]


def _same_point(one: Node, other: Node) -> bool:
    if not (isinstance(one, Map) and isinstance(other, Map)):
        return False
    return one.where == other.where and all(one.text(key) == other.text(key) for key in one)
