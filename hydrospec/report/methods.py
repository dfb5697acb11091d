"""The appendix on a report's methods, their sources, and the defaults that were used."""

from collections.abc import Sequence
from typing import NamedTuple

from hydrospec.results.case import CaseResult
from hydrospec.results.output import by_case
from hydrospec.results.overview import by_section
from hydrospec.results.shapes import ModelUsed
from hydrospec.results.sources import sources
from hydrospec.results.tables import model_name
from hydrospec.studies.fit import parameter_text, parameter_units
from hydrospec.views.blocks import Bullets, Section, non_empty, number

_MOST_LINES = 60
_MOST_FLUIDS = 20
_NOT_PARTS = ("rheology", "fit", "method", "source")


class _Friction(NamedTuple):
    """A model of friction, in words."""

    name: str
    parts: str
    source: str


def methods(cases: Sequence[CaseResult]) -> Section:
    blocks = [*_friction(cases), _fluids(cases), _other_methods(cases), _defaults(cases)]
    return Section("Methods and defaults", non_empty(blocks), "methods", appendix=True)


def capped(lines: Sequence[str], most: int = _MOST_LINES) -> list[str]:
    """The first lines of a list that may be very long."""
    if len(lines) <= most:
        return list(lines)
    return [*lines[:most], f"And {len(lines) - most:,} more; the JSON output lists them."]


def _friction(cases: Sequence[CaseResult]) -> list[Bullets]:
    """Each model that was used, once. A section's casing run and cement job use the model of its drilling."""
    users: dict[_Friction, list[str]] = {}
    for group in by_section(cases):
        model = group[0].model
        users.setdefault(_Friction(model_name(model), _parts(model), model.source), []).append(group[0].name)

    blocks = []
    for friction, names in users.items():
        title = f"Friction: {friction.name}"
        if len(users) > 1:
            title += f", in {names[0]}"
            if len(names) > 1:
                title += f" and {len(names) - 1} more"
        blocks.append(Bullets(title, [f"Source: {friction.source}.", f"Parts: {friction.parts}."]))
    return blocks


def _parts(model: ModelUsed) -> str:
    """The choice that is in force for each part of the method."""
    parts = []
    for key, value in model.items():
        if key in _NOT_PARTS or isinstance(value, dict):
            continue
        choice = value if isinstance(value, str) else number(value)
        parts.append(f"{key.replace('_', ' ')} {choice}")
    return ", ".join(parts)


def _fluids(cases: Sequence[CaseResult]) -> Bullets:
    lines = dict.fromkeys(f"{case.mud}: {parameter_text(case.model.parameters)}" for case in cases)
    units = parameter_units(cases[0].show.units)
    return Bullets("Rheology, at the surface", [*capped(list(lines), _MOST_FLUIDS), units])


def _other_methods(cases: Sequence[CaseResult]) -> Bullets:
    source_by_effect: dict[str, str] = {}
    for case in cases:
        source_by_effect.update(sources(case.solution))
    return Bullets("Other methods", [f"{effect}: {source}." for effect, source in source_by_effect.items()])


def _defaults(cases: Sequence[CaseResult]) -> Bullets:
    by_name: dict[str, list[str]] = {}
    for group in by_section(cases):
        by_name[group[0].name] = []
        for case in group:
            by_name[group[0].name] += case.defaults
    return Bullets("Defaults", capped(by_case(by_name)))
