"""The report and the terminal table of a programme, and of a plain file of several sections."""

import math
import re
import shutil
from itertools import takewhile

import numpy as np
import pytest
from support import ROOT, SCENARIOS, cli, cli_json

import hydrospec
from hydrospec.report.document import at_a_glance
from hydrospec.results.charts.drawings import casing_scheme
from hydrospec.results.charts.window import HolePressures, open_holes, pressure_window, whole_well_window
from hydrospec.results.output import by_case
from hydrospec.views.charts import Area
from hydrospec.views.text import terminal

PROGRAMME = SCENARIOS / "programme.yaml"
SECTIONS = ["26 in", "17 1/2 in", "12 1/4 in", "8 1/2 in"]
NOZZLES = ["3x20 + 1x16", "9x14", "6x16", "6x13"]


@pytest.fixture(scope="module")
def solved():
    return hydrospec.solve(hydrospec.load(PROGRAMME))


def chapters(path, folder, *overrides):
    hydrospec.write_report(hydrospec.load(path, *overrides), folder / "report.md")
    first_page, *parts = re.split("^## (.*)", (folder / "report.md").read_text(encoding="utf-8"), flags=re.MULTILINE)
    return first_page, dict(zip(parts[::2], parts[1::2], strict=True))


def inputs_by_heading(found):
    _, *parts = re.split("^### (.*)", found["Inputs"], flags=re.MULTILINE)
    return dict(zip(parts[::2], parts[1::2], strict=True))


@pytest.mark.slow
def test_page_one_has_a_row_for_each_section_and_each_chapter_its_own_inputs(tmp_path):
    first_page, found = chapters(PROGRAMME, tmp_path)
    assert re.findall(r"^\| ([\d/ ]+ in) \|", first_page, re.MULTILINE) == SECTIONS
    assert "Where it is tightest" in first_page and "Approved by" in first_page
    assert list(found)[:4] == ["Pressure window", "Casing and hole", "Mud", "Drilling parameters"]
    assert "SPP at 30 spm" in found["Well control"] and "Range of mud weight" in found["Mud"]
    assert "Casing scheme" in found["Casing and hole"]
    inputs = inputs_by_heading(found)
    for section, nozzles, mud in zip(SECTIONS, NOZZLES, ["spud mud", "kcl", "obm", "rdf"], strict=True):
        assert all(text in inputs[section] for text in (nozzles, f"Fluid: {mud}", "### String"))
        assert all(text in found[section] for text in ("Strokes to the bit", "### Trip", "### Cement"))
    assert not any("Rheogram" in text for text in found.values())


@pytest.mark.slow
def test_a_plain_file_of_sections_gets_the_same_care(tmp_path):
    first_page, found = chapters(
        ROOT / "tests" / "data" / "plans" / "four-sections.yaml", tmp_path, {"studies.flow_window": False}
    )
    assert all(nozzles in first_page for nozzles in NOZZLES)
    inputs = inputs_by_heading(found)
    assert all("### Hole" in inputs[name] and "### String" in inputs[name] for name in ("26 in", "12.25 in", "8.5 in"))
    assert "Pressure window" in found


@pytest.mark.slow
def test_the_least_margin_of_a_row_is_the_least_of_all_its_cases(solved):
    rows = {row[0]: row for row in solved.view()[0].blocks[0].rows}
    for section in SECTIONS:
        limits = [x for case in solved.cases if case.section == section for x in case.limits if "margin" in x.quantity]
        assert min(limit.value for limit in limits) in rows[section]
    worst = min((x for x in solved.cases["12 1/4 in"].limits if "margin" in x.quantity), key=lambda x: x.value)
    assert (worst.quantity, worst.at.activity) == ("collapse_margin", "trip-ramp")
    assert "collapse, starting or stopping the pipe" in rows["12 1/4 in"]


def test_the_window_draws_each_activity_on_its_own_side_of_the_static_mud(solved):
    figure = pressure_window(HolePressures([case for case in solved.cases if case.section == "12 1/4 in"]))
    mean = {line.label: np.nanmean(line.x) for line in figure.data if line.label}
    running_in, braking = (np.nanmean(line.x) for line in figure.data if line.label == "Running casing")
    assert braking <= mean["Static"] + 1e-3
    assert mean["Pore"] < mean["Swab"] < mean["Static"] < mean["Surge"] < running_in < mean["Fracture"]
    cementing = max(np.nanmax(line.x) for line in figure.data if line.label == "Cementing")
    assert cementing == pytest.approx(solved.cases["12 1/4 in: cement"].pumping.max_ecd, abs=1e-3)


def test_the_whole_well_plot_is_against_tvd_and_its_band_leaves_the_margins_of_the_verdict(solved):
    cases = [case for case in solved.cases if case.section == "12 1/4 in"]
    (hole,) = open_holes(cases)
    figure = whole_well_window([hole])
    assert figure.y.heading == "True vertical depth (m)"
    mud = figure.series("Mud weight")
    assert (np.nanmin(mud.y), np.nanmax(mud.y)) == pytest.approx((cases[0].shoes[-1].tvd, cases[0].bit_tvd))
    assert np.nanmax(mud.x) == np.nanmin(mud.x) == cases[0].density

    gaps = {"pore_margin": hole.lowest - hole.pore, "fracture_margin": hole.fracture - hole.highest}
    for quantity, gap in gaps.items():
        least = min(limit.value for case in cases for limit in case.limits if limit.quantity == quantity)
        assert np.nanmin(gap) / 1000 == pytest.approx(least, abs=1e-3)


def test_the_scheme_draws_cement_where_the_job_leaves_it(solved):
    """A slurry's `top` is met exactly when it has no excess, as in the top hole."""
    depths = np.concatenate([area.y for area in casing_scheme(solved.cases[:3]).data if area.label == "Cement"])
    assert (depths.min(), depths.max()) == pytest.approx((140, 550), abs=0.5)


@pytest.mark.slow
def test_the_terminal_shows_one_table_unless_asked_for_detail():
    plain, detailed = cli("run", PROGRAMME).stdout, cli("run", PROGRAMME, "--detail").stdout
    without_well_control = re.sub(r"Well control\n.*?\n\n", "", plain, flags=re.DOTALL)
    before_the_scope = without_well_control.partition("- Checked:")[0]
    assert len(before_the_scope.splitlines()) < 20 and plain.count("- Not checked:") < 10
    assert "Losses" not in plain
    assert detailed.count("Losses, in the order of flow") == 4


@pytest.mark.slow
def test_both_starters_are_one_well_and_it_passes(tmp_path):
    for name in ("a.yaml", "b.toml"):
        assert cli("init", tmp_path / name, "--programme").exit_code == 0
    from_yaml, from_toml = (cli_json("run", tmp_path / name) for name in ("a.yaml", "b.toml"))
    assert from_yaml == from_toml
    assert all(limit["passed"] for case in from_yaml["cases"] for limit in case["limits"])


@pytest.mark.slow
@pytest.mark.parametrize("command", ["validate", "fit", "compare", "trip", "pump", "window", "optimize"])
def test_every_command_works_on_a_programme(command, tmp_path):
    shutil.copy(ROOT / "templates" / "starter-programme.yaml", tmp_path / "well.yaml")
    for style in [()] if command == "validate" else [(), ("--format", "json")]:
        result = cli(command, tmp_path / "well.yaml", *style)
        assert result.exit_code == 0 and result.stdout, result.stderr


def test_a_job_is_headed_by_its_peaks_and_not_by_the_well_at_rest(tmp_path):
    scenario = hydrospec.load(SCENARIOS / "cement-job.yaml")
    peak = max(step.ecd for step in hydrospec.pump(scenario).cases[0].pumping.steps)
    hydrospec.write_report(scenario, tmp_path / "job.md")
    text = (tmp_path / "job.md").read_text()
    assert f"{peak:.2f}" in text.split("Limits")[0]
    assert "Flow rate" not in text.split("Limits")[0]


def test_a_note_of_a_whole_section_names_it_once():
    notes = {"a": ["all", "some"], "a: run casing": ["all"], "a: cement": ["all", "some"], "b": []}
    assert by_case(notes) == ["a: all", "a, a: cement: some"]


@pytest.mark.slow
def test_diff_heads_a_cement_job_by_its_peaks(tmp_path):
    shutil.copy(ROOT / "templates" / "starter-programme.yaml", well := tmp_path / "well.yaml")
    job = next(case for case in hydrospec.solve(hydrospec.load(well)).cases if case.activity == "pump")
    printed = cli("diff", well, well, "--set", "well.curve_shift.pore=-0.1").stdout
    assert re.search(rf"{job.name} +{job.pumping.max_spp:,.0f} psi", printed)


def test_the_scheme_shows_a_liners_cement_in_the_lap_and_not_above_it(solved):
    areas = [area for area in casing_scheme(solved.cases).data if isinstance(area, Area)]
    liner = areas[-1]
    over_the_last_casing = list(takewhile(lambda area: area.label == "Cement", reversed(areas[:-1])))
    assert min(min(area.y) for area in over_the_last_casing) == pytest.approx(min(liner.y)) == 3400


def table_rows(text):
    """The rows of the first Markdown table in some text, each by its headings."""
    head, _, *rows = re.search(r"(?:^\|.*\n)+", text, re.MULTILINE)[0].splitlines()
    headings = [cell.strip() for cell in head.split("|")]
    return [dict(zip(headings, (cell.strip() for cell in row.split("|")), strict=True)) for row in rows]


@pytest.mark.slow
def test_the_tables_of_a_programme_agree_with_the_commands(tmp_path):
    path = ROOT / "tests" / "data" / "plans" / "one-section.yaml"
    slow = {"operation.max_trip_speed": 500, "limits.pore_margin.min": 0.4}
    _, found = chapters(path, tmp_path, slow)

    window = hydrospec.flow_window(path, overrides=slow).cases[0].window
    (drilling,) = table_rows(found["Drilling parameters"])
    low, high = (float(rate.replace(",", "")) for rate in drilling["Flow window (gpm)"].split(" to "))
    assert (low, high) == (math.ceil(window.min_flow_rate), math.floor(window.max_flow_rate))

    swab = hydrospec.trip(path, overrides=slow).cases[0].swab
    (speeds,) = table_rows(found["Trip and running speeds"])
    assert float(speeds["Max POOH (ft/min)"]) == math.floor(swab.safe_speed) < 500

    (mud,) = table_rows(found["Mud"])
    assert (mud["PV (cP)"], mud["YP (lbf/100ft2)"], mud["Max pore pressure (ppg)"]) == ("14", "20.0", "8.60")


@pytest.mark.slow
def test_page_one_of_a_failing_well_counts_sections_and_names_no_file_or_limit_by_its_path():
    result = hydrospec.solve(ROOT / "tests" / "faults" / "report" / "headline-count" / "well.yaml")
    first_page = at_a_glance(result).summary
    assert (first_page.state, first_page.verdict[:21]) == ("breach", "3 of 4 sections fail.")
    blocks = {block.title: block for block in first_page.blocks}
    assert [row[-1] for row in blocks["Verdict by section"].rows] == ["FAIL", "pass", "FAIL", "FAIL"]
    assert {line.partition(":")[0] for line in blocks["What fails"].lines} == {'24"', '12 1/4"', '8 1/2"'}
    assert blocks["Where it is tightest"].text[0][:2] == ["Fracture margin", '24"']
    assert not re.search(r"limits\.\w|well\.yaml", terminal(first_page.blocks))


def starter(folder):
    cli("init", folder / "well.yaml", "--programme")
    return folder / "well.yaml"


def test_a_section_that_fails_on_another_limit_is_not_blamed_on_its_formation_margins(tmp_path):
    scenario = hydrospec.load(starter(tmp_path), {"limits.spp.max": "500 psi"})
    blocks = {block.title: block for block in at_a_glance(hydrospec.solve(scenario)).summary.blocks}
    failing = [row for row in blocks["Verdict by section"].rows if row[-1] == "FAIL"]
    assert failing and all(row[-2].endswith("(Standpipe pressure)") for row in failing)


def test_the_report_command_says_when_the_plan_fails(tmp_path):
    cli("init", tmp_path / "well.yaml")
    command = ["report", tmp_path / "well.yaml", "-o", tmp_path / "report.md"]
    assert "FAIL" not in cli(*command).stderr
    failing = cli(*command, "--set", "limits.spp.max=500 psi")
    assert failing.exit_code == 0 and "FAIL: 1 of" in failing.stderr


@pytest.mark.slow
def test_a_chapters_losses_add_up_to_the_standpipe_pressure(tmp_path):
    _, found = chapters(PROGRAMME, tmp_path)
    chapter = found["12 1/4 in"]
    table = chapter.partition("Pressure losses")[2].partition("###")[0]
    losses = [float(figure) for figure in re.findall(r"(-?[\d.]+) bar", table)]
    standpipe = float(re.search(r"\| Standpipe pressure \| ([\d.]+) bar", chapter)[1])
    assert sum(losses) == pytest.approx(standpipe, abs=0.05 * (len(losses) + 1))


def test_page_one_lists_a_waiver_apart_with_its_reason():
    path = ROOT / "tests" / "data" / "plans" / "one-section.yaml"
    result = hydrospec.solve(path, overrides={"checks.waive.gel": "the pipe is turned first"})
    blocks = {block.title: block for block in at_a_glance(result).summary.blocks}
    assert blocks["Waived"].lines == ["Starting the pumps against the gel (the pipe is turned first)."]
    assert not any("gel" in line for line in blocks["Not checked"].lines)


@pytest.mark.slow
def test_the_shipped_programme_leaves_its_author_nothing_to_deal_with(solved):
    """The one warning that stays is true of any kick in oil mud."""
    assert solved.passed
    (warning,) = solved.warnings
    assert "gas dissolves in oil mud" in warning
    checked = next(block for block in at_a_glance(solved).summary.blocks if block.title == "Checked")
    assert "taking a kick (not in 26 in)" in checked.lines[0]
    assert "killing the well (only in 8 1/2 in)" in checked.lines[0]
    assert not [line for case in solved.cases for line in case.advice if "Thin margin" in line or "NOT" in line]
