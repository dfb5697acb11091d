"""The variations of a well that a file's `cases` describe: each case's keys first, and then its `set`."""

from collections.abc import Sequence

from hydrospec._common import ceilings
from hydrospec.errors import Where
from hydrospec.scenario.checking import fragment_problems
from hydrospec.scenario.inputs.fields import Findings
from hydrospec.scenario.inputs.header import CaseEntry, WholeFile, too_many_cases
from hydrospec.scenario.inputs.programme import Inputs
from hydrospec.scenario.no_effect import (
    has_effect,
    paths_given,
    replaced_in_every_section,
    unused_extension,
    why_no_effect,
)
from hydrospec.scenario.operations import operation_keys
from hydrospec.scenario.overlay import differs
from hydrospec.scenario.replaced import lost_to_case, reweighted_muds
from hydrospec.scenario.text.nodes import values_lost
from hydrospec.scenario.variation import Change, Variation


def variations_of(file: WholeFile, later_files: frozenset[str], findings: Findings) -> list[Variation]:
    """`later_files` are those that were laid over the programme. Problems go to `findings`."""
    for key, problems in file.problems.items():
        if key in WholeFile.KEYS and key not in Inputs.KEYS:
            findings.problems += problems
    base = Variation("", file.as_a(Inputs), later_files=later_files).on_site()
    base = base._replace(reweighted_muds=reweighted_muds(base.inputs))
    _report_replaced_values(base, findings, has_cases="cases" in file.written)
    if "cases" not in file.written:
        return [base]

    findings.problems += fragment_problems(base.inputs, findings.system)
    variations = []
    first_named: dict[str, Where] = {}
    count = 0
    for number, entry in enumerate(file.cases, 1):
        name = entry.name or f"case {number}"
        where = entry.source.get("name", entry.source).where
        if name in first_named:
            findings.error(f"two cases are named '{name}'", "give each case its own name", where, first_named[name])
        first_named[name] = where
        findings.problems += [*entry.problems.get("name", []), *entry.problems.get("set", [])]
        variation = base.with_keys(name, entry.as_a(Inputs)).changed(_set_of(entry), findings)
        lost = tuple(lost_to_case(base.inputs, variation.inputs))
        variations.append(variation._replace(lost_to_case=lost, reweighted_muds=reweighted_muds(variation.inputs)))
        count += len(operation_keys(variation.inputs))
        if count > ceilings.CASES:
            message = f"with each section, casing run and cement job, there are over {ceilings.CASES:,} cases"
            findings.problems.append(too_many_cases(message, file.source["cases"].where))
            return []

    for entry, variation in zip(file.cases, variations, strict=True):
        _warn_of_unused_values(entry, variation, findings)
    _warn_of_values_that_cases_replace(file, base, variations, findings)
    if all(_changes_the_plan(base.inputs, variation.inputs) for variation in variations):
        return [variation._replace(is_base_left_out=True) for variation in variations]
    return variations


def _changes_the_plan(written: Inputs, varied: Inputs) -> bool:
    """Whether a case is another well than the one that is written. One that only adds limits is not."""
    limits = varied.limits
    if all(not differs(bounds, limits.get(name)) for name, bounds in written.limits.items()):
        limits = written.limits
    return differs(written, varied.replace(limits=limits, group=written.group, measured=written.measured))


def _set_of(entry: CaseEntry) -> list[Change]:
    if entry.set is None:
        return []
    return [Change(path, value, entry.set.places[path]) for path, value in entry.set.items()]


def _report_replaced_values(base: Variation, findings: Findings, *, has_cases: bool) -> None:
    """A later file's value that no section takes is refused, since changing the well was its whole purpose."""
    for path, node in replaced_in_every_section(base.inputs).items():
        if node.where.file in base.later_files:
            findings.problems.append(unused_extension(path, node))
        elif not has_cases:
            findings.warnings.append(f"{path} has no effect, since every section gives its own")


def _warn_of_values_that_cases_replace(
    file: WholeFile, base: Variation, variations: Sequence[Variation], findings: Findings
) -> None:
    """A file may change a value, and inherit `cases` that all change it again."""
    own_file = file.where.file
    if not variations or file.source.places["cases"].file == own_file:
        return
    lost_in_each = [values_lost(base.inputs.source, variation.inputs.source) for variation in variations]
    for path, node in lost_in_each[0].items():
        if node.where.file == own_file and all(path in lost for lost in lost_in_each):
            findings.warnings.append(f"{path} has no effect, since every case that this file inherits gives its own")


def _warn_of_unused_values(entry: CaseEntry, variation: Variation, findings: Findings) -> None:
    keys = entry.as_a(Inputs).source
    changes = [Change(key, value, value.where) for key, value in keys.items()] + _set_of(entry)
    operations = operation_keys(variation.inputs)
    for path in paths_given(changes):
        if not has_effect(variation, path, operations):
            findings.warnings.append(
                f"{path} is set in case '{variation.name}', but {why_no_effect(path, 'no operation of it')}"
            )
