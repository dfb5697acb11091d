"""A last guard: results that no well has, each with the input that most likely caused it."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from hydrospec import units
from hydrospec.activities.circulation import Circulation
from hydrospec.physics.constants import G
from hydrospec.results.display import Display
from hydrospec.results.shapes import FlowSection
from hydrospec.scenario.fluids import pumped_names

_HIGHEST_SPP = 6.9e7
"""In Pa: 10,000 psi. The mud systems of the largest rigs are rated for 7,500."""
_HIGHEST_FRICTION = 700.0
"""In kg/m3: nearly 6 ppg of ECD from the annulus alone."""
_FASTEST_RETURNS = 5.0
"""In m/s: about 1,000 ft/min where the annulus is widest."""
_FASTEST_JETS = 300.0
"""In m/s: about 1,000 ft/s."""
_SHEAR_RATE_300 = 511.0
"""In 1/s: 300 rpm on a viscometer."""
_FULL_DIAL = 153.0
"""In Pa: the 300 degrees at which the dial of a viscometer ends."""
_BRISK_RETURNS = 2.5
"""In m/s: about 500 ft/min. Above it, the flow rate is the likelier slip."""
_MOST_FLOW = 0.16
"""In m3/s: about 2,500 gpm. Above it too, the flow rate is the likelier slip."""
_THIN_GAP = 0.1
"""The share of the hole's diameter under which a clearance is the likelier slip."""
_DENSEST_ROCK = 2600.0
_OVER_OVERBURDEN = 100.0
"""Both in kg/m3. A leak-off may be a little over the overburden, by the strength of the rock itself."""
_WATER = 1000.0
_HEAVIEST_NEAT_SLURRY = 2000.0
"""Both in kg/m3. A heavier slurry has a weighting agent, of which there may be any amount."""
_LIGHTEST_BLEND = 0.3
_MOST_ADDITIVES = 0.8
"""Both as shares of the dry cement's weight. A sack of a blend may be lighter than one of cement."""
_RHEOLOGY_KEYS = ("k", "n", "pv", "yp", "viscosity", "yield_stress", "readings", "readings_at", "flow_curve")


def implausible(solution: Circulation, sections: Sequence[FlowSection], show: Display) -> Iterator[str]:
    """At most one warning, for a single operating point."""
    friction = float(np.max(solution.losses_annulus / (G * solution.circuit.bit_tvd)))
    returns = float(solution.value("annular_velocity")[0])
    jets = float(solution.value("bit.jet_velocity")[0])
    if float(np.max(solution.spp)) > _HIGHEST_SPP:
        result, sides = f"a standpipe pressure of {show.text(solution.spp, 'pressure')}", None
    elif friction > _HIGHEST_FRICTION:
        result, sides = f"{show.text(friction, 'density', 3)} of ECD from annular friction", ("annulus",)
    elif _FASTEST_RETURNS < returns < np.inf:
        result, sides = f"an annular velocity of {show.text(returns, 'velocity')} or more throughout", ("annulus",)
    elif jets > _FASTEST_JETS:
        result, sides = f"a jet velocity of {show.text(jets, 'jet_velocity')}", ("bit",)
    else:
        return
    suspects = [section for section in sections if sides is None or section.side in sides]
    worst = max(suspects, key=lambda section: section.loss)
    yield f"no real well has {result}; the likeliest cause is {_cause(solution, worst, show)}, so check it and its unit"


def stronger_than_overburden(solution: Circulation, show: Display) -> Iterator[str]:
    """Offshore, the rock just below the seabed has little but water above it. A curve for land would flatter it."""
    well = solution.case.well
    if well.water_depth is None or not well.fracture_pressure:
        return
    window = solution.window
    assert window.fracture is not None
    below_seabed = window.tvd - well.seabed
    overburden = (well.seawater_density * well.water_depth + _DENSEST_ROCK * below_seabed) / np.maximum(window.tvd, 1.0)
    excess = np.where(window.exposed & (below_seabed > 0), window.fracture - overburden, 0.0)[:, 0]
    worst = excess.argmax()
    if excess[worst] > _OVER_OVERBURDEN:
        yield (
            f"the fracture pressure of {show.text(window.fracture[worst, 0], 'density')} at "
            f"{show.text(window.tvd[worst, 0], 'length')} TVD is over the weight of the sea and the rock above it, "
            f"which is at most {show.text(overburden[worst, 0], 'density')}; check its datum"
        )


def slurries_that_do_not_add_up(solution: Circulation, show: Display) -> Iterator[str]:
    """What a sack yields must weigh about as much as that sack and its mix water, with any additives."""
    case = solution.case
    for name in dict.fromkeys(pumped_names(case)):
        slurry = case.muds[name]
        if slurry.slurry_yield is None or slurry.mix_water is None:
            continue
        # Both are volumes for each kilogram of dry cement.
        weight_of_parts = 1 + _WATER * slurry.mix_water
        additives = slurry.density * slurry.slurry_yield - weight_of_parts
        is_weighted = slurry.density > _HEAVIEST_NEAT_SLURRY
        if additives < -_LIGHTEST_BLEND or (additives > _MOST_ADDITIVES and not is_weighted):
            plain = show.text(weight_of_parts / slurry.slurry_yield, "density")
            yield (
                f"the `yield` and `mix_water` of '{name}' make a slurry of {plain} without additives, and not "
                f"{show.text(slurry.density, 'density')}; check all three"
            )


def _cause(solution: Circulation, worst: FlowSection, show: Display) -> str:
    """A mud or a flow rate that is itself beyond belief, or else what sets the greatest loss."""
    case = solution.case
    stress = float(np.max(solution.downhole.fit.bore.stress(np.array(_SHEAR_RATE_300))))
    if stress > _FULL_DIAL:
        keys = " and ".join(f"`{key}`" for key in _RHEOLOGY_KEYS if key in case.mud.written)
        return f"{keys} of mud '{case.mud_name}', which would read {stress * 300 / _FULL_DIAL:,.0f} at 300 rpm"
    if float(solution.flow_rate[0]) > _MOST_FLOW or float(solution.value("annular_velocity")[0]) > _BRISK_RETURNS:
        return f"the flow rate of {show.text(solution.flow_rate, 'flow_rate')}"
    if float(np.max(solution.back_pressure)) > units.to_si(worst.loss, "pressure", show.system):
        return f"`operation.back_pressure`, of {show.text(solution.back_pressure, 'pressure')}"
    return _setting(solution, worst, show)


def _setting(solution: Circulation, worst: FlowSection, show: Display) -> str:
    """The input that sets a section's loss."""
    if worst.side == "surface":
        return "`surface`"
    if worst.side == "bit":
        key = "nozzles" if solution.case.bit.nozzles else "tfa"
        return f"`bit.{key}`, a flow area of {show.text(solution.circuit.bit_area, 'area', 3)}"
    part = next(part for part in solution.circuit.string if part.name == worst.component)
    if worst.side == "string" and part.rated:
        return f"the pressure drop of '{part.name}', or the flow rate that it is given at"
    if worst.side == "string":
        return f"the `id` of '{part.name}', {show.text(part.id or math.nan, 'diameter')}, or else the flow rate"
    hole, pipe = worst.outer_diameter or math.nan, worst.inner_diameter or math.nan
    if hole - pipe < _THIN_GAP * hole:
        return f"the `od` of '{part.name}', {show.text(part.od, 'diameter')}, which all but fills '{worst.interval}'"
    return f"the rheology of mud '{solution.case.mud_name}', or else the flow rate"
