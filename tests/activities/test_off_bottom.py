"""Cuttings count against fracture on a connection, and never in favour of a minimum. Overbalance is at its greatest."""

import math

import pytest

import hydrospec

PSI_PER_PPG_FT = 0.051948
SHOE, BOTTOM = 6000, 9000


def well(pore=9.0, fracture=16.0, **operation):
    return {
        "hydrospec": 2,
        "units": "field",
        "muds": {"mud": {"density": 10, "pv": 18, "yp": 14}},
        "well": {
            "intervals": [
                {"type": "casing", "id": 8.5, "bottom": SHOE},
                {"type": "open-hole", "diameter": 8.5, "bottom": BOTTOM},
            ],
            "pore_pressure": [{"tvd": 0, "emw": pore}, {"tvd": BOTTOM, "emw": pore}],
            "fracture_pressure": [{"tvd": 0, "emw": fracture}, {"tvd": BOTTOM, "emw": fracture}],
        },
        "string": [{"type": "drill-pipe", "od": 5, "id": 4.276, "length": "fill"}],
        "bit": {"nozzles": "6x14"},
        "operation": {"flow_rate": 450, **operation},
        "checks": {"waive": {"choke-on-trip": "the pipe is stripped out"}},
    }


def limit(source, name, overrides=None):
    return hydrospec.solve(source, overrides=overrides).cases[0].limits[name]


CONNECTION = 10 + 600 / (PSI_PER_PPG_FT * SHOE)
"""In ppg, at the shoe: the clean mud, and 600 psi on the choke."""


@pytest.mark.parametrize("gel", [{}, {"muds.mud.gel": 10, "checks.waive.gel": "the pipe is turned first"}])
def test_a_connection_bears_the_cuttings_though_no_gel_is_checked(gel):
    source = well(fracture=CONNECTION + 0.05, rop=200, back_pressure=50, static_back_pressure=600)
    found = limit(source, "well.fracture_pressure", gel)
    assert not found.passed
    assert found.at.activity == "connection"

    # If no cutting slipped, this share of the returns would be rock of 2.3 sg. Slip adds up to a third.
    rock_gpm = 200 / 60 * math.pi / 4 * 8.5**2 * 12 / 231
    least_added = rock_gpm / (450 + rock_gpm) * (2.3 * 8.3454 - 10)
    assert least_added < found.at.emw - CONNECTION < 1.33 * least_added

    waived = gel | {"checks.waive.loaded-connection": "the hole is circulated clean first"}
    assert limit(source, "well.fracture_pressure", waived).margin == pytest.approx(0.05, abs=1e-3)


@pytest.mark.parametrize("adds_to_ecd", [{"rop": 200}, {"rpm": 180}])
def test_pore_pressure_is_met_with_no_help_from_cuttings_or_rotation(adds_to_ecd):
    choke = {"back_pressure": 0, "static_back_pressure": 600}
    clean = hydrospec.solve(well(**choke)).cases[0].ecd
    source = well(pore=clean + 0.02, **choke, **adds_to_ecd)
    found = limit(source, "well.pore_pressure")
    assert found.at.activity == "circulate-clean"
    assert found.margin == pytest.approx(-0.02, abs=1e-3)
    assert limit(source, "well.pore_pressure", {"checks.waive.clean-hole": "the choke follows the load"}).passed


def test_a_minimum_ecd_is_met_in_a_clean_hole_and_sets_the_flow_window():
    clean = hydrospec.solve(well()).cases[0].ecd
    source = well(rop=100) | {"limits": {"ecd": {"min": clean}, "spp": {"max": 5000}}}
    assert limit(source, "limits.ecd.min").margin == pytest.approx(0, abs=1e-6)
    assert hydrospec.flow_window(source, depths=2).cases[0].window.min_flow_rate == pytest.approx(450, rel=1e-4)


def test_a_maximum_pore_margin_is_on_the_most_overbalanced_rock():
    source = well(flow_rate=0) | {"limits": {"pore_margin": {"max": 2}}}
    depleted = [(0, 9.5), (7000, 9.5), (7100, 7), (7200, 9.5), (BOTTOM, 9.5)]
    source["well"]["pore_pressure"] = [{"tvd": tvd, "emw": emw} for tvd, emw in depleted]
    found = limit(source, "limits.pore_margin.max")
    assert found.value == pytest.approx(10 - 7, abs=1e-3)
    assert found.at.md == pytest.approx(7100, abs=0.1)
    assert not found.passed
