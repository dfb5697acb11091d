"""The verdicts of `check`, for the terminal, a pull request and CSV."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from hydrospec.errors import Where
from hydrospec.gate.findings import CheckedCase, CheckedFile
from hydrospec.gate.wording import MOST_LINES, count, shortened
from hydrospec.results.overview import dangers_in, section_tally
from hydrospec.results.verdict import breach, with_remedy
from hydrospec.results.verdict_tables import breaches, coverage, limits
from hydrospec.views import markdown
from hydrospec.views.blocks import Block, Bullets, Column, Section, Table, non_empty

_MOST_FILES = 40
_WORDS = {"passed": "pass", "failed": "FAIL", "error": "ERROR", "skipped": "skipped"}
_TALLY_WORDS = {"passed": "passed", "failed": "failed", "error": "in error", "skipped": "skipped"}
_WORST_FIRST = ("error", "failed", "passed", "skipped")
_BASELINES = {
    "none": "no baseline",
    "matches": "matches its baseline",
    "differs": "differs from its baseline",
    "unreadable": "its baseline cannot be used",
    "orphaned": "a baseline with no scenario",
    "written": "baseline written",
    "updated": "baseline updated",
    "replaced": "baseline replaced",
    "unchanged": "baseline unchanged",
}
_CSV_KEYS = (
    *("file", "case", "check", "status", "quantity", "section", "side", "unit", "value", "limit", "margin"),
    *("baseline", "tolerance", "message", "activity", "bit_depth", "depth_unit", "time", "time_unit"),
    *("checked", "not_checked", "advice", "md", "tvd", "formation", "emw", "allowed"),
    *("assumptions", "critical_assumptions"),
)
_KEY_AND_VALUE = re.compile(r"\w+\.[^:]+: (?!no )")
"""A default such as "cuttings.size: 0.25 in". A note that says only what is missing is not one."""
ACCEPT = (
    "If the change is meant, `hydrospec check --update` records it; `hydrospec diff FILE --rev REV` shows its cause."
)


def _state(verdict: CheckedFile) -> str:
    """What was checked and how it went, in a few words."""
    parts = []
    if verdict.note:
        parts.append(verdict.note)
    if verdict.cases:
        parts += [count(len(verdict.cases), "case"), _state_of_limits(verdict.cases)]
    if any(case.incomplete for case in verdict.cases):
        parts.append("the plan is incomplete")
    if any(case.breached_higher_up for case in verdict.cases):
        parts.append("a limit is breached higher up")
    critical = {line for case in verdict.cases for line in case.critical_assumptions}
    if critical:
        parts.append(count(len(critical), "critical assumption"))
    parts += dangers_in(verdict.cases)
    if verdict.warnings:
        parts.append(count(len(verdict.warnings), "warning"))
    if verdict.baseline:
        parts.append(_BASELINES[verdict.baseline])
    if len(verdict.problems) == 1:
        parts.append(verdict.problems[0].message)
    elif verdict.problems:
        parts.append(f"{verdict.problems[0].message} (and {len(verdict.problems) - 1} more)")
    return "; ".join(parts)


def _state_of_limits(cases: Sequence[CheckedCase]) -> str:
    """A programme is counted in sections. In any other file, a limit counts once in each case."""
    breached = total = 0
    for case in cases:
        breached += sum(not limit.passed for limit in case.limits)
        total += len(case.limits)
    if not total:
        return "no limits"
    if cases[0].section is not None:
        return section_tally(cases)
    if not breached:
        return f"{count(total, 'limit')} met"
    return f"{breached} of {count(total, 'limit')} breached"


def _changes(verdict: CheckedFile) -> Table:
    """What failed, or was accepted by an update. A detail that is left to another's tolerance is not listed."""
    passing = "accepted" if verdict.baseline == "updated" else "pass"
    rows = []
    for change in verdict.all_changes:
        if change.change == "value" and change.tolerance is None:
            continue
        rows.append((passing if change.passed else "FAIL", change.case or "", change.message))
    note = ""
    if len(rows) > MOST_LINES:
        note = f"And {len(rows) - MOST_LINES} more; --format csv lists them all."
    columns = [Column("Verdict", "verdict"), Column("Case", "case"), Column("Change", "message")]
    return Table("Against the baseline", columns, rows[:MOST_LINES], note)


def _details(verdict: CheckedFile) -> list[Block]:
    cases, units = verdict.cases, verdict.units
    covered = Bullets("", [*coverage(cases).lines, *_defaults(cases)])
    return non_empty([limits(cases, units), breaches(cases, units), covered, _changes(verdict)])


def _defaults(cases: Sequence[CheckedCase]) -> list[str]:
    """One line that names the keys which were left to hydrospec, in the cases that have limits."""
    keys = []
    for case in cases:
        if case.limits:
            keys += [note.partition(": ")[0] for note in case.defaults if _KEY_AND_VALUE.match(note)]
    if not keys:
        return []
    return [f"Defaults: {', '.join(dict.fromkeys(keys))}. `hydrospec run --detail` gives their values."]


def _section(verdict: CheckedFile, blocks: Sequence[Block]) -> Section:
    return Section(f"{_WORDS[verdict.status]}: {verdict.file}", blocks)


def _overview(verdicts: Sequence[CheckedFile]) -> Table:
    columns = [Column("Verdict", "status"), Column("File", "file"), Column("Findings", "state")]
    return Table("", columns, [(_WORDS[verdict.status], verdict.file, _state(verdict)) for verdict in verdicts])


def _tally(verdicts: Sequence[CheckedFile]) -> str:
    """Such as "3 passed, 1 failed". The number that passed is given even if it is zero."""
    counts = Counter(verdict.status for verdict in verdicts)
    parts = []
    for status, word in _TALLY_WORDS.items():
        if counts[status] or status == "passed":
            parts.append(f"{counts[status]} {word}")
    return ", ".join(parts)


def _any_differs(verdicts: Sequence[CheckedFile]) -> bool:
    return any(verdict.baseline == "differs" for verdict in verdicts)


def check_view(verdicts: Sequence[CheckedFile]) -> list[Block | Section]:
    """Each file's margins and changes, and last, where a log ends, a line for each file."""
    blocks: list[Block | Section] = []
    for verdict in verdicts:
        details = _details(verdict)
        if details:
            blocks.append(_section(verdict, details))
    blocks += [_overview(verdicts), f"Files: {_tally(verdicts)}."]
    if _any_differs(verdicts):
        blocks.append(ACCEPT)
    return blocks


def summary(verdicts: Sequence[CheckedFile]) -> str:
    """Markdown for a pull request, the worst first."""
    ranked = sorted(verdicts, key=lambda verdict: _WORST_FIRST.index(verdict.status))
    sections = []
    for verdict in ranked:
        problems = []
        for problem in verdict.problems:
            where = Where(problem.file or verdict.file, problem.line or 0)
            problems.append(f"{where}: {problem.message}. Remedy: {problem.remedy}")
        warnings = [f"Warning: {warning}" for warning in verdict.warnings]
        details = [*shortened(problems), *_details(verdict), *shortened(warnings)]
        if details:
            sections.append(_section(verdict, details))

    blocks: list[Block | Section] = [_overview(ranked), *sections[:_MOST_FILES]]
    if len(sections) > _MOST_FILES:
        blocks.append(f"The details of {count(len(sections) - _MOST_FILES, 'more file')} are in the log.")
    text = markdown.document(f"hydrospec check: {_tally(verdicts)}", blocks)
    if _any_differs(verdicts):
        text += f"\n{ACCEPT}\n"
    return text


def check_flat(verdicts: Sequence[CheckedFile]) -> Table:
    """A row for each file, and under it one for each problem, limit and change. Each row has its own unit."""
    rows = []
    for verdict in verdicts:
        for row in _file_rows(verdict):
            rows.append({**row, "file": verdict.file, "unit": verdict.units.get(row.get("kind", ""))})
    return Table.of("", [Column(key, key) for key in _CSV_KEYS], rows, {}, keep_empty=True)


def _file_rows(verdict: CheckedFile) -> Iterator[dict[str, Any]]:
    yield {"check": "file", "status": verdict.status, "message": _state(verdict)}
    for problem in verdict.problems:
        yield {"check": "problem", "status": "error", "message": problem.message}
    for case in verdict.cases:
        yield from _limit_rows(case, verdict)
        for found in case.incomplete:
            yield {"check": found.name, "case": case.name, "status": "failed", "message": with_remedy(found)}
    for change in verdict.all_changes:
        yield {**change, "check": change.change, "status": "passed" if change.passed else "failed"}


def _limit_rows(case: CheckedCase, verdict: CheckedFile) -> Iterator[dict[str, Any]]:
    covered = {key: "; ".join(case[key]) for key in ("checked", "not_checked", "assumptions")}
    covered["critical_assumptions"] = " ".join(case.critical_assumptions)
    for limit in case.limits:
        yield {
            **limit,
            **limit.at,
            **covered,
            "advice": " ".join(case.advice),
            "check": "limit",
            "case": case.name,
            "status": "passed" if limit.passed else "failed",
            "message": None if limit.passed else breach(limit, verdict.units),
            "depth_unit": verdict.units.length,
            "time_unit": verdict.units.time if "time" in limit.at else None,
        }
