"""Every input that can flatter a plan is named under "Not checked" while it does, and no key is left unclassed."""

import json

import pytest

import hydrospec
from hydrospec.results.favourable import FAVOURS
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
# These say what the well is or what is done in it, or choose among published methods. The plan is judged on them.
FACTS = {
    "muds": "density pv yp viscosity n k yield_stress flow_curve slurry_yield mix_water",
    "well": "intervals survey formations water_depth",
    "well.intervals": "name type id diameter od weight size crossover top bottom",
    "string": "name type od id blade_od weight size grade connection length ports",
    "bit": "nozzles tfa diameter size type bicentre",
    "surface": "type lines loss",
    "pump": "liners cylinders rod",
    "operation": "mud flow_rate spm target_depth trip_mud circulation schedule first_stage",
    "model": "rheology fit method transition critical_reynolds friction blasius_a blasius_b equivalent_diameter "
    "viscosity annular_yield_divisor eccentricity rotation tool_joints cleaning surge",
    "kick": "method spm kill_density gas_density",
}
# Their defaults are usual values, which may be too high as well as too low. The report lists them.
USUAL = {
    "muds": "base_fluid brine oil_fraction water_fraction heat_capacity conductivity",
    "well": "seawater_density",
    "string": "flow_exponent",
    "bit": "discharge_coefficient",
    "pump": "slow_rates",
    "operation": "max_trip_speed ramp_time stand_length wave_speed circulation_time",
    "model": "roughness heat",
    "cuttings": "size density max_concentration",
    "kick": "intensity over margin",
}
# Each of these asks for a check or is a rating. The verdict has its own words for leaving one out.
SAID_ELSEWHERE = {
    "muds": "gel",
    "well": "pore_pressure collapse_pressure fracture_pressure",
    "well.intervals": "pilot",
    "string": "flow_range max_temperature",
    "pump": "max_pressure max_power max_flow_rate max_spm",
    "operation": "bit_depth hole_depth static_back_pressure sweeps trip_speed inlet_temperature",
    "kick": "volume",
}


def test_every_key_either_flatters_the_plan_or_is_known_not_to():
    classed = [key for key in {key for favour in FAVOURS for key in favour.keys} if "." in key]
    for table in (FACTS, USUAL, SAID_ELSEWHERE):
        for group, names in table.items():
            classed += [f"{group}.{name}" for name in names.split()]
    keys = [f"{group}.{name}" for group, model in MODELS.items() for name in model.KEYS]
    assert sorted(classed) == sorted(keys)


PIPE = {"type": "drill-pipe", "od": 5, "id": 4.276, "length": "fill"}
CASING = {"type": "casing", "id": 8.681, "bottom": 5000}
HOLE = {"name": "hole", "type": "open-hole", "diameter": 8.5, "bottom": 9000}
WELL = {
    "hydrospec": 2,
    "units": "field",
    "muds": {"mud": {"density": 11, "pv": 20, "yp": 15}},
    "well": {
        "intervals": [CASING, HOLE],
        "pore_pressure": [{"tvd": 0, "emw": 9}, {"tvd": 9000, "emw": 10}],
        "fracture_pressure": [{"tvd": 0, "emw": 15}, {"tvd": 9000, "emw": 16}],
    },
    "string": [PIPE],
    "bit": {"nozzles": "6x14"},
    "pump": {"max_pressure": 5000},
    "operation": {"flow_rate": 450},
}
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


def tool(kind="mwd", **keys):
    return {"string": [PIPE, {"type": kind, "od": 6.75, "id": 3, "length": 30, **keys}]}


# For each favour: a plan that takes it, and one that does not.
TAKEN_AND_NOT = {
    "cuttings in the ECD, and hole cleaning": ({}, {"operation.rop": 60}),
    "what a turning string adds to the ECD": ({}, {"operation.rpm": 0}),
    "drilling ahead, with cuttings and any motor's `differential`": ({"operation.rop": 0}, {"operation.rop": 60}),
    "the temperature at which the mud was weighed": (
        HEAT | {"muds.mud.base": "oil"},
        HEAT | {"muds.mud.base": "oil", "muds.mud.reference_temperature": 150},
    ),
    "the booster's power": (SUBSEA | POWER | {"operation.booster_rate": 200}, SUBSEA | POWER),
    "a shoe that is weaker than the fracture curve": (KICK, KICK | {"well.intervals.casing.leak_off": 15}),
    "the kill of the kick that pore pressure and `intensity` give": (KILL | {"kick.sidpp": 100}, KILL),
    "the low-shear readings of a mud that has been changed": (
        {"muds.mud.low_shear_yield": 5},
        {"muds": {"mud": {"density": 11, "pv": 20, "yp": 15, "low_shear_yield": 5}}},
    ),
    "the losses that are worked out for the kill rate": (KILL | {"kick.slow_pressure": 300}, KILL),
    "tool joints": ({}, {"string": [PIPE | {"tool_joint": "usual"}]}),
    "a hole in gauge": ({"well.intervals.hole.enlargement": "10 %"}, {}),
    "a centred string": ({"operation.eccentricity": 0.6}, {"operation.eccentricity": 0}),
    "the full pressure losses": ({"model.annular_correction": 0.8}, {"model.annular_correction": 1.2}),
    "the pressure curves as they are given": ({"well.curve_shift.pore": -0.2}, {"well.curve_shift.pore": 0.2}),
    "the rock beyond the ends of the pressure curves": ({"well.extrapolate": True}, {}),
    "weak rock below the shoe": (
        {"well.intervals.casing.leak_off": 14},
        {"well.intervals.casing.leak_off": 15.5},
    ),
    "a riser, or returns to the seabed": ({"well.water_depth": 920}, SUBSEA),
    "a kick that is strong enough to come in against the choke": (KICK | {"operation.back_pressure": 300}, KICK),
    "the ratings with this liner and this number of pumps": (
        {"pump.liner": 7},
        {"pump.liner": 7, "pump.max_pressure": 3000},
    ),
    "the air gap": (SUBSEA, SUBSEA | {"well.air_gap": 80}),
    "how heat and pressure change the mud's density and viscosity": ({}, HEAT),
    "how heat and pressure change the mud's viscosity": (
        HEAT,
        HEAT | {"muds": {"mud": {"density": 11, "readings_at": HOT_READINGS}}},
    ),
    "the surface loss in the standpipe pressure": ({}, {"surface": {"type": 4}}),
    "the surface loss at this flow rate": ({"surface": {"loss": 50}}, {"surface": {"loss": 50, "at_flow_rate": 400}}),
    "a downhole tool's own pressure drop": (tool(), tool(pressure_drop=300)),
    "a tool's pressure drop at this flow rate": (tool(pressure_drop=300), tool(pressure_drop=300, at_flow_rate=400)),
    "a tool's pressure drop in this mud weight": (tool(pressure_drop=300), tool(pressure_drop=300, at_density=8.33)),
    "the motor's pressure on bottom": (tool("motor"), tool("motor", differential=400)),
    "the standpipe pressure once the polymer has sheared": ({"muds.mud.drag_reduction": 0.3}, {}),
    "the pump's loss of output": (POWER, POWER | {"pump.volumetric_efficiency": 0.95}),
    "the pump's loss of power": (POWER, POWER | {"pump.mechanical_efficiency": 0.9}),
    "running the casing with closed floats": (LINER | TRIP | {"operation.open_ended": True}, LINER | TRIP),
    "a trip with a plugged string": (TRIP | {"operation.open_ended": True}, TRIP),
    "moving the string with the pumps off": (TRIP | {"operation.trip_flow_rate": 200}, TRIP),
    "moving the pipe with the pumps on, as in reaming": (TRIP, TRIP | {"operation.trip_flow_rate": 200}),
    "the readings under `measured`": ({"measured.ecd": 16.5}, {}),
    "the ranges under `uncertainty`": ({"uncertainty": {"mud.density": {"distribution": "normal", "sd": 0.1}}}, {}),
    "the values under `studies.sweep`": ({"studies": {"sweep": {"operation.flow_rate": "300:600:4"}}}, {}),
    "gas that dissolves in oil mud": (KICK | {"muds.mud.base": "oil"}, KICK | {"muds.mud.base": "water"}),
    "the choke line's loss in a kick": (SUBSEA, SUBSEA | {"well.choke_line": {"id": 3.5}}),
    "friction while a kick is circulated out": (KICK, KICK | {"pump.liner": 6, "pump.stroke": 12}),
}


def not_checked(source, overrides=None):
    return hydrospec.solve(source, overrides=overrides).cases[0].not_checked


@pytest.mark.parametrize("favour", FAVOURS, ids=lambda favour: favour.subject)
def test_a_favour_is_listed_only_while_it_is_taken(favour):
    line = f"{favour.subject} ({favour.reason})"
    taken, not_taken = TAKEN_AND_NOT[favour.subject]
    assert line in not_checked(WELL, taken)
    assert line not in not_checked(WELL, not_taken)


def test_a_favour_to_a_result_with_no_limit_is_not_listed():
    unrated = {key: value for key, value in WELL.items() if key != "pump"}
    assert not [line for line in not_checked(unrated, tool(pressure_drop=300)) if "tool's" in line]


@pytest.mark.parametrize(
    ("cases", "is_listed"),
    [
        ([{"name": "contingency", "muds": {"mud": {"density": 12}}}], True),
        ([{"name": "slow", "set": {"operation.flow_rate": 300}}, {"name": "heavy", "set": {"mud.density": 12}}], True),
        ([{"name": "as planned"}, {"name": "contingency", "muds": {"mud": {"density": 12}}}], False),
        ([{"name": "the same", "muds": {"mud": {"density": 11}}}], False),
        ([{"name": "turning", "operation": {"rpm": 120}}], False),
    ],
)
def test_a_well_that_none_of_its_cases_runs_is_listed(cases, is_listed):
    lines = not_checked(WELL | {"cases": cases})
    assert any("outside `cases`" in line for line in lines) == is_listed


def test_a_hole_that_only_sweeps_can_clean_is_listed():
    thin = {"muds": {"mud": {"density": 11, "viscosity": 1}}, "operation.rop": 20, "operation.sweeps": True}
    assert any("without viscous sweeps" in line for line in not_checked(WELL, thin | {"operation.flow_rate": 100}))
    assert not any("without viscous sweeps" in line for line in not_checked(WELL, thin))


@pytest.mark.parametrize(("names", "is_listed"), [("[{name: b}]", True), ("[{name: high pore}, {name: b}]", False)])
def test_cases_that_a_later_file_replaces_are_listed(tmp_path, names, is_listed):
    (tmp_path / "base.yaml").write_text(json.dumps(WELL | {"cases": [{"name": "high pore"}]}))
    (tmp_path / "later.yaml").write_text(f"hydrospec: 2\nunits: field\nextends: base.yaml\ncases: {names}\n")
    assert any("that this one extends" in line for line in not_checked(tmp_path / "later.yaml")) == is_listed


@pytest.mark.parametrize("heading", ["PP high", "FG min", "Shmin", "PP low"])
def test_a_worse_estimate_that_a_table_has_beside_its_curve_is_named(tmp_path, heading):
    table = tmp_path / "ppfg.csv"
    table.write_text(f"TVD (ft),PP (ppg),FG (ppg),{heading} (ppg)\n0,9,15,12\n9000,10,16,12.5\n")
    scenario = hydrospec.load(WELL, {"well.pore_pressure": str(table), "well.fracture_pressure": str(table)})
    assert any(f"'{heading} (ppg)' is not checked" in warning for warning in scenario.warnings) == (heading != "PP low")


@pytest.mark.parametrize(("casing", "is_listed"), [(CASING, True), (CASING | {"leak_off": 15}, False)])
def test_a_leak_off_that_goes_with_a_replaced_list_is_listed(tmp_path, casing, is_listed):
    tested = WELL["well"] | {"intervals": [CASING | {"lot": 14}, HOLE]}
    (tmp_path / "base.yaml").write_text(json.dumps(WELL | {"well": tested}))
    later = {"hydrospec": 2, "units": "field", "extends": "base.yaml", "well": {"intervals": [casing, HOLE]}}
    (tmp_path / "later.yaml").write_text(json.dumps(later))
    assert any("`leak_off` in `well.intervals`" in line for line in not_checked(tmp_path / "later.yaml")) == is_listed


def programme(**of_section):
    well = {key: value for key, value in WELL["well"].items() if key != "intervals"}
    sections = [
        {"casing": {"od": 9.625, "id": 8.681, "shoe": 5000}},
        {"hole": {"diameter": 8.5, "bottom": 9000}, **of_section},
    ]
    return WELL | {"well": well, "programme": sections, "limits": {"fracture_margin": {"min": 0.5}}}


@pytest.mark.parametrize(
    ("own", "lines"),
    [
        ({"well": {"pore_pressure": [{"tvd": 0, "emw": 8}, {"tvd": 9000, "emw": 9}]}}, ["pore pressure"]),
        ({"limits": {"fracture_margin": {"min": 0.1}}}, ["limit on fracture margin"]),
        ({"limits": {"fracture_margin": {"min": 0.8}}}, []),
        ({}, []),
    ],
)
def test_what_a_section_replaces_of_the_whole_wells_is_listed(own, lines):
    expected = [f"the whole well's {name} (the section gives its own)" for name in lines]
    assert [line for line in not_checked(programme(**own)) if "whole well's" in line] == expected


@pytest.mark.parametrize(("riserless", "passes"), [(False, False), (True, True)])
def test_open_hole_above_the_seabed_fails(riserless, passes):
    at_sea = {"well.intervals": [HOLE], "well.water_depth": 300, "well.riserless": riserless}
    case = hydrospec.solve(WELL, overrides=at_sea | {"well.curve_shift.pore": -1}).cases[0]
    assert case.passed == passes
    assert [found.name for found in case.incomplete] == ([] if passes else ["hole-in-the-sea"])


@pytest.mark.parametrize(("liner", "is_listed"), [(7, True), (5.5, False)])
def test_a_section_that_fits_a_larger_liner_under_the_same_rating_is_listed(liner, is_listed):
    lines = not_checked(programme(pump={"liner": liner}) | {"pump": {"liner": 6, "max_pressure": 5000}})
    assert any("the section's larger liner" in line for line in lines) == is_listed


@pytest.mark.parametrize(("shoe", "is_listed"), [(9000, True), (8850, False)])
def test_casing_that_is_run_into_the_pilot_hole_is_listed(shoe, is_listed):
    reamer = {"type": "reamer", "od": 6.75, "id": 3, "blade_od": 9.875, "length": 10}
    string = [PIPE, reamer, {"type": "collar", "od": 6.5, "id": 3, "length": 100}]
    hole = {"diameter": 9.875, "pilot": 7.5, "bottom": 9000}
    source = programme(hole=hole, string=string, casing={"od": 7.625, "id": 6.875, "shoe": shoe})
    assert any("the pilot hole below the reamer" in line for line in not_checked(source)) == is_listed


WRITTEN = """hydrospec: 2
units: field
extends: base.yaml
muds:
  mud: {{density: 11, readings: {{600: 55, 300: 35, 200: 27, 100: 18, 6: 7, 3: 6}}}}
pump:
  liner: 6
  max_pressure: 4500
  count: 2
  max_power: 3200
cases:
  - {{name: changed, {keys}}}
"""


@pytest.mark.parametrize(
    ("keys", "subjects"),
    [
        ("pump: {liner: 7}", ["ratings with this liner"]),
        ("pump: {count: 1}", ["ratings with this liner"]),
        ("pump: {liner: 7, max_pressure: 3300}", []),
        ("muds: {mud: {readings: {600: 90, 300: 60}}}", ["low-shear readings"]),
        ("operation: {rpm: 100}", []),
    ],
)
def test_a_case_that_changes_a_value_but_not_its_companions_is_listed(tmp_path, keys, subjects):
    (tmp_path / "base.yaml").write_text(json.dumps({key: value for key, value in WELL.items() if key != "muds"}))
    (tmp_path / "plan.yaml").write_text(WRITTEN.format(keys=keys))
    lines = " ".join(not_checked(tmp_path / "plan.yaml"))
    assert [words for words in ("ratings with this liner", "low-shear readings") if words in lines] == subjects


@pytest.mark.parametrize(("bound", "is_listed"), [(4000, True), (2500, False)])
def test_a_limit_that_a_later_file_replaces_is_listed(tmp_path, bound, is_listed):
    (tmp_path / "base.yaml").write_text(json.dumps(WELL | {"limits": {"spp": {"max": 2500}}}))
    later = {"hydrospec": 2, "units": "field", "extends": "base.yaml", "limits": {"spp": {"max": bound}}}
    (tmp_path / "later.yaml").write_text(json.dumps(later))
    assert any("`limits.spp.max` of a file" in line for line in not_checked(tmp_path / "later.yaml")) == is_listed


def test_a_check_of_one_case_names_the_others(tmp_path):
    file = tmp_path / "plan.yaml"
    file.write_text(json.dumps(WELL | {"cases": [{"name": "planned"}, {"name": "high pore"}]}))
    assert "the cases that were not asked for (high pore)" in hydrospec.check(file, case="planned").cases[0].not_checked
    assert not any("not asked for" in line for line in hydrospec.check(file).cases[0].not_checked)
