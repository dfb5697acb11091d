"""What a file gives but the verdict does not use, and what no limit is checked against, is under "Not checked"."""

import json

import pytest
from rated_well import CASING, HOLE, PIPE, WELL

import hydrospec
from hydrospec.activities.well_control.shut_in import shut_in_on_bottom


def not_checked(source, overrides=None):
    return hydrospec.solve(source, overrides=overrides).cases[0].not_checked


KICK = {"kick.intensity": 0.5}
TRIP = {"operation.trip_speed": 60, "checks.waive": {"ramp": "it is not what is tested"}}
SUBSEA = {"well.intervals": [{"type": "riser", "id": 19.5, "bottom": 1000}, CASING, HOLE], "well.water_depth": 920}
TRIP_MUD = {
    "muds": WELL["muds"] | {"heavy": {"density": 12, "pv": 20, "yp": 15}},
    "operation.mud": "mud",
    "operation.trip_mud": "heavy",
}
HEAT = {"well.temperature": [{"tvd": 0, "temperature": 80}, {"tvd": 9000, "temperature": 200}]}
PILL = {"operation.schedule": [{"volume": 50, "flow_rate": 200}]}
MAASP = KICK | {"limits": {"kick.maasp": {"min": 100}}}
RISER_MARGIN = SUBSEA | {"limits": {"riser_margin": {"min": 0}}}
FLOW_LINE = {"limits": {"return_flow": {"max": 750}}}
LEAST_ESD = {"limits": {"esd": {"min": 10}}}
OVERBALANCE = {"limits": {"pore_margin": {"max": 3}}}
SHOE_LIMIT = {"limits": {"shoe_ecd": {"max": 14}}}


def pumping_heavy(volume):
    """The string holds 160 bbl."""
    stage = {"mud": "heavy", "volume": volume, "flow_rate": 200}
    return {"muds": TRIP_MUD["muds"], "operation.mud": "mud", "operation.schedule": [stage]}


@pytest.mark.parametrize(
    ("words", "listed", "unlisted"),
    [
        ("a riser, or returns to the seabed", {"well.water_depth": 920}, SUBSEA),
        ("the ratings with this liner", {"pump.liner": 7}, {"pump.liner": 7, "pump.max_pressure": 3000}),
        ("the readings under `measured`", {"measured.ecd": 16.5}, {}),
        ("under `uncertainty`", {"uncertainty": {"mud.density": {"distribution": "normal", "sd": 0.1}}}, {}),
        ("under `studies.sweep`", {"studies": {"sweep": {"operation.flow_rate": "300:600:4"}}}, {}),
        ("the rating of the BOP or RCD", {"operation.circulation": "reverse", "operation.flow_rate": 100}, {}),
        ("limits.shoe_ecd.max in a kick", SHOE_LIMIT | KICK, SHOE_LIMIT),
        ("limits.esd.min while tripping", LEAST_ESD | TRIP, LEAST_ESD),
        ("limits.return_flow.max while tripping", FLOW_LINE | TRIP, FLOW_LINE),
        ("limits.kick.maasp.min in the trip mud", MAASP | TRIP_MUD, MAASP),
        ("the trip mud's density with temperature", HEAT | TRIP_MUD, TRIP_MUD),
        ("limits.esd.min below the string", LEAST_ESD | {"operation.bit_depth": 5000}, LEAST_ESD),
        ("'heavy' in the annulus", pumping_heavy(50), pumping_heavy(200)),
        ("limits.pore_margin.max during the schedule", OVERBALANCE | PILL, OVERBALANCE),
        ("limits.riser_margin.min during the schedule", RISER_MARGIN | PILL, RISER_MARGIN),
    ],
)
def test_a_gap_is_listed_only_in_a_plan_that_has_it(words, listed, unlisted):
    assert words in " ".join(not_checked(WELL, listed))
    assert words not in " ".join(not_checked(WELL, unlisted))


def test_a_leak_off_applies_while_its_shoe_is_open_above_a_patch():
    def margin(leak_off):
        upper = HOLE | {"name": "upper", "bottom": 7000}
        intervals = [CASING | {"leak_off": leak_off}, upper, {"type": "liner", "id": 8.5, "bottom": 7300}, HOLE]
        still = {"well.intervals": intervals, "operation.flow_rate": 0}
        return hydrospec.solve(WELL, overrides=still).cases[0].limits["well.fracture_pressure"].margin

    assert margin(10.8) == pytest.approx(10.8 - 11)
    assert margin(12) == pytest.approx(12 - 11)


def test_the_choke_line_has_the_mud_of_the_cold_sea():
    """With the sea at 40 °F, its loss is that of a mud that has the cold readings everywhere."""
    cold = {600: 180, 300: 110, 200: 84, 100: 54, 6: 20, 3: 18}
    warm = {speed: reading / 3 for speed, reading in cold.items()}
    sea = [{"tvd": 0, "temperature": 120}, {"tvd": 10, "temperature": 40}, {"tvd": 1000, "temperature": 40}]
    plan = SUBSEA | KICK | {"well.choke_line.id": 3, "kick.flow_rate": 150}

    def choke_line_loss(mud, **well):
        source = WELL | {"muds": {"mud": {"density": 11, **mud}}, "well": WELL["well"] | well}
        return shut_in_on_bottom(hydrospec.solve(source, overrides=plan).cases[0].solution).choke_line_loss

    tests = [{"temperature": 40, "readings": cold}, {"temperature": 120, "readings": warm}]
    in_the_sea = choke_line_loss({"readings_at": tests}, temperature=[*sea, {"tvd": 9000, "temperature": 120}])
    assert in_the_sea == pytest.approx(choke_line_loss({"readings": cold}), rel=1e-3)


def test_a_kick_tolerance_with_no_limit_is_given_as_advice():
    """The leak-off leaves 0.5 ppg × 5,000 ft at the shoe, and the kick alone takes 0.5 ppg × 9,000 ft."""
    weak = KICK | {"well.intervals.casing.leak_off": 11.5}
    assert "Kick tolerance: 0 bbl" in " ".join(hydrospec.solve(WELL, overrides=weak).cases[0].advice)
    limited = weak | {"limits": {"kick.tolerance": {"min": 5}}}
    assert "Kick tolerance" not in " ".join(hydrospec.solve(WELL, overrides=limited).cases[0].advice)


@pytest.mark.parametrize(
    ("later", "words"),
    [
        (
            {"well": {"fracture_pressure": [{"tvd": 0, "emw": 16}, {"tvd": 9000, "emw": 17}]}},
            "the replaced fracture pressure",
        ),
        ({"pump": {"max_pressure": 7500}}, "the replaced `pump.max_pressure`"),
        ({"well": {"fracture_pressure": WELL["well"]["fracture_pressure"]}}, None),
    ],
)
def test_a_curve_or_a_rating_that_a_later_file_replaces_is_listed(tmp_path, later, words):
    (tmp_path / "base.yaml").write_text(json.dumps(WELL))
    (tmp_path / "later.yaml").write_text(json.dumps({"hydrospec": 2, "units": "field", "extends": "base.yaml"} | later))
    lines = [line.partition(" of a file")[0] for line in not_checked(tmp_path / "later.yaml") if "extends" in line]
    assert lines == ([words] if words else [])


@pytest.mark.parametrize(("own", "is_listed"), [({"liner": 7}, True), ({"liner": 7, "max_pressure": 3300}, False)])
def test_a_rating_of_another_liner_is_found_in_a_dict_too(own, is_listed):
    source = WELL | {"pump": {"liner": 6, "max_pressure": 4500}, "cases": [{"name": "changed", "pump": own}]}
    assert any("ratings with this liner" in line for line in not_checked(source)) == is_listed


@pytest.mark.parametrize(
    ("added", "idle"),
    [
        ({"muds": {"obm": {"density": 12, "pv": 25, "yp": 15}}}, ["muds.obm"]),
        ({"muds": {"obm": {"density": 12, "pv": 25, "yp": 15}}, "operation": {"mud": "obm"}}, []),
        ({"components": {"dp": PIPE}}, ["components.dp"]),
        ({"components": {"dp": PIPE}, "string": [{"use": "dp"}]}, []),
    ],
)
def test_what_a_later_file_adds_and_the_plan_never_takes_draws_a_warning(tmp_path, added, idle):
    (tmp_path / "base.yaml").write_text(json.dumps(WELL | {"operation": {"mud": "mud", "flow_rate": 450}}))
    (tmp_path / "later.yaml").write_text(json.dumps({"hydrospec": 2, "units": "field", "extends": "base.yaml"} | added))
    assert [warning.split()[0] for warning in hydrospec.load(tmp_path / "later.yaml").warnings] == idle


def test_the_bases_of_zones_that_are_not_read_are_named(tmp_path):
    table = tmp_path / "zones.csv"
    table.write_text("TVD (ft),Base (ft),FG (ppg)\n0,6000,15\n6000,8900,13\n8900,9000,16\n9000,9100,16\n")
    (warning,) = hydrospec.load(WELL, {"well.fracture_pressure": str(table)}).warnings
    assert "'Base (ft)' is not read" in warning and "`columns: {base: 2}`" in warning
    as_zones = {"file": str(table), "columns": {"base": 2}}
    assert not hydrospec.load(WELL, {"well.fracture_pressure": as_zones}).warnings


@pytest.mark.parametrize(("heading", "is_named"), [("Top TVD (ft)", True), ("TVD from RKB (ft)", False)])
def test_tops_of_zones_that_are_read_as_points_are_named(tmp_path, heading, is_named):
    table = tmp_path / "tops.csv"
    table.write_text(f"{heading},FG (ppg)\n0,15\n6000,13\n9000,16\n")
    given = {"file": str(table), "columns": {"tvd": 1}}
    assert ("runs straight" in " ".join(hydrospec.load(WELL, {"well.fracture_pressure": given}).warnings)) == is_named


def test_a_curve_that_cannot_be_read_is_not_also_said_to_be_missing(tmp_path):
    table = tmp_path / "fg.csv"
    table.write_text("TVD (ft),FG (ppg)\n0,15\n5000,12.2-12.5\n9000,16\n")
    with pytest.raises(hydrospec.ScenarioError) as error:
        hydrospec.load(WELL, {"well.fracture_pressure": str(table), "limits": {"kick.tolerance": {"min": 5}}})
    assert [problem.line for problem in error.value.problems] == [3]


@pytest.mark.parametrize(
    ("cases", "is_listed"),
    [
        ([{"name": "contingency", "muds": {"mud": {"density": 12}}}], True),
        ([{"name": "slow", "set": {"operation.flow_rate": 300}}, {"name": "heavy", "set": {"mud.density": 12}}], True),
        ([{"name": "as planned"}, {"name": "contingency", "muds": {"mud": {"density": 12}}}], False),
        ([{"name": "the same", "muds": {"mud": {"density": 11}}}], False),
        ([{"name": "turning", "operation": {"rpm": 120}}], True),
        ([{"name": "limited", "limits": {"spp": {"max": 4000}}}], False),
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


@pytest.mark.parametrize(
    "heading", ["PP high", "FG min", "Shmin", "FG sand", "PP sand", "LOT", "Sand pressure", "Loss gradient", "PP low"]
)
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


LOW_PORE = {"well": {"pore_pressure": [{"tvd": 0, "emw": 8}, {"tvd": 9000, "emw": 9}]}}
TIGHT_HOLE = {"faults": [{"type": "tight-hole", "top": 8000, "bottom": 8100, "diameter": 7.5}]}


@pytest.mark.parametrize(
    ("source", "keys", "lost"),
    [
        (programme(**LOW_PORE), {"well": {"pore_pressure": WELL["well"]["pore_pressure"]}}, "`well.pore_pressure`"),
        (programme(limits={"spp": {"max": 3000}}), {"set": {"limits.spp.max": 4000}}, "`limits.spp.max`"),
        (WELL | TIGHT_HOLE, {"faults": [{"type": "nozzle-plugged"}]}, "`faults`"),
        (programme(**LOW_PORE), {"operation": {"flow_rate": 400}}, None),
        (WELL | TIGHT_HOLE, {"operation": {"flow_rate": 400}}, None),
    ],
)
def test_what_a_case_replaces_of_a_section_or_of_the_faults_is_listed(source, keys, lost):
    lines = [line for line in not_checked(source | {"cases": [{"name": "other", **keys}]}) if "this case with" in line]
    assert [lost in line for line in lines] == ([True] if lost else [])


@pytest.mark.parametrize(("riserless", "passes"), [(False, False), (True, True)])
def test_open_hole_above_the_seabed_fails(riserless, passes):
    at_sea = {"well.intervals": [HOLE], "well.water_depth": 300, "well.riserless": riserless}
    case = hydrospec.solve(WELL, overrides=at_sea | {"well.curve_shift.pore": -1}).cases[0]
    assert case.passed == passes
    assert [found.name for found in case.incomplete] == ([] if passes else ["hole-in-the-sea"])


@pytest.mark.parametrize(("own", "count"), [({"liner": 7}, 1), ({"liner": 7, "max_pressure": 3600}, 0)])
def test_a_section_that_fits_another_liner_under_the_same_rating_is_listed_once(own, count):
    lines = not_checked(programme(pump=own) | {"pump": {"liner": 6, "max_pressure": 5000}})
    assert sum("liner" in line for line in lines) == count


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


HEAVIER = {"muds": {"mud": {"density": 12}}}


@pytest.mark.parametrize(
    ("own", "is_listed"), [(HEAVIER, True), ({"muds": {"mud": {"density": 12, "pv": 24}}}, False), ({}, False)]
)
def test_a_mud_that_is_weighted_up_and_keeps_its_rheology_is_listed(tmp_path, own, is_listed):
    (tmp_path / "base.yaml").write_text(json.dumps(WELL))
    (tmp_path / "later.yaml").write_text(json.dumps({"hydrospec": 2, "units": "field", "extends": "base.yaml"} | own))
    for source in (tmp_path / "later.yaml", WELL | {"cases": [{"name": "changed"} | own]}):
        assert any("at its new weight" in line for line in not_checked(source)) == is_listed


def test_an_override_of_the_density_reads_like_an_edit_of_the_file():
    edited = WELL | {"muds": {"mud": {"density": 12, "pv": 20, "yp": 15}}}
    assert not_checked(WELL, {"mud.density": 12}) == not_checked(edited)


TESTED_SHOE = WELL | {"well": WELL["well"] | {"intervals": [CASING | {"leak_off": 14}, HOLE]}}
TWO_SECTIONS = {key: WELL[key] for key in ("hydrospec", "units", "muds", "string", "bit", "operation")} | {
    "programme": [
        {"name": "upper", "hole": {"diameter": 12.25, "bottom": 5000}, "casing": {"size": "9 5/8 47#", "leak_off": 14}},
        {"name": "lower", "hole": {"diameter": 8.5, "bottom": 9000}},
    ]
}


@pytest.mark.parametrize(
    ("source", "changes", "is_listed"),
    [
        (TESTED_SHOE, {"well.intervals.casing.bottom": 3500}, True),
        (TESTED_SHOE, {"well.intervals.casing.bottom": 3500, "well.intervals.casing.leak_off": 13}, False),
        (TWO_SECTIONS, {"programme.upper.hole.bottom": 3500}, True),
        (TWO_SECTIONS, {"programme.upper.casing.shoe": 3500}, True),
        (TWO_SECTIONS, {"programme.upper.hole.bottom": 3500, "programme.upper.casing.leak_off": 13}, False),
        (TWO_SECTIONS, {"programme.lower.hole.bottom": 8000}, False),
    ],
)
def test_a_shoe_that_is_moved_and_keeps_its_leak_off_is_listed(source, changes, is_listed):
    drilled_out = hydrospec.solve(source | {"cases": [{"name": "short", "set": changes}]}).cases[-1]
    assert any("the shoe's new depth" in line for line in drilled_out.not_checked) == is_listed


@pytest.mark.parametrize(
    ("remark", "is_named"),
    [("losses at 12.3 ppg in A-2", True), ("total losses", True), ("no losses in A-2", False), ("Zone 2.1", False)],
)
def test_a_remark_that_gives_a_pressure_is_named(tmp_path, remark, is_named):
    table = tmp_path / "fg.csv"
    table.write_text(f"TVD (ft),FG (ppg),Remarks\n0,15,\n6000,15.5,{remark}\n9000,16,\n")
    warnings = " ".join(hydrospec.load(WELL, {"well.fracture_pressure": str(table)}).warnings)
    assert (f"'{remark}' on line 3 is not checked" in warnings) == is_named


@pytest.mark.parametrize(
    ("danger", "changes", "limit"),
    [
        ("there is no kick tolerance", KICK | {"well.intervals.casing.leak_off": 11.8}, "kick.tolerance"),
        ("the hole is not cleaned", {"operation.rop": 250, "operation.flow_rate": 150}, "cuttings.flow_margin"),
    ],
)
def test_a_danger_with_no_limit_is_in_the_line_that_sums_up_the_verdict(danger, changes, limit):
    """The leak-off leaves 0.8 ppg × 5,000 ft at the shoe, less the friction. The kick takes 0.5 ppg × 9,000 ft."""
    checked = hydrospec.check(WELL, overrides=changes)
    assert checked.passed and checked.cases[0].dangers == [danger]
    assert any(danger in str(cell) for cell in checked.table().rows[0])
    assert checked.annotations()[0].startswith("::warning")
    limited = hydrospec.check(WELL, overrides=changes | {"limits": {limit: {"min": 1}}})
    assert not limited.passed and not limited.cases[0].dangers


@pytest.mark.parametrize(("leak_off", "words"), [(11.1, "the leak-off of 11.10 ppg"), (17, "the fracture gradient")])
def test_a_breach_says_whether_it_is_of_the_leak_off_or_of_the_curve(leak_off, words):
    changes = {"well.intervals.casing.leak_off": leak_off, "mud.density": 15.6}
    assert f"exceeds {words}" in hydrospec.check(WELL, overrides=changes).annotations()[0]


@pytest.mark.parametrize(("least", "is_met"), [(11.1, False), (10.9, True)])
def test_a_least_ecd_that_only_friction_meets_is_a_danger(least, is_met):
    (case,) = hydrospec.check(WELL, overrides={"limits": {"ecd": {"min": least}}}).cases
    assert case.passed and "limits.ecd.min on connections" in case.not_checked
    assert ("On a connection, limits.ecd.min is NOT met, at 11 ppg." in case.advice) != is_met
    assert bool(case.dangers) != is_met


@pytest.mark.parametrize(
    ("changes", "lightest", "activity"),
    [
        ({"operation.rop": 200}, 11, "circulate-clean"),
        (TRIP_MUD | {"muds.heavy.density": 10.5}, 10.5, "trip-mud"),
    ],
)
def test_a_least_head_is_not_met_by_cuttings_or_in_another_mud(changes, lightest, activity):
    head = 0.051948 * lightest * 9000
    limit = {"limits": {"hydrostatic": {"min": head + 10, "at": "bottom"}}}
    worst = hydrospec.solve(WELL, overrides=changes | limit).cases[0].limits["limits.hydrostatic.min"]
    assert (worst.at.activity, worst.passed) == (activity, False)
    assert worst.value == pytest.approx(head, rel=1e-4)


@pytest.mark.parametrize(
    "fault",
    [
        {"type": "nozzle-lost"},
        {"type": "string-washout", "depth": 4000, "diameter": 0.75},
        {"type": "twist-off", "depth": 4000},
    ],
)
def test_a_fault_that_relieves_the_pump_is_a_critical_assumption(fault):
    sound = hydrospec.solve(WELL).cases[0].spp
    (case,) = hydrospec.solve(WELL, overrides={"faults": [fault], "pump.max_pressure": sound - 10}).cases
    assert case.passed and "With no faults, the plan would fail" in case.critical_assumptions[0]
    assert f"with the fault `{fault['type']}`" in case.checked[0]


@pytest.mark.parametrize(
    ("heading", "figure", "is_named"),
    [
        ("Max ECD (ppg)", 12.4, True),
        ("Depleted", 12.4, True),
        ("+/- (ppg)", 0.8, True),
        ("Uncertainty (ppg)", 0.8, True),
        ("Sand (psi)", 4100, True),
        ("Overburden (ppg)", 18, False),
        ("Temperature", 20, False),
        ("Porosity", 0.2, False),
    ],
)
def test_any_other_pressure_beside_a_curve_is_named(tmp_path, heading, figure, is_named):
    table = tmp_path / "fg.csv"
    table.write_text(f"TVD (ft),FG (ppg),{heading}\n0,15,{figure}\n9000,16,{figure}\n")
    warnings = " ".join(hydrospec.load(WELL, {"well.fracture_pressure": str(table)}).warnings)
    assert (f"'{heading}' is not checked" in warnings) == is_named


@pytest.mark.parametrize(("diameter", "is_listed"), [(7.2, True), (8.4, False)])
def test_a_tight_spot_that_would_stop_the_bit_is_listed(diameter, is_listed):
    fault = {"faults": [{"type": "tight-hole", "top": 7000, "bottom": 7200, "diameter": diameter}]}
    log = [(5000, 8.5), (6990, 8.5), (7000, diameter), (7200, diameter), (7210, 8.5), (9000, 8.5)]
    caliper = {"well.intervals.hole.caliper": [{"md": md, "diameter": size} for md, size in log]}
    for changes in (fault, caliper):
        assert any("pulling the bit through" in line for line in not_checked(WELL, changes)) == is_listed


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (TRIP | {"operation.max_trip_speed": 30}, "the rig can run only 30 ft/min"),
        (TRIP | {"operation.trip_speed": 1.5}, "the trip speed is only 1.5 ft/min"),
        ({"limits": {"spp": {"max": "4000 bar"}}}, "which no rig's pump can give"),
    ],
)
def test_what_is_beyond_the_rig_draws_a_warning(changes, words):
    assert words in " ".join(hydrospec.solve(WELL, overrides=changes).warnings)


def curve(*points):
    return [{"tvd": tvd, "emw": emw} for tvd, emw in points]


STILL_SECTIONS = TWO_SECTIONS | {
    "operation": {"flow_rate": 0},
    "well": {"pore_pressure": curve((0, 9), (9000, 9)), "fracture_pressure": curve((0, 14), (9000, 14))},
}
LOWER = "programme.lower.well"


@pytest.mark.parametrize(
    ("changes", "breach"),
    [
        ({"programme.upper.casing.leak_off": 10.6}, "by 0.4 ppg at 5,000 ft"),
        ({"programme.upper.casing.leak_off": 11.2}, None),
        ({f"{LOWER}.fracture_pressure": curve((4000, 10.7), (4500, 12), (9000, 14))}, "by 0.3 ppg at 4,000 ft"),
        ({f"{LOWER}.pore_pressure": curve((4000, 11.2), (4500, 9), (9000, 9))}, "by 0.2 ppg at 4,000 ft"),
        (
            {f"{LOWER}.fracture_pressure": curve((5000, 10.7), (9000, 14))},
            None,
        ),
    ],
)
def test_what_another_section_says_of_the_same_rock_is_a_critical_assumption(changes, breach):
    """The upper hole stands in a mud of 11 ppg. A curve that begins at its shoe says nothing of it."""
    upper = hydrospec.solve(STILL_SECTIONS, overrides=changes).cases[0]
    assert upper.passed
    assert [breach in sentence for sentence in upper.critical_assumptions] == ([True] if breach else [])


@pytest.mark.parametrize(("water_depth", "failed"), [(920, []), (92, ["riser-off-seabed"])])
def test_a_riser_margin_does_not_pass_on_a_water_depth_that_is_in_doubt(water_depth, failed):
    (case,) = hydrospec.solve(WELL, overrides=RISER_MARGIN | {"well.water_depth": water_depth}).cases
    assert [found.name for found in case.incomplete] == failed


def with_rated_sheet(tmp_path, ratings, version=2):
    sheet = tmp_path / "bha.csv"
    sheet.write_text(
        "Description,OD (in),ID (in),Length (ft),Min Flow (gpm),Max Flow (gpm),Max Temp (degF)\n"
        f"Drill pipe,5,4.276,fill,0,0,0\nMWD,6.75,3,30,{ratings}\n"
    )
    source = WELL | {"hydrospec": version, "string": str(sheet)}
    return hydrospec.solve(source, overrides=HEAT)


def test_the_ratings_on_a_bha_sheet_are_limits(tmp_path):
    (case,) = with_rated_sheet(tmp_path, "225,400,180").cases
    of_tools = {limit.name: (round(limit.limit), limit.passed) for limit in case.limits if "string." in limit.name}
    assert of_tools == {
        "string.MWD.flow_range.min": (225, True),
        "string.MWD.flow_range.max": (400, False),
        "string.MWD.max_temperature": (180, False),
    }


@pytest.mark.parametrize(
    ("ratings", "version"), [("225,400,180", 1), ("500,400,180", 2), ("225,400/650,see note", 2), ("225,400,3000", 2)]
)
def test_a_sheet_whose_ratings_are_in_doubt_still_opens_and_names_them(tmp_path, ratings, version):
    result = with_rated_sheet(tmp_path, ratings, version)
    assert not any("string." in limit.name for limit in result.cases[0].limits)
    assert "were not read: 'Min Flow (gpm)', 'Max Flow (gpm)', 'Max Temp (degF)'" in " ".join(result.warnings)


SET_SHORT = {"programme.upper.casing.shoe": 4500}
PATCH = {"name": "patch", "casing": {"od": 7.625, "id": 6.875, "top": 2000, "shoe": 2500}}


def lowest_velocity(hole):
    """In ft/min, of 450 gpm round 5 in pipe."""
    return 24.51 * 450 / (hole**2 - 5**2)


@pytest.mark.parametrize(
    ("changes", "widest", "is_listed"),
    [
        (SET_SHORT, 12.25, False),
        ({"programme.upper.casing.shoe": 4950}, 8.681, True),
        ({}, 8.681, False),
    ],
)
def test_the_hole_below_a_casing_that_is_set_short_keeps_its_size(changes, widest, is_listed):
    lower = hydrospec.solve(TWO_SECTIONS, overrides=changes).cases["lower"]
    assert lower.annular_velocity == pytest.approx(lowest_velocity(widest), rel=1e-3)
    assert any("the wider rathole" in line for line in lower.not_checked) == is_listed


def test_a_baseline_records_that_correction(tmp_path):
    upper, lower = TWO_SECTIONS["programme"]
    short = upper | {"casing": upper["casing"] | {"shoe": 4500}}
    (tmp_path / "well.yaml").write_text(json.dumps(TWO_SECTIONS | {"programme": [short, lower]}))
    hydrospec.check(tmp_path / "well.yaml", update=True)
    cases = json.loads((tmp_path / "well.baseline.json").read_text())["cases"]
    assert [case.get("corrections") for case in cases] == [None, ["open-hole-size"]]


def test_that_hole_is_still_there_below_a_patch():
    upper, lower = TWO_SECTIONS["programme"]
    programme = [upper, PATCH, lower | {"hole": {"diameter": 6.5, "bottom": 9000}}]
    case = hydrospec.solve(TWO_SECTIONS | {"programme": programme}, overrides=SET_SHORT).cases["lower"]
    assert case.annular_velocity == pytest.approx(lowest_velocity(12.25), rel=1e-3)


@pytest.mark.parametrize(("size", "is_listed"), [("7 in, 29 lb/ft", True), ("9 5/8 in, 47 lb/ft", False)])
def test_an_inner_string_whose_joints_would_not_fit_is_listed(size, is_listed):
    section = {
        "hole": {"diameter": 12.25, "bottom": 5000},
        "casing": {"size": size, "inner_string": {"size": "5 1/2 in, 21.9 lb/ft"}},
        "cement": [
            {"mud": "slurry", "top": 4000, "flow_rate": 200},
            {"mud": "mud", "volume": "displace", "flow_rate": 200},
        ],
    }
    muds = WELL["muds"] | {"slurry": {"density": 15.8, "pv": 50, "yp": 20}}
    source = TWO_SECTIONS | {"muds": muds, "operation": {"mud": "mud", "flow_rate": 450}, "programme": [section]}
    assert any("inner string's tool joints" in line for line in not_checked(source)) == is_listed


@pytest.mark.parametrize(
    ("margin", "density", "danger"),
    [
        ("pore_margin", 9.8, ["the well is underbalanced"]),
        ("pore_margin", 10, []),
        ("fracture_margin", 15.7, ["fracture pressure is exceeded"]),
    ],
)
def test_a_margin_under_zero_that_its_limit_allows_is_a_danger(margin, density, danger):
    changes = {"limits": {margin: {"min": -2}}, "mud.density": density, "operation.flow_rate": 0}
    (case,) = hydrospec.solve(WELL, overrides=changes).cases
    assert case.passed and case.dangers == danger


@pytest.mark.parametrize(("second", "is_named"), [({"muds": {"mud": {"density": 13}}}, True), ({}, False)])
def test_a_value_that_every_inherited_case_replaces_draws_a_warning(tmp_path, second, is_named):
    cases = [{"name": "one", "set": {"mud.density": 12}}, {"name": "two"} | second]
    (tmp_path / "base.yaml").write_text(json.dumps(WELL | {"cases": cases}))
    later = {"hydrospec": 2, "units": "field", "extends": "base.yaml", "muds": {"mud": {"density": 9.5}}}
    (tmp_path / "later.yaml").write_text(json.dumps(later))
    assert ("muds.mud.density has no effect" in " ".join(hydrospec.load(tmp_path / "later.yaml").warnings)) == is_named


def soaking(gel, **changes):
    """A pill of 100 bbl stands in the pipe, where it fills 100 / 0.01776 = 5,630 ft."""
    muds = WELL["muds"] | {"pill": {"density": 11, "pv": 20, "yp": 15, "gel": gel}}
    stages = [
        {"mud": "pill", "volume": 100, "flow_rate": 100},
        {"pause": 60},
        {"mud": "mud", "volume": 20, "flow_rate": 100},
    ]
    source = WELL | {"muds": muds, "operation": {"mud": "mud", "schedule": stages}}
    return hydrospec.solve(source | changes).cases[0]


def test_the_pump_bears_the_gel_of_a_pill_that_has_stood():
    worst = soaking(500, pump={"max_pressure": 2000}).limits["pump.max_pressure"]
    assert (worst.at.activity, worst.passed) == ("gel-restart", False)
    assert worst.value == pytest.approx(500 * 5630 / (300 * 4.276), rel=2e-3)


def test_a_limit_on_the_peak_of_a_job_applies_as_the_gel_breaks():
    """The gel of the mud takes 60 / (300 × 3.681) psi for each foot of the casing."""
    source = WELL | {"muds": {"mud": WELL["muds"]["mud"] | {"gel": 60}}}
    changes = PILL | {"limits": {"pumping.max_shoe_ecd": {"max": 11.9}}}
    worst = hydrospec.solve(source, overrides=changes).cases[0].limits["limits.pumping.max_shoe_ecd.max"]
    assert (worst.at.activity, worst.at.md, worst.passed) == ("gel", pytest.approx(5000), False)
    assert worst.value == pytest.approx(11 + 60 / (300 * 3.681) / 0.051948, rel=1e-3)


def test_a_hand_tolerance_that_misses_a_weak_zone_is_listed():
    weak = curve((0, 14), (6900, 14), (7000, 12.2), (7100, 14), (9000, 15))
    (case,) = hydrospec.solve(WELL, overrides={"well.fracture_pressure": weak, "kick.intensity": 0.3}).cases
    assert case.kick.tolerance < case.kick.hand_tolerance
    for least, is_listed in ((case.kick.hand_tolerance - 0.1, True), (case.kick.tolerance / 2, False)):
        changes = {
            "well.fracture_pressure": weak,
            "kick.intensity": 0.3,
            "limits": {"kick.hand_tolerance": {"min": least}},
        }
        assert any("set a limit on `kick.tolerance`" in line for line in not_checked(WELL, changes)) == is_listed


def test_the_weight_and_the_gel_on_a_mud_report_are_named(tmp_path):
    report = tmp_path / "mud.csv"
    report.write_text("MW (ppg),R600,R300,R6,R3,Gel 10 min\n10.6,62,40,8,7,55\n")
    (warning,) = hydrospec.load(WELL | {"muds": {"mud": {"density": 11, "readings": str(report)}}}).warnings
    assert "'MW (ppg)' of 10.6, 'Gel 10 min' of 55 was not read" in warning


@pytest.mark.parametrize(("water_depth", "is_named"), [(4000, True), (920, False)])
def test_a_fracture_pressure_over_the_overburden_draws_a_warning(water_depth, is_named):
    """At 5,000 ft, 4,000 ft of sea and 1,000 ft of rock weigh 0.8 × 8.55 + 0.2 × 21.7 = 11.2 ppg."""
    warnings = " ".join(hydrospec.solve(WELL, overrides={"well.water_depth": water_depth}).warnings)
    assert (
        "at 5,000 ft TVD is over the weight of the sea and the rock above it, which is at most 11.18" in warnings
    ) == is_named


def liner_job(*stages):
    """A 7 in liner from 4,700 ft, below a shoe at 5,000 ft."""
    upper, lower = TWO_SECTIONS["programme"]
    cement = [stage | {"flow_rate": 120} for stage in (*stages, {"mud": "mud", "volume": "displace"})]
    liner = lower | {"casing": {"size": "7 in, 29 lb/ft", "top": 4700}, "cement": cement}
    muds = WELL["muds"] | {"slurry": {"density": 12.5, "pv": 30, "yp": 10, "yield": 2}}
    source = TWO_SECTIONS | {"muds": muds, "operation": {"mud": "mud", "flow_rate": 450}, "programme": [upper, liner]}
    return hydrospec.solve(source).cases[-1]


@pytest.mark.parametrize(("top", "is_bare"), [(5600, True), (4700, False)])
def test_excess_does_not_hide_a_toc_that_is_planned_below_the_shoe(top, is_bare):
    job = liner_job({"mud": "slurry", "top": top, "excess": "60 %"})
    assert f"and at {top:,} ft if all of it is" in job.checked[-1]
    for words in ("the liner lap (it has no cement if the excess is needed", "isolating the open hole above the TOC"):
        assert any(line.startswith(words) for line in job.not_checked) == is_bare


def test_mud_between_two_slurries_is_a_gap_in_the_cement():
    """The annulus holds (8.5² − 7²) / 1029.4 = 0.022586 bbl/ft, so 22.586 bbl of mud fills 1,000 ft."""
    job = liner_job({"mud": "slurry", "top": 4700}, {"mud": "mud", "volume": 22.586}, {"mud": "slurry", "top": 8000})
    assert "the cement has a gap" in job.dangers
    assert any("no cement from 7,000 ft to 8,000 ft" in line for line in job.not_checked)


def test_drilling_with_no_flow_says_so():
    (lone,) = hydrospec.solve(WELL, overrides={"operation.flow_rate": 0}).cases
    assert "with no flow" in lone.checked[0] and not lone.dangers
    assert "circulating, and starting the pumps (the flow rate is 0)" in lone.not_checked
    assert hydrospec.solve(STILL_SECTIONS).cases[0].dangers == ["a section is drilled with no flow"]


@pytest.mark.parametrize(("rating", "dangers"), [(290, ["a tool may overheat with the pumps off"]), (310, [])])
def test_a_tool_that_only_circulation_keeps_cool_is_a_danger(rating, dangers):
    mwd = {"type": "mwd", "od": 6.75, "id": 3, "length": 30, "max_temperature": rating}
    rock = [{"tvd": 0, "temperature": 80}, {"tvd": 9000, "temperature": 300}]
    (case,) = hydrospec.solve(WELL, overrides={"string": [PIPE, mwd], "well.geothermal": rock}).cases
    assert case.passed and case.dangers == dangers


def test_a_column_of_collapse_pressure_that_the_plan_does_not_read_is_named(tmp_path):
    table = tmp_path / "window.csv"
    table.write_text("TVD (ft),Collapse (ppg),FG (ppg)\n0,10,15\n9000,12,16\n")
    read = {"well.fracture_pressure": str(table)}
    (warning,) = hydrospec.load(WELL, read).warnings
    assert "'Collapse (ppg)' is not checked" in warning
    assert not hydrospec.load(WELL, read | {"well.collapse_pressure": str(table)}).warnings


@pytest.mark.parametrize(("slurry_yield", "is_named"), [(1.9, False), (2.9, True), (1.5, True)])
def test_a_yield_that_does_not_suit_the_weight_of_its_slurry_draws_a_warning(slurry_yield, is_named):
    """A sack of 94 lb and 10.2 gal of water weigh 179 lb. At 12.5 ppg, that is 1.92 ft3."""
    lead = {"density": 12.5, "pv": 30, "yp": 10, "yield": slurry_yield, "mix_water": 10.2}
    stage = {"mud": "lead", "volume": "100 sx", "flow_rate": 100}
    source = WELL | {"muds": WELL["muds"] | {"lead": lead}, "operation": {"mud": "mud", "schedule": [stage]}}
    assert ("`yield` and `mix_water` of 'lead'" in " ".join(hydrospec.solve(source).warnings)) == is_named


@pytest.mark.parametrize(("own", "is_listed"), [({}, True), ({"programme.upper.casing.coupling_od": 11.75}, False)])
def test_couplings_of_another_size_of_casing_are_listed(own, is_listed):
    upper, lower = TWO_SECTIONS["programme"]
    coupled = upper | {"casing": upper["casing"] | {"coupling_od": 10.8}}
    changes = {"programme.upper.casing.size": "10 3/4 in, 51 lb/ft"} | own
    source = STILL_SECTIONS | {"programme": [coupled, lower], "cases": [{"name": "larger", "set": changes}]}
    assert any("a pipe that has been changed" in line for line in not_checked(source)) == is_listed
