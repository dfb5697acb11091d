"""Unsafe or incomplete plans that release 2 passed, each with a safe twin. The files are in tests/faults/verdict."""

import json
import shutil
from pathlib import Path

import pytest
from ruamel.yaml import YAML
from support import PSI_PER_FT_PPG, ROOT, cli

import hydrospec

FAULTS = ROOT / "tests" / "faults" / "verdict"
DISPLACE = {"mud": "obm", "volume": "displace", "flow_rate": 600}


def checked(name, overrides=None, file="well.yaml"):
    result = hydrospec.check(FAULTS / name / file, overrides=overrides)
    assert [problem.text for problem in result.files[0].problems] == []
    return result


def failures(result):
    """The breached limits and the failed checks of each case that has any."""
    found = {}
    for case in result.cases:
        names = [limit.name for limit in case.limits if not limit.passed] + [each.name for each in case.incomplete]
        if names:
            found[case.name] = names
    return found


def words(text):
    return " ".join(text.split())


# Incomplete plans.


def test_a_section_with_no_flow_rate_fails():
    result = checked("section-without-flow-rate")
    assert failures(result) == {"lower": ["undrilled-hole"]}
    assert "section 'lower' has no flow_rate" in result.cases["lower"].incomplete[0].message
    assert "1 of 2 sections fails" in str(result)


@pytest.mark.slow
@pytest.mark.parametrize(
    "twin",
    [
        {"programme.lower.operation.flow_rate": 1800, "muds.obm.density": 1.2},
        {"programme.lower.operation.flow_rate": 0, "muds.obm.density": 1.2},
        {"programme.lower.checks.waive.undrilled-hole": "it is drilled already", "muds.obm.density": 1.2},
    ],
)
def test_a_section_with_a_rate_or_a_waiver_passes(twin):
    assert checked("section-without-flow-rate", twin).passed


def test_a_waiver_leaves_every_limit_in_force():
    waived = {"checks.waive.undrilled-hole": "it is drilled already", "muds.obm.density": 1.45}
    assert failures(checked("section-without-flow-rate", waived))["lower"] == ["well.fracture_pressure"]


def test_format_1_warns_of_an_incomplete_plan():
    file = Path("well.yaml")
    file.write_text((FAULTS / "section-bit-depth" / "well.yaml").read_text().replace("hydrospec: 2", "hydrospec: 1"))
    result = hydrospec.check(file, overrides={"muds.obm.density": 1.2})
    assert result.passed
    assert any("is not drilled to its bottom" in warning for warning in result.warnings)
    assert "drilling the rest of the section (below bit_depth)" in result.cases["lower"].not_checked


def test_hole_below_the_bit_fails():
    result = checked("section-bit-depth")
    assert failures(result) == {"lower": ["undrilled-hole"]}
    assert result.cases["lower"].incomplete[0].line == 33
    assert checked("section-bit-depth", {"programme.lower.operation.bit_depth": 2800, "muds.obm.density": 1.2}).passed


def test_a_case_may_stop_short_if_another_drills_the_section():
    cases = [{"name": "whole"}, {"name": "halfway", "set": {"programme.lower.operation.bit_depth": "2300 m"}}]
    well = {"hydrospec": 2, "extends": str(FAULTS / "section-without-flow-rate" / "well.yaml"), "cases": cases}
    overrides = {"programme.lower.operation.flow_rate": "1800 l/min", "muds.obm.density": "1.2 sg"}
    result = hydrospec.check(well, overrides=overrides)
    assert result.passed
    assert "drilling the rest of the section (below bit_depth)" in result.cases["halfway: lower"].not_checked


@pytest.mark.slow
def test_cement_that_is_never_displaced_fails():
    result = checked("cement-never-displaced")
    assert failures(result) == {"lower: cement": ["cement-not-landed"]}
    assert "nothing displaces 'class G'" in result.cases["lower: cement"].incomplete[0].message
    assert failures(checked("cement-never-displaced", file="whole.yaml")) == {
        "lower: cement": ["well.fracture_pressure"]
    }
    assert checked(
        "cement-never-displaced", {"muds.class G.density": 1.45, "programme.lower.cement.0.volume": 5}, "whole.yaml"
    ).passed


@pytest.mark.slow
@pytest.mark.parametrize(
    ("stages", "fault"),
    [
        ([{"mud": "lead", "volume": 5, "flow_rate": 600}, DISPLACE | {"volume": 20}], "% short"),
        ([{"mud": "lead", "volume": 0.2, "flow_rate": 600}, DISPLACE], "none of it ends in the annulus"),
        ([DISPLACE], "nothing but the mud"),
    ],
)
def test_cement_that_stays_in_the_casing_fails(stages, fault):
    result = checked("cement-never-displaced", {"programme.lower.cement": stages})
    assert fault in result.cases["lower: cement"].incomplete[0].message


# Limits that dropped out.


def test_the_curve_of_a_hole_applies_while_it_is_open():
    result = checked("open-hole-forgets-its-limits")
    jobs = ["lower", "lower: run casing", "lower: cement"]
    assert failures(result) == {job: ["well.fracture_pressure"] for job in jobs}
    at = result.cases["lower"].limits["well.fracture_pressure"].at
    assert at.allowed == pytest.approx(1.25)
    assert 600 <= at.md <= 1800


def test_the_curve_of_a_hole_does_not_apply_below_it():
    """The slurry puts more than 1.25 sg on the lower hole, whose own rock bears 1.7."""
    light = {"muds.obm.density": 1.15, "muds.lead.density": 1.9, "programme.lower.casing.running_speed": 2}
    result = checked("open-hole-forgets-its-limits", light)
    assert result.passed
    assert result.cases["lower: cement"].pumping.max_ecd > 1.25


def test_a_hole_that_is_cased_off_no_longer_counts():
    cased = {"programme.upper.casing": {"size": "9 5/8 in, 47 lb/ft"}}
    assert checked("open-hole-forgets-its-limits", cased).passed
    set_short = {"programme.upper.casing": {"size": "9 5/8 in, 47 lb/ft", "shoe": 1500}}
    assert "lower" in failures(checked("open-hole-forgets-its-limits", set_short))


@pytest.mark.parametrize(
    ("casing", "line"),
    [
        ({}, "the section's own fracture pressure (that of the hole above is used)"),
        ({"leak_off": 1.6}, "fracture pressure below the shoe (not given, so the leak-off is used)"),
    ],
)
def test_a_curve_that_stands_in_for_a_missing_one_is_named(casing, line):
    well = YAML(typ="safe").load(FAULTS / "open-hole-forgets-its-limits" / "well.yaml")
    del well["well"]["fracture_pressure"]
    well["programme"][0]["casing"] |= casing
    (case,) = hydrospec.check(well, case="lower").cases
    assert line in case.not_checked
    assert case.limits["well.fracture_pressure"].at.allowed == pytest.approx(1.25)


def test_the_limit_of_a_shoe_applies_while_it_is_open():
    name = "limits.shoes.13 3/8 in casing.ecd.max"
    jobs = ["lower", "lower: run casing", "lower: cement"]
    assert failures(checked("open-hole-forgets-its-limits", file="shoe.yaml")) == {job: [name] for job in jobs}
    assert checked("open-hole-forgets-its-limits", {"muds.obm.density": 1.15}, "shoe.yaml").passed


def test_a_study_varies_the_curve_of_an_open_hole():
    path = "programme.upper.well.curve_shift.fracture"
    scenario = hydrospec.load(FAULTS / "open-hole-forgets-its-limits" / "well.yaml", case="lower")
    margins = hydrospec.solve_many(scenario, {path: [0.0, 0.2]}).fracture_margin
    assert margins[1] - margins[0] == pytest.approx(0.2, abs=1e-6)


@pytest.mark.slow
def test_a_limit_on_flow_applies_to_a_cement_job():
    assert failures(checked("flow-limit-dropped-from-cement")) == {"upper: cement": ["limits.flow_rate.max"]}
    twin = {"programme.upper.cement.2.flow_rate": 1200, "limits.flow_rate.min": 1500, "limits.ecd.max": 1.7}
    result = checked("flow-limit-dropped-from-cement", twin)
    assert result.passed
    assert "limits.ecd.max while tripping in with casing" in result.cases["upper: run casing"].not_checked


@pytest.mark.slow
def test_a_limit_on_pumping_applies_to_a_pill():
    result = checked("pumping-limit-dropped")
    assert failures(result) == {"lower": ["limits.pumping.max_spp.max"]}
    assert result.cases["lower"].limits["limits.pumping.max_spp.max"].value == pytest.approx(134.5, abs=0.1)
    assert checked("pumping-limit-dropped", {"programme.lower.limits.pumping.max_spp.max": 150}).passed


# Figures that misled.


def test_a_breach_says_what_exceeds_what_where_and_when():
    tops = [{"name": "Upper Shale", "tvd": 3500}, {"name": "Weak Sand", "tvd": 5900}, {"name": "Lime", "tvd": 6100}]
    scenario = hydrospec.load(FAULTS / "breach-no-depth" / "well.yaml", {"well.formations": tops})
    result = hydrospec.solve(scenario)
    at = result.cases["intermediate: cement"].limits["well.fracture_pressure"].at
    assert (at.md, at.tvd, at.allowed, at.emw) == pytest.approx((6000, 6000, 11.2, 12.03), abs=0.005)
    # The peak is as the plug lands: 7,956 ft of casing with a bore of 8.755 in.
    assert at.pumped == pytest.approx(7956 * 8.755**2 / 1029.4, abs=1)
    sentence = "ECD 12.03 ppg exceeds the fracture gradient of 11.20 ppg by 0.833 ppg at 6,000 ft in Weak Sand, 592"
    assert sentence in words(str(result))
    assert "bbl into the displacement" in words(str(result))
    assert (
        "ECD 12.03 ppg exceeds the fracture gradient" in cli("check", FAULTS / "breach-no-depth" / "well.yaml").stdout
    )
    assert checked("breach-no-depth", {"well.curve_shift.fracture": 1}).passed


def test_the_verdict_says_that_cement_does_not_set():
    """By API RP 10B-6, equation A.2, with the fluids where `pump` leaves them. It is least above the shoe."""
    result = checked("cement-sets")
    case = result.cases[0]
    assert result.passed
    assert "the cement as it sets (it is taken to stay liquid)" in case.not_checked
    # At the top of the tail, 6,900 ft, under mud, spacer and lead.
    head = 2230 * 10 + 837 * 11.5 + 3833 * 13.2
    overbalance = PSI_PER_FT_PPG * (head - 6900 * (8.8 + 0.7 * 2900 / 4000))
    assert case.critical_gel_strength == pytest.approx(overbalance * 300 * (12.25 * 1.03 - 9.625) / 3833, rel=0.002)
    assert "Critical static gel strength: 223 lbf/100ft2, at 6,900 ft." in words(str(result))


def test_a_cement_job_has_the_uncertainty_of_its_friction():
    result = checked("thin-margin-floor")
    case = result.cases[0]
    assert result.passed
    # The peak is 17.00 ppg over a static 13.82. The band is 0.015 sg, or 0.125 ppg, and half of the difference.
    assert case.expected_error == pytest.approx(0.125 + (17.00 - 13.82) / 2, abs=0.02)
    assert case.limits["well.fracture_pressure"].expected_error == pytest.approx(case.expected_error, abs=0.02)
    assert any(line.startswith("Thin margin: well.fracture_pressure") for line in case.advice)
    roomy = checked("thin-margin-floor", {"well.curve_shift.fracture": 2}).cases[0]
    assert not any(line.startswith("Thin margin") for line in roomy.advice)


def test_a_swab_has_the_uncertainty_of_its_movement():
    case = checked(
        "scr-fixed-tool-drop",
        {"well.pore_pressure": [{"tvd": 0, "emw": 11}, {"tvd": 23000, "emw": 11}], "operation.trip_speed": 90},
    ).cases[0]
    limit = case.limits["well.pore_pressure"]
    swab = 12 - limit.at.emw
    assert swab > 0.1
    assert limit.expected_error == pytest.approx(0.125 + swab / 2, abs=0.002)


def test_slow_rates_scale_each_tool_from_the_planned_rate():
    file = FAULTS / "scr-fixed-tool-drop" / "well.yaml"
    rated = {f"string.{name}.at_flow_rate": 550 for name in ("agitator", "mwd", "motor")}
    for overrides in (None, rated):
        case = hydrospec.solve(hydrospec.load(file, overrides)).cases[0]
        assert [rate.spp for rate in case.slow_rates] == pytest.approx([312, 403, 518], abs=1)


def test_no_verdict_rests_on_an_ecd_that_is_no_forecast():
    result = checked("seawater-top-hole")
    case = result.cases[0]
    assert result.exit_status == 1
    assert case.limits["well.fracture_pressure"].value is None
    assert "`sweeps: true`" in case.incomplete[0].remedy
    assert "BREACH" not in str(result)


@pytest.mark.parametrize("cleaning", ["practice", "larsen"])
def test_sweeps_lift_the_cuttings_of_a_top_hole(cleaning):
    result = checked("seawater-top-hole", {"operation.sweeps": True, "model.cleaning": cleaning})
    case = result.cases[0]
    assert result.passed
    # Rock that slips at half of the mud's speed takes up about twice its share of the flow.
    share = 25 / 60 * 3.1416 / 4 * 0.6096**2 / 4.5
    assert case.cuttings.concentration == pytest.approx(2 * share, rel=0.1)
    assert case.cuttings.min_flow_rate < 5500


def test_no_pass_rests_on_a_minimum_flow_rate_that_is_not_to_be_relied_on():
    """250 gpm is 22 ft/min in this hole."""
    slow = {"model.cleaning": "larsen", "operation.flow_rate": 250, "limits.cuttings.flow_margin.min": -5000}
    assert failures(checked("washout-cleans-better", slow))["gauge"] == ["cuttings-not-lifted"]
    assert checked("washout-cleans-better", slow | {"operation.flow_rate": 1050}).passed


def test_a_washout_never_lowers_the_flow_for_cleaning():
    name = "limits.cuttings.flow_margin.min"
    assert failures(checked("washout-cleans-better")) == {"gauge": [name], "washed out": [name]}
    assert checked("washout-cleans-better", {"operation.flow_rate": 2000}).passed


@pytest.mark.parametrize("cleaning", ["practice", "larsen"])
@pytest.mark.parametrize("diameter", [8.5, 12.25, 17.5, 26])
def test_the_flow_for_cleaning_rises_with_the_washout(diameter, cleaning):
    hole = {
        "well.intervals.hole.diameter": diameter,
        "well.intervals.casing": {"id": diameter + 0.2, "od": diameter + 1},
    }
    scenario = hydrospec.load(
        FAULTS / "washout-cleans-better" / "well.yaml", hole | {"model.cleaning": cleaning}, case="gauge"
    )
    needed = hydrospec.solve_many(scenario, {"well.intervals.hole.enlargement": [0, 0.1, 0.3, 0.5, 1]})
    assert list(needed.cuttings.min_flow_rate) == sorted(needed.cuttings.min_flow_rate)


# Baselines.


def test_a_baseline_that_fails_through_a_correction_names_it():
    shutil.copytree(FAULTS / "r1-motor-rop-0", "well")
    failed = [change for change in hydrospec.check("well").cases[0].changes if not change.passed]
    assert {change.correction for change in failed} == {"idle-motor"}
    assert "with `rop: 0` a motor adds no differential" in failed[0].message

    assert cli("check", "well", "--update").exit_code == 0
    assert hydrospec.check("well").passed


def test_a_correction_is_not_blamed_for_a_later_change():
    shutil.copytree(FAULTS / "washout-cleans-better", "well")
    hydrospec.check("well", update=True)
    stored = json.loads(Path("well/well.baseline.json").read_text())
    assert [case.get("corrections") for case in stored["cases"]] == [None, ["washout-cleaning"]]
    changes = hydrospec.check("well", overrides={"operation.rop": 50}).cases["washed out"].changes
    assert "cuttings.min_flow_rate" in [change.quantity for change in changes]
    assert {change.correction for change in changes} == {None}
