"""Circulating out the kick of `kick.volume`, with the bit at its stated depth."""

from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from hydrospec._common.arrays import Array, Num, or_default
from hydrospec.activities.base import AT_BOTTOM_ONLY, Activity, Omission, Wording, Words
from hydrospec.activities.drill import drilled_from
from hydrospec.activities.limits import Limit, Worst
from hydrospec.activities.places import place_at
from hydrospec.activities.states import States
from hydrospec.activities.steady_flow import SteadyFlow
from hydrospec.activities.well_control.kick import KickStates, gas_sentence
from hydrospec.activities.well_control.shut_in import GAS_IN_OIL_MUD, in_pieces, shut_in_as_stated
from hydrospec.errors import Problem
from hydrospec.physics.constants import G
from hydrospec.physics.well_control.gas import STANDARD_DENSITY
from hydrospec.physics.well_control.kill import KillCourse, KillDesign
from hydrospec.quantities import SHOE_ECDS, split_name
from hydrospec.scenario.inputs.case import Case
from hydrospec.scenario.inputs.kick import WAIT_AND_WEIGHT
from hydrospec.scenario.paths import locate
from hydrospec.solver.column import PressureColumn
from hydrospec.solver.window import Margin, pore_density

METHOD_NAMES = {"drillers": "the driller's method", WAIT_AND_WEIGHT: "wait and weight"}

_TOO_LIGHT = "kill-mud-too-light"
_DENSITY_ROUNDING = 1.0
"""In kg/m3, or under 0.01 ppg: how much lighter than balance a kill mud may be, from the rounding of its figure."""


def shoe_pressure(kill: KillCourse) -> Array:
    """At each step of a kill, as (point, step)."""
    return kill.pressure_at(kill.well.shoe, kill.steps)[..., 0]


KILL_RESULTS: dict[str, Callable[[KillCourse], Array]] = {
    "kill.max_choke": lambda kill: kill.steps.choke.max(axis=1),
    "kill.max_shoe_pressure": lambda kill: shoe_pressure(kill).max(axis=1),
    "kill.max_pit_gain": lambda kill: kill.steps.pit_gain.max(axis=1),
    "kill.max_gas_rate": lambda kill: kill.gas_rates.max(axis=1) / STANDARD_DENSITY,
    "kill.fracture_margin": lambda kill: kill.fracture_margins.margin.min(axis=1),
}


class KillExtremes(KickStates):
    """The whole kill as one state, which has the extreme of each result."""

    def __init__(self, killing: "Killing") -> None:
        super().__init__(killing.shut_in)
        self.killing = killing

    def value(self, quantity: str, side: str) -> Array:
        return self.killing.figure(quantity)


class Killing(Activity):
    """Its limits are on the extremes of the whole kill, so it has no positions to search."""

    name = "kill"
    words = Words(
        doing="killing the well",
        noun="the kill",
        subject="the kill",
        during="during the kill",
        case_does="kills a kick",
    )
    often_assumed = ("ecd", "bhcp", "back_pressure")

    def __init__(self, start: SteadyFlow) -> None:
        super().__init__(start)
        self.kick = self.case.design_kick
        self.shut_in = shut_in_as_stated(start)
        self.sidpp = or_default(self.kick.sidpp, self.shut_in.sidpp)
        self.balancing_density = self.case.mud.density + self.sidpp / (G * self.shut_in.bit_tvd)
        self.kill_density = or_default(self.kick.kill_density, self.balancing_density)
        self.is_too_light = self.kill_density < self.balancing_density - _DENSITY_ROUNDING

    @classmethod
    def why_not_planned(cls, case: Case) -> str | None:
        if case.design_kick.volume is None:
            return "no `kick.volume`"
        return case.why_no_shut_in

    @classmethod
    def why_not_borne(cls, case: Case, limit: Limit) -> str | None:
        """Besides its own limits, a kill must keep within the pump's pressure and the most that a shoe may bear."""
        if limit.quantity in KILL_RESULTS:
            return None
        if limit.side == "max" and limit.key in ("spp", *SHOE_ECDS):
            return AT_BOTTOM_ONLY if limit.only_at_bottom else None
        return "it is not a limit on the kill"

    @cached_property
    def courses(self) -> list[KillCourse]:
        """The kills of a batch, a few points to each. A single case has one."""
        shut_in = self.shut_in
        numbers = {
            "pit_gain": or_default(self.kick.volume, np.nan),
            "sidpp": self.sidpp,
            "mud_density": self.case.mud.density,
            "kill_density": self.kill_density,
            "slow_pressure": or_default(self.kick.slow_pressure, shut_in.slow.spp),
            "flow_rate": shut_in.slow.flow_rate,
            "bit_depth": self.case.bit_depth,
            "bop_depth": shut_in.bop_depth,
            "choke_line_loss": shut_in.choke_line_loss,
        }
        courses = []
        for well, columns in in_pieces(shut_in.profile(whole=True), list(numbers.values())):
            given = dict(zip(numbers, columns, strict=True))
            courses.append(
                KillCourse(well, KillDesign(**given, weights_up_at_once=self.kick.method == WAIT_AND_WEIGHT))
            )
        return courses

    def figure(self, quantity: str) -> Array:
        """One of `KILL_RESULTS`, or the peak of `spp` or of a shoe's ECD, at each point.

        A mud that is too light to kill the well gives none, and nor does a rate that the pump cannot give.
        """
        if quantity == "kill.fracture_margin" and not self.case.well.fracture_pressure:
            return np.full(1, np.nan)
        with np.errstate(all="ignore"):
            if quantity in KILL_RESULTS:
                values = np.concatenate([KILL_RESULTS[quantity](course) for course in self.courses])
            elif quantity == "spp":
                values = np.concatenate([course.steps.spp.max(axis=1) for course in self.courses])
            else:
                values = self._highest_density_at(self._shoe_of(quantity))
        is_impossible = self.is_too_light
        for _, is_passed in self._ratings():
            is_impossible = is_impossible | is_passed
        return np.where(is_impossible, np.nan, values)

    def _shoe_of(self, quantity: str) -> Num:
        """The depth of the shoe that a result names, or else of the deepest."""
        _, name = split_name(quantity)
        depth: Num = np.nan
        for shoe in self.case.well.shoes:
            if name in ("", shoe.name):
                depth = np.where(shoe.bottom <= self.case.hole_depth + 1e-6, shoe.bottom, depth)
        return depth

    def _highest_density_at(self, md: Num) -> Array:
        """The equivalent density at a depth, with the friction of the annulus above it."""
        sizes = [len(course.bit_tvd) for course in self.courses]
        depths = np.split(np.broadcast_to(md, sum(sizes))[:, None], np.cumsum(sizes)[:-1])
        densities = []
        for course, depth in zip(self.courses, depths, strict=True):
            well = course.well
            highest = course.pressure_at(depth, course.steps).max(axis=1) + well.at(well.friction, depth)
            densities.append(highest / (G * well.at(well.tvd, depth)))
        return np.concatenate(densities)[:, 0]

    def known_worst(self, limit: Limit) -> Worst:
        value = self.figure(limit.quantity).item()
        worst = Worst(limit, value, limit.margin_of(value).item(), self.name, float(self.case.bit_depth))
        if limit.quantity == "kill.fracture_margin" and np.isfinite(value):
            return worst._replace(place=place_at(self.start, self.weakest_depth))
        if limit.key in SHOE_ECDS:
            worst = worst._replace(place=place_at(self.start, float(self._shoe_of(limit.quantity))))
        if limit.quantity not in KILL_RESULTS:  # With a position, a study checks it through the kill too.
            worst = worst._replace(position=worst.bit_depth)
        return worst

    @property
    def weakest_depth(self) -> float:
        """Where the margin under fracture pressure is least, in the kill of a single case."""
        margins = self.courses[0].fracture_margins
        return float(margins.md.flat[margins.margin.argmin()])

    def positions(self) -> Array:
        return np.atleast_1d(self.case.bit_depth)

    def states(self, positions: Array) -> States:
        return KillExtremes(self)

    # What it tells the reader.

    def describe(self, text: Wording) -> str:
        volume = text(or_default(self.kick.volume, np.nan), "volume")
        size = f"{volume} and {text(self.sidpp, 'pressure')} of SIDPP"
        if np.all(self.sidpp <= 0):
            size += " (the mud balances the formation, as with a swabbed kick)"
        return f"killing a kick of {size} by {METHOD_NAMES[self.kick.method]}"

    def omissions(self) -> list[Omission]:
        subject = "drilling on and tripping in the kill mud"
        if drilled_from(self.case) is not None:
            subject = f"the kill of a kick that is taken higher up, and {subject}"
        omissions = [Omission(subject)]
        where, _ = locate(self.case, ("kick", "kill_density"))
        window = self.shut_in.slow.window
        is_under_pore = self._falls_short(window.over_pore)
        if self.is_too_light.any():
            remedy = "raise kick.kill_density, or leave it out"
            failure = Problem("the kill mud does not balance the kick", remedy, where)
            omissions.append(Omission("the kill", "its mud is too light", failure, _TOO_LIGHT))
        elif is_under_pore and self.kick.sidpp is None:
            remedy = "give a kick.kill_density that is over the highest pore pressure in the open hole"
            failure = Problem("the kill mud is under pore pressure higher up, so the well is not dead", remedy, where)
            omissions.append(Omission("the well after the kill", "its mud is too light", failure, _TOO_LIGHT))
        elif is_under_pore or self._falls_short(window.over_collapse):
            reason = "without the choke, the kill mud is under pore or collapse pressure"
            omissions.append(Omission("the well after the kill", reason))
        too_fast = self.too_fast()
        if too_fast:
            omissions.append(Omission("the kill", "its rate is too high", too_fast, "kill-rate-too-high"))
        return omissions

    def _falls_short(self, margin_of: Callable[[PressureColumn], Margin]) -> bool:
        """Whether the kill mud is under a pressure curve anywhere, once it fills the hole and the choke is open."""
        in_old_mud = margin_of(self.shut_in.slow.static_column).margin
        return bool(np.any(in_old_mud + self.kill_density - self.case.mud.density < -_DENSITY_ROUNDING))

    def too_fast(self) -> Problem | None:
        """What is wrong, if the pump cannot give the kill rate."""
        for key, is_passed in self._ratings():
            if is_passed.any():
                where, _ = locate(self.case, ("kick",))
                return Problem(f"the kill rate is over pump.{key}", "give a lower kick.spm or kick.flow_rate", where)
        return None

    def _ratings(self) -> Iterator[tuple[str, Array]]:
        """The key of each of the pump's ratings, and the points at which the kill rate is over it.

        A speed is of one pump, and a flow may come from all.
        """
        pump = self.case.pump
        rate = self.kick.rate(pump)
        for key, asked, rating in (
            ("max_spm", self.kick.spm, pump.max_spm),
            ("max_spm", rate, pump.fastest_flow),
            ("max_flow_rate", rate, pump.max_flow_rate),
        ):
            if asked is not None and rating is not None:
                yield key, np.atleast_1d(asked > rating * (1 + 1e-9))

    def too_light(self, text: Wording) -> str | None:
        """What is wrong, if the kill mud that is given would not kill the well."""
        if not self.is_too_light.any():
            return None
        return (
            f"kick.kill_density of {text(self.kill_density, 'density')} is under the "
            f"{text(self.balancing_density, 'density')} that balances the kick"
        )

    def warnings(self, text: Wording) -> list[str]:
        too_light = self.too_light(text)
        if too_light:
            return [f"{too_light}, so the kill has no figures; raise it, or leave it out"]
        return list(self._warnings(text))

    def _warnings(self, text: Wording) -> Iterator[str]:
        case = self.case
        kill = self.courses[0]
        sicp = text(kill.sicp, "pressure")
        maasp = kill.well.strength.min()
        if kill.sicp > maasp:
            yield f"the SICP of {sicp} is over the MAASP of {text(maasp, 'pressure')}"
        pore = pore_density(case.well, self.shut_in.bit_tvd)
        if self.kick.sidpp is not None and self.kill_density < pore:
            yield (
                f"kick.sidpp gives a kill mud of {text(self.kill_density, 'density')}, which is under the pore "
                f"pressure of {text(pore, 'density')} at the bit; one of the two is wrong"
            )
        if self.figure("kill.fracture_margin") < 0:
            yield f"the kill fractures the open hole at {text(self.weakest_depth, 'length')}"
        if kill.design.choke_line_loss > kill.sicp:
            yield (
                f"the choke line's loss of {text(kill.design.choke_line_loss, 'pressure')} is more than the SICP of "
                f"{sicp}, so the kill starts with the choke wide open and the rest on the open hole; use a slower rate"
            )
        rating = case.pump.pressure_rating
        if rating is not None and self.figure("spp") > rating:
            highest = text(self.figure("spp"), "pressure")
            yield f"the kill takes {highest} at the pump, which is rated for {text(rating, 'pressure')}"
        if case.mud.base not in (None, "water"):
            yield GAS_IN_OIL_MUD
        if not self.shut_in.slow.circuit.on_bottom:
            yield "the bit is off bottom, so the kill takes the gas to be above it, and leaves the old mud below it"

    def assumptions(self, text: Wording) -> list[str]:
        """What the figures of the kill take for granted, as sentences."""
        return [
            gas_sentence(self.shut_in, text),
            "Real gas slips, so it arrives sooner and its peaks are lower.",
            "Only the margin under fracture counts the friction of the annulus.",
            "Migration while shut in, and the ratings of the casing and the BOP, are not covered.",
        ]
