"""The hole, as a scenario describes it: its walls, its path, and the rock and sea around it."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated, NamedTuple

import numpy as np

from hydrospec._common.arrays import Num
from hydrospec.errors import Problem
from hydrospec.scenario.inputs import rows
from hydrospec.scenario.inputs.fields import Flag, OneOf
from hydrospec.scenario.inputs.formations import FormationTop
from hydrospec.scenario.inputs.groups import Group, Items
from hydrospec.scenario.inputs.kick import LEAK_OFF, LEAK_OFF_SPELLINGS, ChokeLine
from hydrospec.scenario.inputs.measure import Measure
from hydrospec.scenario.inputs.spec import Problems, Spec
from hydrospec.scenario.inputs.tubular import NAME, SIZE, WEIGHT, NominalSize, Tubular
from hydrospec.scenario.inputs.unknown_keys import AS_GEOTHERMAL
from hydrospec.scenario.text.nodes import BROKEN, Map

SLACK = 0.05
"""Depths that should meet may differ by this much, in m, from the rounding of converted units."""
CURVES = ("pore_pressure", "collapse_pressure", "fracture_pressure")
"""The keys of the curves that bound the pressure in the open hole."""
_AT_A_TOP = 1e-9
"""In m: the rounding by which a depth may miss the top of a formation that it is at."""

PILOT = Measure("diameter", "The hole that the bit drills below a reamer. Default: the size of the bit.")


def caliper_field() -> Items:
    description = "The hole's diameter as logged, or a table file of it. Where it reaches, it replaces the gauge."
    return Items(description, rows.check_caliper, file=True, batched=False)


class Interval(Tubular):
    """A length of what the returning mud touches."""

    REQUIRED = ("type", "bottom")
    SPELLINGS = LEAK_OFF_SPELLINGS
    FORMS = (("id", "od", "weight"), ("diameter", "od"), ("size",))
    name: Annotated[str, NAME] = ""
    type: Annotated[str, OneOf("What the wall is.", "casing", "liner", "riser", "open-hole")] = ""
    id: Annotated[Num | None, Measure("diameter", "Inside diameter of a casing, liner or riser.")] = None
    diameter: Annotated[Num | None, Measure("diameter", "Gauge diameter of an open hole.")] = None
    od: Annotated[Num | None, Measure("diameter", "Outside diameter of a casing, liner or riser.")] = None
    weight: Annotated[float | None, WEIGHT] = None
    size: Annotated[NominalSize | None, SIZE] = None
    enlargement: Annotated[
        Num, Measure("number", "How far an open hole's diameter is over gauge, such as `8 %`.", least=0, most=1)
    ] = 0.0
    pilot: Annotated[Num | None, PILOT] = None
    crossover: Annotated[bool, Flag("Its bottom is a crossover of a tapered string, and no shoe.")] = False
    caliper: Annotated[Sequence[rows.CaliperPoint], caliper_field()] = ()
    top: Annotated[
        Num | None, Measure("length", "Measured depth. A casing or liner may begin inside the one before it.", least=0)
    ] = None
    bottom: Annotated[Num, Measure("length", "Measured depth.")] = math.nan
    leak_off: Annotated[Num | None, LEAK_OFF] = None

    @property
    def gauge(self) -> Num:
        return next((size for size in (self.id, self.diameter) if size is not None), math.nan)

    @property
    def bore(self) -> Num:
        return self.gauge * (1 + self.enlargement)


class Wall(NamedTuple):
    """The length of an interval that the mud touches. It has none if a later string covers it all."""

    interval: Interval
    top: Num
    bottom: Num


def _shift(curve: str) -> Measure:
    description = f"Added to the equivalent density of the whole {curve} curve. It may be negative. Default: 0."
    return Measure("density", description, least=-2000, most=2000, usual=(0, 2000))


class CurveShift(Spec):
    """Densities added to whole curves."""

    pore: Annotated[Num, _shift("pore pressure")] = 0.0
    collapse: Annotated[Num, _shift("collapse pressure")] = 0.0
    fracture: Annotated[Num, _shift("fracture pressure")] = 0.0


class Well(Spec):
    """The hole: its walls, its path, and the rock and sea around it."""

    REQUIRED = ("intervals",)
    FORMS = (("temperature",), ("geothermal",))
    intervals: Annotated[
        Sequence[Interval],
        Items("The casing and open hole, from the top down. The mud touches the innermost.", named=True),
    ] = ()
    survey: Annotated[
        Sequence[rows.Station],
        Items(
            "Stations, or a table or WITSML file of them. Default: vertical.",
            rows.check_survey,
            file=True,
            batched=False,
        ),
    ] = ()
    pore_pressure: Annotated[
        Sequence[rows.Formation], Items("Pore pressure against TVD.", rows.check_formation, file=True)
    ] = ()
    collapse_pressure: Annotated[
        Sequence[rows.Formation],
        Items("The pressure under which the hole collapses, against TVD.", rows.check_formation, file=True),
    ] = ()
    fracture_pressure: Annotated[
        Sequence[rows.Formation], Items("Fracture pressure against TVD.", rows.check_formation, file=True)
    ] = ()
    curve_shift: Annotated[CurveShift, Group("Densities added to whole curves, for a low or a high case.")] = (
        CurveShift.model_construct()
    )
    formations: Annotated[
        Sequence[FormationTop],
        Items("The tops of formations, for the plots and for naming a worst place.", rows.rising("tvd"), batched=False),
    ] = ()
    temperature: Annotated[
        Sequence[rows.Temperature],
        Items(
            "The mud's own temperature, as rows of `tvd` and `temperature`. The rock's is `geothermal`.",
            rows.rising("tvd"),
        ),
    ] = ()
    geothermal: Annotated[
        Sequence[rows.Temperature],
        Items(
            "The undisturbed temperature, as rows of `tvd` and `temperature`, from which the mud's is worked out.",
            rows.rising("tvd"),
        ),
    ] = ()
    extrapolate: Annotated[bool, Flag("The pressure curves are meant to be constant beyond their ends.")] = False
    air_gap: Annotated[Num, Measure("length", "From the rig floor to the sea.", least=0)] = 0.0
    water_depth: Annotated[Num | None, Measure("length", "From the sea's surface to the seabed.")] = None
    seawater_density: Annotated[Num, Measure("density", "Default: 1.025 sg.")] = 1025.0
    riserless: Annotated[bool, Flag("Returns leave at the seabed, where the first interval begins.")] = False
    choke_line: Annotated[ChokeLine | None, Group("The line that a kick leaves a subsea BOP by.")] = None

    @classmethod
    def respell(cls, source: Map, problems: Problems) -> None:
        """A programme gives a surface temperature and a gradient. They are the rock's, under whichever key."""
        for key in ("temperature", "geothermal"):
            given = source.get(key)
            if isinstance(given, Map):
                problems[key] = [Problem(f"'{key}' must be a list", AS_GEOTHERMAL, given.where)]
                source[key] = BROKEN

    @property
    def has_curves(self) -> bool:
        """Whether it has any of `CURVES`."""
        return bool(self.pore_pressure or self.collapse_pressure or self.fracture_pressure)

    def formation_at(self, tvd: float) -> str | None:
        """The name of the formation at a vertical depth. None above the first top."""
        for top in reversed(self.formations):
            if top.tvd <= tvd + _AT_A_TOP:
                return top.name
        return None

    @property
    def temperature_profile(self) -> Sequence[rows.Temperature]:
        """That of still mud, whichever way it is given."""
        return self.temperature or self.geothermal

    @property
    def seabed(self) -> Num:
        return self.air_gap + (0.0 if self.water_depth is None else self.water_depth)

    @property
    def riser_depth(self) -> Num | None:
        """Where the riser ends, at the BOP. It is None if there is no riser."""
        for interval in reversed(self.intervals):
            if interval.type == "riser":
                return interval.bottom
        return None

    @property
    def tested_shoe(self) -> Interval | None:
        """The casing or liner that the open hole is drilled out of, if it has a `leak_off`."""
        for interval in reversed(self.intervals):
            if interval.type != "open-hole":
                is_drilled_out = interval is not self.intervals[-1]
                return interval if is_drilled_out and interval.leak_off is not None else None
        return None

    @property
    def leak_offs(self) -> list[tuple[Num, Num]]:
        """The depth and the result of each test at a shoe with open hole below it. A patch may leave several."""
        tests = []
        for casing, below in pairwise(self.intervals):
            if casing.leak_off is not None and below.type == "open-hole":
                tests.append((casing.bottom, casing.leak_off))
        return tests

    @property
    def walls(self) -> list[Wall]:
        """One for each interval, end to end."""
        bottoms: list[Num] = []
        cover: Num | None = None
        for interval in reversed(self.intervals):
            bottoms.append(interval.bottom if cover is None else _uncovered(interval.bottom, cover))
            if interval.top is not None:
                cover = interval.top if cover is None else _uncovered(interval.top, cover)
        bottoms.reverse()
        ground = self.seabed if self.riserless else 0.0
        return list(map(Wall, self.intervals, [ground, *bottoms], bottoms))

    @property
    def shoes(self) -> list[Interval]:
        """The casings and liners whose lower end is not behind another string."""
        shoes = []
        for interval, _, bottom in self.walls:
            if interval.type in ("casing", "liner") and not interval.crossover and np.any(bottom >= interval.bottom):
                shoes.append(interval)
        return shoes


def _uncovered(depth: Num, cover: Num) -> Num:
    """`depth`, or the top of a string that begins above it."""
    if isinstance(depth, float) and isinstance(cover, float):
        return cover if cover < depth - SLACK else depth
    return np.where(cover < depth - SLACK, cover, depth)
