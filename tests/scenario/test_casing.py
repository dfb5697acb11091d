"""Casing as it is typed, its hardware, the pilot hole below a reamer, and notes."""

import copy
import json

import jsonschema
import numpy as np
import pytest
from cement_jobs import DRILLING, capacity, displace, programme, pumped, stage
from support import cli

import hydrospec
from hydrospec.scenario.notes import notes_of
from hydrospec.scenario.schema import json_schema

INCH = 0.0254
ROCK = {"fracture_pressure": [{"tvd": 9000, "emw": 12.9}, {"tvd": 12000, "emw": 13.3}]}


@pytest.mark.slow
@pytest.mark.parametrize(
    "casing",
    [
        {"size": '9 5/8" 47# L-80 BTC'},
        {"size": '9-5/8", 47 ppf, L80, VAM TOP'},
        {"size": '9 5/8" L-80 47#'},
        {"size": "9 5/8 in casing, 47 lb/ft, 13Cr-110"},
        {"size": "9⅝″ 47 lbs/ft P110 TSH W523"},
        {"size": "9.625 x 47"},
        {"size": "9.625x47# HCL-80"},
        {"size": "244.5 mm 69,94 kg/m"},
        {"size": '9 5/8" x 0.472" L-80'},
        {"size": "9 5/8 x 0.472 wall"},
        {"size": '9 5/8" x 8.681" ID'},
        {"size": "9 5/8", "weight": 47, "grade": "L-80", "connection": "BTC"},
        {"od": 9.625, "wall": 0.472},
    ],
)
def test_a_size_as_engineers_type_it(casing):
    source = programme(12.415, 4000, 12.25, 8000, casing=casing | {"running_speed": 30})
    jsonschema.validate(source, json_schema())
    (pipe,) = hydrospec.load(source).cases[1].case.string
    assert (pipe.od, pipe.id) == pytest.approx((9.625 * INCH, 8.681 * INCH), rel=2e-4)


def test_the_grade_and_the_connection_are_printed_with_the_design():
    stages = [stage("tail", top=7000), displace()]
    for casing in ({"size": '9 5/8" 47# L-80 BTC'}, {"od": 9.625, "weight": 47, "grade": "L-80", "connection": "BTC"}):
        design = hydrospec.pump(programme(12.415, 4000, 12.25, 8000, casing=casing, cement=stages)).view()[0].blocks[0]
        assert "L-80 BTC" in design.note


def test_a_tapered_string_is_two_walls_with_one_shoe():
    sizes = [{"size": '10 3/4" 60.7#', "to": 2300}, {"size": '9 5/8" 53.5#'}]
    source = programme(12.415, 4000, 12.25, 8000, casing={"size": sizes})
    source["programme"].append({"name": "lower", "hole": {"diameter": 8.5, "bottom": 9000}, **DRILLING})
    jsonschema.validate(source, json_schema())
    for path in ("taper", "size"):
        case = hydrospec.solve(source, overrides={f"programme.job.casing.{path}.0.to": 3000}).cases["lower"]
        expected = 3000 * capacity(9.66, 5) + 5000 * capacity(8.535, 5) + 1000 * capacity(8.5, 5)
        assert case.volumes.annulus == pytest.approx(expected)
        assert [shoe.name for shoe in case.shoes] == ["10 3/4 x 9 5/8 in casing"]


def with_lower_section(source, *between):
    source["programme"] += [*between, {"name": "lower", "hole": {"diameter": 6, "bottom": 13000}, **DRILLING}]
    return source


def test_a_scab_liner_narrows_the_casing_that_it_is_in():
    source = programme(12.415, 4000, 12.25, 8000, casing={"od": 9.625, "id": 8.681, "leak_off": 9.9})
    scab = {"name": "scab", "casing": {"od": 7.625, "id": 6.875, "top": 3000, "shoe": 5000}}
    case = hydrospec.solve(with_lower_section(source, scab)).cases["lower"]
    expected = 6000 * capacity(8.681, 5) + 2000 * capacity(6.875, 5) + 5000 * capacity(6, 5)
    assert case.volumes.annulus == pytest.approx(expected)
    assert [(shoe.name, shoe.md) for shoe in case.shoes] == [("9 5/8 in casing", 8000)]
    assert not case.passed


def test_a_tie_back_may_stab_into_its_liner():
    def annulus(shoe):
        tie_back = {"name": "tie-back", "casing": {"size": '7" 29#', "shoe": shoe}}
        return (
            hydrospec.solve(with_lower_section(liner() | {"well": {}}, tie_back), case="lower").cases[0].volumes.annulus
        )

    assert annulus(8690) == annulus(8675) == pytest.approx(12000 * capacity(6.184, 5) + 1000 * capacity(6, 5))


def test_a_casing_that_is_set_by_a_section_of_its_own_is_drilled_out_of():
    cased = {"name": "case it", "casing": {"name": "int", "od": 9.625, "id": 8.681, "shoe": 8000}}
    source = with_lower_section(programme(12.415, 4000, 12.25, 8000), cased)
    assert not hydrospec.solve(source | {"limits": {"shoes.int.ecd": {"max": 9.9}}}).cases["lower"].passed


def test_a_section_with_a_riser_that_is_said_to_be_riserless_loads_and_fails():
    source = programme(12.415, 4000, 12.25, 8000, riser={"id": 19.5}, well={"riserless": True})
    [drilling] = hydrospec.solve(source | {"well": {"water_depth": 2000}}).cases
    assert not drilling.passed
    assert "the section has a `riser`, and is said to be riserless" in [each.message for each in drilling.incomplete]


def test_a_riser_is_kept_in_a_file_that_is_said_to_be_riserless():
    casing = {"size": '9 5/8" 47#', "top": "mudline", "running_speed": 20}
    source = programme(12.415, 4000, 12.25, 8000, riser={"id": 19.5}, casing=casing, running_string="pipe")
    source |= {"components": {"pipe": DRILLING["string"][0]}, "well": {"water_depth": 2000, "riserless": True}}
    drilling, run = hydrospec.solve(source).cases
    assert drilling.esd == pytest.approx(10)
    assert run.volumes.string == pytest.approx(2000 * capacity(4.276) + 6000 * capacity(8.681))


def test_a_casing_that_cannot_enter_the_bits_hole_fails():
    source = programme(12.415, 4000, 12.25, 8000, casing={"size": '9 5/8" 47#'})
    assert hydrospec.solve(source, overrides={"bit.size": 12.25}).passed
    assert not hydrospec.solve(source, overrides={"bit.size": 8.5}).passed


def test_diff_names_a_crossover_and_a_stage_collar_as_they_are_written():
    def well(to, stage_collar):
        sizes = [{"size": '10 3/4" 60.7#', "to": to}, {"size": '9 5/8" 53.5#'}]
        stages = [stage("tail", length=500), displace()]
        casing = {"size": sizes, "stage_collar": stage_collar}
        return programme(12.415, 4000, 12.25, 8000, casing=casing, cement=stages, second_stage=stages)

    second_stage = hydrospec.diff(well(2300, 5000), well(2000, 5500)).cases["job: cement stage 2"]
    assert {(change.path, change.old, change.new) for change in second_stage.inputs} == {
        ("programme.job.casing.taper.0.to", 2300, 2000),
        ("programme.job.casing.stage_collar", 5000, 5500),
    }


def liner(**hardware):
    keys = {"size": '7" 29#', "top": 8675, "running_speed": 35, **hardware}
    source = programme(8.681, 9000, 8.5, 12000, liner=keys, cement=[stage("tail", top=11000), displace()])
    return source | {"well": ROCK}


HARDWARE = {"hanger": {"od": 8.3, "length": 25}, "coupling_od": 7.656}


def test_a_hanger_and_couplings_are_those_of_a_string_written_by_hand():
    source = liner(**HARDWARE)
    coupling = {"od": 7.656, "id": 6.184, "length": 0.85, "spacing": 40}
    intervals = [
        {"type": "casing", "id": 8.681, "bottom": 9000},
        {"type": "open-hole", "diameter": 8.5, "bottom": 12000},
    ]
    by_hand = {key: source[key] for key in ("hydrospec", "units", "muds")} | {
        "well": ROCK | {"intervals": intervals},
        "string": [
            *DRILLING["string"],
            {"name": "top", "type": "casing", "od": 8.3, "id": 6.184, "length": 25},
            {"type": "casing", "od": 7, "id": 6.184, "length": 3300, "tool_joint": coupling},
        ],
        "operation": {"mud": "mud", "trip_speed": 35},
    }
    run, written = hydrospec.solve(source).cases["job: run casing"], hydrospec.solve(by_hand).cases[0]
    assert run.limits[0].value == pytest.approx(written.limits[0].value, rel=1e-9)
    assert not any("hanger" in warning for warning in [*run.warnings, *written.warnings])
    assert "casing with no couplings" not in [*run.assumptions, *written.assumptions]


@pytest.mark.parametrize("case", ["job: run casing", "job: cement"])
def test_a_hanger_and_then_couplings_each_cut_the_margin(case):
    wells = (liner(), liner(hanger=HARDWARE["hanger"]), liner(**HARDWARE))
    bare, hung, coupled = (hydrospec.solve(each, case=case).cases[0] for each in wells)
    assert bare.limits[0].value > hung.limits[0].value > coupled.limits[0].value
    assert any("liner with no hanger" in warning for warning in bare.warnings)
    assert "casing with no couplings" in hung.assumptions
    assert "casing with no couplings" not in coupled.assumptions


@pytest.mark.slow
@pytest.mark.parametrize("command", ["trip", "pump"])
def test_a_study_says_that_a_liner_is_taken_as_bare(command, tmp_path):
    path = tmp_path / "well.yaml"
    path.write_text(json.dumps(liner()))
    printed = cli(command, path)
    assert "taken as flush" in " ".join(printed.stdout.split())
    assert "liner with no hanger" in printed.stderr


def test_a_casing_that_is_said_to_be_flush_has_the_same_pressures():
    taken, said = pumped(liner()), pumped(liner(coupling_od=7))
    assert said.pumping.max_ecd == pytest.approx(taken.pumping.max_ecd, rel=1e-9)
    assert not any("flush" in line for line in said.not_checked)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("path", "values"), [("hanger.od", [7.8, 8.3]), ("coupling_od", [7.3, 7.7]), ("shoe_track", [40, 120])]
)
def test_a_study_may_vary_the_hardware(path, values):
    source = liner(**HARDWARE, shoe_track=80)
    path = f"programme.job.liner.{path}"
    batch = hydrospec.solve_many(source, {path: np.array(values)}, case="job: cement")
    singly = [pumped(source, overrides={path: value}).pumping.final_spp for value in values]
    assert list(batch.pumping.final_spp) == pytest.approx(singly)
    assert singly[0] != singly[1]


def under_reamed(hole=None, **bit):
    source = programme(12.4, 16000, 14.5, 19000, bit={"nozzles": "7x14", **bit})
    section = source["programme"][1]
    section["hole"] |= hole or {}
    section["string"] = [
        *DRILLING["string"],
        {"type": "reamer", "od": 11.6, "id": 3, "length": 15},
        {"type": "lwd", "od": 9.5, "id": 3, "length": 150},
    ]
    return hydrospec.solve(source).cases[0]


@pytest.mark.parametrize("keys", [{"size": 12.25}, {"hole": {"pilot": 12.25}}])
def test_the_parts_below_a_reamer_are_in_the_pilot_hole(keys):
    case = under_reamed(**keys)
    velocities = {section.name: section.velocity for section in case.sections}
    assert velocities["lwd in open hole"] == pytest.approx(500 / 42 / capacity(12.25, 9.5))
    assert velocities["reamer in open hole"] == pytest.approx(500 / 42 / capacity(14.5, 11.6))
    assert case.bit.diameter == pytest.approx(12.25)


def test_an_under_reamer_closes_to_pass_through_casing():
    def ecd_in_casing(**blades):
        source = programme(12.4, 16000, 14.5, 19000, bit={"nozzles": "7x14", "size": 12.25})
        reamer = {"type": "reamer", "od": 11.6, "id": 3, "length": 15, **blades}
        source["programme"][1]["string"] = [*DRILLING["string"], reamer]
        return hydrospec.solve(source, overrides={"operation.bit_depth": 9000}).cases[0].ecd

    assert ecd_in_casing(blade_od=14.5) == pytest.approx(ecd_in_casing(), rel=1e-12)


def test_gels_and_a_flow_range_as_a_report_has_them():
    source = programme(12.415, 4000, 12.25, 8000)
    source["programme"][1]["string"] = [DRILLING["string"][0] | {"flow_range": "600-1,200 gpm"}]
    jsonschema.validate(source, json_schema())
    case = hydrospec.load(source, {"muds.mud.gels": "7/11", "muds.lead.gel": "7 / 9 / 11 lbf/100ft2"}).cases[0].case
    assert (case.muds["mud"].gel, case.muds["lead"].gel) == pytest.approx((11 * 0.478803, 11 * 0.478803), rel=1e-5)
    gpm = 231 * INCH**3 / 60
    assert (case.string[0].flow_range.min, case.string[0].flow_range.max) == pytest.approx((600 * gpm, 1200 * gpm))


def test_an_under_reamer_with_no_pilot_hole_is_warned_of():
    assert any("below the reamer" in warning for warning in under_reamed().warnings)


def with_notes(source, text):
    noted = copy.deepcopy(source) | {"notes": text}
    section = noted["programme"][1]
    holders = [section, section["hole"], section["liner"], section["liner"]["hanger"], section["bit"]]
    holders += [section["operation"], section["string"][0], section["cement"][0], noted["muds"]["tail"]]
    holders += [noted["well"], noted["well"]["fracture_pressure"][0], noted["limits"]["spp"]]
    for holder in holders:
        holder["notes"] = text
    return noted


@pytest.mark.slow
def test_notes_on_any_mapping_change_no_result(tmp_path):
    plain = liner(**HARDWARE) | {"limits": {"spp": {"max": 5000}}}
    noted = with_notes(plain, "one centraliser a joint")
    jsonschema.validate(noted, json_schema())
    assert len(notes_of(hydrospec.load(noted).cases[-1])) == 13

    old, new = tmp_path / "old.yaml", tmp_path / "new.yaml"
    baselines = []
    for path, source in ((old, plain), (new, noted)):
        path.write_text(json.dumps(source | {"name": "well"}))
        hydrospec.check(path, update=True)
        baselines.append(path.with_suffix(".baseline.json").read_text())
    assert baselines[0] == baselines[1]
    assert [change for case in hydrospec.diff(old, new).cases for change in case.inputs] == []


def test_a_fluid_may_be_named_notes():
    source = liner()
    source["muds"]["notes"] = {"density": 9, "viscosity": 1}
    assert "notes" in hydrospec.load(source).inputs.muds


@pytest.mark.slow
def test_notes_are_printed_and_stay_text(tmp_path):
    text = "=1+1 <script>x</script> | *tag* it"
    path = tmp_path / "well.yaml"
    path.write_text(json.dumps(with_notes(liner(**HARDWARE) | {"limits": {"spp": {"max": 5000}}}, [text, 2])))
    for command in ("run", "pump"):
        assert f"{text}; 2" in cli(command, path).stdout
    page = tmp_path / "well.html"
    hydrospec.write_report(path, page)
    assert "=1+1 &lt;script&gt;x&lt;/script&gt; | *tag* it; 2" in page.read_text()
    assert "<script>x" not in page.read_text()
