"""A scenario's files, read and merged by `extends`."""

from collections.abc import Callable, Mapping
from os.path import normpath
from pathlib import Path

from hydrospec import units
from hydrospec._common import ceilings, files
from hydrospec.errors import Problem, ScenarioError, Where, refusal
from hydrospec.scenario.attachments import Attachments, beside
from hydrospec.scenario.inputs.case import FORMATS
from hydrospec.scenario.inputs.fields import Findings, Text
from hydrospec.scenario.inputs.groups import group_of
from hydrospec.scenario.inputs.header import WholeFile
from hydrospec.scenario.merge import join_dotted, merge
from hydrospec.scenario.replaced import lost_in_replacing
from hydrospec.scenario.text.nodes import Map, Node, Origin, Scalar, Seq, from_python, values_in
from hydrospec.scenario.text.toml_text import parse_toml
from hydrospec.scenario.text.yaml_text import parse_yaml

SUFFIXES = (".yaml", ".yml", ".toml")
Read = Callable[[Path, int], bytes]
"""Reads a file of at most so many bytes, or raises `ScenarioError`."""

_FILE_FIELD = group_of(WholeFile)
_PARENT = Text(WholeFile.reader("extends").description)


class FileReader:
    """Opens the files of one scenario, and keeps a list of them."""

    def __init__(self, read: Read = files.read_bytes, opened: tuple[Path, ...] = ()) -> None:
        self.read = read
        self.files = list(opened)

    def open(self, path: Path, limit: int, named_at: Where | None) -> bytes:
        try:
            data = self.read(path, limit)
        except ScenarioError as error:
            problem = error.problems[0]
            if named_at is not None:
                problem = Problem(f"{path}: {problem.message}", problem.remedy, named_at)
            raise ScenarioError(problem) from None
        if path not in self.files:
            self.files.append(path)
        return data

    def findings(self, system: units.System, version: str | None) -> Findings:
        """A context for validation, in which table files are opened by this reader."""
        findings = Findings(system)
        findings.read_table = Attachments(self.open, findings, version).table
        return findings


class Document:
    """Everything that a scenario's files say. Problems gather in `findings`, and only an unreadable file raises."""

    def __init__(self, source: Path | Mapping[str, object], read: Read = files.read_bytes) -> None:
        self._reader = FileReader(read)
        self._trees: dict[Path, Map] = {}
        self.findings = Findings("field")
        self.laid_over_programme: set[str] = set()
        """The files whose values were laid over a programme that another file gives."""
        self.lost: list[str] = []
        """The limits and checks of an earlier file that a later one replaced, in words."""
        self.own_file = None
        try:
            if isinstance(source, Path):
                self.own_file = source
                self.default_name = source.stem
                self.top = self._file(source, (), None)
            else:
                self.default_name = "scenario"
                origin = Origin(Path())
                self.top = self._extended(from_python(source, "<dict>", origin), origin, ())
        except ScenarioError as error:
            raise ScenarioError(*self.findings.problems, *error.problems) from None
        self.system = self._system(self.top)
        """That of its bare numbers. It is None if no file gives `units`."""
        earlier = self.findings
        self.findings = self._reader.findings(self.system or "field", self.top.text("hydrospec"))
        self.findings.problems += earlier.problems
        self.findings.warnings += earlier.warnings

    @property
    def files(self) -> list[Path]:
        """Those that have been opened so far, its own first."""
        return self._reader.files

    def validated(self) -> WholeFile:
        """The files as one model, with their tables read."""
        return WholeFile.read(self.top, self.findings)

    def _file(self, path: Path, chain: tuple[Path, ...], named_at: Where | None) -> Map:
        """The tree of a file, laid over those that it extends. `chain` has the files that led to it."""
        if path.suffix.lower() not in SUFFIXES and not path.is_dir():
            where = named_at or Where(str(path))
            raise refusal(f"'{path.name}' is not a YAML or TOML file", "name it .yaml, .yml or .toml", where)
        data = self._reader.open(path, ceilings.SCENARIO_BYTES, named_at)
        identity = path.resolve()
        if identity in chain:
            loop = " -> ".join(link.name for link in (*chain[chain.index(identity) :], path))
            raise refusal(f"`extends` goes round in a cycle: {loop}", "remove one link of it", named_at)
        if len(chain) > ceilings.EXTENDS_DEPTH:
            raise refusal(f"`extends` is more than {ceilings.EXTENDS_DEPTH} files deep", "merge some of them", named_at)
        if identity not in self._trees:
            origin = Origin(path.parent)
            self._trees[identity] = self._extended(self._parsed(path, data, origin), origin, (*chain, identity))
        return self._trees[identity]

    def _parsed(self, path: Path, data: bytes, origin: Origin) -> Node:
        text, notes = files.decode(data, str(path))
        self.findings.warnings += notes
        if text.lstrip().startswith("```"):
            line = text[: text.index("`")].count("\n") + 1
            raise refusal("the file is inside a Markdown fence", "remove the lines of ```", Where(str(path), line, 1))
        if path.suffix.lower() == ".toml":
            return parse_toml(text, str(path), origin, self.findings.problems)
        return parse_yaml(text, str(path), origin, self.findings.problems)

    def _extended(self, tree: Node, origin: Origin, chain: tuple[Path, ...]) -> Map:
        if not isinstance(tree, Map):
            state = "not a mapping of keys to values"
            if isinstance(tree, Scalar) and tree.text is None:
                state = "empty"
            raise refusal(f"the file is {state}", "`hydrospec init` writes a scenario to start from", tree.where)
        _check_format(tree, origin)
        origin.system = self._system(tree)
        if "program" in tree:
            tree.add("programme", tree.pop("program"), tree.places["program"], self.findings.problems)
        join_dotted(tree, _FILE_FIELD, self.findings.problems)

        parents = tree.get("extends", Seq(tree.where))
        if not isinstance(parents, Seq):
            parents = Seq(parents.where, [parents])
        merged: Map | None = None
        for parent in parents:
            if _PARENT.read(parent, "extends", self.findings) and isinstance(parent, Scalar):
                merged = self._laid_over(merged, self._file(_shortest(beside(parent)), chain, parent.where))
        merged = self._laid_over(merged, tree.without("extends"))
        merged.where = tree.where
        return merged

    def _laid_over(self, base: Map | None, over: Map) -> Map:
        if "programme" in over:
            self.laid_over_programme -= {node.where.file for _, node in values_in(base or Map(over.where))}
        elif base is not None and "programme" in base:
            self.laid_over_programme |= {node.where.file for _, node in values_in(over)}
        if base is not None:
            self.lost += lost_in_replacing(base, over)
        merged = merge(base, over, _FILE_FIELD)
        assert isinstance(merged, Map)
        return merged

    def _system(self, tree: Map) -> units.System | None:
        if "units" not in tree:
            return None
        named: units.System = WholeFile.reader("units").read(tree["units"], "units", self.findings)
        if not named:
            raise ScenarioError  # Every bare number would be misread, so the problem just recorded is the last.
        return named


def _check_format(tree: Map, origin: Origin) -> None:
    """Refuse a format that is not known, and write `2.0` as `2`."""
    version = tree.text("hydrospec")
    if not version:
        return
    where = tree["hydrospec"].where
    if version.removesuffix(".0") not in FORMATS:
        remedy = f"write `hydrospec: {FORMATS[-1]}`, or upgrade hydrospec if the file is newer than it"
        raise refusal(f"format version '{version}' is not known", remedy, where)
    tree["hydrospec"] = Scalar(version.removesuffix(".0"), where, origin)


def _shortest(path: Path) -> Path:
    """The path without its `..`, unless a link would make that another file."""
    short = Path(normpath(path))
    try:
        if short.resolve() == path.resolve():
            return short
    except (OSError, ValueError, RuntimeError):
        pass
    return path
