"""One variation of a well, and the one way in which a value is put into it by path.

A case's `set`, `--set`, a sweep, an uncertain input and a calibration all go through `Variation.changed`. A path that
names no section replaces the value everywhere that the file gives it.
"""

from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple

from hydrospec._common import ceilings
from hydrospec.errors import Problem, ScenarioError, Where, refusal, suggest
from hydrospec.scenario import paths
from hydrospec.scenario.inputs.case import Case
from hydrospec.scenario.inputs.fields import Findings
from hydrospec.scenario.inputs.groups import Rows
from hydrospec.scenario.inputs.programme import Inputs, ProgrammeSection
from hydrospec.scenario.inputs.spec import names_a_file
from hydrospec.scenario.operations import (
    DRILLING_KEYS,
    OperationKey,
    WellOperation,
    operations,
    with_inherited_keys,
    written_out,
)
from hydrospec.scenario.overlay import overlay
from hydrospec.scenario.paths import NoSuchPath
from hydrospec.scenario.scheme import casing_scheme
from hydrospec.scenario.sites import with_site_tables
from hydrospec.scenario.text.nodes import Node, Ready, values_lost

MUD_IN_THE_HOLE = "mud"
"""As the first key of a path, it stands for whichever mud each section is drilled with."""


class Change(NamedTuple):
    """A value to put at a path. `where` is the place at which the path was written."""

    path: str
    value: Node
    where: Where


class WellPath(NamedTuple):
    """A path, parsed: the number of the section that it names, if any, and the path from there."""

    section: int | None
    rest: str

    @property
    def first_key(self) -> str:
        return self.rest.partition(".")[0]


def parse(path: str, section_names: Sequence[str], where: Where | None = None) -> WellPath:
    """Raises `ScenarioError` for text that is no path, and `NoSuchPath` for a section that the well does not have."""
    if "" in path.split("."):
        raise refusal(f"'{path[:60]}' is not a path", "write one like operation.flow_rate", where)
    if path.count(".") > ceilings.NESTING:
        raise refusal("this path is too long", "write one like operation.flow_rate", where)
    if not names_a_section(path):
        return WellPath(None, path)
    if not section_names:
        raise NoSuchPath(Problem("the scenario has no 'programme'", "write a path like operation.flow_rate", where))
    numbers = {str(number): number for number in range(len(section_names))}
    numbers |= {name: number for number, name in enumerate(section_names) if name}
    rest = path.partition(".")[2]
    found = paths.take_name(rest, numbers)
    if found is None:
        name = rest.partition(".")[0]
        raise NoSuchPath(Problem(f"there is no section '{name}'", suggest(name, filter(None, section_names)), where))
    return WellPath(numbers[found[0]], found[1])


def names_a_section(path: str) -> bool:
    return path.startswith(("programme.", "program."))


class LateChange(NamedTuple):
    """A change to something that only a derived operation has, such as a stage of a chosen job's `operation.schedule`.

    It is made to each operation of `section` that has the path, or with `jobs` to only those.
    """

    change: Change
    section: int | None
    jobs: Collection[OperationKey] = ()

    def is_for(self, key: OperationKey) -> bool:
        if self.jobs:
            return key in self.jobs
        return self.section in (None, key.section)


class Variation(NamedTuple):
    """A well as one of a file's cases has it. A file with no `cases` has one variation, with no name."""

    name: str
    inputs: Inputs
    late_changes: tuple[LateChange, ...] = ()
    later_files: frozenset[str] = frozenset()
    """The files whose values were laid over the programme by `extends`."""
    is_base_left_out: bool = False
    """Whether every one of the file's `cases` changes the well, so that none is the well as written."""
    lost: tuple[str, ...] = ()
    """The limits and checks of an extended file that a later file replaced, in words."""
    lost_to_case: tuple[str, ...] = ()
    """The faults of the file, and the curves and limits of its sections, that this case replaced."""
    reweighted_muds: tuple[str, ...] = ()
    """Those that a later file or this case gave a new density, and left with their old rheology."""

    @classmethod
    def of_case(cls, case: Case) -> "Variation":
        """A derived case as a well of one operation."""
        return cls("", case.as_a(Inputs))

    @property
    def section_names(self) -> list[str]:
        return [section.name for section in casing_scheme(self.inputs)]

    def case_name(self, operation_name: str) -> str:
        """The name by which a user knows one of its operations."""
        return ": ".join(name for name in (self.name, operation_name) if name) or "base"

    def operations(self, only: OperationKey | None = None) -> list[WellOperation]:
        found = []
        for operation in operations(self.inputs, only):
            case = operation.case
            for late in self.late_changes:
                if late.is_for(operation.key):
                    with suppress(NoSuchPath):
                        case = written_out(paths.write(case, *late.change, _quiet()), self.inputs)
            found.append(operation._replace(case=case))
        return found

    def with_keys(self, name: str, keys: Inputs) -> "Variation":
        """The variation that one of a file's `cases` makes of this one. Its keys win over each section's own."""
        inputs = overlay(self.inputs, keys)
        if "programme" not in keys.written:
            shared = keys.as_a(ProgrammeSection)
            inputs = _with_sections(inputs, [_replacing_own(section, shared) for section in inputs.programme])
        return self._replace(name=name, inputs=inputs).on_site()

    def on_site(self) -> "Variation":
        """With any table that rests on the site read, so that `inputs` shows its rows and a path can reach them."""
        well = with_site_tables(self.inputs.well)
        if well is self.inputs.well:
            return self
        return self._replace(inputs=self.inputs.having(well=Ready(well, well.where)))

    def changed(
        self,
        changes: Iterable[Change],
        findings: Findings,
        jobs: Collection[OperationKey] = (),
        *,
        only_jobs: bool = False,
    ) -> "Variation":
        """The variation with these values put. A path that leads nowhere is a problem in `findings`.

        `jobs` are the casing runs and cement jobs that were chosen without their section's drilling. A plain path to
        the string or the operation is then meant for the job itself, and with `only_jobs` for nothing else.
        """
        variation = self
        names = self.section_names
        for change in sorted(changes, key=_order):
            try:
                path = _parsed(change, names, variation)
                if jobs and path.section is None and path.first_key in DRILLING_KEYS:
                    variation = variation._with_late(LateChange(change, None, jobs), findings)
                    if only_jobs:
                        continue
                variation = variation._with(change, path, findings)
            except ScenarioError as error:
                findings.problems += error.problems
            if _is_whole_programme(change.path):
                names = variation.section_names
        return variation.on_site()

    def _with(self, change: Change, path: WellPath, findings: Findings) -> "Variation":
        if path.first_key == MUD_IN_THE_HOLE and path.rest != MUD_IN_THE_HOLE:
            return self._with_each_mud(change, path, findings)
        inner = change._replace(path=path.rest)
        try:
            if path.section is None:
                return self._replace(inputs=_put_everywhere(self.inputs, inner, findings))
            return self._replace(inputs=_put_in_section(self.inputs, path.section, inner, findings))
        except NoSuchPath as error:
            try:
                return self._with_late(LateChange(inner, path.section), findings)
            except NoSuchPath:
                raise error from None

    def _with_each_mud(self, change: Change, path: WellPath, findings: Findings) -> "Variation":
        muds = []
        for operation in self.operations():
            is_meant = not operation.key.job and path.section in (None, operation.key.section)
            if is_meant and operation.case.muds and operation.case.mud_name not in muds:
                muds.append(operation.case.mud_name)
        variation = self
        for mud in muds:
            rest = f"muds.{mud}.{path.rest.partition('.')[2]}"
            variation = variation._with(change, WellPath(path.section, rest), findings)
        return variation

    def _with_late(self, late: LateChange, findings: Findings) -> "Variation":
        """Raises `NoSuchPath` unless some operation has the path."""
        change = late.change
        if change.path == "string" and findings.read_table and names_a_file(change.value):
            late = late._replace(change=change._replace(value=findings.read_table("string", change.value)))
        errors = []
        for operation in self.operations():
            if not late.is_for(operation.key):
                continue
            try:
                paths.write(operation.case, *late.change, findings)
            except NoSuchPath as error:
                errors.append(error)
            else:
                return self._replace(late_changes=(*self.late_changes, late))
        if errors:
            raise errors[0]
        raise NoSuchPath(Problem(f"no case has {change.path}", "correct the path, or remove it", change.where))


def _is_whole_programme(path: str) -> bool:
    return path in ("programme", "program")


def _order(change: Change) -> int:
    """Within one set of changes, a path into a section wins over a plain one, wherever it was written."""
    if _is_whole_programme(change.path):
        return 0
    if names_a_section(change.path):
        return 3
    if change.path.startswith(f"{MUD_IN_THE_HOLE}."):
        return 2  # The same set may say which mud that is.
    return 1


def _parsed(change: Change, earlier_names: Sequence[str], variation: Variation) -> WellPath:
    """A section is known by its name before the changes, or else by the one that a new size has given it."""
    try:
        return parse(change.path, earlier_names, change.where)
    except NoSuchPath:
        return parse(change.path, variation.section_names, change.where)


def _quiet() -> Findings:
    """For putting a value again. It was checked when it was first put, and its problems stay with it."""
    findings = Findings("si")
    findings.checks_rows = False
    return findings


def _put_everywhere(well: Inputs, change: Change, findings: Findings) -> Inputs:
    """Put a value outside the programme, and in each section that gives its own."""
    missing = None
    try:
        changed = paths.write(well, *change, findings)
    except NoSuchPath as error:
        changed = well
        missing = error

    first_key = change.path.partition(".")[0]
    sections = list(changed.programme)
    for number, section in enumerate(sections):
        if not section.has_operations or first_key not in section.written or first_key not in Case.KEYS:
            continue
        try:
            part = paths.part_giving(with_inherited_keys(well, section), *change, findings)
        except NoSuchPath as error:
            if missing and first_key not in well.written:
                missing = error  # This one can offer the names that the section has.
            continue
        if changed is well:
            sections[number] = overlay(section, part)
        else:
            sections[number] = _replacing_own(section, part)
    changed = _with_sections(changed, sections)
    if missing and changed is well:
        raise missing
    return changed


def _put_in_section(well: Inputs, number: int, change: Change, findings: Findings) -> Inputs:
    sections = list(well.programme)
    part = paths.part_giving(with_inherited_keys(well, sections[number]), *change, findings)
    sections[number] = overlay(sections[number], part)
    return _with_sections(well, sections)


def _replacing_own(section: ProgrammeSection, shared: ProgrammeSection) -> ProgrammeSection:
    """The section with each key of `shared` that would otherwise lose to a value of the section's own."""
    if not section.has_operations:
        return section
    for key in shared.written & section.written:
        changed = overlay(section, shared.without(*shared.written - {key}))
        if values_lost(section.source, changed.source):
            section = changed
    return section


def _with_sections(well: Inputs, sections: list[ProgrammeSection]) -> Inputs:
    if all(new is old for new, old in zip(sections, well.programme, strict=True)):
        return well
    return well.having(programme=well.worked_out(Rows(sections), "programme"))
