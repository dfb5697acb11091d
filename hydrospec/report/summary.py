"""The first page of a report. It answers: may we drill this, where is it tightest, and what was not checked?"""

from collections.abc import Sequence
from typing import NamedTuple

from hydrospec._common.containers import Fields
from hydrospec.quantities import QUANTITIES
from hydrospec.report import verdict_blocks
from hydrospec.report.words import describe_well
from hydrospec.results import tables
from hydrospec.results.case import CaseResult
from hydrospec.results.overview import by_section, is_programme, overview, verdict_of
from hydrospec.results.run import Result
from hydrospec.views.blocks import Block, Bullets, non_empty, number

_KEY_FIGURES = ("flow_rate", "spp", "ecd", "bhcp", "annular_velocity", "pump_power")
_MOST_WARNINGS = 6
_LESSER_WARNINGS = ("outside its range", "is not cleaned", "count on regular viscous sweeps")
"""Words of the warnings that can wait for the appendix. The verdict itself speaks of hole cleaning."""


class KeyFigure(NamedTuple):
    """A result for the head of the page, as text. Over several cases it is a range."""

    label: str
    value: str
    unit: str


class Summary(Fields):
    """The first page."""

    well: str
    """A sentence on what the well is."""
    state: str
    """One of pass, breach and none."""
    verdict: str
    """The verdict, in a sentence."""
    figures: list[KeyFigure]
    blocks: list[Block]
    """The tables and lists under the verdict."""


def leading(warnings: Sequence[str]) -> list[str]:
    """The warnings for the first page: what is wrong with the plan, and not how far a correlation is stretched."""
    weighty = []
    for warning in warnings:
        if not any(words in warning for words in _LESSER_WARNINGS):
            weighty.append(warning)
    return weighty[:_MOST_WARNINGS]


def summary(result: Result, warnings: Sequence[str], changes: Block | None = None) -> Summary:
    """`changes` says what has changed since an earlier revision."""
    cases = result.cases
    blocks: list[Block | None]
    if len(cases) == 1:
        blocks = [verdict_blocks.limits_table(cases), verdict_blocks.failures(cases)]
    elif is_programme(cases):
        blocks = [verdict_blocks.verdict_by_section(cases), verdict_blocks.failures(cases)]
    else:
        blocks = [overview(cases, cases[0].show.units), verdict_blocks.failures(cases)]
    if len(cases) > 1:
        blocks.append(verdict_blocks.tightest(cases))
    blocks += [changes, *verdict_blocks.scope(cases, _left_out(result)), _warnings(warnings)]

    figures = _key_figures([group[0] for group in by_section(cases)])
    state, verdict = verdict_of(cases)
    return Summary(well=describe_well(cases), state=state, verdict=verdict, figures=figures, blocks=non_empty(blocks))


def _left_out(result: Result) -> list[str]:
    """The names of the file's cases that were not chosen for this report. Its verdict says nothing of them."""
    assert result.scenario is not None
    chosen = {case.name for case in result.cases}
    return [plan.name for plan in result.scenario.all_cases if plan.name not in chosen]


def _warnings(warnings: Sequence[str]) -> Bullets:
    lines = leading(warnings)
    others = len(warnings) - len(lines)
    if others:
        count = f"And {others:,} more" if lines else f"{others:,} of less weight"
        lines.append(f"{count}, in the appendix of warnings.")
    return Bullets("Warnings", lines)


def _key_figures(cases: Sequence[CaseResult]) -> list[KeyFigure]:
    """Those of the cases that circulate, or else of those that pump a schedule, or else of the well at rest."""
    units = cases[0].show.units
    circulating = [case for case in cases if case.circulates]
    names: Sequence[str] = tables.REST_FIGURES
    if circulating:
        cases, names = circulating, _KEY_FIGURES
    elif any("pumping" in case for case in cases):
        names = tables.JOB_FIGURES

    figures = []
    for name in names:
        values = [tables.figure(case, name) for case in cases]
        values = [value for value in values if value is not None]
        if not values:
            continue
        quantity = QUANTITIES[name]
        unit = units[quantity.kind]
        ends = dict.fromkeys(number(end, unit, quantity.kind) for end in (min(values), max(values)))
        figures.append(KeyFigure(quantity.label, "–".join(ends), unit))
    return figures
