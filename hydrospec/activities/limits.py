"""A limit, the margin that a result has against it, and the state in which that margin is least."""

from typing import NamedTuple

import numpy as np

from hydrospec._common.arrays import Array, Num
from hydrospec.activities.connections import value_with_connection
from hydrospec.activities.places import Place, Progress
from hydrospec.activities.states import States
from hydrospec.activities.steady_flow import SteadyFlow
from hydrospec.errors import Where
from hydrospec.quantities import FORMATION_MARGINS, SHOE_ECDS, Quantity, quantity_named, split_name

CLOSE_DENSITY = 10.0
_CLOSE_SHARE = 0.01
"""A margin is close if it is under this many kg/m3 or, for a limit that is not a density, this share of its bound."""


class Limit(NamedTuple):
    """One bound on one result, in SI."""

    name: str
    """The path of the input that sets it, such as `limits.spp.max` or `pump.max_pressure`."""
    quantity: str
    """The result that it bounds."""
    side: str
    """Either "min" or "max"."""
    bound: Num
    where: Where
    only_at_bottom: bool = False
    """Whether it was written with `at: bottom`."""
    waived_higher_up: bool = False
    """Whether drilling above the stated depth is exempt from it. It still applies on a trip."""
    on_connections: bool = False
    """Whether it is checked with the pumps off too."""
    needs_flow: bool = False
    """Whether it says nothing of a well at rest, and so is met there."""
    exemption: str | None = None
    """Why it applies to nothing that is done in this case, if it does not."""

    @property
    def declared(self) -> Quantity:
        quantity = quantity_named(self.quantity)
        assert quantity is not None
        return quantity

    @property
    def kind(self) -> str:
        return self.declared.kind

    @property
    def label(self) -> str:
        if self.on_connections and self.quantity == "back_pressure":
            return "Back pressure, pumps on or off"
        if self.name == "pump.max_spm":
            return f"{self.declared.label}, pump speed"
        if self.name.startswith("pump."):
            return f"{self.declared.label}, pump rating"
        return self.declared.label

    @property
    def key(self) -> str:
        """The key of its result in `QUANTITIES`, which has NAME in place of the name of a shoe or a tool."""
        return split_name(self.quantity)[0]

    @property
    def is_written(self) -> bool:
        """Whether it stands under `limits`. Any other is implied by a rating or by a pressure curve."""
        return self.name.startswith("limits.")

    @property
    def drilled_through(self) -> bool:
        """Whether it applies while drilling above the stated depth."""
        return not (self.only_at_bottom or self.waived_higher_up)

    @property
    def guards_formation(self) -> bool:
        """Whether it protects the rock, and so matters in everything that is done in the well."""
        if self.key in SHOE_ECDS:
            return True
        return self.key in FORMATION_MARGINS and self.side == "min"

    @property
    def of_still_mud(self) -> bool:
        """Whether it bounds the weight of whatever fills the hole. A least head is meant for one depth alone."""
        return self.key == "esd" or (self.key == "hydrostatic" and self.side == "max")

    @property
    def of_flow_range(self) -> bool:
        """Whether it is one end of a tool's `flow_range`."""
        return self.name.startswith("string.") and self.kind == "flow_rate"

    @property
    def of_steady_flow(self) -> bool:
        """Whether it is on a result that a schedule does not have."""
        return self.quantity.startswith(("bit.", "times.")) and self.quantity != "bit.tfa"

    @property
    def bounds_the_rig(self) -> bool:
        """Whether it is a max on a pressure, a density, a flow or a power, and so applies whatever is pumped."""
        is_for_drilling = self.quantity.startswith(("bit.", "cuttings.", "kick.", "kill."))
        return self.side == "max" and self.kind in ("pressure", "density", "flow_rate", "power") and not is_for_drilling

    @property
    def bounds_the_ecd(self) -> bool:
        """Whether it keeps the circulating pressure in the annulus from being too high."""
        if self.key == "fracture_margin":
            return self.side == "min"
        return self.side == "max" and self.key in (*SHOE_ECDS, "ecd", "bhcp", "hydrostatic")

    @property
    def of_whole_job(self) -> bool:
        """Whether it is on a figure of a whole schedule, such as `pumping.max_ecd`."""
        return self.quantity.startswith("pumping.")

    @property
    def of_kick(self) -> bool:
        """Whether it is on a kick or its kill. Those have activities of their own, and no other bears it."""
        return self.quantity.startswith(("kick.", "kill."))

    @property
    def rounding(self) -> Array:
        """A margin this small is the noise of arithmetic, and counts as zero."""
        return np.asarray(1e-9 * (1e-3 + np.abs(self.bound)))

    def at_point(self, index: int) -> "Limit":
        """The limit at one point of a batch, in which its bound may vary."""
        bounds = np.ravel(self.bound)
        if len(bounds) == 1:
            return self._replace(bound=float(bounds[0]))
        return self._replace(bound=float(bounds[index]))

    def margin_of(self, value: Num) -> Array:
        """How far inside the limit a value is. It is negative on a breach, and NaN if there is no value."""
        margin = value - self.bound if self.side == "min" else self.bound - value
        return np.asarray(np.where(np.abs(margin) <= self.rounding, 0.0, margin))

    def margin(self, solution: SteadyFlow) -> Array:
        """The margin in steady circulation at the stated depth."""
        margin = self.margin_of(value_with_connection(solution, self.quantity, self.side))
        if self.needs_flow:
            return np.where(solution.flow_rate > 0, margin, np.inf)
        return margin

    def margin_in(self, states: States) -> Array:
        """The margin in each of some states. It is infinite in those that the limit says nothing of."""
        applies = states.possible
        if not self.drilled_through or self.of_whole_job:
            applies = applies & states.at_bottom
        if self.of_flow_range:
            applies = applies & states.flowing
        return np.where(applies, self.margin_of(states.value(self.quantity, self.side)), np.inf)


class Worst(NamedTuple):
    """A limit at its worst, in SI."""

    limit: Limit
    value: float
    margin: float
    activity: str
    bit_depth: float
    time: float | None = None
    position: float | None = None
    """Where along its activity the search found it. None for a value that took no search."""
    place: Place | None = None
    """Where in the well it is, if its result has a place."""
    progress: Progress | None = None
    """How far a schedule has got."""

    @property
    def passed(self) -> bool:
        return self.margin >= 0

    @property
    def rank(self) -> float:
        """The margin, with a state that has no value as the worst of all."""
        if np.isnan(self.margin):
            return -np.inf
        return self.margin

    @property
    def is_close(self) -> bool:
        """Whether the margin is so near to zero that a finer search might change the verdict."""
        if self.limit.kind == "density":
            return bool(abs(self.margin) < CLOSE_DENSITY)
        return bool(abs(self.margin) < _CLOSE_SHARE * np.abs(self.limit.bound))

    def is_worse_than(self, other: "Worst") -> bool:
        """By more than rounding, so that a margin which never changes is reported where it was first found."""
        if other.passed and not self.passed:
            return True
        return bool(self.rank < other.rank - self.limit.rounding)
