"""What a scenario's files give and its plan never takes: a mud, a component, or a column of collapse pressure."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from hydrospec.readers.records import TableReport
from hydrospec.scenario.defaults import fails_new_checks
from hydrospec.scenario.fluids import fluid_names
from hydrospec.scenario.inputs.equipment import Component, SharedComponent
from hydrospec.scenario.inputs.programme import Inputs
from hydrospec.scenario.plan import Plan


def idle_additions(well: Inputs, plans: Sequence[Plan]) -> Iterator[str]:
    """A warning on each. The author probably meant it to replace one of another name."""
    own_file = well.where.file
    plan_node = well.source.get("programme", well.source.get("operation"))
    if plan_node is None or plan_node.where.file == own_file:
        return

    muds = _muds_used(plans)
    for name, mud in well.muds.items():
        if mud.where.file == own_file and name not in muds:
            yield f"muds.{name} has no effect, since the plan that this file extends does not name that mud"
    components = _components_used(plans)
    for name, part in well.components.items():
        if part.where.file == own_file and name not in components:
            yield f"components.{name} has no effect, since no string has `use: {name}`"


def unread_collapse(tables: Sequence[TableReport], plans: Sequence[Plan]) -> Iterator[str]:
    """A warning on each prognosis that has such a column, if the plan has no collapse pressure at all."""
    if any(plan.case.well.collapse_pressure or not fails_new_checks(plan.case) for plan in plans):
        return
    for table in tables:
        if table.collapse_heading:
            name = Path(table.file).name
            yield f"{name}: '{table.collapse_heading}' is not checked; to check it, add `collapse_pressure` to `well`"


def _muds_used(plans: Sequence[Plan]) -> set[str | None]:
    names: set[str | None] = set()
    for plan in plans:
        names.update(fluid_names(plan.case))
        names.update(section.casing.mud for section in plan.inputs.programme if section.casing)
    return names


def _components_used(plans: Sequence[Plan]) -> set[str]:
    items: list[Component] = []
    for plan in plans:
        items += plan.inputs.string
        for section in plan.inputs.programme:
            items += [*section.string, *section.running_string]
    return {item.use for item in items if isinstance(item, SharedComponent)}
