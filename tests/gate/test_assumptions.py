"""Every input that can flatter a plan is listed while it does, and is called critical if a pass rests on it."""

import json
from pathlib import Path

import pytest
from rated_well import CASING, HOLE, PIPE, WELL
from support import PSI_PER_FT_PPG

import hydrospec
from hydrospec.results.assumptions.catalogue import ASSUMPTIONS
from hydrospec.scenario.inputs.equipment import Bit, Component
from hydrospec.scenario.inputs.kick import DesignKick
from hydrospec.scenario.inputs.model import Cuttings, Model
from hydrospec.scenario.inputs.mud import Mud
from hydrospec.scenario.inputs.operation import Operation
from hydrospec.scenario.inputs.rig import Pump, Surface
from hydrospec.scenario.inputs.well import Interval, Well

MODELS = {
    "muds": Mud,
    "well": Well,
    "well.intervals": Interval,
    "string": Component,
    "bit": Bit,
    "surface": Surface,
    "pump": Pump,
    "operation": Operation,
    "model": Model,
    "cuttings": Cuttings,
    "kick": DesignKick,
}
# These say what the well is or what is done in it. The plan is judged on them.
FACTS = {
    "muds": "density pv yp n k yield_stress flow_curve mix_water",
    "well": "intervals survey formations water_depth",
    "well.intervals": "name type id diameter od weight size crossover top bottom",
    "string": "name type od id weight size length",
    "bit": "nozzles tfa size type bicentre",
    "surface": "type lines loss",
    "pump": "liners cylinders rod",
    "operation": "mud flow_rate spm target_depth trip_mud circulation first_stage",
    "kick": "method spm kill_density gas_density",
}
# Their defaults are usual values, which may be too high as well as too low. The report lists them.
USUAL = {
    "muds": "base_fluid brine",
    "string": "flow_exponent",
    "pump": "slow_rates",
    "operation": "max_trip_speed stand_length",
    "kick": "intensity over",
}
# Each of these asks for a check, is a rating, or may not suit what is inherited. "Not checked" has words for it.
SAID_ELSEWHERE = {
    "muds": "gel",
    "well": "pore_pressure collapse_pressure fracture_pressure riserless",
    "well.intervals": "pilot",
    "string": "flow_range max_temperature",
    "pump": "max_pressure max_power max_flow_rate max_spm count",
    "operation": "bit_depth hole_depth sweeps trip_speed",
    "kick": "volume",
}


def test_every_key_either_flatters_the_plan_or_is_known_not_to():
    classed = [key for key in {key for assumption in ASSUMPTIONS for key in assumption.keys} if "." in key]
    for table in (FACTS, USUAL, SAID_ELSEWHERE):
        for group, names in table.items():
            classed += [f"{group}.{name}" for name in names.split()]
    keys = [f"{group}.{name}" for group, model in MODELS.items() for name in model.KEYS]
    assert sorted(classed) == sorted(keys)


HEAT = {"well.temperature": [{"tvd": 0, "temperature": 80}, {"tvd": 9000, "temperature": 200}]}
READINGS = {600: 55, 300: 35, 200: 27, 100: 18, 6: 7, 3: 6}
HOT_READINGS = [{"temperature": 80, "readings": READINGS}, {"temperature": 200, "readings": READINGS}]
TRIP = {"operation.trip_speed": 60, "checks.waive": {"ramp": "it is not what is tested"}}
KICK = {"limits": {"kick.tolerance": {"min": 5}}}
SUBSEA = KICK | {
    "well.intervals": [{"type": "riser", "id": 19.5, "bottom": 1000}, CASING, HOLE],
    "well.water_depth": 920,
}
KILL = {"kick.volume": 10, "kick.flow_rate": 120}
POWER = {"pump.max_power": 3000}
LINER = {"string": [{"type": "casing", "od": 7, "id": 6.184, "length": "fill"}], "operation.flow_rate": 200}


def with_slug(**keys):
    muds = WELL["muds"] | {"slug": {"density": 11, "pv": 20, "yp": 30, **keys}}
    schedule = [{"mud": "slug", "volume": 20, "flow_rate": 200}]
    return {"muds": muds, "operation.mud": "mud", "operation.schedule": schedule}


def tool(kind="mwd", **keys):
    return {"string": [PIPE, {"type": kind, "od": 6.75, "id": 3, "length": 30, **keys}]}


def cemented(wash):
    """A liner job with 100 % of excess, behind 40 bbl of wash."""
    muds = WELL["muds"] | {"wash": {"density": wash, "viscosity": 1}, "cement": {"density": 15, "pv": 40, "yp": 15}}
    schedule = [
        {"mud": "wash", "volume": 40, "flow_rate": 100},
        {"mud": "cement", "top": 8500, "excess": "100 %", "flow_rate": 100},
        {"mud": "mud", "volume": "displace", "flow_rate": 100},
    ]
    return LINER | {"muds": muds, "operation.mud": "mud", "operation.schedule": schedule}


PROGNOSIS = Path(__file__).parent.parent / "data" / "pore-from-rig-floor.csv"
HANGER = {"name": "hanger", "type": "casing", "od": 8.2, "id": 6.184, "length": 20}
SEA_AND_ROCK = [{"tvd": tvd, "temperature": heat} for tvd, heat in ((0, 70), (200, 40), (3000, 40), (9000, 130))]
COLD_SEA = {"well.geothermal": SEA_AND_ROCK, "operation.inlet_temperature": 120}
TESTED = {"well.intervals.casing.leak_off": 14}
HOT_ROCK = {"well.geothermal": HEAT["well.temperature"]}
NO_CURVES = {"well": {"intervals": [CASING, HOLE]}}
ONLY_PUMPING = {"operation": {"schedule": [{"volume": 20, "flow_rate": 200}]}}
RISERLESS = {"well.riserless": True, "well.water_depth": 900}
BY_STROKES = {"pump.liner": 6, "pump.stroke": 12, "operation.spm": 100}
STEERED = {
    "operation.rop": 60,
    "operation.rpm": 60,
    "well.survey": [{"md": 0, "inclination": 0, "azimuth": 0}, {"md": 9000, "inclination": 40, "azimuth": 0}],
    "limits": {"cuttings.flow_margin": {"min": 0}},
}
DRILLING = {"operation.rop": 60}
JOINT = {"od": 7.656, "id": 6.184, "length": 0.8, "spacing": 40}
LOSSES = {"faults": [{"type": "lost-circulation", "depth": 8000, "rate": 100}]}

BY_SACKS = {
    "muds": WELL["muds"] | {"plug": {"density": 15.8, "pv": 50, "yp": 15, "yield": 1.15}},
    "operation.mud": "mud",
    "operation.schedule": [{"mud": "plug", "volume": "100 sx", "flow_rate": 100}],
}

SEA_MARGIN = SUBSEA | {"limits": {"riser_margin": {"min": 0}}}
WEAK_PUMP = {"pump.max_power": 1600}
EROSION = {"limits": {"annular_velocity": {"max": 450}}}

# By some words of each assumption: a plan that makes it, and one that does not.
MADE_AND_NOT = {
    "no `rop`": ({}, DRILLING),
    "`rop` is 0": ({"operation.rop": 0}, DRILLING),
    "no `cuttings.density`": (DRILLING, DRILLING | {"cuttings.density": 21}),
    "the small `cuttings.size`": (DRILLING | {"cuttings.size": 0.05}, DRILLING | {"cuttings.size": 0.5}),
    "no `rpm`": ({}, {"operation.rpm": 0}),
    "no `tool_joint`": ({}, {"string": [PIPE | {"tool_joint": "usual"}]}),
    "the washout": ({"well.intervals.hole.enlargement": "10 %"}, {}),
    "wider than its bit": ({"bit.diameter": 7.875}, {"bit.diameter": 8.5}),
    "has no float": ({"operation.back_pressure": 300}, {"operation.back_pressure": 300} | tool("float")),
    "the `eccentricity`": ({"operation.eccentricity": 0.6}, {"operation.eccentricity": 0}),
    "on the low side": (STEERED | {"operation.eccentricity": "auto"}, {"operation.eccentricity": "auto"}),
    "under `model`": ({"model.annular_correction": 0.8}, {}),
    "`discharge_coefficient`": ({"bit.discharge_coefficient": 1.2}, {"bit.discharge_coefficient": 0.98}),
    "circulates or stands": (HEAT, {"well.geothermal": HEAT["well.temperature"]}),
    "does not lighten": (HEAT | with_slug(), HEAT | with_slug(base="water")),
    "the `faults` that are given": (LOSSES, {}),
    "does not lower": (TESTED | {"well.curve_shift.fracture": -0.5}, TESTED),
    "`ports`": (tool("reamer", ports="3x10"), tool("reamer")),
    "`curve_shift` widens": ({"well.curve_shift.pore": -0.2}, {"well.curve_shift.pore": 0.2}),
    "`extrapolate`": ({"well.extrapolate": True}, {}),
    "stronger than its leak-off": ({"well.intervals.casing.leak_off": 14}, {"well.intervals.casing.leak_off": 15.5}),
    "no `air_gap`": (SUBSEA, SUBSEA | {"well.air_gap": 80}),
    "do not change": ({}, HEAT),
    "no `readings_at`": (HEAT, HEAT | {"muds": {"mud": {"density": 11, "readings_at": HOT_READINGS}}}),
    "no `reference_temperature`": (
        HEAT | {"muds.mud.base": "oil"},
        HEAT | {"muds.mud.base": "oil", "muds.mud.reference_temperature": 150},
    ),
    "the `yield`": (BY_SACKS, with_slug()),
    "`seawater_density`": (SEA_MARGIN | {"well.seawater_density": 10.25}, SEA_MARGIN),
    "`wave_speed`": (TRIP | {"operation.wave_speed": 1200}, TRIP),
    "`circulation_time`": (HOT_ROCK | {"operation.circulation_time": "240 h"}, HOT_ROCK),
    "fractions of oil and water": (HEAT | {"muds.mud.heat_capacity": 0.5}, HEAT),
    "round its joints": (EROSION | {"string": [PIPE | {"tool_joint": "usual"}]}, EROSION),
    "the power for the kill": (WEAK_PUMP | {"kick": {"volume": 10, "flow_rate": 150}}, WEAK_PUMP),
    "does not gel": (with_slug(), with_slug(gel=20)),
    "no `surface`": ({}, {"surface": {"type": 4}}),
    "one surface loss": ({"surface": {"loss": 50}}, {"surface": {"loss": 50, "at_flow_rate": 400}}),
    "no `pressure_drop`": (tool(), tool(pressure_drop=300)),
    "the same at every flow rate": (tool(pressure_drop=300), tool(pressure_drop=300, at_flow_rate=400)),
    "no `at_density`": (tool(pressure_drop=300), tool(pressure_drop=300, at_density=8.33)),
    "no `differential`": (tool("motor", pressure_drop=200), tool("motor", pressure_drop=200, differential=400)),
    "`drag_reduction`": ({"muds.mud.drag_reduction": 0.3}, {}),
    "strokes that each": (BY_STROKES, BY_STROKES | {"pump.volumetric_efficiency": 0.95}),
    "a cuttings bed": (STEERED, DRILLING),
    "circulation has warmed": (SUBSEA | COLD_SEA | {"muds.mud.base": "oil"}, SUBSEA | COLD_SEA),
    "a hanger": (
        cemented(wash=11) | {"string": [PIPE, HANGER, LINER["string"][0] | {"length": 4200}]},
        cemented(wash=11),
    ),
    "does not stall": (tool("motor"), tool()),
    "no `inlet_temperature`": (HOT_ROCK, HOT_ROCK | {"operation.inlet_temperature": 120}),
    "whatever the pipe's grade": (
        {"string": [PIPE | {"grade": "S-135", "tool_joint": "usual"}]},
        {"string": [PIPE | {"grade": "S-135", "tool_joint": {"od": 6.625, "id": 2.75, "length": 1.5, "spacing": 31}}]},
    ),
    "from row to row": ({}, NO_CURVES),
    "does not cool": (HOT_ROCK | ONLY_PUMPING, HOT_ROCK | with_slug()),
    "does not slump": (with_slug(density=13) | {"operation.bit_depth": 7000}, with_slug(density=13)),
    "not with seawater": (RISERLESS, RISERLESS | {"muds.mud.density": 8.55}),
    "does not wash out": ({}, {"well.intervals.hole.enlargement": "10 %"}),
    "a reamer that closes": (tool("reamer"), tool()),
    "no `blade_od`": (tool("stabiliser"), tool("stabiliser", blade_od=8.375)),
    "Newtonian": ({"muds.mud.viscosity": 45}, {"muds.mud.viscosity": 3}),
    "`ramp_time`": (TRIP | {"operation.ramp_time": 20}, TRIP | {"operation.ramp_time": 5}),
    "never slides": (STEERED | tool("motor"), STEERED | tool("rss")),
    "this rig's floor": (SUBSEA | {"well.pore_pressure": str(PROGNOSIS)}, SUBSEA),
    "follows from PV and YP": ({}, {"muds": {"mud": {"density": 11, "readings": READINGS}}}),
    "`excess` all rises": (cemented(wash=8.4), cemented(wash=11)),
    "pumps that lose no output": (POWER, POWER | {"pump.volumetric_efficiency": 0.95}),
    "no `mechanical_efficiency`": (POWER, POWER | {"pump.mechanical_efficiency": 0.9}),
    "a booster": (SUBSEA | POWER | {"operation.booster_rate": 200}, SUBSEA | POWER),
    "floats that stay open": (LINER | TRIP | {"operation.open_ended": True}, LINER | TRIP),
    "does not plug": (TRIP | {"operation.open_ended": True}, TRIP),
    "whenever the string moves": (TRIP | {"operation.trip_flow_rate": 200}, TRIP),
    "no reaming": (TRIP, TRIP | {"operation.trip_flow_rate": 200}),
    "no couplings": (LINER, LINER | {"string": [LINER["string"][0] | {"tool_joint": JOINT}]}),
    "no centralisers": (LINER, {}),
    "does not dissolve": (KICK | {"muds.mud.base": "oil"}, KICK | {"muds.mud.base": "water"}),
    "no `leak_off`": (KICK, KICK | {"well.intervals.casing.leak_off": 15}),
    "not added to the back pressure": (KICK | {"operation.back_pressure": 300}, KICK),
    "`kick.margin`": (KICK | {"kick.margin": 50}, KICK),
    "the `sidpp`": (KILL | {"kick.sidpp": 100}, KILL),
    "at this kill rate": (KILL | {"kick.slow_pressure": 300}, KILL),
    "no `choke_line`": (SUBSEA, SUBSEA | {"well.choke_line": {"id": 3.5}}),
    "no `liner` and `stroke`": (KICK, KICK | {"pump.liner": 6, "pump.stroke": 12}),
}


def solved(overrides, source=WELL):
    return hydrospec.solve(source, overrides=overrides).cases[0]


def assumed_by(changes):
    """A whole `well` or `operation` takes the place of the plan's own, and any other change is put over it."""
    whole = {key: value for key, value in changes.items() if key in ("well", "operation")}
    return solved({key: value for key, value in changes.items() if key not in whole}, WELL | whole).assumptions


@pytest.mark.parametrize("assumption", ASSUMPTIONS, ids=lambda assumption: assumption.phrase)
def test_an_assumption_is_listed_only_while_it_is_made(assumption):
    (words,) = [words for words in MADE_AND_NOT if words in assumption.phrase]
    made, not_made = MADE_AND_NOT[words]
    assert assumption.phrase in assumed_by(made)
    assert assumption.phrase not in assumed_by(not_made)


def test_an_assumption_that_bears_on_no_limit_is_not_listed():
    unrated = {key: value for key, value in WELL.items() if key != "pump"}
    assert not [phrase for phrase in solved(tool(pressure_drop=300), unrated).assumptions if "tool's" in phrase]


def test_check_names_each_default_and_the_kill_rate():
    """A 6 by 12 in triplex gives 4.41 gal a stroke, and the middle slow rate is 30 spm."""
    plan = KICK | DRILLING | {"pump.liner": 6, "pump.stroke": 12}
    printed = " ".join(str(hydrospec.check(WELL, overrides=plan)).split())
    defaults = printed.partition("Defaults: ")[2]
    assert "cuttings.size" in defaults and "kick.spm" in defaults
    assert "circulated out at 132.2 gpm" in printed
    assert "cuttings.size" not in str(hydrospec.check(WELL, overrides=plan | {"cuttings.size": 0.5}))


def test_format_1_lists_no_assumptions():
    assert not solved({}, WELL | {"hydrospec": 1}).assumptions


# The well with everything written out, so that it makes no assumption that has an alternative.
JOINTED = PIPE | {"tool_joint": "usual"}
WRITTEN_OUT = WELL | {
    "string": [JOINTED],
    "surface": {"type": 4},
    "cuttings": {"density": "2.65 sg"},
    "pump": {"liner": 6, "stroke": 12, "volumetric_efficiency": 0.95, "mechanical_efficiency": 0.9},
    "operation": {"flow_rate": 450, "rop": 60, "rpm": 120},
}
SHORT_HOLE = {"well.intervals.casing.leak_off": 15.5, "well.curve_shift.fracture": -2}
RISER = {"well.intervals": [{"type": "riser", "id": 19.5, "bottom": 3000}, CASING, HOLE], "well.water_depth": 2920}
RISER |= {"well.curve_shift.fracture": -2}
IN_OIL = RISER | {"muds.mud.base": "oil"}
FROM_PITS = HOT_ROCK | {"operation.inlet_temperature": 130}
WITH_WAVES = {"operation.trip_speed": 90}
CALIPER = [{"md": 5000, "diameter": 10}, {"md": 9000, "diameter": 10}]


def without(group, key=None):
    source = dict(WRITTEN_OUT)
    if key is None:
        del source[group]
    else:
        source[group] = {name: value for name, value in source[group].items() if name != key}
    return source


def with_tool(kind="mwd", **keys):
    return {"string": [JOINTED, {"type": kind, "od": 6.75, "id": 3, "length": 30, **keys}]}


def with_heavy_weight(**keys):
    return {"string": [JOINTED, {"type": "heavy-weight", "od": 5, "id": 3, "length": 3000, **keys}]}


def reamed(size):
    return with_tool("reamer", blade_od=size) | {"bit.diameter": 7.5}


RATED = {"pressure_drop": 300, "at_density": 11}
# The words of an assumption, the limit that it flatters, the plan that makes it, and that plan as a user would
# write it with the assumption's alternative. A plan is a whole well, or changes to the one that is written out.
RESTING_ON = [
    ("no `rop`", "ecd.max", without("operation", "rop") | {"cuttings": {"density": "2.65 sg"}}, {}),
    ("no `cuttings.density`", "ecd.max", without("cuttings"), {}),
    ("no `rpm`", "ecd.max", without("operation", "rpm"), {}),
    ("no `tool_joint`", "ecd.max", {"string": [PIPE]}, {}),
    ("`cuttings.size`", "ecd.max", {"cuttings.size": 0.02}, {}),
    ("the washout", "ecd.max", {"well.intervals.hole.enlargement": "10 %"}, {}),
    ("the washout", "ecd.max", {"well.intervals.hole.caliper": CALIPER}, {}),
    ("wider than its bit", "ecd.max", reamed(8.5) | {"well.intervals.hole.diameter": 9.5}, reamed(8.5)),
    ("wider than its bit", "ecd.max", {"well.intervals.hole.diameter": 9.5, "bit.diameter": 8.5}, {}),
    ("the `eccentricity`", "ecd.max", {"operation.eccentricity": 0.6}, {}),
    ("under `model`", "ecd.max", {"model.annular_correction": 0.8}, {}),
    ("under `model`", "temperatures.bottom.max", FROM_PITS | {"model.heat.correction": 0.5}, FROM_PITS),
    ("no `inlet_temperature`", "temperatures.bottom.max", HOT_ROCK, FROM_PITS),
    ("no `tool_joint`", "ecd.max", with_heavy_weight(), with_heavy_weight(tool_joint="usual")),
    ("`discharge_coefficient`", "spp.max", {"bit.discharge_coefficient": 1.2}, {"bit.discharge_coefficient": 0.98}),
    ("the `faults` that are given", "ecd.max", LOSSES, {}),
    ("circulation has warmed", "ecd.max", IN_OIL | COLD_SEA, IN_OIL | {"well.temperature": SEA_AND_ROCK}),
    ("`ports`", "spp.max", with_tool("reamer", ports="3x10"), with_tool("reamer")),
    ("`curve_shift`", "pore_margin.min", {"well.curve_shift.pore": -0.2}, {}),
    ("no `surface`", "spp.max", without("surface"), {}),
    ("no `pressure_drop`", "spp.max", with_tool(), with_tool(pressure_drop=200, at_density=11)),
    ("no `at_density`", "spp.max", with_tool(pressure_drop=300), with_tool(pressure_drop=300, at_density="1 sg")),
    ("no `differential`", "spp.max", with_tool("motor", **RATED), with_tool("motor", differential=400, **RATED)),
    ("`drag_reduction`", "spp.max", {"muds.mud.drag_reduction": 0.3}, {}),
    ("no `volumetric_efficiency`", "pump_power.max", without("pump", "volumetric_efficiency"), {}),
    ("no `mechanical_efficiency`", "pump_power.max", without("pump", "mechanical_efficiency"), {}),
    ("no `tool_joint`", "pore_margin.min", WITH_WAVES | {"string": [PIPE]}, WITH_WAVES),
    ("the washout", "pore_margin.min", WITH_WAVES | {"well.intervals.hole.enlargement": "10 %"}, WITH_WAVES),
    ("`wave_speed`", "pore_margin.min", WITH_WAVES | {"operation.wave_speed": 1200}, WITH_WAVES),
    ("`ramp_time`", "pore_margin.min", WITH_WAVES | {"operation.ramp_time": 20}, WITH_WAVES),
    ("does not plug", "pore_margin.min", TRIP | {"operation.open_ended": True}, TRIP),
    ("whenever the string moves", "pore_margin.min", TRIP | {"operation.trip_flow_rate": 200}, TRIP),
    ("`kick.margin`", "kick.tolerance.min", SHORT_HOLE | {"kick.margin": 0}, SHORT_HOLE),
    (
        "not added to the back pressure",
        "kick.tolerance.min",
        SHORT_HOLE | {"operation.back_pressure": 0.2 * 9000 * PSI_PER_FT_PPG},
        SHORT_HOLE | {"kick.intensity": 0.7},
    ),
    ("the `sidpp`", "kill.max_choke.max", KILL | {"kick.sidpp": 100}, KILL),
    (
        "at this kill rate",
        "kick.tolerance.min",
        RISER | {"well.choke_line.id": 3, "kick.choke_line_loss": 5},
        RISER | {"well.choke_line.id": 3},
    ),
    ("no `choke_line`", "kick.tolerance.min", RISER, RISER | {"well.choke_line.id": 3}),
]


ANY_BOUND = {
    "temperatures.bottom.max": 200,
    "ecd.max": 12,
    "spp.max": 2000,
    "pump_power.max": 1000,
    "kill.max_choke.max": 2000,
}


def limited(plan, limit, bound):
    quantity, _, side = limit.rpartition(".")
    limits = {"limits": {quantity: {side: bound}}}
    if "hydrospec" in plan:
        return solved(limits, plan)
    return solved(plan | limits, WRITTEN_OUT)


@pytest.mark.slow
@pytest.mark.parametrize(("words", "limit", "kind", "unkind"), RESTING_ON, ids=[row[0] for row in RESTING_ON])
def test_an_assumption_is_critical_just_when_the_plan_would_fail_without_it(words, limit, kind, unkind):
    flattered, true = (
        limited(plan, limit, ANY_BOUND.get(limit, 0)).limits[f"limits.{limit}"].value for plan in (kind, unkind)
    )
    step = 0.1 * (true - flattered)

    resting = limited(kind, limit, true - step)
    assert resting.passed and not limited(unkind, limit, true - step).passed
    (sentence,) = resting.critical_assumptions
    assert words in sentence
    assert not limited(kind, limit, true + step).critical_assumptions


def test_a_leak_off_under_the_curve_is_critical_if_the_lowered_curve_would_be_breached():
    """The mud stands 0.5 ppg under a weak sand. The leak-off is 0.4 or 0.6 ppg under the curve at the shoe."""
    curve = [{"tvd": 0, "emw": 15}, {"tvd": 7000, "emw": 15}, {"tvd": 8000, "emw": 11.5}, {"tvd": 9000, "emw": 15}]
    still = {"well.fracture_pressure": curve, "operation.flow_rate": 0, "operation.rop": 0}
    assert not solved(still | {"well.intervals.casing.leak_off": 14.6}, WRITTEN_OUT).critical_assumptions
    (sentence,) = solved(still | {"well.intervals.casing.leak_off": 14.4}, WRITTEN_OUT).critical_assumptions
    assert "ECD 11.00 ppg exceeds the fracture gradient of 10.90 ppg by 0.1 ppg at 8,000 ft" in sentence


@pytest.mark.parametrize(("shift", "is_critical"), [(-0.4, False), (-0.6, True)])
def test_a_low_case_that_leaves_the_leak_off_as_it_is_says_so(shift, is_critical):
    """The still mud is 0.5 ppg under the leak-off, and the curve is far above both."""
    low = {"well.intervals.casing.leak_off": 11.5, "well.curve_shift.fracture": shift}
    case = solved(low | {"operation.flow_rate": 0, "operation.rop": 0}, WRITTEN_OUT)
    assert any("does not lower" in sentence for sentence in case.critical_assumptions) == is_critical


def test_pipe_that_fits_only_because_it_is_flush_is_critical():
    """The usual tool joint of 5 in pipe is 6 5/8 in wide."""
    slim = {"well.intervals.hole.diameter": 6.5, "operation.flow_rate": 100}
    (sentence,) = solved(slim | {"string": [PIPE]}, WRITTEN_OUT).critical_assumptions
    assert "With the usual tool joints, the plan would fail" in sentence and "does not fit" in sentence


def test_excess_is_critical_if_the_well_would_flow_without_it():
    """The annulus holds (8.5² − 7²) / 1029.4 bbl/ft, so the wash stands 1,771 ft high, and the cement 500 or 1,000."""
    wash = (11 - 8.4) * 40 / ((8.5**2 - 7**2) / 1029.4)
    with_excess, as_designed = (11 + ((15 - 11) * height - wash) / 9000 for height in (1000, 500))
    pore = [{"tvd": 0, "emw": 5}, {"tvd": 8990, "emw": 5}, {"tvd": 9000, "emw": (with_excess + as_designed) / 2}]
    job = cemented(wash=8.4) | {"well.pore_pressure": pore}
    for stage in job["operation.schedule"]:
        stage["back_pressure"] = 300  # The choke holds the well while the wash rises.
    job["operation.schedule"].append({"pause": "5 min"})
    (sentence,) = solved(job).critical_assumptions
    assert f"EMW {as_designed:.2f} ppg is below the pore pressure" in sentence


def test_assumptions_that_hide_a_breach_only_together_share_a_sentence():
    both = without("operation", "rpm") | {"string": [PIPE]}
    one_at_most = max(limited(plan, "ecd.max", 20).ecd for plan in (without("operation", "rpm"), {"string": [PIPE]}))
    bound = (one_at_most + limited({}, "ecd.max", 20).ecd) / 2
    (sentence,) = limited(both, "ecd.max", bound).critical_assumptions
    assert "no `rpm`" in sentence and "no `tool_joint`" in sentence


def test_a_plan_that_fails_anyway_has_no_critical_assumption():
    case = limited({"string": [PIPE]}, "ecd.max", 11.1)
    assert not case.passed and not case.critical_assumptions


def test_every_view_of_a_pass_shows_its_critical_assumption(tmp_path):
    bound = (limited({"string": [PIPE]}, "ecd.max", 20).ecd + limited({}, "ecd.max", 20).ecd) / 2
    file = tmp_path / "plan.yaml"
    file.write_text(json.dumps(WRITTEN_OUT | {"string": [PIPE], "limits": {"ecd": {"max": bound}}}))
    result = hydrospec.check(file, junit=tmp_path / "junit.xml", summary=tmp_path / "summary.md")
    assert result.exit_status == 0
    assert "1 critical assumption" in str(result)
    assert next(iter(result.annotations())).startswith("::warning")

    hydrospec.write_report(file, tmp_path / "report.md")
    report = (tmp_path / "report.md").read_text()
    assert "but only on a critical assumption" in report
    views = [str(result), str(hydrospec.solve(file)), str(result.table().rows), report]
    views += [(tmp_path / name).read_text() for name in ("junit.xml", "summary.md")]
    for view in views:
        assert "With the usual tool joints, the plan would fail" in " ".join(view.split())
