"""What the verdict says of a casing's own mud, of a tie-back, and of where a job leaves its cement."""

import hydrospec

MUDS = {
    "mud": {"density": 11.2, "pv": 18, "yp": 14},
    "heavy": {"density": 13, "pv": 24, "yp": 14},
    "seawater": {"density": 8.55, "viscosity": 1},
    "tail": {"density": 15.8, "pv": 50, "yp": 15},
}
UPPER_CASING = {"name": "upper", "casing": {"od": 9.625, "id": 8.681, "shoe": 6000}}
HOLE = {"name": "lower", "hole": {"diameter": 8.5, "bottom": 10000}}
CASING = {"od": 5.5, "id": 4.892}
SUBSEA = {"water_depth": 2920, "air_gap": 80}
BARRELS_A_FOOT = 4.892**2 / 1029.4


def solved(*sections, site=None, **keys):
    well = {"pore_pressure": [{"tvd": 6000, "emw": 9}, {"tvd": 10000, "emw": 10.8}], **(site or {})}
    return hydrospec.solve(
        {
            "hydrospec": 2,
            "units": "field",
            "muds": MUDS,
            "well": well,
            "string": [{"type": "drill-pipe", "od": 5, "id": 4.276, "length": "fill"}],
            "bit": {"nozzles": "6x13"},
            "operation": {"mud": "heavy", "flow_rate": 400},
            "programme": [UPPER_CASING, *sections],
            **keys,
        }
    )


def job(top, volume="displace", behind="heavy"):
    return [{"mud": "tail", "top": top, "flow_rate": "3 bpm"}, {"mud": behind, "volume": volume, "flow_rate": "3 bpm"}]


def not_checked(result):
    return "\n".join(line for case in result.cases for line in case.not_checked)


def tie_back(mud):
    return {"name": "scab", "casing": {"od": 7, "id": 6.184, "shoe": 5000, "mud": mud}}


def test_the_mud_of_a_tie_back_must_hold_the_open_hole():
    underbalanced = solved(HOLE, tie_back("seawater"))
    assert not underbalanced.passed
    assert [fault.name for fault in underbalanced.cases["lower"].incomplete] == ["standing-mud"]
    assert solved(HOLE, tie_back("mud")).passed


def test_a_tie_back_in_a_cased_well_may_have_any_mud_and_the_verdict_names_what_it_leaves_out():
    liner = {"liner": {"od": 7, "id": 6.184, "top": 5000}}
    result = solved(HOLE | liner, tie_back("seawater"))
    assert result.passed
    assert "running the casing of 'scab'" in not_checked(result)
    assert "the cement job of 'scab'" in not_checked(result)


def test_the_riser_margin_is_not_claimed_for_a_casings_own_mud():
    def verdict(mud):
        section = HOLE | {"riser": {"id": 19}, "casing": CASING | {"mud": mud}}
        return not_checked(solved(section, site=SUBSEA, limits={"riser_margin": {"min": 0}}))

    # With the riser lost, 11.2 ppg gives (8.55 × 2,920 + 11.2 × 7,000) / 10,000 = 10.3 ppg, against 10.8.
    assert "changing over to 'mud', and well control in it" in verdict("mud")
    assert "changing over" not in verdict("heavy")


def test_the_verdict_names_a_displacement_that_just_passes_the_shoe():
    def displaced(past_the_shoe):
        volume = 10000 * BARRELS_A_FOOT + past_the_shoe
        return solved(HOLE | {"casing": CASING | {"shoe_track": 80}, "cement": job(9000, volume)})

    # Two barrels are under 1 % of the displacement, and leave 49 ft of mud above the shoe.
    assert "the shoe is wet" in not_checked(displaced(2))
    within_the_track = displaced(-1)
    assert within_the_track.passed
    assert "the cement at the shoe" not in not_checked(within_the_track)


def test_the_verdict_names_cement_above_the_stage_collar():
    def verdict(first_top):
        casing = CASING | {"stage_collar": 8000}
        return not_checked(solved(HOLE | {"casing": casing, "cement": job(first_top), "second_stage": job(7000)}))

    assert "cement above the stage collar" in verdict(7500)
    assert "cement above the stage collar" not in verdict(8200)


def test_a_u_tube_after_an_exact_displacement_is_not_called_over_displacement():
    section = HOLE | {"casing": CASING | {"shoe_track": 80, "mud": "mud"}, "cement": job(9500)}
    warnings = "\n".join(solved(section).cases["lower: cement"].warnings)
    assert "U-tubes" in warnings
    assert "over-displaced" not in warnings
