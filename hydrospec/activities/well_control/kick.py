"""Taking a gas kick at any depth of the drilling. A position is the depth of the hole, with the bit on bottom."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hydrospec._common.arrays import Array, sorted_distinct
from hydrospec.activities.base import Activity, Omission, Wording, Words
from hydrospec.activities.drill import Drilling, drilled_from, drilled_to
from hydrospec.activities.limits import Limit, Worst
from hydrospec.activities.places import place_at
from hydrospec.activities.states import States
from hydrospec.activities.steady_flow import SteadyFlow
from hydrospec.activities.well_control.shut_in import (
    GAS_IN_OIL_MUD,
    KICK_RESULTS,
    ShutIn,
    shut_in_on_bottom,
    with_bit_on_bottom,
)
from hydrospec.quantities import KICK_TOLERANCES, SHOE_ECDS
from hydrospec.scenario.inputs.case import Case
from hydrospec.scenario.inputs.kick import CHOKE_OPERATOR_MARGIN
from hydrospec.solver.window import pore_density

_EVEN_STEPS = 12
_PORE_PEAKS = 6
"""How many of the depths with the least to spare, such as peaks of pore pressure, are tried."""
_ROUNDS = 4
_HALVINGS = 10
_BETWEEN = np.linspace(0, 1, 6)[1:-1]
"""The shares of a gap between two depths at which the next round tries."""
_STEP_DOWN = 0.6
"""A result that falls to this share of itself from one depth to the next may have jumped in between."""
_CLOSE_ENOUGH = 0.002
"""A gap is left when it is unlikely to hide a value that is this share under the least so far."""
_JUST_ABOVE = 1.0
"""In m. A depth this far above the bottom shows whether a result is still falling there."""
_KILL_KEYS = ("method", "slow_pressure", "sidpp", "kill_density")


class AtDepth(NamedTuple):
    """One entry of a `ResultByDepth`."""

    depth: float
    value: float
    weak_depth: float


class ResultByDepth(NamedTuple):
    """A result at some depths of the hole, from the top down."""

    depths: Array
    values: Array
    weak_depths: Array
    """Where in the open hole each value is set. It is NaN for a result that has no one place."""

    @property
    def least(self) -> "AtDepth":
        """No value counts as the least, and of equal ones the deepest is taken."""
        ranks = np.where(np.isnan(self.values), -np.inf, self.values)
        index = np.flatnonzero(ranks <= ranks.min() + 1e-9)[-1]
        return AtDepth(*(float(field[index]) for field in self))

    def merged(self, other: "ResultByDepth") -> "ResultByDepth":
        order = np.concatenate([self.depths, other.depths]).argsort()
        return ResultByDepth(*(np.concatenate(pair)[order] for pair in zip(self, other, strict=True)))


def _read(shut_in: ShutIn, quantity: str) -> ResultByDepth:
    weak_depths = np.full(1, np.nan)
    if quantity == "kick.tolerance":
        weak_depths = shut_in.drilled.weak_depth
    elif quantity == "kick.maasp":
        weak_depths = shut_in.maasp_depth
    return ResultByDepth(*np.broadcast_arrays(shut_in.case.hole_depth, KICK_RESULTS[quantity](shut_in), weak_depths))


class KickStates(States):
    """`at_jump` gives a tolerance's least value near its jump, for states that stand for all depths."""

    def __init__(self, shut_in: ShutIn, at_jump: Callable[[str], Array] | None = None) -> None:
        columns = [shut_in.slow.static_column]
        super().__init__(shut_in.slow, columns, columns)
        self.shut_in = shut_in
        self._at_jump = at_jump

    def value(self, quantity: str, side: str) -> Array:
        value = KICK_RESULTS[quantity](self.shut_in)
        if self._at_jump is not None and side == "min" and quantity in KICK_TOLERANCES:
            return np.asarray(np.minimum(value, self._at_jump(quantity)))
        return value


class TakingKick(Activity):
    name = "kick"
    words = Words(
        doing="taking a kick",
        noun="the kick",
        subject="kick tolerance",
        during="in a kick",
        case_does="takes a kick",
    )
    often_assumed = (*SHOE_ECDS, "ecd", "bhcp", "back_pressure")

    def __init__(self, start: SteadyFlow) -> None:
        super().__init__(start)
        self.drilled = with_bit_on_bottom(self.case)
        self.bottom = float(np.max(self.case.hole_depth))
        self.top = self.bottom
        if self.case.checks.drilling != "bottom":
            self.top = drilled_from(self.drilled.replace(faults=())) or self.bottom
        self._by_depth: dict[str, ResultByDepth] = {}
        self._at_jump: dict[str, Array] = {}

    @classmethod
    def why_not_planned(cls, case: Case) -> str | None:
        if not case.asks_for_well_control:
            return "no `kick`"
        if case.why_no_shut_in:
            return case.why_no_shut_in
        if not case.well.fracture_pressure:
            return "no fracture pressure or leak-off"
        return None

    @classmethod
    def why_not_borne(cls, case: Case, limit: Limit) -> str | None:
        if limit.quantity not in KICK_RESULTS:
            return "it is not a limit on a kick"
        return None

    @classmethod
    def why_missed(cls, case: Case, limits: Sequence[Limit]) -> str | None:
        if case.asks_for_well_control and case.activity == Drilling.name:
            return cls.why_not_planned(case)
        return None

    @classmethod
    def keeps_margins(cls, case: Case) -> bool:
        return True

    # Its states.

    def positions(self) -> Array:
        """Even steps, and the depths at which the SIDPP comes nearest to the strength of the hole above."""
        if self.top >= self.bottom:
            return np.array([self.bottom])
        shut_in = shut_in_on_bottom(self.start)
        well = shut_in.profile()
        md = well.md[0]
        spare = well.least_strength_above()[0] - shut_in.sidpp_at(well.tvd[0], well.head[0])
        md, distinct = np.unique(md.round(3), return_index=True)
        spare = spare[distinct]
        dips = np.flatnonzero((spare[1:-1] < spare[:-2] - 1) & (spare[1:-1] <= spare[2:] + 1)) + 1
        peaks = md[dips[spare[dips].argsort()[:_PORE_PEAKS]]]

        even = np.linspace(self.top, self.bottom, _EVEN_STEPS + 1)
        near_ends = [self.top + _JUST_ABOVE, self.bottom - _JUST_ABOVE]
        depths = sorted_distinct(even, peaks, near_ends)
        return depths[(depths > self.top) & (depths <= self.bottom)]

    def states(self, positions: Array) -> KickStates:
        return KickStates(ShutIn(drilled_to(self.drilled, positions), self.start.choice))

    def critical_states(self, position: float) -> KickStates:
        """A least tolerance above the bottom may be at its jump, and each point of a batch has its jump elsewhere."""
        states = self.states(np.array([position]))
        if position >= self.bottom:
            return states
        return KickStates(states.shut_in, self._least_at_jump)

    def _least_at_jump(self, quantity: str) -> Array:
        """The least value that is met while halving the depths between unlimited and limited, at each point."""
        if quantity not in self._at_jump:
            unlimited = np.array([self.top])
            limited = np.array([self.bottom])
            least = np.full(1, np.inf)
            for _ in range(_HALVINGS):
                middle = (unlimited + limited) / 2
                values = self.states(middle).value(quantity, "min")
                least = np.minimum(least, values)
                unlimited = np.where(np.isinf(values), middle, unlimited)
                limited = np.where(np.isinf(values), limited, middle)
            self._at_jump[quantity] = least
        return self._at_jump[quantity]

    @cached_property
    def _first_round(self) -> ShutIn:
        return self.states(self.positions()).shut_in

    def by_depth(self, quantity: str) -> ResultByDepth:
        """One of `KICK_RESULTS` through the drilling, at depths that close in on its least value."""
        if quantity not in self._by_depth:
            found = _read(self._first_round, quantity)
            for round_number in range(_ROUNDS):
                gaps = _doubtful_gaps(found, is_first=round_number == 0)
                if not gaps.size:
                    break
                depths = (found.depths[gaps, None] + np.diff(found.depths)[gaps, None] * _BETWEEN).ravel()
                found = found.merged(_read(self.states(depths).shut_in, quantity))
            self._by_depth[quantity] = found
        return self._by_depth[quantity]

    def known_worst(self, limit: Limit) -> Worst | None:
        """A tolerance jumps, so a minimum has a search of its own."""
        position = None
        if limit.only_at_bottom:
            found = _read(shut_in_on_bottom(self.start), limit.quantity).least
        elif limit.side == "min":
            found = self.by_depth(limit.quantity).least
            position = found.depth
        else:
            return None
        place = None if np.isnan(found.weak_depth) else place_at(self.start, found.weak_depth)
        margin = limit.margin_of(found.value).item()
        return Worst(limit, found.value, margin, self.name, found.depth, position=position, place=place)

    # What it tells the reader.

    def describe(self, text: Wording) -> str:
        kick = self.case.design_kick
        over = "pore pressure"
        if kick.over == "mud":
            is_underbalanced = np.any(pore_density(self.case.well, self.start.circuit.bit_tvd) > self.case.mud.density)
            over = "the higher of the mud and pore pressure" if is_underbalanced else "the mud"
        intensity = f"{text(kick.intensity, 'density')} over {over}"
        rate = kick.rate(self.case.pump)
        if rate is not None:
            intensity += f", circulated out at {text(rate, 'flow_rate')}"
        if self.top >= self.bottom:
            return f"a kick at {text(self.bottom, 'length')}, {intensity}"
        return f"a kick at any depth from {text(self.top, 'length')} to {text(self.bottom, 'length')}, {intensity}"

    def omissions(self) -> list[Omission]:
        omissions = [Omission("casing and BOP ratings in a kick")]
        if not any(name in self.case.limits for name in KICK_TOLERANCES):
            omissions.append(Omission("kick tolerance against a minimum", "no limit is set"))
        if self.case.checks.drilling == "bottom":
            omissions.append(Omission("kick tolerance higher up", "`checks.drilling` is bottom"))
        if self._keys_of_no_kill():
            omissions.append(Omission("the kill", "no `kick.volume`"))
        return omissions

    def _keys_of_no_kill(self) -> list[str]:
        """Those that describe a kill, in a kick that has no `volume` and so asks for none."""
        kick = self.case.design_kick
        if kick.volume is not None:
            return []
        return [f"kick.{key}" for key in _KILL_KEYS if key in kick.written]

    def warnings(self, text: Wording) -> list[str]:
        return [*self._on_least_tolerance(text), *self._on_margin(text), *self._on_inputs()]

    def _on_least_tolerance(self, text: Wording) -> Iterator[str]:
        depth, least, _ = self.by_depth("kick.tolerance").least
        where = f"with the bit at {text(depth, 'length')}"
        volume = self.case.design_kick.volume
        if least == 0:
            there = self.states(np.array([depth])).shut_in
            yield (
                f"there is no kick tolerance {where}: the SIDPP of {text(there.sidpp, 'pressure')} and kick.margin of "
                f"{text(there.margin, 'pressure')} together exceed the MAASP of {text(there.maasp, 'pressure')}"
            )
        elif volume is not None and least < volume and depth < self.bottom - _JUST_ABOVE:
            yield (
                f"the kick tolerance is only {text(least, 'volume')} {where}, so the kill may be worse there; "
                "set operation.hole_depth to that depth for its sheet"
            )

    def _on_margin(self, text: Wording) -> Iterator[str]:
        case = self.case
        kick = case.design_kick
        shut_in = shut_in_on_bottom(self.start)
        losses = shut_in.annular_loss + shut_in.choke_line_loss
        if kick.margin is not None:
            if kick.margin < losses:
                yield (
                    f"kick.margin of {text(kick.margin, 'pressure')} is less than the {text(losses, 'pressure')} "
                    "that friction adds at the kill rate, so the kick tolerance may be too high"
                )
            return
        if kick.rate(case.pump) is None:
            yield "the pump has no `liner` and `stroke`, so the margin of the kick tolerance leaves out friction"
        elif case.well.riser_depth is not None and case.well.choke_line is None and kick.choke_line_loss is None:
            yield "the well has no `choke_line`, so the margin of the kick tolerance leaves out its loss"

    def _on_inputs(self) -> Iterator[str]:
        case = self.case
        kick = case.design_kick
        if case.mud.base not in (None, "water") and kick.volume is None:
            yield GAS_IN_OIL_MUD
        if kick.over == "pore" and not case.well.pore_pressure:
            yield "there is no pore pressure, so kick.intensity is added to the mud weight"
        if case.well.choke_line is not None and case.well.riser_depth is None:
            yield "the well has no riser, so there is no use for its `choke_line`"
        unused = self._keys_of_no_kill()
        if unused:
            yield f"there is no kick.volume to kill, so there is no use for {' and '.join(unused)}"

    def assumptions(self, text: Wording) -> list[str]:
        """What the tolerance takes for granted, as sentences."""
        kick = self.case.design_kick
        shut_in = shut_in_on_bottom(self.start)
        over = "the mud weight, or over pore pressure where that is higher"
        if kick.over == "pore":
            over = "pore pressure, and never under the mud weight"
        sentences = [f"The formation is {text(kick.intensity, 'density')} over {over}."]
        if kick.over == "pore" and kick.intensity > 0 and not np.any(shut_in.sidpp):
            sentences.append("At TD the mud is heavier than that, so the kick is taken with no underbalance.")
        if kick.margin is None:
            operator = text(CHOKE_OPERATOR_MARGIN, "pressure")
            sentences.append(f"The margin is {operator} for the choke operator, and the friction at the kill rate.")
        sentences.append(gas_sentence(shut_in, text))
        if shut_in.slow.downhole.compressible:
            sentences.append("The mud's weight follows its temperature and pressure.")
        if "gas_density" in kick.written:
            sentences.append("Only the hand formula uses kick.gas_density.")
        sentences.append("A swabbed kick is circulated out after the string has been stripped back to bottom.")
        return sentences


def gas_sentence(shut_in: ShutIn, text: Wording) -> str:
    well = shut_in.case.well
    temperature = "the temperature of the mud"
    if shut_in.has_one_temperature:
        temperature = f"{text(shut_in.bottom_temperature, 'temperature')} throughout"
    elif well.geothermal:
        temperature = "the temperature of the annulus while drilling"
    if not well.temperature_profile:
        temperature += ", since the well gives no temperature"
    return f"The gas is one bubble of methane that moves with the mud, at {temperature}."


def _doubtful_gaps(found: ResultByDepth, *, is_first: bool) -> Array:
    """The gaps between depths that may hide a lower value than any so far. Gap n lies below depth n.

    A tolerance is unlimited until the open hole is long enough for a bubble that breaks it. It may be least just past
    that jump, while the collars are still beside the bubble, and it jumps again as each weak zone is drilled.
    """
    values = found.values
    least = values.min()
    if len(values) < 3 or not (np.isfinite(least) and least > 0):
        return np.empty(0, dtype=int)
    lengths = np.diff(found.depths)
    with np.errstate(invalid="ignore", divide="ignore"):
        slopes = np.diff(values) / lengths
    is_jump = values[1:] < _STEP_DOWN * values[:-1]

    # A gap may dip under its lower end. To see how far, carry on the slope from beyond that end, twice as steeply.
    smooth_slopes = np.where(np.isfinite(slopes) & ~is_jump, slopes, 0.0)
    from_above = values[:-1] + 2 * lengths * np.minimum(np.append(0.0, smooth_slopes[:-1]), 0.0)
    from_below = values[1:] - 2 * lengths * np.maximum(np.append(smooth_slopes[1:], 0.0), 0.0)
    lowest = np.where(values[1:] < values[:-1], from_below, from_above)
    doubtful = lowest < least * (1 - _CLOSE_ENOUGH)
    if is_first:  # No slope is known yet on either side of a jump's foot.
        doubtful |= is_jump | np.append(False, is_jump[:-1])
    return np.flatnonzero(doubtful)
