"""A programme gives the cases that an engineer would have written by hand."""

import copy
import json

import jsonschema
import pytest
from support import SCENARIOS, WELL, cli

import hydrospec
from hydrospec.scenario.schema import json_schema

PIPE = {"type": "drill-pipe", "size": "5 in, 19.5 lb/ft", "length": "fill"}
COLLARS = {"type": "collar", "od": 8, "id": 3, "length": 300}
SHARED = {
    "hydrospec": 2,
    "units": "field",
    "muds": {"light": {"density": 9.5, "pv": 14, "yp": 14}, "heavy": {"density": 12, "pv": 26, "yp": 16}},
    "pump": {"liner": 6, "stroke": 12},
}
ROCK = {"fracture_pressure": [{"tvd": 0, "emw": 13}, {"tvd": 13000, "emw": 18}]}
PROGRAMME = SHARED | {
    "well": ROCK,
    "components": {"pipe": PIPE, "collars": COLLARS},
    "programme": [
        {"name": "conductor", "casing": {"size": "20 in, 133 lb/ft", "shoe": 500}},
        {
            "hole": {"diameter": 17.5, "bottom": 4000},
            "string": ["pipe", "collars"],
            "bit": {"nozzles": "6x16"},
            "operation": {"mud": "light", "flow_rate": 900},
            "casing": {"size": "13 3/8 in, 72 lb/ft", "shoe": 3980, "running_speed": 40},
        },
        {
            "name": "12 1/4 in",
            "hole": {"diameter": 12.25, "bottom": 9000},
            "string": ["pipe", {"use": "collars", "length": 450}],
            "bit": {"nozzles": "6x14"},
            "operation": {"mud": "heavy", "flow_rate": 750, "trip_speed": 60},
            "casing": {"od": 9.625, "id": 8.535, "top": 3700, "running_speed": 30},
        },
        {
            "name": "8 1/2 in",
            "hole": {"diameter": 8.5, "bottom": 12000},
            "string": ["pipe", {"use": "collars", "od": 6.5}],
            "bit": {"nozzles": "6x12"},
            "operation": {"mud": "heavy", "flow_rate": 450},
        },
    ],
}


def changed(section=None, **keys):
    source = copy.deepcopy(PROGRAMME)
    (source if section is None else source["programme"][section]).update(keys)
    return source


def cases(source=PROGRAMME, overrides=None, **options):
    return hydrospec.solve(hydrospec.load(source, overrides, **options)).cases


def by_hand(intervals, string, **keys):
    return cases(SHARED | {"well": ROCK | {"intervals": intervals}, "string": string} | keys)[0]


def numbers(case):
    return [case.spp, case.ecd, case.shoe_ecd, case.volumes.annulus, *(limit.margin for limit in case.limits)]


def test_the_cases_are_named_for_their_section_and_activity():
    assert [(case.name, case.section, case.activity) for case in cases()] == [
        ("17 1/2 in", "17 1/2 in", "drill"),
        ("17 1/2 in: run casing", "17 1/2 in", "run-casing"),
        ("12 1/4 in", "12 1/4 in", "drill"),
        ("12 1/4 in: run casing", "12 1/4 in", "run-casing"),
        ("8 1/2 in", "8 1/2 in", "drill"),
    ]


def test_a_section_below_a_liner_equals_the_same_written_by_hand():
    intervals = [
        {"type": "casing", "id": 12.347, "bottom": 3700},
        {"type": "liner", "id": 8.535, "bottom": 9000},
        {"type": "open-hole", "diameter": 8.5, "bottom": 12000},
    ]
    operation = {"mud": "heavy", "flow_rate": 450}
    written = by_hand(intervals, [PIPE, COLLARS | {"od": 6.5}], bit={"nozzles": "6x12"}, operation=operation)
    section = cases()["8 1/2 in"]
    assert numbers(section) == pytest.approx(numbers(written), rel=1e-9)
    assert [shoe.name for shoe in section.shoes] == ["9 5/8 in liner"]


def test_a_liner_is_run_closed_on_the_drill_pipe():
    intervals = [
        {"type": "casing", "id": 12.347, "bottom": 3980},
        {"type": "open-hole", "diameter": 12.25, "bottom": 9000},
    ]
    liner = {"type": "casing", "od": 9.625, "id": 8.535, "length": 5300}
    written = by_hand(intervals, [PIPE, liner], operation={"mud": "heavy", "trip_speed": 30})
    run = cases()["12 1/4 in: run casing"]
    assert numbers(run) == pytest.approx(numbers(written), rel=1e-9)
    assert run.limits[0].at.activity == "run-casing-ramp"


def test_a_casing_stops_at_its_shoe():
    assert cases()["17 1/2 in: run casing"].bit_depth == pytest.approx(3980)


def test_a_tapered_running_string_keeps_its_crossover():
    lower = {"name": "lower", "type": "drill-pipe", "size": "4 in, 14 lb/ft", "length": 6000}
    run = cases(changed(2, string=["pipe", lower, "collars"]))["12 1/4 in: run casing"]
    assert [section.bottom for section in run.sections[:3]] == pytest.approx([2700, 3700, 9000])


def test_what_a_section_leaves_out_is_said_not_to_be_checked():
    section = cases(changed(2, casing={"od": 9.625, "id": 8.535}))["12 1/4 in"]
    assert {
        "running the casing (no running_speed)",
        "the cement job (none is given, and the casing is taken to seal its hole)",
    } <= set(section.not_checked)


def test_before_its_riser_a_subsea_well_is_riserless_and_its_casing_lands_on_drill_pipe():
    source = changed(2, riser={"id": 19.5}) | {"well": {"air_gap": 80, "water_depth": 220}}
    solved = cases(source)
    assert "other_fluids" in solved["17 1/2 in"].ecd_parts
    assert solved["17 1/2 in: run casing"].sections["pipe"].bottom == pytest.approx(300)
    assert solved["8 1/2 in"].sections[-1].name == "pipe in riser"
    assert solved["8 1/2 in"].sections[-1].bottom == pytest.approx(300)


def test_a_limit_on_a_shoe_holds_where_that_shoe_is_the_last():
    solved = cases(changed(limits={"shoes.13 3/8 in casing.ecd": {"max": 14}, "spp": {"max": 6000}}))
    held = {case.name: [limit.quantity[:5] for limit in case.limits[:-1]] for case in solved}
    assert held["17 1/2 in"] == held["8 1/2 in"] == ["spp"]
    assert held["12 1/4 in: run casing"] == ["shoes"]


@pytest.mark.parametrize(
    ("path", "value", "moved"),
    [
        ("programme.12 1/4 in.operation.flow_rate", 800, ["12 1/4 in"]),
        ("program.17 1/2 in.bit.tfa", 1.0, ["17 1/2 in"]),
        ("programme.8 1/2 in.string.collars.length", 900, ["8 1/2 in"]),
        ("components.collars.id", 2.5, ["17 1/2 in", "12 1/4 in", "8 1/2 in"]),
        ("operation.flow_rate", 500, ["17 1/2 in", "12 1/4 in", "8 1/2 in"]),
    ],
)
def test_a_path_reaches_what_it_names(path, value, moved):
    assert [
        new.name for old, new in zip(cases(), cases(overrides={path: value}), strict=True) if old.spp != new.spp
    ] == moved


def test_each_of_a_files_cases_is_a_variation_of_the_programme():
    solved = cases(
        changed(cases=[{"name": "plan"}, {"name": "deep", "set": {"programme.8 1/2 in.hole.bottom": 12500}}])
    )
    assert [solved[f"{name}: 8 1/2 in"].bit_depth for name in ("plan", "deep")] == pytest.approx([12000, 12500])


def test_the_american_spelling_and_the_schema():
    source = {("program" if key == "programme" else key): value for key, value in PROGRAMME.items()}
    assert numbers(cases(source)[0]) == numbers(cases()[0])
    jsonschema.validate(source, json_schema())


@pytest.mark.parametrize(
    ("section", "keys", "message"),
    [
        (2, {"hole": {"diameter": 12.25, "bottom": 3000}}, "no deeper than the last"),
        (2, {"casing": {"od": 13.375, "id": 12.3}}, "does not fit in its hole"),
        (2, {"casing": {"od": 9.625, "id": 8.535, "shoe": 9100}}, "the shoe is below the hole"),
        (2, {"casing": {"od": 9.625, "id": 8.535, "top": 4500}}, "top is below the last shoe"),
        (2, {"casing": {"size": "9 5/8 in, 50 lb/ft"}}, "not in the catalogue"),
        (2, {"string": ["pipe", "colars"]}, "there is no component 'colars'"),
        (2, {"operation": {"mud": "hevy", "flow_rate": 750}}, "there is no mud 'hevy'"),
        (2, {"cemnt": []}, "unknown key 'cemnt'"),
        (2, {"name": "17 1/2 in"}, "two sections are named"),
        (3, {"hole": {"diameter": 8.75, "bottom": 12000}}, "the bit is wider than '9 5/8 in liner'"),
        (3, {"cement": [{"mud": "heavy"}]}, "needs the section's casing"),
        (0, {"bit": {"nozzles": "3x20"}}, "has no use for 'bit'"),
        (2, {"riser": {"id": 19}}, "needs the depth of the sea"),
    ],
)
def test_a_problem_points_into_its_section(section, keys, message, tmp_path):
    source = changed(section, **keys)
    sections = source.pop("programme")
    lines = [f"{key}: {json.dumps(value)}" for key, value in source.items()] + ["programme:"]
    (tmp_path / "well.yaml").write_text("\n".join([*lines, *(f"  - {json.dumps(each)}" for each in sections)]))
    result = cli("run", tmp_path / "well.yaml")
    assert result.exit_code == 2
    line = next(line for line in result.stderr.splitlines() if message in line)
    assert f"well.yaml:{len(lines) + section + 1}:" in line


def test_shared_components_serve_a_file_of_cases():
    parts = {"pipe": WELL["string"][0], "collars": WELL["string"][1]}
    shared = WELL | {"components": parts, "string": ["pipe", {"use": "collars"}], "cases": [{"name": "only"}]}
    assert hydrospec.solve(hydrospec.load(shared)).cases[0].spp == hydrospec.solve(hydrospec.load(WELL)).cases[0].spp


def test_a_misspelt_key_of_the_header_is_named():
    with pytest.raises(hydrospec.ScenarioError, match="did you mean 'extends'"):
        hydrospec.load(WELL | {"extend": "base.yaml"})


def test_the_gauge_of_a_riserless_string_at_rest_reads_zero():
    shipped = hydrospec.load(SCENARIOS / "programme.yaml")
    assert hydrospec.solve(shipped, case="26 in: run casing").cases[0].spp == 0


@pytest.mark.parametrize("size", ["9 5/8 in 47 lb/ft", '9-5/8" 47#', "244.5 mm 69.94 kg/m"])
def test_a_size_needs_no_comma(size):
    intervals = [{"type": "casing", "size": size, "bottom": 6000}, WELL["well"]["intervals"][1]]
    casing = hydrospec.load(WELL | {"well": {"intervals": intervals}}).cases[0].case.well.intervals[0]
    assert casing.id == pytest.approx(8.681 * 0.0254)


def test_a_size_that_is_not_listed_is_offered_its_neighbours():
    intervals = [{"type": "casing", "size": "13 1/2 in, 81.4 lb/ft", "bottom": 6000}, WELL["well"]["intervals"][1]]
    with pytest.raises(hydrospec.ScenarioError, match=r"choose from: 13\.375 in.*13\.625 in"):
        hydrospec.load(WELL | {"well": {"intervals": intervals}})


def cemented(**keys):
    """The programme with a job on its 13 3/8 in casing: 1,980 ft of 15.8 ppg slurry behind it."""
    source = changed(**keys)
    source["muds"]["tail"] = {"density": 15.8, "pv": 60, "yp": 20}
    source["programme"][1]["cement"] = [
        {"mud": "tail", "top": 2000, "flow_rate": "5 bbl/min"},
        {"mud": "light", "volume": "displace", "flow_rate": "8 bbl/min"},
    ]
    return source


JOB = "17 1/2 in: cement"


def test_a_cases_keys_win_over_each_sections():
    solved = cases(changed(cases=[{"name": "slow", "operation": {"flow_rate": 300}}]))
    assert [case.flow_rate for case in solved if case.activity == "drill"] == pytest.approx([300] * 3)


def test_a_change_that_every_inherited_section_would_undo_is_refused(tmp_path):
    (tmp_path / "plan.yaml").write_text(json.dumps(PROGRAMME))
    (tmp_path / "fast.yaml").write_text("extends: plan.yaml\nunits: field\noperation: {flow_rate: 1000, rpm: 100}\n")
    with pytest.raises(hydrospec.ScenarioError) as raised:
        hydrospec.load(tmp_path / "fast.yaml")
    found = [(problem.message, problem.line) for problem in raised.value.problems]
    assert found == [("operation.flow_rate has no effect, since every section gives its own", 3)]


def test_a_trip_speed_for_the_drilling_leaves_the_casings_running_speed():
    def speeds(*names):
        plans = hydrospec.load(PROGRAMME, {"operation.trip_speed": 10}, case=names).cases
        return [plan.case.operation.trip_speed * 60 / 0.3048 for plan in plans]

    assert speeds("12 1/4 in", "12 1/4 in: run casing") == pytest.approx([10, 30])
    assert speeds("12 1/4 in: run casing") == pytest.approx([10])


def test_a_ceiling_on_ecd_holds_through_the_cement_job_unless_it_is_for_the_bottom():
    # At rest the job ends at (2,000 x 9.5 + 1,980 x 15.8) / 3,980 = 12.63 ppg.
    assert not cases(cemented(limits={"ecd": {"max": 12.5}}), case=JOB)[0].limits["limits.ecd.max"].passed
    assert cases(cemented(limits={"ecd": {"max": 12.5, "at": "bottom"}}), case=JOB)[0].passed


def test_every_breach_of_a_programme_is_listed_and_counted_alike(tmp_path):
    path = tmp_path / "plan.yaml"
    path.write_text(json.dumps(changed(limits={"ecd": {"max": 12}})))
    run, check = cli("run", path).stdout, cli("check", path).stdout
    assert [line.split(":")[0] for line in run.splitlines() if "exceeds" in line] == ["- 12 1/4 in", "- 8 1/2 in"]
    assert check.count("BREACH") == 2
    assert "2 of 3 sections fail" in run and "2 of 3 sections fail" in check


def test_uncertain_inputs_reach_the_cases_that_they_bear_on():
    spread = {"distribution": "normal", "sd": "2 %"}
    paths = ["muds.light.density", "muds.tail.density", "operation.flow_rate"]
    paths += ["programme.17 1/2 in.cement.1.flow_rate", "programme.12 1/4 in.casing.running_speed"]
    scenario = hydrospec.load(cemented(uncertainty=dict.fromkeys(paths, spread)))
    reached = {plan.name: [paths.index(path) for path in plan.case.uncertainty] for plan in scenario.cases}
    assert reached == {
        "17 1/2 in": [0, 2],
        "17 1/2 in: run casing": [0],
        JOB: [0, 1, 3],
        "12 1/4 in": [2],
        "12 1/4 in: run casing": [4],
        "8 1/2 in": [2],
    }


def test_a_casing_run_on_its_limit_breaches_in_half_the_samples():
    name = "17 1/2 in: run casing"
    margin = cases(case=name)[0].limits[0].value
    uncertain = {"muds.light.density": {"distribution": "normal", "sd": 0.1}}
    source = changed(limits={"fracture_margin": {"min": margin}}, uncertainty=uncertain)
    assert hydrospec.uncertainty(source, case=name, samples=64).cases[0].uncertainty.any_breach == pytest.approx(
        0.5, abs=0.05
    )


def test_a_batch_reaches_a_stage_of_a_cement_job():
    many = hydrospec.solve_many(hydrospec.load(cemented()), {"programme.17 1/2 in.cement.1.flow_rate": [200, 400]})
    displacement = 12.347**2 / 1029.4 * 3980 * 42
    saved = many.pumping.duration[0] - many.pumping.duration[1]
    assert saved == pytest.approx(displacement / 200 - displacement / 400, rel=1e-3)


def test_a_job_that_stops_short_says_so_in_its_verdict():
    whole, short = cemented(), cemented()
    short["programme"][1]["cement"][1]["volume"] = 500  # of 589 bbl
    whole, short = (cases(source, case=JOB)[0] for source in (whole, short))
    assert any("under-displaced: it is 89.4" in warning for warning in short.warnings)
    assert ["cement job" in " ".join(case.not_checked) for case in (whole, short)] == [False, True]


@pytest.mark.parametrize(
    ("stage", "remedy"), [({"flow_rate": 5}, "did you mean 5 bbl/min"), ({"excess": 5}, "did you mean 5 %")]
)
def test_a_cementers_bare_numbers_are_queried(stage, remedy):
    source = cemented()
    source["programme"][1]["cement"][0] |= stage
    with pytest.raises(hydrospec.ScenarioError, match=remedy):
        hydrospec.load(source)


def test_a_running_string_is_not_ignored_on_casing_to_the_surface():
    with pytest.raises(hydrospec.ScenarioError, match="give the casing an `inner_string`"):
        hydrospec.load(changed(1, running_string=["pipe"]))


def test_a_tie_back_is_a_wall_whose_running_is_said_not_to_be_checked():
    source = changed()
    source["programme"].insert(3, {"name": "tie-back", "casing": {"od": 9.625, "id": 8.535, "shoe": 3700}})
    assert any("'tie-back' drills no hole" in warning for warning in hydrospec.load(source).warnings)
    narrowed = (12.347**2 - 8.535**2) / 1029.4 * 3700
    was, now = (cases(each, case="8 1/2 in")[0].volumes.annulus for each in (PROGRAMME, source))
    assert was - now == pytest.approx(narrowed, rel=1e-4)


def test_a_baseline_sees_a_faster_casing_run(tmp_path):
    path, source = tmp_path / "plan.yaml", changed()
    path.write_text(json.dumps(source))
    assert hydrospec.check(path, update=True).passed
    source["programme"][2]["casing"]["running_speed"] = 90
    path.write_text(json.dumps(source))
    changes = hydrospec.check(path).files[0].all_changes
    assert [(x.case, x.quantity) for x in changes] == [
        ("12 1/4 in: run casing", "fracture_margin through run-casing"),
        ("12 1/4 in: run casing", "fracture_margin through run-casing-ramp"),
    ]


def test_the_csv_of_a_cement_job_has_its_peaks():
    result = hydrospec.solve(hydrospec.load(cemented(), case=JOB))
    table = result.table()
    row = dict(zip((column.key for column in table.columns), table.rows[0], strict=True))
    assert (row["spp"], row["ecd"]) == (result.cases[0].pumping.max_spp, result.cases[0].pumping.max_ecd)


def test_short_names_serve_in_a_survey_and_a_size():
    survey = [{"md": 0, "inc": 0, "azi": 0}, {"md": 12000, "inc": 90, "azi": 0}]
    source = changed(well=ROCK | {"survey": survey})
    source["programme"][1]["casing"]["size"] = "13-3/8 72#"
    assert cases(source, case="8 1/2 in")[0].bit_tvd == pytest.approx(12000 * 2 / 3.14159265)


def test_a_section_that_stops_short_of_its_hole_says_so():
    [case] = cases(overrides={"programme.8 1/2 in.operation.hole_depth": 10000}, case="8 1/2 in")
    assert "drilling the rest of the section (below hole_depth)" in case.not_checked


def test_casing_follows_a_mud_and_a_pipe_that_are_set_by_path():
    overrides = {"operation.mud": "light", "string.pipe.size": "5 1/2 in, 21.9 lb/ft"}
    run = hydrospec.load(PROGRAMME, overrides).select("12 1/4 in: run casing").only().case
    assert (run.mud_name, run.string[0].od) == ("light", pytest.approx(5.5 * 0.0254))


def test_a_sections_path_reaches_what_it_inherits_and_wins_over_a_plain_one():
    solved = cases(overrides={"programme.8 1/2 in.muds.heavy.density": 12.5, "muds.heavy.density": 11})
    assert [solved[name].density for name in ("12 1/4 in", "8 1/2 in")] == pytest.approx([11, 12.5])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("path", "values", "counts"),
    [
        ("programme.17 1/2 in.hole.diameter", [17, 17.5], [2, 2, 2]),
        ("programme.17 1/2 in.bit.nozzles", ["6x16", "6x14"], [2]),
        ("programme.17 1/2 in.operation.flow_rate", [800, 900], [2]),
        ("programme.12 1/4 in.string.0.od", [5, 5.5], [2, 2]),
        ("operation.flow_rate", [500, 600], [2, 1, 1, 2, 1, 2]),
    ],
)
def test_a_sweep_varies_each_case_that_its_path_bears_on(path, values, counts):
    assert [case.sweep.count for case in hydrospec.sweep(cemented(), {path: values}).cases] == counts


@pytest.mark.slow
def test_a_sweep_gives_a_cement_job_its_peaks():
    job = hydrospec.sweep(cemented(), {"programme.17 1/2 in.hole.diameter": [17.5]}).cases[JOB]
    assert job.sweep.points[0]["ecd"] == pytest.approx(job.pumping.max_ecd)


def test_a_floor_on_esd_holds_through_a_preflush_of_water():
    source = cemented(limits={"esd": {"min": 9.45}})
    source["muds"]["water"] = {"density": 8.34, "viscosity": 1}
    source["programme"][1]["cement"].insert(0, {"mud": "water", "volume": 100, "flow_rate": "5 bbl/min"})
    floor = cases(source, case=JOB)[0].limits["limits.esd.min"]
    column = 100 * 1029.4 / (17.5**2 - 13.375**2)
    assert floor.value == pytest.approx(9.5 - 1.16 * column / 3980, abs=0.005)


def test_casing_is_run_with_its_sections_ramp_and_past_its_tight_hole():
    tight = {"type": "tight-hole", "top": 8000, "bottom": 8200, "diameter": 10}
    source = changed(2, faults=[tight]) | {"operation": {"ramp_time": 4, "trip_speed": 50}}
    run = hydrospec.load(source, case="12 1/4 in: run casing").only().case
    assert (run.operation.ramp_time, [fault.type for fault in run.faults]) == (4, ["tight-hole"])


def test_a_limit_on_a_shoe_that_nothing_is_drilled_out_of_is_refused():
    source = changed(limits={"shoes.9 5/8 in liner.ecd": {"max": 5}})
    del source["programme"][3]
    with pytest.raises(hydrospec.ScenarioError, match="would apply nowhere"):
        hydrospec.load(source)


@pytest.mark.parametrize("change", [{"operation": {"mud": "light"}}, {"bit": {"tfa": "0.2 in2"}}])
def test_a_fragment_that_every_section_would_undo_is_refused_at_any_depth(change, tmp_path):
    for name, content in {
        "plan": PROGRAMME,
        "change": change,
        "both": {"extends": ["plan.yaml", "change.yaml"]},
    }.items():
        (tmp_path / f"{name}.yaml").write_text(json.dumps(content))
    with pytest.raises(hydrospec.ScenarioError, match="has no effect"):
        hydrospec.load({"extends": str(tmp_path / "both.yaml")})
    assert hydrospec.load({"extends": [str(tmp_path / "change.yaml"), str(tmp_path / "plan.yaml")]}).cases


@pytest.mark.slow
def test_a_plain_path_beside_a_sections_keeps_its_casing_in_the_sweep():
    vary = {"programme.17 1/2 in.operation.flow_rate": [800, 900], "muds.light.density": [9.5, 10, 10.5]}
    assert [case.sweep.count for case in hydrospec.sweep(cemented(), vary).cases] == [6, 3, 3]


def test_a_sweep_of_a_tight_hole_reaches_the_casing_run():
    source = changed(2, faults=[{"type": "tight-hole", "top": 8000, "bottom": 8200, "diameter": 11}])
    swept = hydrospec.sweep(source, {"programme.12 1/4 in.faults.tight-hole.diameter": [10, 11]})
    assert [case.sweep.count for case in swept.cases] == [2, 2]


def test_any_limit_may_be_set_on_a_job_that_is_named():
    assert not cases(cemented(), {"limits.flow_rate.max": 100}, case=JOB)[0].passed


def test_a_mapping_set_on_a_section_wins_over_a_cases_own_set():
    source = changed(cases=[{"name": "k", "set": {"operation.flow_rate": 500}}])
    solved = cases(source, {"programme.8 1/2 in.operation": {"flow_rate": 350}}, case="k: 8 1/2 in")
    assert solved[0].flow_rate == pytest.approx(350)


def test_an_uncertain_path_that_bears_on_no_case_is_refused():
    uncertain = {"programme.8 1/2 in.cement.0.flow_rate": {"distribution": "normal", "sd": "2 %"}}
    with pytest.raises(hydrospec.ScenarioError, match="bears on no case"):
        hydrospec.load(changed(uncertainty=uncertain))
