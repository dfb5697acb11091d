"""`load`: from files or a dict to a scenario that is ready to solve, or to every problem that it has."""

import gc
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import NamedTuple, TypeAlias

from hydrospec import units
from hydrospec._common import files
from hydrospec.errors import ScenarioError, Where, option, refusal, suggest
from hydrospec.readers.records import TableReport
from hydrospec.scenario.attachments import recalling_doubts
from hydrospec.scenario.checking import fragment_problems, in_order
from hydrospec.scenario.document import Document, FileReader, Read
from hydrospec.scenario.idle import idle_additions, unread_collapse
from hydrospec.scenario.inputs.case import FORMATS
from hydrospec.scenario.inputs.fields import Findings
from hydrospec.scenario.inputs.programme import Inputs
from hydrospec.scenario.plan import Plan
from hydrospec.scenario.planning import Planner
from hydrospec.scenario.text.nodes import Origin, from_python
from hydrospec.scenario.text.yaml_text import parse_yaml
from hydrospec.scenario.variation import Change, names_a_section
from hydrospec.scenario.variations import variations_of

Overrides: TypeAlias = Mapping[str, object] | None
Names: TypeAlias = str | Iterable[str] | None


class Scenario(NamedTuple):
    """A validated scenario."""

    name: str
    units: units.System
    """The default for its results."""
    meta: dict[str, str]
    cases: tuple[Plan, ...]
    warnings: tuple[str, ...]
    files: tuple[Path, ...]
    """Every file that it was read from, its own first."""
    all_cases: tuple[Plan, ...] = ()
    """Every case of the file, whichever of them are selected."""
    own_file: Path | None = None
    """The file that it was loaded from. One that is made from a dict has none, though it may extend some."""
    bare_units: units.System | None = None
    """What a bare number means in it. It is None if no file gives `units`."""
    tables: tuple[TableReport, ...] = ()
    """How each of its table files was read."""

    @property
    def inputs(self) -> Inputs:
        """The well as it was written, as a frozen pydantic model in SI. With `cases`, it is the first case's."""
        return self.cases[0].inputs

    def __repr__(self) -> str:
        names = [repr(plan.name) for plan in self.cases[:6]]
        if len(self.cases) > len(names):
            names.append("...")
        return f"Scenario(name={self.name!r}, units={self.units!r}, cases=[{', '.join(names)}])"

    def select(self, names: Names) -> "Scenario":
        """The scenario with only the named cases; with no names, all of it."""
        wanted = listed(names)
        if not wanted:
            return self
        known = [plan.name for plan in self.cases]
        for name in wanted:
            if name not in known:
                raise refusal(f"there is no case '{name}'", suggest(name, known))
        return self._replace(cases=tuple(plan for plan in self.cases if plan.name in wanted))

    def only(self, name: str | None = None) -> Plan:
        """The named case, or the single one."""
        cases = self.select(name).cases
        if len(cases) > 1:
            remedy = f"name one with {option('case')}, such as '{cases[0].name}'"
            raise refusal(f"the scenario has {len(cases)} cases, and this works on one", remedy)
        return cases[0]

    def reached_by(self, paths: Iterable[str], *, every: bool = False) -> "Scenario":
        """The scenario for a study of some paths.

        If one of them names a section, it keeps only the first case that they all reach, or with `every` each case
        that one of them reaches.
        """
        paths = list(paths)
        plans = _with_lone_jobs_marked(self.cases)
        section_paths = [path for path in paths if names_a_section(path)]
        if not section_paths:
            return self._replace(cases=tuple(plans))
        if every:
            reached = [plan for plan in plans if any(plan.is_reached_by(path) for path in paths)]
        else:
            reached = [plan for plan in plans if all(plan.is_reached_by(path) for path in section_paths)][:1]
        if not reached:
            plans[0].find(section_paths[0])  # A misspelt key gets its own message.
            remedy = f"vary inputs that one of them has, and leave out {option('case')}"
            raise refusal(f"the paths lead to none of the cases {', '.join(repr(plan.name) for plan in plans)}", remedy)
        return self._replace(cases=tuple(reached))


Source: TypeAlias = Scenario | str | PathLike[str] | Mapping[str, object]
"""What every public function takes: the path of a file, a dict with the same keys, or a loaded scenario."""


def listed(names: Names) -> list[str]:
    if isinstance(names, str):
        return [names]
    return list(names or ())


def _with_lone_jobs_marked(plans: Sequence[Plan]) -> list[Plan]:
    """Mark each casing run and cement job that is among these cases without its section's drilling."""
    drilled = set()
    for plan in plans:
        variation, key, _ = plan.derivation
        if not key.job:
            drilled.add((variation.name, key.section))
    marked = []
    for plan in plans:
        variation, key, _ = plan.derivation
        marked.append(plan._replace(is_lone_job=(variation.name, key.section) not in drilled))
    return marked


def load(source: Source, overrides: Overrides = None, *, case: Names = None, read: Read = files.read_bytes) -> Scenario:
    """Read and validate a scenario.

    Parameters
    ----------
    source
        The path of a YAML or TOML file, a dict with the same keys, or a scenario that is already loaded.
    overrides
        Values by path, such as {"operation.flow_rate": 450}. A bare number is in the file's units.
    case
        The name of one case to keep, or several. Only these take the overrides. Default: all of them.
    read
        Replaces the reading of files: it takes a path and a most size, and gives the bytes.

    Returns
    -------
    Scenario
        Its `inputs` are the well as it was written, in SI.

    Raises
    ------
    ScenarioError
        With every problem found, each with its file, line and remedy.

    Examples
    --------
    >>> scenario = hydrospec.load("scenarios/metric-well.toml", {"operation.flow_rate": "800 gpm"}, case="weighted up")
    >>> scenario
    Scenario(name='12 1/4 in section', units='metric', cases=['weighted up'])
    >>> round(scenario.inputs.operation.flow_rate, 4)
    0.0505
    """
    wanted = listed(case)
    if isinstance(source, Scenario):
        if not overrides:
            return source.select(wanted)
        return _loaded_again(source, overrides, wanted, read)
    if not isinstance(source, str | PathLike | Mapping):
        remedy = "give the path of a file, a dict, or what `load` returns"
        raise refusal(f"a {type(source).__name__} is not a scenario", remedy)
    with _garbage_left():
        document = Document(source if isinstance(source, Mapping) else Path(source), read)
        return validate(document, overrides, wanted).select(wanted)


@contextmanager
def _garbage_left() -> Iterator[None]:
    """A long survey is many objects that all live on, and the collector would walk them again and again."""
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_collecting:
            gc.enable()


def validate(document: Document, overrides: Overrides = None, wanted: Sequence[str] = ()) -> Scenario:
    """Every case of a document. If some are `wanted`, only they take the overrides."""
    findings = document.findings
    if not document.top.text("hydrospec"):
        where = document.top.get("hydrospec", document.top).where
        findings.error("the file does not give its format version", f"add `hydrospec: {FORMATS[-1]}` at the top", where)
    with recalling_doubts(findings):
        file = document.validated()
        planner = Planner(findings, _changes(overrides or {}, document.system, findings), wanted)
        variations = variations_of(file, frozenset(document.laid_over_programme), findings)
        plans = planner.plans([each._replace(lost=tuple(document.lost)) for each in variations])
    findings.warnings += idle_additions(file, plans)
    findings.warnings += unread_collapse(findings.tables, plans)
    return Scenario(
        name=file.name or document.default_name,
        units=findings.system,
        meta=dict(file.meta),
        cases=plans,
        warnings=tuple(dict.fromkeys(findings.warnings)),
        files=tuple(document.files),
        all_cases=plans,
        own_file=document.own_file,
        bare_units=document.system,
        tables=tuple(dict.fromkeys(findings.tables)),
    )


def _loaded_again(scenario: Scenario, overrides: Mapping[str, object], wanted: list[str], read: Read) -> Scenario:
    """A loaded scenario with more values put. Its files are not read again."""
    chosen = scenario.select(wanted).cases
    if len(chosen) < len(scenario.all_cases):
        wanted = [plan.name for plan in chosen]
    reader = FileReader(read, scenario.files)
    findings = reader.findings(scenario.units, scenario.inputs.hydrospec)
    variations = {plan.derivation.variation.name: plan.derivation.variation for plan in chosen}
    planner = Planner(findings, _changes(overrides, scenario.bare_units, findings), wanted, only_wanted=True)
    plans = planner.plans(list(variations.values()))
    others = [plan for plan in scenario.all_cases if wanted and plan.name not in wanted]
    changed = scenario._replace(
        cases=plans,
        warnings=tuple(dict.fromkeys([*scenario.warnings, *findings.warnings])),
        files=tuple(reader.files),
        all_cases=(*plans, *others),
        tables=tuple(dict.fromkeys([*scenario.tables, *findings.tables])),
    )
    return changed.select(wanted)


def _changes(overrides: Mapping[str, object], system: units.System | None, findings: Findings) -> list[Change]:
    """A caller's values by path. Text that begins with a bracket is read as YAML, so it may be a list or a mapping."""
    flag = option("overrides")
    origin = Origin(Path(), system)
    changes = []
    for path, value in overrides.items():
        if not isinstance(value, str):
            node = from_python(value, flag, origin, path)
        elif value.lstrip().startswith(("[", "{")):
            node = parse_yaml(value, f"{flag} {path}", origin, findings.problems)
        else:
            node = from_python(files.clean_text(value), flag, origin, path)
        changes.append(Change(path, node, Where(flag, text=path)))
    return changes


def validate_fragment(path: Path) -> None:
    """Check the values of a file that is meant to be extended. Raises `ScenarioError`."""
    document = Document(path)
    problems = fragment_problems(document.validated(), document.findings.system)
    problems += document.findings.problems
    if problems:
        raise ScenarioError(*in_order(problems))
