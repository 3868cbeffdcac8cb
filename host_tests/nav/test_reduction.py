import math
import random
from datetime import datetime, timedelta

import pytest

from measures import angle, arcmin, instant, miles, position
from tensoku.errors import Refusal
from tensoku.fixed.notation import altitude_text, azimuth_text, declination_text
from tensoku.nav.fix.warnings import circle_warnings
from tensoku.nav.sights import corrections, work_form
from tensoku.nav.sights.reduction import Circle, Line
from tensoku.nav.sights.sight import ARTIFICIAL, BUBBLE, SHORE, TRUE, Conditions, Sight
from tensoku.sky import bodies
from tensoku.sky.almanac import TimeScales
from tensoku_host.measuring.true_sky import sextant, topocentric


def line(body, when, dr, hs=30.0, limb=0, **conditions):
    return Line(
        Circle(Sight(instant(when), body, angle(hs), Conditions(**conditions), limb), TimeScales()), position(*dr)
    )


@pytest.mark.parametrize("body", [bodies.SUN, bodies.MOON, bodies.MARS, 18])
def test_a_perfect_sight_from_the_true_place_has_no_intercept(body):
    """Skyfield's observer is on WGS 84, so this holds limbs, augmentation, parallax and flattening."""
    chance, checked = random.Random(body), 0
    while checked < 30:
        when = datetime(1900, 1, 2) + timedelta(seconds=chance.randrange(6_300_000_000))
        place, limb = (chance.uniform(-85, 85), chance.uniform(-180, 180)), chance.randrange(3)
        if 1 < topocentric(body, when, *place)[0] < 88:
            found = line(body, when, place, sextant(body, when, *place, 12, limb), limb, eye_mm=12000)
            assert abs(arcmin(found.intercept)) < 0.02
            checked += 1


def test_the_sign_of_a_declination_under_one_degree_is_kept():
    found = line(bodies.SUN, "2025-03-19T09:00", (51.5, -0.5))
    assert (declination_text(found.circle.place.dec), altitude_text(found.hc), azimuth_text(found.zn)) == (
        "S 0°23.8'",
        "24°34.0'",
        "125.9°",
    )


def test_a_body_below_the_horizon_is_shown_so_and_warned_of():
    found = line(bodies.MOON, "2025-11-11T23:04:15", (43 + 10 / 60, -77 - 29.7 / 60))
    assert (altitude_text(found.hc), azimuth_text(found.zn)) == ("-28°34.2'", "000.1°")
    assert "below the horizon" in circle_warnings(found.circle, found.assumed)[0]


def test_an_azimuth_never_rounds_up_to_360():
    assert azimuth_text(line(bodies.SUN, "2025-07-20T18:17:21", (5.708, -92.7281)).zn) == "000.0°"


def test_an_artificial_horizon_is_halved_and_has_no_dip():
    found = line(
        bodies.SUN, "2025-03-12T12:00", (40, 0), 85 + 16.8 / 60, ic=miles(-0.4), eye_mm=5000, horizon=ARTIFICIAL
    )
    assert (altitude_text(found.circle.horizon.ha), altitude_text(found.ho)) == ("42°38.2'", "42°53.3'")


@pytest.mark.parametrize(
    ("conditions", "added"),
    [
        ({"eye_mm": 2440, "horizon": SHORE, "shore": miles(1)}, -4.94),
        ({"eye_mm": 2440, "horizon": SHORE, "shore": miles(9)}, -1.76 * math.sqrt(2.44)),
        ({"eye_mm": 9000, "air_dc": 200, "sea_dc": 150}, -5.28 + 1),
        ({"eye_mm": 9000, "horizon": BUBBLE, "ic": miles(-1.5)}, -1.5),
        ({"eye_mm": 9000, "horizon": TRUE, "ic": miles(-1.5)}, 0),
    ],
)
def test_each_kind_of_horizon(conditions, added):
    assert arcmin(corrections.Horizon(angle(30), Conditions(**conditions)).ha - angle(30)) == pytest.approx(
        added, abs=0.005
    )


@pytest.mark.parametrize("height", [-1, 0, 0.5, 5, 20, 45, 89])
def test_refraction_is_bennetts_scaled_for_the_weather(height):
    expected = 0.28 * 1040 / 253 / math.tan(math.radians(height + 7.31 / (height + 4.4)))
    assert arcmin(corrections.refraction(angle(height), Conditions(air_dc=-200, pressure_pa=104000))) == pytest.approx(
        expected, abs=0.002
    )


@pytest.mark.parametrize(("hs", "words"), [(183, "past the far horizon"), (-3, "below the horizon")])
def test_an_impossible_altitude_is_refused(hs, words):
    with pytest.raises(Refusal, match=words):
        line(18, "2025-01-01", (0, 0), hs)


def test_the_work_forms_steps_add_up_as_printed():
    found = line(bodies.MOON, "2026-04-24T16:00", (38, -30), 19.4, 1, ic=miles(2), eye_mm=3000, sea_dc=140)
    rows = dict(work_form.rows(found.circle, found, TimeScales()))
    steps = ("Index", "Dip", "Air-sea", "Refraction", "Semidiameter", "Augmentation", "Parallax", "Flattening")
    assert 19.4 * 60 + sum(float(rows[step][:-1]) for step in steps) == pytest.approx(arcmin(found.ho), abs=0.25)
    assert {"Hs", "Ha", "Ho", "GHA", "Dec", "LHA", "Hc", "Zn", "Ho-Hc"} <= set(rows)
