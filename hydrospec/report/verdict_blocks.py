"""The verdict as a report shows it: by section, where it is tightest, and what it does and does not cover."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from hydrospec.activities.catalogue import activity_named
from hydrospec.quantities import FORMATION_MARGINS
from hydrospec.report.words import without_keys
from hydrospec.results import verdict_tables
from hydrospec.results.advice import THIN_MARGIN
from hydrospec.results.case import CaseResult
from hydrospec.results.output import by_case, naming
from hydrospec.results.overview import by_section, done_in, is_programme, outcome_word, section_title
from hydrospec.results.shapes import LimitResult
from hydrospec.results.unasked import NEVER_MODELLED, in_order
from hydrospec.results.verdict import breach_sentence, during, limit_amount
from hydrospec.results.well_control import UNLIMITED
from hydrospec.views.blocks import Amount, Block, Bullets, Column, Table, number

_MOST_FAILURES = 8
"""The first page lists about this many breaches. The chapters have them all."""
_ALWAYS_AMONG_TIGHTEST = (*FORMATION_MARGINS, "kick.tolerance", "spp")
_NEAR = 0.05
"""Any other limit is among the tightest if its margin is under this share of it."""
_MOST_TIGHTEST = 7
_MOST_THIN_MARGINS = 2
_OUT_OF_SCOPE = "Anything but hydraulics, such as casing design or torque and drag."


class _CaseLimit(NamedTuple):
    case: CaseResult
    limit: LimitResult

    @property
    def margin(self) -> float:
        return self.limit.margin or 0.0

    @property
    def doing(self) -> str:
        """The operation in which the limit is at its worst, as in "cementing"."""
        return activity_named(self.limit.at.activity).doing_in(self.case.plan)


class _Density(Amount):
    """A margin with the decimals of any other density, however small it is, so that a column of them lines up."""

    @property
    def digits(self) -> str:
        return number(self, self.unit, self.kind, _decimals(self.unit))


def _decimals(unit: str) -> int:
    """Those that a density of ordinary size is shown to."""
    return len(number(1000, unit).partition(".")[2])


def _figure(limit: LimitResult, value: float | None, units: Mapping[str, str]) -> Amount | None:
    if limit.kind == "density":
        return _Density.of(value, limit.kind, units)
    return limit_amount(limit, value, units)


def _in_whole_metres(words: str) -> str:
    """The tables give depths to the metre, and so do the words beside them."""
    return re.sub(r"\b(\d[\d,]*\.\d) m\b(?!/)", lambda depth: f"{float(depth[1].replace(',', '')):,.0f} m", words)


def _measured_limits(cases: Sequence[CaseResult]) -> list[_CaseLimit]:
    """Each limit of each case that has a value to compare with its bound."""
    found = []
    for case in cases:
        for limit in case.limits:
            if limit.value is not None and limit.margin is not None:
                found.append(_CaseLimit(case, limit))
    return found


def verdict_by_section(cases: Sequence[CaseResult]) -> Table:
    columns = [
        Column("Section", "name"),
        Column("TD", "bit_depth", "length", 0),
        Column("Mud weight", "density", "density"),
    ]
    decimals = _decimals(cases[0].show.unit("density"))
    for quantity in FORMATION_MARGINS:
        columns.append(Column(quantity.replace("_", " ").capitalize(), quantity, "density", decimals))
    columns += [Column("Tightest while", "doing"), Column("Verdict", "verdict")]

    rows = []
    for group in by_section(cases):
        row: dict[str, Any] = {**group[0], "name": section_title(group[0]), "verdict": outcome_word(group)}
        if not all(case.passed for case in group):
            row["verdict"] = "FAIL"
        entries = _measured_limits(group)
        on_formation = [entry for entry in entries if entry.limit.quantity in FORMATION_MARGINS]
        for quantity in FORMATION_MARGINS:
            values = [entry.limit.value or 0.0 for entry in on_formation if entry.limit.quantity == quantity]
            row[quantity] = min(values, default=None)
        if on_formation:
            row["doing"] = _tightest_operation(entries, min(on_formation, key=lambda entry: entry.margin))
        rows.append(row)

    note = ""
    if any("doing" in row for row in rows):
        note = "Each margin is the least of any operation, anywhere in the section's open hole."
        if any("kill" in case for case in cases):
            note += " A kill is not counted: it has a fracture margin of its own."
    return Table.of("Verdict by section", columns, rows, cases[0].show.units, note)


def _tightest_operation(entries: Sequence[_CaseLimit], least: _CaseLimit) -> str:
    """The operation with the least formation margin. If that one passes and another limit fails, it is the other's."""
    breached = [entry for entry in entries if not entry.limit.passed]
    if breached and least.limit.passed:
        worst = min(breached, key=_order_of_concern)
        return f"{worst.doing} ({worst.limit.label.partition(',')[0]})"
    return f"{least.doing} ({least.limit.quantity.removesuffix('_margin')})"


def tightest(cases: Sequence[CaseResult]) -> Table:
    """Where the whole well comes nearest to each limit that always matters, and to any that is nearly reached."""
    nearest: dict[tuple[str, str], _CaseLimit] = {}
    for entry in _measured_limits(cases):
        key = entry.limit.quantity, entry.limit.side
        if key not in nearest or entry.margin < nearest[key].margin:
            nearest[key] = entry

    entries = [entry for entry in nearest.values() if _is_worth_naming(entry)]
    entries.sort(key=_order_of_concern)
    columns = [
        Column("Result", "label"),
        Column("Section" if is_programme(cases) else "Case", "section"),
        Column("Worst", "value"),
        Column("Limit", "bound"),
        Column("MD", "md", "length", 0),
        Column("Formation", "formation"),
        Column("When", "when"),
    ]
    rows = [_tightest_row(entry) for entry in entries[:_MOST_TIGHTEST]]
    return Table.of("Where it is tightest", columns, rows, cases[0].show.units)


def _is_worth_naming(entry: _CaseLimit) -> bool:
    limit = entry.limit
    if limit.quantity in _ALWAYS_AMONG_TIGHTEST or limit.kind == "density":
        return True
    return entry.margin < _NEAR * abs(limit.limit)


def _order_of_concern(entry: _CaseLimit) -> tuple[bool, float]:
    """Densities come first, by their margin. The others follow, by their margin's share of the limit."""
    if entry.limit.kind == "density":
        return False, entry.margin
    return True, entry.margin / (abs(entry.limit.limit) or 1.0)


def _tightest_row(entry: _CaseLimit) -> dict[str, Any]:
    case, limit = entry
    units = case.show.units
    return {
        "label": limit.label.partition(",")[0],
        "section": section_title(case),
        "value": UNLIMITED if limit.unlimited else _figure(limit, limit.value, units),
        "bound": f"{limit.side} {limit_amount(limit, limit.limit, units)}",
        "md": limit.at.md,
        "formation": limit.at.formation,
        "when": _in_whole_metres(during(limit.at, units).removeprefix("while ")),
    }


def limits_table(cases: Sequence[CaseResult]) -> Table:
    """Each limit of one section, or of a lone case, at its worst."""
    units = cases[0].show.units
    case_named = {case.name: case for case in cases}
    rows = []
    for name, limit, _ in verdict_tables.worst_cases(cases):
        rows.append(
            {
                **_tightest_row(_CaseLimit(case_named[name], limit)),
                "label": limit.label,
                "margin": _figure(limit, limit.margin, units),
                "verdict": verdict_tables.outcome(limit),
            }
        )
    columns = [
        Column("Result", "label"),
        Column("Worst", "value"),
        Column("Limit", "bound"),
        Column("Inside by", "margin"),
        Column("MD", "md", "length", 0),
        Column("When", "when"),
        Column("Verdict", "verdict"),
    ]
    return Table.of("Limits", columns, rows, units)


def failures(cases: Sequence[CaseResult]) -> Bullets:
    """What makes the plan incomplete, and then the breaches. If they are many, each section keeps its first ones."""
    title_of = {case.name: section_title(case) for case in cases}
    incomplete = {case.name for case in cases if case.incomplete}
    by_title: dict[str, list[str]] = {title: [] for title in title_of.values()}
    for name, limit, share in verdict_tables.worst_cases(cases):
        # A limit that has no value because the plan is incomplete is explained by the line on that.
        if limit.passed or (limit.value is None and name in incomplete):
            continue
        line = f"{_in_whole_metres(breach_sentence(limit, cases[0].show.units))}."
        if len(cases) > 1:
            line = f"{title_of[name]}: {line}"
        if share:
            line += f" It is breached{share} cases."
        by_title[title_of[name]].append(line)

    failing = [breaches for breaches in by_title.values() if breaches]
    count = sum(map(len, failing))
    most_each = count
    if count > _MOST_FAILURES and len(cases) > 1:
        most_each = max(_MOST_FAILURES // len(failing), 1)
    shown = [line for breaches in failing for line in breaches[:most_each]]
    if len(shown) < count:
        shown.append(f"And {count - len(shown)} more, in the chapters' tables of limits.")
    return Bullets("What fails", _shortcomings(cases) + shown)


def _shortcomings(cases: Sequence[CaseResult]) -> list[str]:
    """What makes the plan incomplete. Their file and line are left out, so that a report is the same anywhere."""
    sentences: dict[str, list[str]] = {}
    for case in cases:
        of_section = sentences.setdefault(section_title(case), [])
        of_section += [f"{found.message}. Remedy: {found.remedy}." for found in case.incomplete]
    return by_case(sentences)


def scope(cases: Sequence[CaseResult], left_out: Sequence[str]) -> list[Block]:
    """What the verdict covers and what it does not, for the first page. `left_out` names the file's other cases."""
    coverage = verdict_tables.coverage_of(cases, brief=len(cases) > 1)
    # Under this title a waiver needs only what it covers, and its reason.
    waived = [re.sub(r"\([a-z-]+ is waived: ", "(", line, count=1) for line in coverage.waived]
    checked = coverage.checked
    if checked and len(cases) > 1 and is_programme(cases):
        checked = [_operations_checked(cases)]
    not_checked = _capitalised(without_keys(coverage.not_checked, cases))
    if not any(str(NEVER_MODELLED) in case.not_checked for case in cases):
        not_checked.append(_OUT_OF_SCOPE)
    assumed = coverage.assumed
    if assumed and is_programme(cases):
        # The first page has no room for those of every section.
        not_checked[-1] += " Each chapter lists what it assumes."
        assumed = []
    if left_out:
        not_checked.insert(0, f"The rest of the file, which was left out of this report: {naming(list(left_out), ())}.")
    return [
        Bullets("Critical assumptions", _capitalised(coverage.critical_assumptions)),
        Bullets("Checked", _capitalised(checked)),
        Bullets("Waived", _capitalised(waived)),
        Bullets("Not checked", not_checked),
        Bullets("Assumed", _capitalised(assumed)),
        Bullets("Note", without_keys(_with_thin_margins_together(coverage.advice, cases), cases)),
    ]


def _operations_checked(cases: Sequence[CaseResult]) -> str:
    """Each operation of a programme that is checked. One that some sections lack names those with it, or without."""
    titles = list(dict.fromkeys(map(section_title, cases)))
    titles_with: dict[str, set[str]] = {}
    for case in cases:
        for operation in done_in(case):
            titles_with.setdefault(operation, set()).add(section_title(case))

    phrases = []
    for operation, found in titles_with.items():
        having = [title for title in titles if title in found]
        lacking = [title for title in titles if title not in found]
        if not lacking:
            phrases.append(operation)
        elif len(having) <= len(lacking):
            phrases.append(f"{operation} (only in {', '.join(having)})")
        else:
            phrases.append(f"{operation} (not in {', '.join(lacking)})")
    return f"{'; '.join(phrases)}."


def _with_thin_margins_together(advice: Sequence[str], cases: Sequence[CaseResult]) -> list[str]:
    """Many lines on thin margins would bury the rest of the page, so they become one."""
    others = [line for line in advice if THIN_MARGIN not in line]
    if len(advice) - len(others) <= _MOST_THIN_MARGINS or not is_programme(cases):
        return list(advice)
    titles = []
    for case in cases:
        if any(line.startswith(THIN_MARGIN) for line in case.advice):
            titles.append(section_title(case))
    sections = ", ".join(dict.fromkeys(titles))
    line = f"Thin margins in {sections}: some limits are met by less than the ECD uncertainty. The chapters list them."
    return [*others, line]


def _capitalised(lines: Sequence[str]) -> list[str]:
    """A line that begins with a key, or with the name of a case, keeps its spelling."""
    capitalised = []
    for line in lines:
        first_word = line.partition(" ")[0].rstrip(",;.")
        if first_word.isalpha():
            line = line[0].upper() + line[1:]
        capitalised.append(line)
    return capitalised


def scope_of_section(cases: Sequence[CaseResult]) -> Bullets:
    """The same for a chapter, in one list. Its heading names the section, so the lines do not."""
    checked = []
    omitted = []
    advice = []
    for case in cases:
        checked += case.checked
        omitted += case.not_checked
        advice += case.advice
    shortcomings = [f"INCOMPLETE: {line}" for line in _shortcomings(cases)]
    lines = []
    for case in cases:
        lines += [f"CRITICAL ASSUMPTION: {line}" for line in case.critical_assumptions]
    if checked:
        lines.append(f"Checked: {'; '.join(dict.fromkeys(checked))}.")
    if checked and omitted:
        lines.append(f"Not checked: {'; '.join(in_order(omitted))}.")
    lines += [f"Assumed: {line}" for line in verdict_tables.assumed_in(cases)]
    return Bullets("", shortcomings + without_keys([*lines, *dict.fromkeys(advice)], cases))
