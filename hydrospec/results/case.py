"""The result of one case: what `run --format json` prints for it."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Self

from hydrospec._common.containers import Listing
from hydrospec.activities.base import Omission
from hydrospec.activities.circulation import Circulation
from hydrospec.errors import ConvergenceError, Problem, ScenarioError
from hydrospec.results import case_fields, coverage, verdict, well_control
from hydrospec.results.accuracy import error_at_worst, error_of_case
from hydrospec.results.advice import advice
from hydrospec.results.assumptions.catalogue import assumptions_made
from hydrospec.results.assumptions.critical import critical_assumptions
from hydrospec.results.assumptions.same_rock import assumed_of_same_rock
from hydrospec.results.case_record import CaseRecord
from hydrospec.results.cement import critical_gel
from hydrospec.results.dangers import dangers_without_limit
from hydrospec.results.defaults import defaults
from hydrospec.results.display import Display
from hydrospec.results.managed_pressure import in_words, managed_pressure
from hydrospec.results.sections import sections
from hydrospec.results.shapes import LimitResult, Shortcoming
from hydrospec.results.tables import case_blocks
from hydrospec.results.unused_limits import UnusedLimits
from hydrospec.results.warnings import case_warnings
from hydrospec.scenario.plan import Plan
from hydrospec.solver.solution import FAILURES, UNCONVERGED
from hydrospec.views.html import fragment

if TYPE_CHECKING:
    from pandas import DataFrame


def solved(plan: Plan) -> Circulation:
    """The solution of one case. A case that has none is an error, never a number."""
    known: Circulation | None = plan.solution
    if known is not None and known.case is plan.case and known.choice is plan.choice:
        return known
    solution = Circulation(plan.case, plan.choice)
    failure = int(solution.failure[0])
    if not failure:
        return solution
    message, _, remedy = FAILURES[failure].partition("; ")
    problem = Problem(f"case '{plan.name}': {message}", remedy or "check the mud", plan.where("model"))
    if failure == UNCONVERGED:
        raise ConvergenceError(problem)
    raise ScenarioError(problem)


class CaseResult(CaseRecord):
    """One case, in the units asked for. Every field of its JSON is an attribute, such as `.losses.annulus`.

    The numbers are those of steady circulation at the stated depth, but each of `limits` is at its worst. A cement job
    has no steady circulation: its `spp` and `ecd` are those of the well at rest before it, and its peaks are in
    `pumping`.
    """

    unused: UnusedLimits | None = None

    @classmethod
    def of(
        cls, plan: Plan, show: Display, solution: Circulation | None = None, unused: UnusedLimits | None = None
    ) -> Self:
        """The pressures are worked out at once, and the rest when any of it is first read.

        `unused` is that of the plan's scenario. Without it, the case says nothing of limits that apply nowhere.
        """
        solution = solution or solved(plan)
        result = cls(
            name=plan.name,
            section=plan.section.name if plan.section else None,
            activity=plan.case.activity,
            spp=show(solution.spp, "pressure"),
            bhcp=show(solution.bhcp, "pressure"),
            ecd=show(solution.ecd, "density"),
        )
        result.plan = plan
        result.solution = solution
        result.show = show
        result.unused = unused
        result.circulates = plan.case.operation.circulates
        result._pending = True
        return result

    def _all_fields(self) -> Mapping[str, Any]:
        plan = self.plan
        solution = self.solution
        show = self.show
        case = plan.case
        circuit = solution.circuit
        fields: dict[str, Any] = {
            "name": plan.name,
            "section": plan.section.name if plan.section else None,
            "activity": case.activity,
            "model": case_fields.model_used(solution, show),
            "mud": case.mud_name,
            "density": show(case.mud.density, "density"),
            "bit_depth": show(circuit.bit_depth, "length"),
            "bit_tvd": show(circuit.bit_tvd, "length"),
            **case_fields.quantities(solution, show),
            "expected_error": show(error_of_case(solution, self.limit_table), "density"),
            "head_imbalance": show(solution.imbalance, "pressure"),
        }
        if case.has_kick_tolerance:
            fields["kick"].update(well_control.kick_details(solution, show))
        if case.pump.displacement is not None:
            fields["spm"] = show(solution.flow_rate / case.pump.displacement, "spm")

        verdict_fields, warnings = self._verdict()
        flow_sections = sections(solution, show)
        warnings += case_warnings(solution, flow_sections, show, plan.deepest)
        return fields | {
            "riser_margin_density": well_control.mud_for_riser_margin(solution, show),
            "slow_rates": case_fields.slow_rates(plan, show),
            "ecd_parts": case_fields.ecd_parts(solution, show),
            "shoes": case_fields.shoes(solution, show),
            "ports": case_fields.ports(solution, show),
            "margins": case_fields.margins(solution, show),
            "measured": case_fields.measured(solution, show),
            **verdict_fields,
            "sections": flow_sections,
            "profile": case_fields.profile(solution, show),
            "defaults": defaults(solution, show),
            "warnings": warnings,
        }

    def _verdict(self) -> tuple[dict[str, Any], list[str]]:
        """The fields that are read from the table of limits, and the warnings that go with them."""
        table = self.limit_table
        show = self.show
        warnings = list(verdict.warnings(table, show))
        if self.unused is not None:
            warnings += self.unused.warnings(self.unused.omissions(self.plan.case, list(table.rows)))
        omissions = omissions_of(self)

        incomplete = Listing[Shortcoming]()
        for omission in omissions:
            if omission.failure is None:
                continue
            if coverage.is_enforced(self.plan.case, omission.check):
                incomplete.append(verdict.shortcoming(omission))
            else:
                warnings.append(f"{omission.failure.message}; {omission.failure.remedy}")

        gel = critical_gel(self.solution)
        limits = Listing[LimitResult]()
        for worst in table.worst:
            limits.append(verdict.limit_result(worst, show, error_at_worst(self.solution, worst)))
        sentences = advice(self.solution, table, gel, show)
        managed = managed_pressure(self.solution, show)
        if managed is not None:
            sentences.insert(0, in_words(managed, show))
        assumed = assumptions_made(self.plan.case, table.limits) + assumed_of_same_rock(self.plan, table)
        fields = {
            "limits": limits,
            "verdict": verdict.verdict_rows(table, show),
            "incomplete": incomplete,
            "checked": coverage.checked(table, show.text),
            "not_checked": [str(omission) for omission in omissions],
            "assumptions": [assumption.phrase for assumption in assumed],
            "critical_assumptions": critical_assumptions(table, assumed, show),
            "dangers": dangers_without_limit(table) + [omission.danger for omission in omissions if omission.danger],
            "waivers": dict(self.plan.case.checks.waive),
            "managed_pressure": managed,
            "advice": sentences,
            "critical_gel_strength": show(gel.strength, "stress") if gel else None,
        }
        return fields, warnings

    def __repr__(self) -> str:
        if not self.circulates and "pumping" in self:
            peaks = f"pumping.max_spp={self.pumping.max_spp:.5g}, pumping.max_ecd={self.pumping.max_ecd:.4g}"
            return f"{type(self).__name__}(name={self.name!r}, {peaks})"
        return f"{type(self).__name__}(name={self.name!r}, spp={self.spp:.5g}, ecd={self.ecd:.4g})"

    def to_frame(self) -> "DataFrame":
        """The case's sections, in the order of flow, as a pandas DataFrame."""
        return self.sections.to_frame()

    def _repr_html_(self) -> str:
        return fragment(case_blocks(self, self.show.units))


def omissions_of(result: CaseResult) -> list[Omission]:
    """What the verdict on a case leaves out. Unlike reading its fields, this does not settle its warnings."""
    table = result.limit_table
    if result.unused is None:
        return coverage.not_checked(result.plan, table, {}, (), result.show.text)
    unused = result.unused.omissions(result.plan.case, list(table.rows))
    return coverage.not_checked(result.plan, table, unused, result.unused.scenario.all_cases, result.show.text)


def failed_checks(result: CaseResult) -> list[str]:
    """The names of the checks that the case fails as incomplete."""
    names = []
    for omission in omissions_of(result):
        if omission.failure and omission.check not in names and coverage.is_enforced(result.plan.case, omission.check):
            names.append(omission.check)
    return names
