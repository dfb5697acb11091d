"""The verdicts of `check` for CI servers: tests, JUnit XML, GitHub's workflow commands and its step summary."""

import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

from hydrospec._common import files
from hydrospec.errors import Where, option, printable, refusal
from hydrospec.gate.check_tables import ACCEPT, summary
from hydrospec.gate.findings import CheckedCase, CheckedFile
from hydrospec.gate.wording import count, shortened
from hydrospec.results.overview import dangers_in
from hydrospec.results.verdict import breach, with_remedy
from hydrospec.results.verdict_tables import coverage, limits
from hydrospec.scenario.discovery import BASELINE
from hydrospec.scenario.document import SUFFIXES
from hydrospec.views.text import terminal

_TAGS = {"failed": "failure", "error": "error", "skipped": "skipped"}
_TOTALS = {"tests": "testcase", "failures": "failure", "errors": "error", "skipped": "skipped"}
_IN_MESSAGE = str.maketrans({"%": "%25", "\r": "%0D", "\n": "%0A"})
_IN_PROPERTY = _IN_MESSAGE | str.maketrans({":": "%3A", ",": "%2C"})


class Outputs(NamedTuple):
    """The files that `check` is asked to write."""

    junit: Path | None
    summary: Path | None

    def check_names(self) -> None:
        """`check --junit a.yaml b.yaml` lacks the name of the output, and must not replace a.yaml."""
        for file in (self.junit, self.summary):
            if file and file.name.lower().endswith((*SUFFIXES, BASELINE)):
                remedy = f"name another file, such as junit.xml for {option('junit')} or summary.md"
                raise refusal("the output would take the name of a scenario or a baseline", remedy, Where(str(file)))
        if self.junit and self.summary and self.junit.resolve() == self.summary.resolve():
            message = f"{option('junit')} and {option('summary')} name the same file"
            raise refusal(message, "give each its own", Where(str(self.junit)))

    def write(self, verdicts: Sequence[CheckedFile]) -> None:
        sources = []
        for verdict in verdicts:
            sources += verdict.sources
        if self.junit:
            files.write(self.junit, junit(verdicts), sources)
        if self.summary and _is_step_summary(self.summary):
            _append(self.summary, summary(verdicts))
        elif self.summary:
            files.write(self.summary, summary(verdicts), sources)


def _is_step_summary(path: Path) -> bool:
    named = os.environ.get("GITHUB_STEP_SUMMARY")
    return bool(named and Path(named).resolve() == path.resolve())


def _append(path: Path, text: str) -> None:
    """In place, since the runner owns the file and other commands of the step write to it too."""
    try:
        with path.open("ab") as stream:
            gap = "\n\n" if path.stat().st_size else ""
            stream.write(f"{gap}{text}\n".encode())
    except OSError as error:
        remedy = "check the folder, its permissions and the free space"
        raise refusal(f"cannot append to the file: {error.strerror}", remedy, Where(str(path))) from None


class Outcome(NamedTuple):
    """One test of a file, as JUnit and pytest see it. `lines` say why it did not pass."""

    name: str
    status: str
    lines: list[str]
    case: CheckedCase | None = None


def outcomes(verdict: CheckedFile) -> Iterator[Outcome]:
    """One for each case, one for each that was removed, and one for a file that is at fault."""
    if verdict.problems:
        yield Outcome("scenario", "error", [problem.text for problem in verdict.problems])
    for case in verdict.cases:
        yield Outcome(case.name, case.status, _reasons(case, verdict), case)
    for change in verdict.changes:
        if not change.passed:
            lines = [change.message, ACCEPT] if change.case else [change.message]
            yield Outcome(change.case or "scenario", "failed", lines)


def _reasons(case: CheckedCase, verdict: CheckedFile) -> list[str]:
    if case.status == "skipped":
        return ["it has no limit and no baseline"]
    lines = []
    for limit in case.limits:
        if not limit.passed:
            lines.append(f"{Where(limit.file, limit.line or 0)}: {breach(limit, verdict.units)}")
    if lines:
        lines += coverage([case]).lines  # These take in whatever makes the plan incomplete.
    else:
        lines += [with_remedy(found) for found in case.incomplete]
    moved = [change.message for change in case.changes if not change.passed]
    if moved:
        lines += [*shortened(moved), ACCEPT]
    return lines


def margins_text(cases: Sequence[CheckedCase], verdict: CheckedFile) -> str:
    """Each limit at its worst, and what was and was not checked."""
    return terminal([limits(cases, verdict.units), coverage(cases)])


def junit(verdicts: Sequence[CheckedFile]) -> str:
    """A suite for each file and a test for each case. It has no times, so the same input gives the same bytes."""
    root = ElementTree.Element("testsuites", name="hydrospec")
    for verdict in verdicts:
        tests = list(outcomes(verdict))
        if tests:
            root.append(_test_suite(verdict, tests))
    for element in (root, *root):
        for total, tag in _TOTALS.items():
            element.set(total, str(len(list(element.iter(tag)))))
    ElementTree.indent(root)
    text = printable(ElementTree.tostring(root, encoding="unicode"))
    text = re.sub("[\ufffe\uffff]", "\ufffd", text)  # XML allows neither of these two characters.
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n'


def _test_suite(verdict: CheckedFile, tests: Sequence[Outcome]) -> ElementTree.Element:
    suite = ElementTree.Element("testsuite", name=verdict.file)
    for test in tests:
        element = ElementTree.SubElement(suite, "testcase", classname=verdict.file, name=test.name, file=verdict.file)
        if test.status in _TAGS:
            first_line = test.lines[0].partition("\n")[0]
            ElementTree.SubElement(element, _TAGS[test.status], message=first_line).text = "\n".join(test.lines)
    margins = margins_text(verdict.cases, verdict)
    if margins:
        ElementTree.SubElement(suite, "system-out").text = margins
    if verdict.warnings:
        ElementTree.SubElement(suite, "system-err").text = "\n".join(verdict.warnings)
    return suite


class _Annotation(NamedTuple):
    """A note that GitHub shows on a line of a file. `level` is error, warning or notice."""

    level: str
    file: str
    line: int | None
    title: str
    lines: list[str]

    def command(self, workspace: Path) -> str:
        """The workflow command, with the path from the root of the workspace."""
        path = Path(self.file)
        if path.resolve().is_relative_to(workspace):
            path = path.resolve().relative_to(workspace)
        properties = [f"file={Path(os.path.normpath(path)).as_posix().translate(_IN_PROPERTY)}"]
        if self.line:
            properties.append(f"line={self.line}")
        properties.append(f"title={self.title.translate(_IN_PROPERTY)}")
        message = "\n".join(self.lines).translate(_IN_MESSAGE)
        return printable(f"::{self.level} {','.join(properties)}::{message}")


def annotations(verdicts: Sequence[CheckedFile]) -> Iterator[str]:
    """GitHub's workflow commands."""
    workspace = Path(os.environ.get("GITHUB_WORKSPACE", ".")).resolve()
    for verdict in verdicts:
        for annotation in _annotations(verdict):
            yield annotation.command(workspace)


def _annotations(verdict: CheckedFile) -> list[_Annotation]:
    """GitHub shows few of these, so there is one for each breached limit, whatever the cases, and one per baseline."""
    found = []
    for problem in verdict.problems:
        file = problem.file if problem.file and problem.line else verdict.file
        lines = [problem.message, f"Remedy: {problem.remedy}"]
        found.append(_Annotation("error", file, problem.line, "Scenario error", lines))

    covered = list(coverage(verdict.cases).lines)
    breaches = _of_breaches(verdict, covered)
    found += [*breaches, *_of_shortcomings(verdict), *_of_baseline(verdict)]
    if not breaches and any(case.breached_higher_up for case in verdict.cases):
        found.append(_Annotation("warning", verdict.file, None, "Limit breached higher up", covered))
    elif verdict.status == "passed" and any(case.critical_assumptions for case in verdict.cases):
        found.append(_Annotation("warning", verdict.file, None, "The pass rests on an assumption", covered))
    elif verdict.status == "passed" and dangers_in(verdict.cases):
        found.append(_Annotation("warning", verdict.file, None, "The limits allow a danger", covered))
    elif verdict.status == "passed" and any(case.checked and case.not_checked for case in verdict.cases):
        found.append(_Annotation("notice", verdict.file, None, "What the pass covers", covered))
    return found


def _of_breaches(verdict: CheckedFile, covered: list[str]) -> list[_Annotation]:
    sentences: dict[tuple[str, int | None, str], list[str]] = {}
    for case in verdict.cases:
        for limit in case.limits:
            if not limit.passed:
                sentence = f"{verdict.file}, case '{case.name}': {breach(limit, verdict.units)}"
                sentences.setdefault((limit.file, limit.line, limit.label), []).append(sentence)
    found = []
    for (file, line, label), lines in sentences.items():
        found.append(_Annotation("error", file, line, f"Limit breached: {label}", [*shortened(lines), *covered]))
    return found


def _of_shortcomings(verdict: CheckedFile) -> list[_Annotation]:
    found = []
    for case in verdict.cases:
        for missing in case.incomplete:
            lines = [missing.message, f"Remedy: {missing.remedy}"]
            annotation = _Annotation("error", missing.file or verdict.file, missing.line, "Plan incomplete", lines)
            if annotation not in found:
                found.append(annotation)
    return found


def _of_baseline(verdict: CheckedFile) -> list[_Annotation]:
    lines = []
    for change in verdict.all_changes:
        if not change.passed:
            lines.append(f"{change.case}: {change.message}" if change.case else change.message)
    if not lines:
        return []
    title = f"{count(len(lines), 'change')} from the baseline"
    if verdict.baseline == "none":
        title = "No baseline"
    return [_Annotation("error", verdict.file, None, title, shortened(lines))]
