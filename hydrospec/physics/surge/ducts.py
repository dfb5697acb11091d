"""Friction around and inside a moving string, in any regime. All in SI.

Depth runs down and flow runs up: a positive `speed` runs the string in, and a positive loss raises the pressure below.
In an annulus, `rate` is the flow up the hole less what the closed string displaces there. It is the same in every
cell: 0 for a closed string, the pump's rate, or the negative of what escapes up an open bore. In a bore it is the flow
up, relative to the pipe.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from hydrospec._common.arrays import Array, Num, or_default
from hydrospec.physics import transition
from hydrospec.physics.duct import Duct
from hydrospec.physics.flow import flow
from hydrospec.physics.methods import Method
from hydrospec.physics.numerics.distinct import distinct
from hydrospec.physics.rheology.fluid import Fluid
from hydrospec.physics.surge.clinging import gel_gradient
from hydrospec.physics.surge.laminar import laminar_gradient


def bore_gradient(method: Method, fluid: Fluid, density: Num, bore: Array, velocity: Array) -> Array:
    """Pa/m at a mean velocity of either sign: exact laminar flow, joined smoothly to the method's turbulent flow."""
    return np.copysign(flow(_smooth_method(method), fluid, density, bore, None, np.abs(velocity)).gradient, velocity)


def effective_velocity(hole: Num, od: Num, velocity: Num, speed: Num) -> Array:
    """The velocity past a still pipe with the same turbulent friction: `velocity` + (0.41 + 0.1 od/hole) `speed`.

    Source of the clinging constant: Guo and Liu 2011, page 50.
    """
    return np.asarray(velocity + (0.41 + 0.1 * od / hole) * speed)


def annulus_gradient(
    method: Method, fluid: Fluid, density: Num, hole: Array, od: Array, velocity: Num, speed: Num
) -> Array:
    """Pa/m, for mud that rises at the mean `velocity` past a pipe that runs in at `speed`. Either may be negative.

    Laminar flow is exact. Turbulent flow has no exact solution, and is the method's own at `effective_velocity`. With
    Gs the joined gradient past a still pipe at that velocity, Gl its laminar gradient and Ge the exact one,

        G = Gs + (Ge − Gl) (Gl/Gs)²

    which is Ge until turbulence begins, and tends to Gs.
    """
    if method.regime == "laminar":
        return laminar_gradient(fluid, hole, od, velocity, speed)
    effective = effective_velocity(hole, od, velocity, speed)
    method = _smooth_method(method)
    if method.regime == "turbulent":
        return np.copysign(flow(method, fluid, density, hole, od, np.abs(effective)).gradient, effective)

    duct = Duct.between(hole, od)
    with np.errstate(all="ignore"):
        state = transition.assess(method, fluid, density, duct, np.abs(effective))
        to_gradient = np.copysign(4 / duct.gap, effective)
        still = transition.JOINS[method.join](state).stress * to_gradient
        still_laminar = state.laminar.stress * to_gradient
        exact_laminar = laminar_gradient(fluid, hole, od, velocity, speed)
        gradient = still + (exact_laminar - still_laminar) * np.square(still_laminar / still)
    return np.where(effective == 0, exact_laminar, gradient)


def _smooth_method(method: Method) -> Method:
    """The method with exact laminar flow, and no jump in the loss where the flow turns turbulent."""
    return method._replace(laminar="exact", join="excess")


class Pairs(NamedTuple):
    """The pairs of a kind of duct and a state of flow that occur in a batch. Each needs solving only once."""

    kind: Array
    state: Array
    of_parts: Array
    """The index of each part's pair, as (part, cell, point). It is −1 where the part has no length."""


class Ducts:
    """The cells of an annulus, or of a bore if `inner` is None.

    A cell may have several *parts*, such as the pipe's body and its tool joints, whose losses add up. Arrays broadcast
    over (part, cell, point). A part with no `length` is left out, whatever its diameters.

    Parts that have the same diameters and the same mud are of one *kind*. A well has hundreds of parts and few kinds,
    so the friction is solved for the kinds.

    `local` is a further loss for each metre, in velocity heads at the mud's velocity relative to the pipe. `factor`
    multiplies the loss of a flowing cell.
    """

    def __init__(
        self,
        method: Method,
        fluid: Fluid,
        density: Num,
        outer: Num,
        inner: Num | None,
        length: Array,
        local: Num = 0.0,
        factor: Num = 1.0,
    ) -> None:
        self.method = method
        self.rheology = fluid.rheology
        self.is_bore = inner is None

        # Everything that sets a part's gradient. A number of the method counts if it varies over the batch.
        inputs: dict[str, Num] = {
            "outer": outer,
            "inner": or_default(inner, 0.0),
            "local": local,
            "density": density,
            "yield_stress": fluid.yield_stress,
            "k": fluid.k,
            "n": fluid.n,
        }
        self._varied_in_method = []
        for name, value in method._asdict().items():
            if isinstance(value, np.ndarray):
                self._varied_in_method.append(name)
                inputs[name] = value

        three_axes = np.empty((1, 1, 1))
        _, self.effective_length, self.length, *by_part = np.broadcast_arrays(
            three_axes, length * factor, length, *inputs.values()
        )
        has_length = self.length > 0
        columns = [values[has_length] for values in by_part]
        examples, kinds = distinct(columns)
        self.kind: Array = np.full(has_length.shape, -1)
        """Each part's index among the kinds. It is −1 where the part has no length."""
        self.kind[has_length] = kinds
        self._by_kind = {name: column[examples] for name, column in zip(inputs, columns, strict=True)}
        self.outer = self._by_kind["outer"]
        self.inner = self._by_kind["inner"]
        """The diameters of each kind."""

    def gradient(self, kind: Array, rate: Num, speed: Num) -> Array:
        """The gradient in Pa/m in ducts of these kinds."""
        duct = {name: values[kind] for name, values in self._by_kind.items()}
        varied: dict[str, Any] = {name: duct[name] for name in self._varied_in_method}
        method = self.method._replace(**varied)
        fluid = Fluid(self.rheology, duct["yield_stress"], duct["k"], duct["n"])
        outer = duct["outer"]
        inner = duct["inner"]
        density = duct["density"]

        velocity = (rate / (math.pi / 4) + inner * inner * speed) / (outer * outer - inner * inner)
        if self.is_bore:
            friction = bore_gradient(method, fluid, density, outer, velocity)
            past_pipe = velocity
        else:
            friction = annulus_gradient(method, fluid, density, outer, inner, velocity, speed)
            past_pipe = velocity + speed
        return np.asarray(friction + 0.5 * duct["local"] * density * past_pipe * np.abs(past_pipe))

    def pairs(self, state: Array, points: Array | None = None) -> Pairs:
        """Pair the kinds with the states of flow of some `points`, or of all.

        `state` has a number for each of those points. Points with the same rate and speed share a number.
        """
        kind = self.kind
        if points is not None and kind.shape[2] > 1:
            kind = kind[..., points]
        # Code each pair as one whole number, which is negative for a part with no length.
        state_count = int(state.max(initial=0)) + 1
        codes = kind * state_count + state
        has_length = codes >= 0
        distinct_codes, index = np.unique(codes[has_length], return_inverse=True)
        of_parts = np.full(codes.shape, -1)
        of_parts[has_length] = index
        return Pairs(kind=distinct_codes // state_count, state=distinct_codes % state_count, of_parts=of_parts)

    def losses(self, rate: Num, speed: Num = 0.0) -> Array:
        """The loss in Pa in each cell, as (cell, point)."""
        rates, speeds = np.broadcast_arrays(np.atleast_1d(rate), np.atleast_1d(speed))
        if not (rates.any() or speeds.any()):
            return np.asarray(0.0 * rates * self.effective_length.sum(axis=0))
        examples, state = distinct([rates, speeds])
        pairs = self.pairs(state)
        gradient = np.empty(0)
        if len(pairs.kind):
            points = examples[pairs.state]
            gradient = self.gradient(pairs.kind, rates[points], speeds[points])
        return np.asarray((value_or_zero(gradient, pairs.of_parts) * self.effective_length).sum(axis=0))

    def gel_loss(self, gel: Num) -> Array:
        """The pressure in Pa that each cell takes to break a gel of this strength."""
        unit_gradient = value_or_zero(gel_gradient(1.0, self.outer, self.inner), self.kind)
        return np.asarray(gel * (unit_gradient * self.length).sum(axis=0))


def value_or_zero(values: Array, index: Array) -> Array:
    """`values[index]`, and zero where the index is −1, which marks a part with no length."""
    return np.asarray(np.append(values, 0.0)[index])
