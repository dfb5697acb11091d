"""Values that are given and have no effect, each with the reason."""

from collections.abc import Collection, Iterable, Iterator

from hydrospec.errors import Problem, ScenarioError
from hydrospec.scenario.inputs.case import Case
from hydrospec.scenario.inputs.equipment import SharedComponent
from hydrospec.scenario.inputs.programme import Inputs, ProgrammeSection
from hydrospec.scenario.operations import OperationKey, operation_keys, shared_part, with_inherited_keys
from hydrospec.scenario.reach import SETTINGS, reached_by
from hydrospec.scenario.text.nodes import Map, Node, Seq, values_in, values_lost
from hydrospec.scenario.variation import Change, Variation


def replaced_in(well: Inputs, section: ProgrammeSection) -> dict[str, Node]:
    """By path, the values from outside the programme that a section replaces with its own."""
    whole = with_inherited_keys(well, section)
    replaced = _lost(well.as_a(ProgrammeSection).source, whole.source, "")
    for item in (*whole.string, *whole.running_string):
        if isinstance(item, SharedComponent) and item.use in well.components:
            shared = well.components[item.use].source.without("name")
            replaced |= _lost(shared, shared_part(item, well).source, f"components.{item.use}.")
    return replaced


def _lost(base: Map, merged: Map, prefix: str) -> dict[str, Node]:
    return {prefix + path: node for path, node in values_lost(base, merged).items()}


def replaced_in_every_section(well: Inputs) -> dict[str, Node]:
    """By path, the keys of a case that are given outside the programme and that no section takes."""
    drilled = [section for section in well.programme if section.hole]
    if not drilled:
        return {}
    everywhere = {path: node for path, node in replaced_in(well, drilled[0]).items() if _is_of_a_case(path)}
    for section in drilled[1:]:
        replaced = replaced_in(well, section)
        everywhere = {path: node for path, node in everywhere.items() if path in replaced}
    return everywhere


def unused_nodes(well: Inputs) -> list[Node]:
    """The values that no operation is derived from: those that every section replaces, and an idle running string."""
    nodes = list(replaced_in_every_section(well).values())
    with_jobs = {key.section for key in operation_keys(well) if key.job}
    for number, section in enumerate(well.programme):
        if number not in with_jobs and "running_string" in section.source:
            nodes.append(section.source["running_string"])
    return nodes


def _is_of_a_case(path: str) -> bool:
    return path.partition(".")[0] in Case.KEYS


def unused_extension(path: str, node: Node) -> Problem:
    """For a value that a file lays over a programme, and that every section replaces."""
    remedy = f"to change every section, write `cases: [{{set: {{{path}: ...}}}}]`; or else remove it"
    return Problem(f"{path} has no effect, since every section gives its own", remedy, node.where)


def paths_given(changes: Iterable[Change]) -> Iterator[str]:
    """The path of each single value in some changes. A mapping gives several."""
    for change in changes:
        if isinstance(change.value, Map) and "file" not in change.value:
            values = list(values_in(change.value, f"{change.path}."))
        else:
            values = [(change.path, change.value)]
        for path, node in values:
            is_empty_list = isinstance(node, Seq) and not node
            if not is_empty_list:
                yield path


def has_effect(
    variation: Variation, path: str, chosen: Collection[OperationKey], jobs: Collection[OperationKey] = ()
) -> bool:
    """Whether a value at this path changes one of the chosen operations."""
    keys = path.split(".")
    if any(key in keys for key in SETTINGS):
        return True
    if "programme" not in variation.inputs.written and keys[0] not in ("muds", "components"):
        return True  # The one operation takes every other key as it is, so it need not be derived again.
    try:
        reached = reached_by(variation, path, jobs)
        if jobs and len(chosen) > len(jobs):
            reached |= reached_by(variation, path)
    except ScenarioError:
        return True  # The path leads nowhere, and that is an error of its own.
    return not reached.isdisjoint(chosen)


def why_no_effect(path: str, no_case: str) -> str:
    """The reason, in a clause whose subject is `no_case`, such as "no chosen case"."""
    if "muds" in path.split("."):
        return f"{no_case} circulates that mud"
    if path.startswith("components."):
        return f"{no_case} takes it: each use of that component gives its own value, or nothing uses it"
    return f"{no_case} is changed by it"
