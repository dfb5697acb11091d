"""What a reader of the verdict should know, though it fails nothing. Each piece of advice is a sentence."""

from collections.abc import Iterator, Sequence

import numpy as np

from hydrospec._common.arrays import Num
from hydrospec.activities.catalogue import activity_named
from hydrospec.activities.circulation import Circulation
from hydrospec.activities.drill import Drilling
from hydrospec.activities.limits import Worst
from hydrospec.activities.trip.assumed import HotTrip
from hydrospec.physics.constants import G
from hydrospec.quantities import split_name
from hydrospec.results.accuracy import error_at_worst
from hydrospec.results.cement import CriticalGel
from hydrospec.results.dangers import kick_tolerance_without_limit
from hydrospec.results.display import Display
from hydrospec.results.limit_table import LimitTable
from hydrospec.results.pumps_off import not_met_with_pumps_off, overheated_at_rest
from hydrospec.results.verdict import breach, limit_result
from hydrospec.results.warnings import bypasses_the_bit
from hydrospec.solver.contents import displaced
from hydrospec.solver.window import fracture_density
from hydrospec.units import difference

MINIMUM_FLOW = "Minimum flow rate for hole cleaning"
"""How the advice on hole cleaning begins, if the planned rate is enough."""
THIN_MARGIN = "Thin margin"
"""How the advice on a limit that is met by less than its uncertainty begins."""
CRITICAL_GEL = "Critical static gel strength"
"""How the advice on setting cement begins."""

_GAS_TIGHT = 239.4
"""In Pa: 500 lbf/100ft2, the static gel strength that ends the critical period in API Standard 65-2."""
_SAME_DENSITY = 5.0
"""In kg/m3, or 0.04 ppg. A leak-off and a curve that are this close were meant to agree."""
_UNCALIBRATED_ERROR = 20.0
"""In K: how far off a circulating temperature may be, until it has been calibrated against a measured one."""


def advice(solution: Circulation, table: LimitTable, gel: CriticalGel | None, show: Display) -> list[str]:
    """For a single operating point."""
    sentences = []
    for worst in table.higher_up:
        sentences.append(f"Higher up, not checked: {breach(limit_result(worst, show), show.units)}.")
    for limit, at_rest in not_met_with_pumps_off(table).items():
        sentences.append(f"On a connection, {limit.name} is NOT met, at {show.text(at_rest, limit.kind)}.")
    passing = [worst for worst in table.worst if worst.passed]
    if solution.case.well.geothermal and solution.flow_rate > 0:
        sentences += _still_warm(solution, passing, show)
        on_temperature = [worst for worst in passing if _is_on_circulating_temperature(worst)]
        sentences += _tools_at_rest(table, show)
        sentences += _thin_temperature_margins(solution, on_temperature, show)
    sentences += _thin_density_margins(table, passing, show)
    sentences += _hole_cleaning(solution, table, show)
    sentences += _kick_tolerance(solution, show)
    sentences += _leak_off_above_curve(solution, show)
    if gel is not None:
        sentences.append(_setting_cement(gel, show))
    return sentences


def _kick_tolerance(solution: Circulation, show: Display) -> Iterator[str]:
    """With no limit on it, the table of limits does not show it."""
    found = kick_tolerance_without_limit(solution)
    if found is None:
        return
    depth, least = found
    if np.isfinite(least):
        where = f"with the bit at {show.text(depth, 'length')}"
        yield f"Kick tolerance: {show.text(least, 'volume', 3)}, {where}. No limit is set on it."


def _leak_off_above_curve(solution: Circulation, show: Display) -> Iterator[str]:
    """The lesser of the two counts. It is said once for a section, with its drilling."""
    case = solution.case
    shoe = case.well.tested_shoe
    if shoe is None or shoe.leak_off is None or case.activity != Drilling.name:
        return
    used = fracture_density(case.well, solution.circuit.tvd_at(np.atleast_1d(shoe.bottom)))
    if shoe.leak_off - used > _SAME_DENSITY:
        yield (
            f"The leak-off of {show.text(shoe.leak_off, 'density')} at '{shoe.name}' gives way to the lower "
            f"fracture pressure of {show.text(used, 'density')} there."
        )


def _setting_cement(gel: CriticalGel, show: Display) -> str:
    sentence = f"{CRITICAL_GEL}: {show.text(gel.strength, 'stress', 3)}, at {show.text(gel.md, 'length')}."
    if gel.strength < _GAS_TIGHT:
        gas_tight = show.text(_GAS_TIGHT, "stress", 3)
        sentence += f" The formation may flow while the cement gels from that to {gas_tight}."
    return sentence


def _is_on_circulating_temperature(worst: Worst) -> bool:
    return worst.limit.kind == "temperature" and not worst.limit.quantity.endswith("static_temperature")


def _still_warm(solution: Circulation, passing: Sequence[Worst], show: Display) -> Iterator[str]:
    """The static state is at the rock's temperature, but mud that has only just stopped may be warmer and lighter."""
    warm_head = solution.head(displaced(solution.circuit, solution.walk.annulus_mud.density))
    static_head = solution.head(solution.static_column.density)
    lighter = (static_head - warm_head) / (G * solution.circuit.bit_tvd)
    for worst in passing:
        if worst.activity == HotTrip.name:
            continue
        if (
            worst.limit.quantity in ("pore_margin", "collapse_margin")
            and worst.limit.side == "min"
            and worst.margin < lighter
        ):
            yield (
                f"Just after the pumps stop, the warm mud is {show.text(lighter, 'density', 2)} lighter than it will "
                f"be at rest, which is more than the margin on {worst.limit.name}. That is not checked."
            )


def _tools_at_rest(table: LimitTable, show: Display) -> Iterator[str]:
    overheated = []
    for limit, rock in overheated_at_rest(table).items():
        _, tool = split_name(limit.quantity)
        rated = show.text(limit.bound, "temperature")
        overheated.append(f"'{tool}' warms towards {show.text(rock, 'temperature')}, over its maximum of {rated}")
    if overheated:
        remedy = "keep stops short, and circulate on the way in"
        yield f"With the pumps off, {'; '.join(overheated)}. That is not checked: {remedy}."


def _thin_temperature_margins(solution: Circulation, passing: Sequence[Worst], show: Display) -> Iterator[str]:
    thin = [worst.limit.name for worst in passing if worst.margin < _UNCALIBRATED_ERROR]
    if thin and "correction" not in solution.case.model.heat.written:
        error = show.text(_UNCALIBRATED_ERROR, difference("temperature"))
        yield f"An uncalibrated temperature may be {error} off, which is more than the margin on {', '.join(thin)}."


def _thin_density_margins(table: LimitTable, passing: Sequence[Worst], show: Display) -> Iterator[str]:
    """The limits on an equivalent density that are met by less than its uncertainty, during any activity."""
    for overall in passing:
        thinnest = None
        greatest_shortfall = 0.0
        for cell in table.rows[overall.limit].values():
            if not isinstance(cell, Worst):
                continue
            shortfall = (error_at_worst(table.start, cell) or 0.0) - cell.margin
            if shortfall > greatest_shortfall:
                thinnest, greatest_shortfall = cell, shortfall
        if thinnest is not None:
            figures = (thinnest.margin, thinnest.margin + greatest_shortfall)
            margin, band = (show.text(figure, "density", 2) for figure in figures)
            if margin == band:
                margin, band = (show.text(figure, "density", 4) for figure in figures)
            doing = activity_named(thinnest.activity).words.doing
            yield (
                f"{THIN_MARGIN}: {overall.limit.name} is met by {margin} while {doing}, "
                f"less than the ECD uncertainty of {band}."
            )


def _needed_higher_up(table: LimitTable, at_bottom: Num, show: Display) -> str:
    """A sentence, if a limit on hole cleaning is breached with the bit higher up, where more flow is needed."""
    for worst in table.worst:
        needed = table.start.flow_rate - worst.value
        if worst.limit.quantity == "cuttings.flow_margin" and not worst.passed and needed > 1.01 * at_bottom:
            return f" With the bit at {show.text(worst.bit_depth, 'length')} it is {show.text(needed, 'flow_rate')}."
    return ""


def _hole_cleaning(solution: Circulation, table: LimitTable, show: Display) -> Iterator[str]:
    rate = solution.flow_rate
    if not (solution.case.operation.rop and rate > 0):
        return
    needed = solution.value("cuttings.min_flow_rate")
    sentence = f"{MINIMUM_FLOW}: {show.text(needed, 'flow_rate')} (planned {show.text(rate, 'flow_rate')})."
    if np.isinf(needed):
        sentence = "No flow rate would clean it."
    if bypasses_the_bit(solution):
        sentence = "All the flow leaves the string above the bit."
    else:
        sentence += _needed_higher_up(table, needed, show)
    if rate < needed:
        sentence = f"The hole is NOT cleaned. {sentence}"
    if not any(limit.quantity.startswith("cuttings.") for limit in table.limits):
        sentence += " This is advice only."
    yield sentence
