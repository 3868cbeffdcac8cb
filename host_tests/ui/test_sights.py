from datetime import datetime, timedelta

import pytest

from handsets import (
    AIR,
    CAPELLA,
    DUBHE,
    HERE,
    PROCYON,
    REGULUS,
    RIGEL,
    SIRIUS,
    STARS,
    put_dr,
    ready,
    shoot,
    shown_fix,
    soon,
    true_sight,
)
from measures import angle, arcmin, instant, miles, miss_nm, moment, position
from tensoku.calc import quantities
from tensoku.nav.sights.sight import ARTIFICIAL, Conditions, Sight
from tensoku.sky import bodies
from tensoku_host.measuring.true_sky import sextant, topocentric
from tensoku_host.sim.navigator import figures


def digits(sight):
    return figures(quantities.ALTITUDE, sight.hs)


def test_a_planned_star_takes_mark_its_digits_and_two_keys(navigator, handset):
    handset.press("PLAN")
    planned = handset.context.planned
    assert len(planned) == 7
    assert sum(line[1:2] == "*" for line in handset.lines()) == 3
    for body in planned:
        sight = true_sight(body, soon(handset))
        navigator.mark(sight.time)
        handset.press(digits(sight), "ENTER", "ENTER")
        assert handset.lines()[0].startswith(bodies.short_name(body))


def test_the_plans_presets_and_bearings_are_what_the_sextant_finds(handset):
    now = handset.utc
    handset.press("PLAN")
    rows = [line for line in handset.lines() if "°" in line]
    for body, row in zip(handset.context.planned, rows, strict=True):
        degrees, minutes, bearing = map(int, row[-9:].replace("°", " ").split())
        assert 60 * degrees + minutes == pytest.approx(60 * sextant(body, now, 38, -30, 3) + 1.5, abs=0.55)
        assert bearing == pytest.approx(topocentric(body, now, 38, -30)[1], abs=0.51)


def test_the_plan_gives_the_suns_events_in_ships_time(navigator, handset):
    navigator.set_time_scales(-2 * 3_600_000)
    handset.press("PLAN", "2")
    events = {line[:-5].strip(): line[-5:] for line in handset.lines() if ":" in line}
    for name, height in (("Civil dusk", -6), ("Nautical dusk", -12), ("Sunrise", -0.833)):
        when = datetime.fromisoformat(f"2026-04-0{2 + (name == 'Sunrise')}T{events[name]}") + timedelta(hours=2)
        assert topocentric(bodies.SUN, when, 38, -30)[0] == pytest.approx(height, abs=0.11)
    assert events["Meridian"] == "12:03"


@pytest.mark.parametrize(("typed", "words"), [("4661", "cannot be 61 minutes"), ("95", "must be from -5 to 91")])
def test_an_impossible_altitude_is_refused_on_the_spot_and_the_mark_is_kept(handset, typed, words):
    handset.press("MARK")
    marked = handset.lines()[2]
    handset.press(typed)
    assert words in handset.text()
    handset.press(*["DEL"] * (len(typed) - 1), "46215")
    assert (handset.lines()[2], handset.lines()[6].strip()) == (marked, "46°21.5'")


def test_an_impossible_latitude_is_refused_on_the_spot(navigator, handset):
    navigator.menu("Ship", "DR position")
    handset.press("95")
    assert "cannot be over 90°" in handset.text()


def test_several_marks_wait_for_their_altitudes_through_a_power_cut(navigator, handset):
    sights = [true_sight(body, soon(handset, 3 * n)) for n, body in enumerate((DUBHE, SIRIUS, CAPELLA), 1)]
    for sight in sights:
        navigator.mark(sight.time)
    assert handset.lines()[0].startswith("Mark 3 of 3")
    handset.restart()
    assert "3 marks wait" in handset.text()
    for sight in sights:
        handset.press("ENTER", digits(sight), "ENTER", "ENTER")
    navigator.fix()
    assert miss_nm(shown_fix(handset).position, HERE) < 0.05


def test_mark_works_on_any_screen_and_goes_back_there(navigator, handset):
    handset.press("1", "ENTER", "123")
    shoot(navigator, SIRIUS)
    handset.press("ENTER")
    assert handset.lines()[0].startswith("Deck log entry")
    assert handset.lines()[14].strip() == "123° T"


def test_the_index_error_is_asked_as_on_or_off_the_arc(navigator, handset):
    for side, correction in (("On the arc", -2.5), ("Off the arc", 2.5)):
        navigator.menu("Sextant")
        handset.press("2.5", "ENTER", "ENTER")
        assert "which side" in handset.text()
        navigator.choose(side)
        assert arcmin(handset.instrument.settings.ic) == pytest.approx(correction, abs=1e-4)


def test_a_blunder_is_named_and_one_key_mends_it(navigator, handset):
    shoot(navigator, *STARS[:5], errors={SIRIUS: 60})
    navigator.fix()
    assert "Sirius fits if Hs is 34°, not 35°" in handset.text()
    handset.press("7")
    assert handset.lines()[0].startswith("FIX: MENDED")
    handset.restart()
    navigator.fix()
    assert shown_fix(handset).rejected == []
    assert miss_nm(shown_fix(handset).position, HERE) < 0.05


def test_three_sights_that_disagree_are_not_written_large_or_accepted_unasked(navigator, handset):
    navigator.set_fix_options(miles(1), False)  # three lines of unknown worth could all be rough
    navigator.home()
    shoot(navigator, DUBHE, PROCYON, CAPELLA, errors={CAPELLA: 24})
    navigator.fix()
    assert handset.lines()[0].startswith("DOUBTFUL")
    handset.press("ENTER", "ENTER")
    assert "Accept anyway" in handset.text()


def test_two_circles_with_no_dr_show_both_positions():
    navigator = ready(dr=None)
    shoot(navigator, DUBHE, REGULUS)
    navigator.fix()
    handset = navigator.handset
    assert handset.lines()[0].startswith("TWO FIXES")
    handset.press("ENTER")
    navigator.choose("38°06.0N 30°09.0W")
    assert miss_nm(handset.instrument.dr(handset.instrument.now()), HERE) < 0.05


@pytest.mark.parametrize("place", ["38°06.0N", "27°06.6N"], ids=["the true one", "the other"])
@pytest.mark.parametrize(("dr", "answer"), [((27, 15), "It is: accept"), ((5, 10), "Accept anyway")])
def test_one_of_two_positions_that_are_both_far_from_the_dr_is_not_accepted_unasked(place, dr, answer):
    navigator = ready(dr=None)
    handset = navigator.handset
    shoot(navigator, DUBHE, REGULUS)
    put_dr(handset, dr)
    navigator.fix()
    assert navigator.titled("TWO FIXES")
    handset.press("ENTER")
    navigator.choose(place)
    navigator.expect("The fix is far from the DR")
    assert miss_nm(handset.instrument.dr(handset.instrument.now()), dr) < 0.05
    navigator.choose(answer)
    assert navigator.line("DR from +" + place[:3])


def test_a_sight_can_be_left_out_restored_and_edited(navigator, handset):
    shoot(navigator, DUBHE, PROCYON, CAPELLA, errors={DUBHE: 4})
    handset.press("FIX", "2", "±", "FIX")
    assert len(shown_fix(handset).circles) == 2
    right = true_sight(DUBHE, moment(handset.instrument.round.sights()[0].sight.time))
    handset.press("2", "±", "ENTER", "2", "ENTER", "0" + digits(right), "UP", "ENTER", "FIX")
    assert len(shown_fix(handset).circles) == 3
    assert miss_nm(shown_fix(handset).position, HERE) < 0.05


def test_an_edit_ends_on_its_line_and_shows_its_warning(navigator, handset):
    shoot(navigator, DUBHE)
    stack = handset.context.stack
    depth = len(stack.screens)
    handset.press("2", "ENTER", "46300", "UP", "ENTER")
    navigator.expect("Large intercept")
    assert len(stack.screens) == depth


def test_a_full_round_refuses_an_average_and_so_can_be_reopened(navigator, handset):
    shoot(navigator, RIGEL, RIGEL, *[DUBHE, SIRIUS] * 11)
    handset.press("FIX", "2", ".", "ENTER")
    navigator.expect("The round is full")
    handset.press("FIX", "ENTER", "DEL")
    navigator.choose("Fix accepted")
    navigator.expect("open again, with 24 sights")


def test_the_average_of_a_mended_sight_is_still_mended(navigator, handset):
    shoot(navigator, SIRIUS, errors={SIRIUS: 60})
    navigator.act("accepts")
    handset.press("ENTER")
    shoot(navigator, SIRIUS, DUBHE, RIGEL, REGULUS)
    handset.press("FIX")
    assert navigator.titled("FIX: MENDED")
    handset.press("2", ".", "ENTER", "FIX")
    assert (len(shown_fix(handset).circles), shown_fix(handset).verdict()) == (4, "FIX: MENDED")
    handset.restart()
    handset.press("FIX")
    assert navigator.titled("FIX: MENDED")


def test_a_run_of_one_body_is_averaged_along_its_slope_without_its_stray(navigator, handset):
    for error in (0.9, -0.6, 15, -0.3):
        navigator.take(true_sight(RIGEL, soon(handset, 40), error_arcmin=error))
    handset.press("FIX", "2", ".")
    assert "stray" in handset.text()
    handset.press("ENTER")
    (mean,) = handset.instrument.round.in_use()
    assert arcmin(mean.sight.hs - true_sight(RIGEL, moment(mean.sight.time)).hs) == pytest.approx(0, abs=0.03)


def test_a_constant_error_is_solved_for_when_asked(navigator, handset):
    shoot(navigator, *STARS, errors=dict.fromkeys(STARS, 3))
    navigator.set_fix_options(miles(1), True)
    navigator.fix()
    assert "All read high +3.0'" in handset.text()
    assert miss_nm(shown_fix(handset).position, HERE) < 0.05


def test_accepting_resets_the_dr_and_gives_set_and_drift(navigator, handset):
    navigator.steer(0, 0, instant(handset.utc - timedelta(hours=4)))
    navigator.set_dr(position(HERE[0] - 0.1, HERE[1]), instant(handset.utc - timedelta(hours=4)))
    shoot(navigator, DUBHE, PROCYON, CAPELLA)
    handset.press("FIX", "ENTER")
    assert "Off DR 6.0 nm 000° In 4 h Set 000° T Drift 1.5 kn" in handset.text()
    handset.press("1")
    handset.restart(2 * 3600)
    assert miss_nm(handset.instrument.dr(handset.instrument.now()), (HERE[0] + 0.05, HERE[1])) < 0.06
    assert handset.instrument.round.sights() == []


def test_a_sight_hours_later_asks_about_the_round(navigator, handset):
    shoot(navigator, SIRIUS)
    sight = true_sight(bodies.SUN, soon(handset, 14 * 3600))
    navigator.mark(sight.time)
    handset.press(digits(sight), "ENTER", "ENTER")
    navigator.choose("Start a new round")
    assert [shot.sight.body for shot in handset.instrument.round.sights()] == [bodies.SUN]


def test_an_unknown_star_is_found_by_its_rough_bearing(navigator, handset):
    navigator.set_dr(position(36.5, -31), instant(handset.utc))
    sight = true_sight(RIGEL, soon(handset))
    navigator.mark(sight.time)
    handset.press(digits(sight), "ENTER")
    navigator.choose("Find by bearing")
    handset.press("230", "ENTER", "ENTER")
    assert handset.lines()[0].startswith("Rigel")


def test_the_moons_lit_limb_is_offered_and_can_be_changed():
    navigator = ready(datetime(2026, 4, 24, 16))  # at first quarter she rises with her lit side up
    sight = true_sight(bodies.MOON, soon(navigator.handset), limb=1)
    navigator.mark(sight.time)
    navigator.press(digits(sight), "ENTER")
    assert "1 Moon UL" in navigator.handset.text()
    navigator.press("±", "±")
    assert "1 Moon LL" in navigator.handset.text()


def test_an_artificial_horizon_takes_three_figures_of_degrees(navigator, handset):
    navigator.set_conditions(Conditions(horizon=ARTIFICIAL))
    when = soon(handset)
    navigator.take(
        Sight(instant(when), PROCYON, angle(2 * sextant(PROCYON, when, 38, -30)), Conditions(horizon=ARTIFICIAL))
    )
    assert handset.lines()[2].strip() == "0.0 nm"


@pytest.mark.parametrize(
    ("clock", "hs", "body", "e", "d", "dr", "expected"),
    [
        ("19:38:09", "57414", "99", "164834", "05177", (23, 144 + 20 / 60), (2.92, "S61.2°E")),
        ("19:41:01", "57454", "99", "191313", "08136±", (23, 144 + 20 / 60), (2.71, "S16.2°W")),
        ("21:31:22", "25500", "61", "121159", "05192±", (39 + 52 / 60, 164.75), (1.36, "S57.2°E")),
    ],
)
def test_the_yacht_manuals_sights_by_e_and_d(clock, hs, body, e, d, dr, expected):
    when = datetime.fromisoformat("1968-10-06T" + clock)
    navigator = ready(when - timedelta(minutes=1), dr)
    navigator.set_conditions(Conditions(ic=miles(-2 if body == "61" else -1), eye_mm=3000, air_dc=200))
    navigator.menu("Settings")
    navigator.press("DOWN", "DOWN", "DOWN", "2")
    navigator.mark(instant(when))
    navigator.press(hs, "ENTER")
    navigator.choose("Paper: E")
    navigator.press(body, "ENTER", "ENTER", "ENTER", e, "ENTER", "ENTER", d, "ENTER")
    intercept, way, zn = (navigator.handset.lines()[row].split()[0] for row in (2, 4, 6))
    assert (float(intercept), way, zn) == (pytest.approx(expected[0], abs=0.1), "toward", expected[1])


def test_a_twelve_hour_dial_is_settled_from_ships_time_across_the_date_line():
    navigator = ready(datetime(2026, 4, 2, 18, 20), (20, 170))
    navigator.set_time_scales(11 * 3_600_000)
    navigator.menu("Sights", "By 12-hour dial")
    navigator.press("060512", "ENTER", "75", "±", "ENTER", "20260403", "ENTER", "0500", "ENTER")
    assert moment(navigator.handset.instrument.round.waiting()[0].sight.time) == datetime(2026, 4, 2, 18, 6, 27)


def test_a_bearing_crosses_a_star_line(navigator, handset):
    shoot(navigator, REGULUS)
    navigator.take(Sight(instant(handset.utc), bodies.BEARING, angle(0), AIR, paper=(angle(30.15), angle(38.3))))
    navigator.fix()
    assert handset.lines()[0].startswith("FIX")
    assert miss_nm(shown_fix(handset).position, HERE) < 0.05


def test_noon_follows_the_sun_over_and_takes_its_highest_altitude():
    navigator = ready(datetime(2026, 4, 2, 13, 50))
    handset = navigator.handset
    navigator.menu("Sights", "Noon")
    assert "rising" in handset.lines()[0]
    assert topocentric(bodies.SUN, "2026-04-02T" + handset.lines()[1][-8:], 38, -30)[1] == pytest.approx(180, abs=0.01)
    handset.wait(20 * 60)
    navigator.wake()
    assert "falling" in handset.lines()[0]
    handset.press("ENTER", digits(true_sight(bodies.SUN, datetime(2026, 4, 2, 14, 4, 20))), "ENTER", "ENTER", "ENTER")
    assert "mean of 1 38°06.0'N" in handset.text()


def test_the_plot_zooms(navigator, handset):
    shoot(navigator, DUBHE, PROCYON, CAPELLA)
    handset.press("FIX", "1")
    assert "DR" in handset.text()
    scales = []
    for key in ("UP", "DOWN", "DOWN"):
        handset.press(key)
        scales.append(handset.lines()[15].split()[0])
    assert scales == ["2", "5", "10"]
