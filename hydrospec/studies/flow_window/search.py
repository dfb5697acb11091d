"""The flow rates that the limits allow at each depth, and the choice of those depths."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from hydrospec._common import progress
from hydrospec._common.arrays import Array, is_among, keep_heap, sorted_distinct
from hydrospec.activities.circulation import Circulation
from hydrospec.activities.drill import BesideDrilling, CirculatingStates, Drilling, drilled_from, drilled_to
from hydrospec.activities.gel import StartingPumps
from hydrospec.activities.limits import Limit
from hydrospec.activities.off_bottom import CirculatingClean, LoadedConnection
from hydrospec.activities.search import worst_states
from hydrospec.activities.states import States
from hydrospec.results.limit_table import LimitTable
from hydrospec.results.limits import limits_of
from hydrospec.scenario import paths
from hydrospec.scenario.defaults import setting
from hydrospec.scenario.inputs.well import SLACK
from hydrospec.scenario.plan import Plan
from hydrospec.studies.common import cleans
from hydrospec.studies.drilling import at_rate, refused, set_by_drilling
from hydrospec.studies.scan import STRIDE, Scan, Span, flow_rates, margin_table, overlap

IMPLIED_CLEANING = "hole_cleaning"
"""The name of the limit that stands for a clean hole, in a case that sets none."""
_RATE_COUNT = 12 * STRIDE + 1
_RATHOLE = 1.0
"""The first of the even steps is this far into the open hole, in m."""
_MAX_ROUNDS = 8
"""How many times depths may be added between the even steps."""
_AMPLE = 1.3
"""A rate this many times the minimum for hole cleaning at the even steps is taken to clean between them too."""


class ScannedDepth(NamedTuple):
    """One depth of the bit, and the row of a scan that was made there."""

    md: float
    scan: Scan
    row: int

    def spans(self, limits: Sequence[int] | None = None) -> list[Span]:
        """The rates at which these limits are met here. By default, every limit."""
        return self.scan.spans(self.row, limits)


def window_limits(plan: Plan) -> list[Limit]:
    """The case's limits that drilling bears on, with a clean hole if it drills rock."""
    limits = [limit for limit in limits_of(plan) if set_by_drilling(limit)]
    if plan.case.operation.rop is None or any(map(cleans, limits)):
        return limits
    return [Limit(IMPLIED_CLEANING, "cuttings.flow_margin", "min", 0.0, plan.where("operation", "rop")), *limits]


def throughout(depths: Sequence[ScannedDepth]) -> list[Span]:
    """The rates that suit every one of these depths."""
    spans = depths[0].spans()
    for depth in depths[1:]:
        spans = overlap(spans, depth.spans())
    return spans


def _ends_of(spans: Sequence[Span]) -> set[float]:
    ends = set()
    for span in spans:
        ends |= {span.low, span.high}
    return ends


def _from_top_down(depths: list[ScannedDepth]) -> list[ScannedDepth]:
    return sorted(depths, key=lambda depth: depth.md)


class WindowSearch:
    """The search for the flow window of one case. `start` is the case solved as it stands."""

    def __init__(self, plan: Plan, start: Circulation) -> None:
        keep_heap()
        self.plan = plan
        self.start = start
        self.limits = window_limits(plan)
        self.rates = flow_rates(plan.case, _RATE_COUNT)
        self.checked_throughout = setting(plan.case, "checks.drilling") == "section"
        """Whether `check` applies the limits all through the drilling, and not only at the stated depth."""
        self.drilled = plan.case
        """The case whose hole is drilled. Format 1 gives the window by depth even for a case with a `bit_depth`."""
        if not self.checked_throughout:
            self.drilled = paths.put(plan.case, ("operation", "bit_depth"), None)
        self.top = drilled_from(self.drilled)
        """Where the drilling starts, or None if the case is one instant."""
        self.bottom = float(plan.case.hole_depth)
        kinds: list[type[BesideDrilling]] = [CirculatingClean]
        if plan.case.operation.rop:
            kinds += [StartingPumps, LoadedConnection]  # The rate bears on these through the cuttings that it leaves.
        self.off_bottom = {
            kind: kind.borne(plan.case, self.limits) for kind in kinds if not kind.why_not_checked(plan.case)
        }
        """The other states of the drilling that the rate bears on, with the limits that apply in each."""

    def depths(self, count: int, table: LimitTable) -> list[ScannedDepth]:
        """Scan at `count` even steps, and at any depth between them that narrows the window."""
        top = self.top if self.checked_throughout else self._whole_assembly_in()
        if top is None:
            return [self._scan_as_stated()]
        depths = self._scan(self._even_steps(top, count))
        if self.plan.case.bit_depth < self.bottom - SLACK:
            depths.append(self._scan_as_stated())
        if self.top is None or (count == 1 and not self.checked_throughout):
            return _from_top_down(depths)

        # The window must not allow the planned rate if `check` has found a depth at which that rate fails.
        planned = float(self.plan.case.flow_rate)
        failures = [worst.position for worst in (*table.column(Drilling), *table.higher_up) if not worst.passed]
        if failures and any(span.low <= planned <= span.high for span in throughout(depths)):
            depths += self._scan(sorted_distinct(np.array(failures, dtype=float)))

        # Of the depths that narrowed the window, keep those that still set an end of it, or all if it has closed.
        narrowing = self._narrowing(depths)
        ends = _ends_of(throughout(depths + narrowing))
        for depth in narrowing:
            if not ends or ends & _ends_of(depth.spans()):
                depths.append(depth)
        return _from_top_down(depths)

    def _whole_assembly_in(self) -> float:
        """Where format 1's even steps begin: below the last shoe, with all but the top component in the hole."""
        case = self.drilled
        lengths = [float(part.length) for part in case.string if not isinstance(part.length, str)]
        if len(lengths) == len(case.string):  # No component is `fill`, so the top one is the drill pipe.
            lengths = lengths[1:]
        depth = max(sum(lengths), float(case.well.seabed))
        for interval in case.well.intervals:
            if interval.type != "open-hole" and interval.bottom < self.bottom:
                depth = max(depth, float(interval.bottom))
        return depth

    def _even_steps(self, top: float, count: int) -> Array:
        """Even steps from `top` to the bottom, with the bottom of each interval of open hole added."""
        first = top + _RATHOLE
        if first >= self.bottom or count == 1:
            return np.array([self.bottom])
        bottoms = [float(wall.bottom) for wall in self.drilled.well.walls if first < wall.bottom < self.bottom]
        steps = np.linspace(top, self.bottom, count)[:-1].clip(first)
        return np.append(sorted_distinct(np.round([*steps, *bottoms], 9)), self.bottom)

    def _narrowing(self, known: list[ScannedDepth]) -> list[ScannedDepth]:
        """Drill the hole at each end of the window, as `check` would, and scan the depths at which that fails.

        Those narrow the window, so its new ends are tried in turn.
        """
        added: list[ScannedDepth] = []
        tried_rates: set[float] = set()
        for _ in range(_MAX_ROUNDS):
            failures: set[float] = set()
            for rate in _ends_of(throughout(known + added)) - tried_rates:
                tried_rates.add(rate)
                failures.update(self._depths_that_fail(rate, known))
            failures -= {depth.md for depth in known + added}
            if not failures:
                break
            added += self._scan(np.array(sorted(failures)))
        return added

    def _depths_that_fail(self, rate: float, known: Sequence[ScannedDepth]) -> list[float]:
        """The worst depth of each limit that drilling at this rate breaches."""
        limits = []
        for index, limit in enumerate(self.limits):
            # Hole cleaning is slow to work out, so it is left out where there is no doubt of it.
            if not (cleans(limit) and _is_ample(rate, index, known)):
                limits.append(limit)
        drilling = Drilling.of(Circulation(at_rate(self.drilled, rate), self.plan.choice))
        found = worst_states(drilling, drilling.borne(drilling.case, limits))
        for kind, borne in self.off_bottom.items():
            found = found + worst_states(kind(drilling.start), borne)
        return [float(worst.position) for worst in found if not worst.passed and worst.position is not None]

    def _scan(self, depths: Array) -> list[ScannedDepth]:
        """Scan the flow rate with the hole drilled to each of these depths."""
        cuttings_limits = [index for index, limit in enumerate(self.limits) if limit.quantity.startswith("cuttings.")]

        def every_margin(rates: Array, rows: Array) -> Array:
            return self._margins(rates, depths[rows])

        def one_margin(rates: Array, rows: Array, wanted: Array) -> Array:
            """The points that are for hole cleaning are solved apart, so that the others need not work it out."""
            margins = np.empty(len(rates))
            for_cuttings = is_among(wanted, np.array(cuttings_limits))
            for group in (for_cuttings, ~for_cuttings):
                if group.any():
                    table = self._margins(rates[group], depths[rows[group]], set(wanted[group].tolist()))
                    margins[group] = table[wanted[group], np.arange(group.sum())]
            return margins

        top_middle_and_bottom = sorted({0, len(depths) // 2, len(depths) - 1})
        scan = Scan(every_margin, self.rates, len(depths), scouts=top_middle_and_bottom, one_margin=one_margin)
        return [ScannedDepth(md, scan, row) for row, md in enumerate(depths.tolist())]

    def _scan_as_stated(self) -> ScannedDepth:
        """Scan the flow rate with the bit where the case has it."""
        scan = Scan(lambda rates, _: self._margins(rates, None), self.rates, 1)
        return ScannedDepth(float(self.plan.case.bit_depth), scan, 0)

    def _margins(self, rates: Array, depths: Array | None, wanted: Collection[int] | None = None) -> Array:
        """The `margin_table` at each rate, with the hole drilled to each of `depths`, or else as it is stated.

        If only some limits are `wanted`, the others are not worked out, and count as met.
        """
        tables = []
        for piece in progress.track(Drilling.of(self.start).pieces(np.arange(len(rates))), "Searching"):
            stated = at_rate(self.plan.case, rates[piece])
            case = stated
            above_bottom = np.zeros(1, dtype=bool)
            if depths is not None:
                hole_depths = depths[piece]
                if not np.ptp(hole_depths):  # Points that share one depth share their cells, which is far quicker.
                    hole_depths = hole_depths[:1]
                case = drilled_to(at_rate(self.drilled, rates[piece]), hole_depths)
                above_bottom = hole_depths < self.bottom

            states = CirculatingStates(Circulation(case, self.plan.choice))
            others: dict[type[BesideDrilling], States] = {}
            margins = np.full((len(self.limits), len(piece)), np.inf)
            for index, limit in enumerate(self.limits):
                if wanted is None or index in wanted:
                    exempt = above_bottom & (not limit.drilled_through)
                    margins[index] = np.where(exempt, np.inf, self._margin(limit, states, others))
            unsolved = (states.solution.failure > 0) | refused(stated)
            tables.append(margin_table(list(margins), unsolved))
        return np.hstack(tables)

    def _margin(self, limit: Limit, drilling: CirculatingStates, others: dict[type[BesideDrilling], States]) -> Array:
        """The least, on bottom and off it. `others` keeps the states off bottom, which are made when first needed."""
        margin = limit.margin_in(drilling)
        for kind, borne in self.off_bottom.items():
            if limit not in borne:
                continue
            if kind not in others:
                others[kind] = kind.states_beside(drilling)
            margin = np.minimum(margin, limit.margin_in(others[kind]))
        return margin


def _is_ample(rate: float, limit: int, depths: Sequence[ScannedDepth]) -> bool:
    """Whether at every one of these depths the limit allows this rate, and would allow one well below it."""
    for depth in depths:
        spans = depth.spans([limit])
        if not (spans and _AMPLE * spans[-1].low < rate <= spans[-1].high):
            return False
    return True
