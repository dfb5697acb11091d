"""A study's points, solved in chunks: together where they share the shape of the well, and otherwise one by one."""

import re
from collections import deque
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from hydrospec import units
from hydrospec._common.arrays import Array, keep_heap
from hydrospec.activities.circulation import Circulation
from hydrospec.errors import ScenarioError, refusal, suggest
from hydrospec.quantities import QUANTITIES, quantity_named, split_name
from hydrospec.results import workers
from hydrospec.results.batch import Batch, Unsolved, at_point, critical_states, evaluate
from hydrospec.results.cautions import cautions
from hydrospec.results.display import Display
from hydrospec.results.incomplete_points import MOST_PUMPED, NOT_LANDED, landing_margins
from hydrospec.results.limit_table import Critical, LimitTable
from hydrospec.results.limits import limits_of
from hydrospec.scenario.batching import VariesByPoint
from hydrospec.scenario.plan import Plan

_MOST_SEARCHED = 256
"""A study that moves a shoe or the bottom searches the whole plan at each point, if it has no more than this."""
_CELLS_PER_CHUNK = 50_000
"""Cells times points: enough to hide Python's overhead, and few enough to stay in the processor's cache."""
_POINTS_IN_A_SLOW_CHUNK = 8


class SolvedChunk(NamedTuple):
    """Some points' outputs in display units, with the codes and reasons of `Unsolved`."""

    outputs: dict[str, Array]
    codes: Array
    reasons: list[str]
    warnings: list[str]
    estimated: bool = False
    """Whether the outputs that are slow to solve were read from a response surface."""


def kinds_of(plan: Plan, outputs: Iterable[str]) -> dict[str, str]:
    """The kind of each output, which must be a result or a limit of the case."""
    limits = {limit.name: limit.kind for limit in limits_of(plan)}
    kinds = {}
    for name in outputs:
        known = quantity_named(name)
        if known:
            _check_named_item(plan, name)
            kinds[name] = known.kind
        elif name in limits:
            kinds[name] = limits[name]
        elif name == NOT_LANDED:
            kinds[name] = "number"
        else:
            raise refusal(f"there is no result '{name}'", suggest(name, [*QUANTITIES, *limits]))
    return kinds


def _check_named_item(plan: Plan, result: str) -> None:
    """A result such as `shoes.NAME.ecd` must name something that the case has."""
    _, item = split_name(result)
    if not item:
        return
    names = [part.name for part in plan.case.string]
    if result.startswith("shoes."):
        names = [shoe.name for shoe in plan.case.well.shoes]
    if item not in names:
        raise refusal(f"{result}: there is no '{item}'", suggest(item, names))


def merged_cautions(known: Iterable[str], more: Iterable[str]) -> list[str]:
    """Those of several chunks. Of cautions that differ only in their figures, the first stands for all."""
    first: dict[str, str] = {}
    for text in (*known, *more):
        first.setdefault(re.sub(r"[-\d.,]+", "", text), text)
    return list(first.values())


def _changes_shape(plan: Plan, ends: Mapping[str, Array]) -> bool:
    """Whether these inputs move the top or the bottom of a wall, and with it the depths at which a limit is worst."""
    if not all(plan.find(path).batched for path in ends):
        return True
    try:
        with np.errstate(all="ignore"):
            intervals = plan.with_numbers(ends).case.well.intervals
    except VariesByPoint:
        return True
    return any(isinstance(depth, np.ndarray) for interval in intervals for depth in (interval.top, interval.bottom))


class BatchJob(NamedTuple):
    """What a worker needs to solve a chunk. Inputs come in `system`, and outputs leave in `shown`."""

    plan: Plan
    outputs: dict[str, str]
    """The kind of each output, by name. The name of a limit stands for its margin."""
    system: units.System
    shown: units.System
    critical: Critical = ()
    """Where the case's own limits are at their worst. Each point's margins take in the same states."""
    unchecked_warnings: tuple[str, ...] = ()
    """A warning for each activity that the margins leave out."""
    searches_each_point: bool = False
    """Whether each point is checked through its whole plan, as `check` would, in place of the `critical` states."""

    @classmethod
    def of(
        cls,
        plan: Plan,
        outputs: Iterable[str],
        system: units.System,
        shown: units.System,
        points: int,
        ends: Mapping[str, Array] | None = None,
        critical: Critical | None = None,
    ) -> "BatchJob":
        """`ends` has the least and greatest SI value of each input to be varied.

        Give `critical` if it is known for the case as written. It serves unless the inputs change the well's shape.
        """
        job = cls(plan._replace(solution=None), kinds_of(plan, outputs), system, shown)
        if not job.has_margins:
            return job
        changes_shape = bool(ends) and _changes_shape(plan, ends or {})
        if changes_shape and points <= _MOST_SEARCHED:
            return job._replace(searches_each_point=True)
        if critical is None or changes_shape:
            critical = critical_states(plan, ends)
        batched = tuple(state for state in critical if state.activity.batched)
        if points <= MOST_PUMPED or len(batched) == len(critical):
            return job._replace(critical=critical)
        note = (
            f"a study of over {MOST_PUMPED:,} points leaves out the schedule, so `check` may fail where it passes; "
            "use fewer points"
        )
        return job._replace(critical=batched, unchecked_warnings=(note,))

    @property
    def has_margins(self) -> bool:
        return not all(map(quantity_named, self.outputs))

    def solve(self, inputs: Mapping[str, Array]) -> SolvedChunk:
        keep_heap()
        si = {}
        for path, values in inputs.items():
            si[path] = units.to_si(values, self.plan.find(path).measure.kind, self.system)
        if self.searches_each_point:
            return self._one_by_one(si)
        try:
            return self._chunk_of(evaluate(self.plan, si, self.system))
        except VariesByPoint:
            return self._one_by_one(si)

    def _chunk_of(self, batch: Batch) -> SolvedChunk:
        # The results come first, so that a schedule which is pumped for them serves the margins too.
        results = {name: batch.value(name) for name in self.outputs if quantity_named(name)}
        margins = {}
        if NOT_LANDED in self.outputs:
            landed = landing_margins(batch.plan, batch.solution)
            margins[NOT_LANDED] = np.broadcast_to(landed, batch.codes.shape)
        margins |= self._margins(batch)
        outputs = {}
        for name, kind in self.outputs.items():
            if name in results:
                outputs[name] = units.from_si(results[name], kind, self.shown)
            else:  # A limit that a point does not have cannot be breached there.
                margin = margins.get(name, np.full(batch.codes.shape, np.inf))
                outputs[name] = units.from_si(margin, units.difference(kind), self.shown)
        return SolvedChunk(outputs, batch.codes, batch.reasons, list(cautions(batch.solution, Display(self.shown))))

    def _margins(self, batch: Batch) -> dict[str, Array]:
        if not self.has_margins:
            return {}
        if self.searches_each_point and not batch.codes.any():
            table = LimitTable(batch.solution, limits_of(batch.plan))
            return {worst.limit.name: np.array([worst.margin]) for worst in table.worst}
        return batch.margins(self.critical, self.outputs)

    def _one_by_one(self, si: Mapping[str, Array]) -> SolvedChunk:
        columns = np.broadcast_arrays(*(np.atleast_1d(values) for values in si.values()))
        count = len(columns[0])
        unsolved = Unsolved((count,))
        outputs = {name: np.full(count, np.nan) for name in self.outputs}
        warnings: list[str] = []
        for index in range(count):
            is_this_point = np.arange(count) == index
            values = {path: float(column[index]) for path, column in zip(si, columns, strict=True)}
            try:
                point = self._chunk_of(evaluate(at_point(self.plan, values, self.system), {}))
            except ScenarioError as error:
                # The figures of a broken rule are left off, so that the points which break it are counted together.
                unsolved.flag(is_this_point, re.sub(r": [^:]+ against [^:]+$", "", error.problems[0].message))
                continue
            if point.codes.any():
                unsolved.flag(is_this_point, point.reasons[point.codes[0]])
                continue
            for name, output in outputs.items():
                output[index] = point.outputs[name].item()
            warnings = merged_cautions(warnings, point.warnings)
        return SolvedChunk(outputs, unsolved.codes, unsolved.reasons, warnings)

    def chunk_size(self) -> int:
        pumps_each_point = NOT_LANDED in self.outputs or not all(state.activity.batched for state in self.critical)
        if self.searches_each_point or pumps_each_point:
            return _POINTS_IN_A_SLOW_CHUNK
        solution = Circulation(self.plan.case, self.plan.choice)
        well = self.plan.case.well
        rows = len(solution.circuit.length)
        if well.has_curves and not set(self.outputs) <= {"spp", "ecd", "bhcp"}:
            rows += len(solution.window.md) // 8
        return max(_CELLS_PER_CHUNK // rows, 128)

    def run(self, chunks: Iterable[Mapping[str, Array]], executor: Executor | None = None) -> Iterator[SolvedChunk]:
        """Solve chunks in order, with only a few under way at once, so that memory does not grow with their number."""
        if executor is not None:
            yield from self._run_ahead(chunks, executor, 256)
            return
        cores = workers.cores()
        with ThreadPoolExecutor(cores) as threads:
            yield from self._run_ahead(chunks, threads, 2 * cores)

    def _run_ahead(
        self, chunks: Iterable[Mapping[str, Array]], executor: Executor, ahead: int
    ) -> Iterator[SolvedChunk]:
        pending: deque[Future[SolvedChunk]] = deque()
        for chunk in chunks:
            pending.append(executor.submit(self.solve, chunk))
            if len(pending) > ahead:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
