"""The verdict is a table of every limit against every activity, and no limit drops out of it in silence."""

import copy
import json
import math
import random

import openpyxl
import pytest
from random_programmes import random_programme
from support import cli, well

import hydrospec
from hydrospec.activities.catalogue import ACTIVITIES

ACTIVITY_NAMES = [kind.name for kind in ACTIVITIES]
PROGRAMME = {
    "hydrospec": 2,
    "units": "field",
    "muds": {"mud": {"density": 10, "pv": 15, "yp": 12}, "tail": {"density": 15.8, "pv": 70, "yp": 20}},
    "well": {"fracture_pressure": [{"tvd": 0, "emw": 16}, {"tvd": 12000, "emw": 16}]},
    "pump": {"max_pressure": 5000},
    "string": [{"name": "pipe", "type": "drill-pipe", "od": 5, "id": 4.276, "length": "fill"}],
    "bit": {"nozzles": "3x16"},
    "operation": {"mud": "mud", "flow_rate": 500, "trip_speed": 60},
    "programme": [
        {"name": "surface", "casing": {"size": "13 3/8 in, 54.5 lb/ft", "shoe": 3000}},
        {
            "name": "upper",
            "hole": {"diameter": 12.25, "bottom": 8000},
            "casing": {"size": "9 5/8 in, 43.5 lb/ft", "running_speed": 30, "shoe_track": 44},
            "cement": [
                {"mud": "tail", "top": 6000, "flow_rate": "6 bpm"},
                {"mud": "mud", "volume": "displace", "flow_rate": "6 bpm"},
            ],
        },
        {"name": "lower", "hole": {"diameter": 8.5, "bottom": 10000}},
    ],
}
ON_THE_JOB = {"pumping.max_ecd": {"max": 15}}
NAME = "limits.pumping.max_ecd.max"


def programme(*, cemented=True, **keys):
    source = copy.deepcopy(PROGRAMME) | keys
    if not cemented:
        del source["programme"][1]["cement"]
    return source


def write(path, source):
    """A key to a line."""
    path.write_text("".join(f"{key}: {json.dumps(value)}\n" for key, value in source.items()))
    return path


def solve(source, overrides=None, **options):
    return hydrospec.solve(hydrospec.load(source, overrides, **options))


def with_values(case, limit):
    return [cell.name for cell in case.verdict[limit].activities if cell.reason is None]


def test_the_activities_keep_their_names_and_their_order():
    expected = ["steady", "drill", "trip", "run-casing", "pump"]
    expected += ["gel", "trip-ramp", "run-casing-ramp", "trip-no-choke", "trip-hot", "kick", "kill"]
    expected += ["trip-mud", "trip-mud-flow", "rest-no-choke", "gel-restart", "trip-after-schedule"]
    expected += ["connection", "circulate-clean"]
    assert expected == ACTIVITY_NAMES, "baselines store these names: add a new one here, and never change an old one"


def test_each_case_of_a_section_says_where_each_of_its_limits_applies():
    limits = ON_THE_JOB | {"bit.hsi": {"min": 0.1}, "shoe_ecd": {"max": 15}, "ecd": {"max": 15, "at": "bottom"}}
    cases = solve(programme(limits=limits)).cases
    expected = {
        NAME: ([], [], ["pump"]),
        "limits.bit.hsi.min": (["steady", "drill"], [], []),
        "limits.shoe_ecd.max": (
            ["steady", "drill", "trip", "trip-ramp"],
            ["steady", "run-casing", "run-casing-ramp"],
            ["steady", "pump"],
        ),
        "limits.ecd.max": (["steady"], [], []),
        "pump.max_pressure": (["steady", "drill"], [], ["steady", "pump"]),
    }
    for limit, (drilling, running, cementing) in expected.items():
        assert with_values(cases["upper"], limit) == drilling
        assert with_values(cases["upper: run casing"], limit) == running
        assert with_values(cases["upper: cement"], limit) == cementing
    job = cases["upper: cement"]
    assert job.verdict[NAME].activities["pump"].value == job.pumping.max_ecd
    assert "at: bottom" in job.verdict["limits.ecd.max"].activities["pump"].reason


EXTRA_LIMITS = {
    "spp": {"min": "1 bar", "max": "900 bar"},
    "ecd": {"max": "2.9 sg"},
    "esd": {"min": "0.8 sg"},
    "shoe_ecd": {"max": "2.9 sg"},
    "flow_rate": {"min": "10 l/min", "max": "9000 l/min"},
    "annular_velocity": {"min": "1 m/min"},
    "losses.annulus": {"max": "300 bar"},
    "bit.jet_velocity": {"min": "5 m/s"},
    "pumping.max_spp": {"max": "900 bar"},
}


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_every_limit_of_a_random_programme_has_a_value_or_a_reason_in_every_activity(seed):
    source = random_programme(seed)
    draw = random.Random(seed)
    for quantity in draw.sample(sorted(EXTRA_LIMITS), 5):
        bounds = EXTRA_LIMITS[quantity] | draw.choice([{}, {}, {"at": "bottom"}])
        source.setdefault("limits", {}).setdefault(quantity, bounds)
    result = solve(source)

    written = set()
    for quantity, bounds in source["limits"].items():
        written |= {f"limits.{quantity}.{side}" for side in bounds if side != "at"}
    accounted_for = set()
    for case in result.cases:
        assert written <= {row.name for row in case.verdict}
        for row in case.verdict:
            assert [cell.name for cell in row.activities] == ACTIVITY_NAMES
            for cell in row.activities:
                assert bool(cell.reason) != (cell.passed is not None)
                assert cell.reason or cell.value is not None or not cell.passed
            margins = [cell.margin for cell in row.activities if cell.margin is not None]
            if margins:
                assert case.limits[row.name].margin == pytest.approx(min(margins), abs=1e-5)
            if margins or any(row.name in found.message for found in case.incomplete):
                accounted_for.add(row.name)
            if any(f"{row.name} applies nowhere" in warning for warning in case.warnings):
                accounted_for.add(row.name)
    assert written <= accounted_for


@pytest.mark.slow
def test_a_limit_that_applies_nowhere_fails_with_its_line_and_a_remedy(tmp_path):
    source = programme(cemented=False, limits=ON_THE_JOB)
    file = write(tmp_path / "well.yaml", source)
    line = list(source).index("limits") + 1
    result = cli("check", file, "--junit", tmp_path / "junit.xml", "--annotations")
    assert result.exit_code == 1
    printed = " ".join(result.stdout.split())
    assert f"well.yaml:{line}: {NAME} applies nowhere in the file" in printed
    assert "remove the limit" in printed
    assert f"line={line},title=Plan incomplete" in printed
    assert "applies nowhere" in (tmp_path / "junit.xml").read_text()
    assert "unused-limit,failed" in cli("check", file, "--format", "csv").stdout
    assert "The plan is incomplete." in cli("run", file).stdout
    assert not solve(file).passed


def test_it_passes_once_some_case_uses_it_even_one_that_is_not_chosen(tmp_path):
    file = write(tmp_path / "well.yaml", programme(limits=ON_THE_JOB))
    assert hydrospec.check(file).passed
    assert hydrospec.check(file, case="lower").passed
    assert hydrospec.check(hydrospec.load(file, case="lower")).passed
    assert not any(NAME in line for line in solve(file).cases["lower"].not_checked)


def test_a_sections_own_limit_is_not_excused_by_one_of_the_same_name_elsewhere(tmp_path):
    source = programme(limits=ON_THE_JOB)
    source["programme"][2]["limits"] = {"pumping.max_ecd": {"max": 9}}
    result = hydrospec.check(write(tmp_path / "well.yaml", source))
    assert [case.name for case in result.cases if case.status == "failed"] == ["lower"]


def test_in_format_1_it_is_a_warning_and_is_listed(tmp_path):
    result = hydrospec.check(write(tmp_path / "well.yaml", programme(cemented=False, limits=ON_THE_JOB, hydrospec=1)))
    assert result.passed
    assert any(f"{NAME} applies nowhere" in warning for warning in result.warnings)
    assert any(line.startswith(NAME) for line in result.cases["upper"].not_checked)


def test_one_from_a_rigs_file_is_listed_and_fails_nothing(tmp_path):
    write(tmp_path / "rig.yaml", {"hydrospec": 2, "units": "field", "limits": ON_THE_JOB})
    result = hydrospec.check(write(tmp_path / "well.yaml", programme(cemented=False, extends="rig.yaml")))
    assert result.passed
    assert any(line.startswith(NAME) for line in result.cases["upper"].not_checked)


def test_one_that_is_set_and_applies_to_no_chosen_case_draws_a_warning(tmp_path):
    file = write(tmp_path / "well.yaml", programme(limits=ON_THE_JOB))
    result = cli("check", file, "--case", "upper", "--set", f"{NAME}=9")
    assert result.exit_code == 0
    assert f"{NAME} is set, but applies to no case that is chosen" in " ".join(result.stderr.split())
    for chosen in (["--case", "upper: cement"], []):
        result = cli("check", file, *chosen, "--set", f"{NAME}=9")
        assert result.exit_code == 1
        assert "is set, but" not in result.stderr


def test_a_limit_on_the_bit_fails_a_file_that_has_no_steady_flow():
    operation = {"schedule": [{"volume": 50, "flow_rate": 300}]}
    result = solve(well(hydrospec=2, operation=operation, limits={"bit.hsi": {"min": 2}}))
    case = result.cases[0]
    assert "HSI not checked" in " ".join(str(result).split())
    assert [found.name for found in case.incomplete] == ["unused-limit"]
    assert "limits.bit.hsi.min (the case has no steady flow)" in case.not_checked


@pytest.mark.parametrize(
    ("quantity", "words"),
    [
        ("cuttings.flow_margin", "needs operation.rop"),
        ("tools.motor.flow_rate", "there is no 'motor' to limit"),
        ("shoes.surfce.ecd", "there is no 'surfce' to limit"),
    ],
)
def test_a_limit_on_what_a_programme_does_not_have_is_refused(quantity, words):
    with pytest.raises(hydrospec.ScenarioError, match=words):
        hydrospec.load(programme(limits={quantity: {"max": 12}}))


def test_the_row_of_a_cement_job_has_its_peaks_or_nan_and_never_the_well_at_rest(tmp_path):
    pytest.importorskip("pandas")
    file = write(tmp_path / "well.yaml", programme())
    result = solve(file)
    job = result.cases["upper: cement"]
    for frame in (result.to_frame(), hydrospec.check(file).cases.to_frame()):
        rows = frame.set_index("name")
        row = rows.loc["upper: cement"]
        assert (row["spp"], row["ecd"], row["bhcp"]) == (job.pumping.max_spp, job.pumping.max_ecd, job.pumping.max_bhcp)
        # 2,000 ft of 15.8 ppg cement under 6,000 ft of 10 ppg mud weigh 11.45 ppg, before any friction.
        assert row["ecd"] > 11.45
        assert row["fracture_margin"] == pytest.approx(16 - row["ecd"], abs=0.01)
        for key in ("flow_rate", "esd", "hydrostatic", "losses.annulus", "annular_velocity", "ecd_parts.mud"):
            assert math.isnan(row[key])
        assert math.isnan(rows.loc["upper: run casing", "ecd"])
        assert rows.loc["upper", "ecd"] == result.cases["upper"].ecd
    assert (job["spp"], job["ecd"]) == pytest.approx((0, 10))


@pytest.mark.slow
def test_a_workbook_gives_a_cement_job_its_peaks_too(tmp_path):
    file = write(tmp_path / "well.yaml", programme())
    assert cli("report", file, "-o", tmp_path / "well.xlsx").exit_code == 0
    rows = list(openpyxl.load_workbook(tmp_path / "well.xlsx")["Cases"].values)
    headings = next(row for row in rows if row[0] == "Case")
    column = next(index for index, title in enumerate(headings) if title.startswith("ECD at the bit"))
    job = next(row for row in rows if row[0] == "upper: cement")
    assert job[column] == pytest.approx(solve(file).cases["upper: cement"].pumping.max_ecd)
