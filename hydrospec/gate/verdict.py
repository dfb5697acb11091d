"""The verdict on one scenario, from its limits and its baseline."""

from collections.abc import Mapping, Sequence
from functools import partial
from os.path import lexists
from pathlib import Path
from typing import NamedTuple

from hydrospec._common import files
from hydrospec._common.containers import Listing
from hydrospec.errors import ScenarioError, Where, refusal
from hydrospec.gate import baseline, corrections, drift
from hydrospec.gate.baseline import Baseline
from hydrospec.gate.findings import BaselineChange, CheckedCase, CheckedFile, CheckedLimit, worst_status
from hydrospec.gate.opening import with_overrides
from hydrospec.gate.snapshot import Snapshot, baseline_entry
from hydrospec.gate.wording import some
from hydrospec.results import workers
from hydrospec.results.case import CaseResult
from hydrospec.results.display import Display, display
from hydrospec.results.output import by_case, naming
from hydrospec.results.shapes import LimitResult
from hydrospec.results.unused_limits import UnusedLimits
from hydrospec.scenario.discovery import baseline_path, scenarios_sharing_baseline
from hydrospec.scenario.loading import Scenario, load
from hydrospec.scenario.plan import Plan

_ADD_A_CHECK = "add `limits`, or write a baseline with `hydrospec check --update`"


class CheckOptions(NamedTuple):
    """The arguments of `check` that bear on each file."""

    update: bool = False
    require_baseline: bool = False
    units: str | None = None
    cases: Sequence[str] = ()
    overrides: Mapping[str, object] | None = None


def check_file(source: Path | Scenario, options: CheckOptions, extended: bool = False) -> CheckedFile:
    """Never raises, so that one bad file cannot hide the rest. An `extended` file may have nothing to check."""
    path = source if isinstance(source, Path) else source.own_file
    verdict = CheckedFile.of(path or Path("<dict>"))
    try:
        if isinstance(source, Path):
            scenario = with_overrides(source, options.overrides, options.cases)
        else:
            scenario = load(source, options.overrides)
        _FileCheck(verdict, scenario, path, options).run()
        if verdict.status == "skipped" and verdict.cases:
            _nothing_to_check(verdict, extended)
    except ScenarioError as error:
        verdict.refuse(error)
    except Exception as error:
        message = f"the check broke down: {type(error).__name__}: {error}"
        remedy = "this is a fault in hydrospec; `hydrospec run` on the file shows where, for a bug report"
        verdict.refuse(refusal(message, remedy, Where(verdict.file)))
    return verdict


def _nothing_to_check(verdict: CheckedFile, extended: bool) -> None:
    if not extended:
        message = "there is nothing to check: it has neither limits nor a baseline"
        raise refusal(message, _ADD_A_CHECK, Where(verdict.file))
    verdict["note"] = "others extend it, and it has no limits of its own"
    verdict.cases.clear()


class _Outcome(NamedTuple):
    """The verdict on one case, and what a baseline would keep of it."""

    case: CheckedCase
    entry: Snapshot


class _FileCheck:
    """Fills in the verdict on one scenario. One that was not read from a file has no `path`, and no baseline."""

    def __init__(self, verdict: CheckedFile, scenario: Scenario, path: Path | None, options: CheckOptions) -> None:
        self.verdict = verdict
        self.scenario = scenario
        self.path = path
        self.options = options
        self.plans = [plan for plan in scenario.cases if not options.cases or plan.name in options.cases]
        self.unused = UnusedLimits(scenario, self.plans)
        self.left_out = self._cases_left_out()
        self.stored: Baseline = {}
        """The baseline in the file. It is empty if there is none."""
        self.current: Baseline = {}
        """What a baseline would keep of the cases that have been solved."""

    def run(self) -> None:
        verdict = self.verdict
        options = self.options
        verdict["name"] = self.scenario.name
        verdict.sources = list(self.scenario.files)
        if not self.plans:
            verdict["note"] = "it has none of the cases named"
            return
        show = display(self.scenario, options.units)
        verdict.units = show.units
        self._read_baseline()

        check = partial(self._outcome, show=show)
        for outcome in workers.each(check, self.plans, "Checking", is_slow=lambda plan: plan.case.has_bit):
            if isinstance(outcome, ScenarioError):
                verdict.refuse(outcome)
            else:
                verdict.cases.append(outcome.case)
                self.current[outcome.case.name] = outcome.entry
        warnings = by_case({case.name: case.warnings for case in verdict.cases})
        verdict.warnings += dict.fromkeys([*self.scenario.warnings, *warnings])

        if not options.cases:
            self._find_removed_cases()
        if self.stored:
            matches = all(change.passed for change in verdict.all_changes)
            verdict["baseline"] = "matches" if matches else "differs"
        elif options.require_baseline and verdict.baseline == "none" and not options.update:
            verdict.changes.append(BaselineChange.of("baseline-missing", "a baseline is required, and there is none"))
        try:
            if options.update and self.path and not verdict.problems:
                self._update(baseline_path(self.path))
        finally:
            _set_statuses(verdict)

    def _read_baseline(self) -> None:
        verdict = self.verdict
        verdict["baseline"] = "none"
        if self.path is None:
            return
        file = baseline_path(self.path)
        exists = lexists(file)
        if exists:
            verdict["baseline"] = "unreadable"  # It stays so unless the file is read and compared.
        try:
            if exists or self.options.update:
                _refuse_shared_baseline(self.path)
            if exists:
                self.stored = baseline.read(file)
        except baseline.CorruptError as error:
            # An update of every case writes the whole file anew, so nothing is lost.
            if self.options.update and not self.options.cases:
                verdict.warnings.append(error.problems[0].message)
            else:
                verdict.refuse(error)
        except ScenarioError as error:
            verdict.refuse(error)

    def _outcome(self, plan: Plan, show: Display) -> _Outcome | ScenarioError:
        """A case that cannot be solved must not hide the others."""
        try:
            return self._case(plan, show)
        except ScenarioError as error:
            return error

    def _case(self, plan: Plan, show: Display) -> _Outcome:
        result = CaseResult.of(plan, show, unused=self.unused)
        corrected = corrections.bearing_on(self.scenario, plan)
        entry = baseline_entry(result)._replace(corrections=corrections.names_to_store(corrected))
        changes = self._changes(plan, entry, show)
        if plan.name in self.stored and not all(change.passed for change in changes):
            as_stored = corrections.as_stored(plan, self.stored[plan.name], corrected)
            if as_stored is not plan and not self.options.update:
                older = baseline_entry(CaseResult.of(as_stored, show, unused=self.unused))
                changes = self._changes(plan, older, show)
            corrections.name_corrections(changes, self.stored[plan.name], corrected)

        # This is a copy without the solution, which is large and would have to pass between processes.
        case = CheckedCase(result.items(), file=self.verdict.file, status="skipped", changes=changes)
        case.show = show
        case.circulates = result.circulates
        case["not_checked"] = [*self.left_out, *result.not_checked]
        case.breached_higher_up = bool(result.limit_table.higher_up)
        case["limits"] = Listing()
        for limit, worst in zip(result.limits, result.limit_table.worst, strict=True):
            case.limits.append(self._with_place(limit, worst.limit.where))
        for name in plan.case.regression.tolerance:
            if name not in entry.results:
                case.warnings.append(f"the tolerance on {name} checks nothing, as there is no such result")
        return _Outcome(case, entry)

    def _cases_left_out(self) -> list[str]:
        """A section's name picks only its drilling, so a pass must not seem to cover its casing run and cement job."""
        chosen = {plan.name for plan in self.plans}
        others = [plan.name for plan in self.scenario.all_cases if plan.name not in chosen]
        if not others:
            return []
        return [f"the cases that were not asked for ({naming(others, ())})"]

    def _changes(self, plan: Plan, current: Snapshot, show: Display) -> Listing[BaselineChange]:
        name = plan.name
        changes = Listing[BaselineChange]()
        if name in self.stored:
            changes += drift.changes(self.stored[name], current, plan.case.regression.tolerance, show)
        elif self.stored:
            changes.append(BaselineChange.of("case-added", f"case '{name}' was added, and is not in the baseline"))
        for change in changes:
            change["case"] = name
        return changes

    def _with_place(self, limit: LimitResult, where: Where) -> CheckedLimit:
        """A limit that came from an override has no line, and is put down to the scenario."""
        if where.line and Path(where.file).is_file():
            return CheckedLimit(limit, file=Path(where.file).as_posix(), line=where.line)
        return CheckedLimit(limit, file=self.verdict.file, line=None)

    def _find_removed_cases(self) -> None:
        """A scenario that the caller loaded may be a selection, and the cases that it leaves out are not removed."""
        present = {plan.name for plan in self.scenario.all_cases}
        for name in self.stored:
            if name not in present:
                self.verdict.changes.append(BaselineChange.of("case-removed", f"case '{name}' was removed", case=name))

    def _update(self, file: Path) -> None:
        verdict = self.verdict
        names = [plan.name for plan in self.scenario.cases]
        if self.options.cases:
            # An update of some cases removes none of the others.
            names += self.stored
        merged = baseline.updated(self.stored, self.current, names, self._cases_to_renew())
        if merged == self.stored:
            verdict["baseline"] = "unchanged"
        else:
            files.write(file, baseline.text_of(merged), verdict.sources)
            if verdict.baseline == "none":
                verdict["baseline"] = "written"
            elif verdict.baseline == "unreadable":
                verdict["baseline"] = "replaced"
            else:
                verdict["baseline"] = "updated"
        for change in verdict.all_changes:
            change["passed"] = True

    def _cases_to_renew(self) -> set[str]:
        """Those that differ from the baseline, and those that have left format 1 with no list of limits in it."""
        names = {change.case for change in self.verdict.all_changes if change.case and not change.passed}
        for plan in self.scenario.cases:
            stored = self.stored.get(plan.name)
            if stored is not None and stored.limits is None and plan.case.hydrospec != "1":
                names.add(plan.name)
        return names


def _refuse_shared_baseline(path: Path) -> None:
    """`a.yaml` and `a.toml` would both have `a.baseline.json`."""
    others = scenarios_sharing_baseline(path)
    if others:
        message = f"{path.name} and {others[0].name} would share the baseline {baseline_path(path).name}"
        raise refusal(message, "rename one of them", Where(str(path)))


def _set_statuses(verdict: CheckedFile) -> None:
    """Of each case, and then of the file. A case with neither limits nor a baseline stays skipped."""
    has_baseline = verdict.baseline not in ("none", "unreadable")
    statuses = [verdict.status]
    skipped = []
    for case in verdict.cases:
        if not case.passed:
            case["status"] = "failed"
        elif has_baseline or case.limits:
            case["status"] = "passed"
        else:
            skipped.append(f"'{case.name}'")
        statuses.append(case.status)
    if not all(change.passed for change in verdict.changes):
        statuses.append("failed")
    verdict["status"] = worst_status(statuses)
    if skipped and verdict.status in ("passed", "failed"):
        verdict.warnings.append(f"nothing is checked in case {some(skipped, 1)}; {_ADD_A_CHECK}")
