"""The verdict on some cases as tables and sentences, for the terminal, the reports and CI."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from hydrospec.results.advice import CRITICAL_GEL, MINIMUM_FLOW
from hydrospec.results.case_record import CaseRecord
from hydrospec.results.output import by_case, naming
from hydrospec.results.overview import done_in, section_title
from hydrospec.results.shapes import LimitResult
from hydrospec.results.unasked import in_order
from hydrospec.results.verdict import breach, limit_amount, when, with_remedy
from hydrospec.results.well_control import UNLIMITED
from hydrospec.views.blocks import Amount, Bullets, Column, Table

_MOST_SENTENCES = 8
_MOST_NAMED = 3
"""A line that is true of more sections than this, and of most of them, names the others."""
_LIMIT_COLUMNS = (
    Column("Result", "label"),
    Column("Verdict", "verdict"),
    Column("Value", "value"),
    Column("Min/max", "side"),
    Column("Limit", "limit"),
    Column("Margin", "margin"),
    Column("Depth", "md"),
    Column("Worst", "at"),
    Column("Case", "case"),
)


class _WorstCase(NamedTuple):
    """A limit in the case where its margin is least."""

    case: str
    limit: LimitResult
    share: str = ""
    """In how many of the cases it is breached, as in " in 2 of 9"."""


def _least_first(limit: LimitResult) -> tuple[bool, float]:
    """A limit that failed for want of a value comes before any that passed."""
    if limit.margin is None:
        return limit.passed, math.inf
    return limit.passed, limit.margin


def worst_cases(cases: Sequence[CaseRecord]) -> list[_WorstCase]:
    """One for each limit. The cases of a programme are all to be carried out, so each breach of theirs has its own."""
    by_limit: dict[str, list[_WorstCase]] = {}
    for case in cases:
        for limit in case.limits:
            by_limit.setdefault(limit.name, []).append(_WorstCase(case.name, limit))

    found = []
    for entries in by_limit.values():
        breached = [entry for entry in entries if not entry.limit.passed]
        if breached and cases[0].section is not None:
            found += breached
            continue
        worst = min(entries, key=lambda entry: _least_first(entry.limit))
        if len(cases) > 1:
            worst = worst._replace(share=f" in {len(breached)} of {len(entries)}")
        found.append(worst)
    return found


def outcome(limit: LimitResult, share: str = "") -> str:
    if not limit.passed and limit.value is None:
        return f"NO VALUE{share}"
    if not limit.passed:
        return f"BREACH{share}"
    if limit.value is not None and limit.margin is None:
        # The limit needs a flow that the case does not have, so its value was compared with nothing.
        return "not checked"
    return "pass"


def limits(cases: Sequence[CaseRecord], units: Mapping[str, str]) -> Table:
    """Each limit at its worst."""
    rows = []
    for name, limit, share in worst_cases(cases):
        rows.append(
            {
                "label": limit.label,
                "verdict": outcome(limit, share),
                "value": UNLIMITED if limit.unlimited else limit_amount(limit, limit.value, units),
                "side": limit.side,
                "limit": limit_amount(limit, limit.limit, units),
                "margin": limit_amount(limit, limit.margin, units),
                "md": Amount.of(limit.at.md, "length", units),
                "at": when(limit.at, units),
                "case": name if len(cases) > 1 else None,
            }
        )
    return Table.of("Limits", _LIMIT_COLUMNS, rows, units)


def breaches(cases: Sequence[CaseRecord], units: Mapping[str, str]) -> Bullets:
    lines = []
    for name, limit, share in worst_cases(cases):
        if limit.passed:
            continue
        line = f"{breach(limit, units)}."
        if len(cases) > 1:
            line = f"{name}: {line}"
        if share:
            line += f" It is breached{share} cases."
        lines.append(line)
    return Bullets("Breaches", lines)


class Coverage(NamedTuple):
    """What the verdict on some cases covers, what it does not, and what else its reader should know, as lines."""

    incomplete: list[str]
    critical_assumptions: list[str]
    checked: list[str]
    waived: list[str]
    not_checked: list[str]
    assumed: list[str]
    """One line, or none."""
    advice: list[str]


def coverage_of(cases: Sequence[CaseRecord], *, brief: bool = False) -> Coverage:
    """In `brief`, what was checked is said once for all the cases, and routine advice is left out."""
    shortcomings = {}
    checked = {}
    waivers: set[str] = set()
    for case in cases:
        shortcomings[case.name] = [with_remedy(found) for found in case.incomplete]
        checked[case.name] = [f"{'; '.join(case.checked)}."] if case.checked else []
        waivers.update(f"({check} is waived: " for check in case.waivers)

    checked_lines = _cut_short(by_case(checked), cases)
    if brief:
        done = []
        for case in cases:
            done += done_in(case)
        checked_lines = [f"{', '.join(dict.fromkeys(done))}."] if done else []
    omissions = _not_checked(cases)
    waived = [line for line in omissions if any(waiver in line for waiver in waivers)]
    others = [line for line in omissions if line not in waived]
    advice = _cut_short(by_case({case.name: _advice(case, brief) for case in cases}), cases)
    critical = _cut_short(by_case({case.name: case.critical_assumptions for case in cases}), cases)
    return Coverage(by_case(shortcomings), critical, checked_lines, waived, others, assumed_in(cases), advice)


def assumed_in(cases: Sequence[CaseRecord]) -> list[str]:
    """One line on all that any of these cases assumes, or none."""
    phrases = dict.fromkeys(phrase for case in cases for phrase in case.assumptions)
    if not phrases:
        return []
    return [f"{'; '.join(phrases)}."]


def coverage(cases: Sequence[CaseRecord], *, brief: bool = False) -> Bullets:
    """The coverage as one list, in which each line says what it is."""
    found = coverage_of(cases, brief=brief)
    lines = [f"INCOMPLETE: {line}" for line in found.incomplete]
    lines += [f"CRITICAL ASSUMPTION: {line}" for line in found.critical_assumptions]
    lines += [f"Checked: {line}" for line in found.checked]
    lines += [f"Not checked: {line}" for line in found.not_checked + found.waived]
    lines += [f"Assumed: {line}" for line in found.assumed]
    return Bullets("", lines + found.advice)


def _cut_short(lines: list[str], cases: Sequence[CaseRecord]) -> list[str]:
    """Each case of a programme has its own to say, so only a list of variations is cut short."""
    if len(lines) <= _MOST_SENTENCES or cases[0].section is not None:
        return lines
    return [*lines[:_MOST_SENTENCES], f"And {len(lines) - _MOST_SENTENCES:,} more; the JSON has each case's own."]


def _not_checked(cases: Sequence[CaseRecord]) -> list[str]:
    """A line for each kind of omission. It names its sections, or its cases, unless they all have it."""
    titles = list(dict.fromkeys(map(section_title, cases)))
    titles_with: dict[str, list[str]] = {}
    for case in cases:
        if case.checked or case.waivers:
            for omission in case.not_checked:
                titles_with.setdefault(omission, []).append(section_title(case))

    lines = []
    for omission in in_order(titles_with):
        names = list(dict.fromkeys(titles_with[omission]))
        if len(names) == len(titles):
            lines.append(f"{omission}.")
        elif cases[0].section is None:
            lines.append(f"{omission}, in {naming(names, titles)}.")
        elif len(names) > _MOST_NAMED and 2 * len(names) > len(titles):
            others = [title for title in titles if title not in names]
            lines.append(f"{omission}, in all but {', '.join(others)}.")
        else:
            lines.append(f"{omission}, in {', '.join(names)}.")
    return lines


def _advice(case: CaseRecord, brief: bool) -> list[str]:
    return [sentence for sentence in case.advice if not (brief and sentence.startswith((MINIMUM_FLOW, CRITICAL_GEL)))]
