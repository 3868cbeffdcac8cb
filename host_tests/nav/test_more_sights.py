"""Back sights, limbs past the zenith and bubbles at speed, against readings worked out in floats from Skyfield."""

import math
import random
from datetime import datetime, timedelta

import numpy as np
import pytest

from measures import angle, arcmin, deg, instant, miles, position
from tensoku.errors import Refusal
from tensoku.nav.fix.warnings import circle_warnings
from tensoku.nav.methods.plan import Survey, best_bodies, identify
from tensoku.nav.sailing.track import Track
from tensoku.nav.sights import work_form
from tensoku.nav.sights.reduction import Circle, Line, reading_for
from tensoku.nav.sights.sight import ARTIFICIAL, BUBBLE, LOWER, SEA, TRUE, UPPER, Conditions, Sight
from tensoku.sky import bodies
from tensoku.sky.almanac import Sky, TimeScales
from tensoku_host.measuring.true_sky import refracted, topocentric

SIRIUS, BETELGEUSE = 18, 16
DUSK, PLACE = "2025-03-09T00:00:54", (33.62, -71.38)
DIP_DEG = 1.76 * 3 / 60  # from 9 m


def line(body, when, place, hs, limb=LOWER, horizon=SEA, motion=None):
    sight = Sight(instant(when), body, angle(hs), Conditions(eye_mm=9000, horizon=horizon), limb)
    if motion:
        track = Track()
        track.steer((-40000, 0), angle(motion[0]), miles(motion[1]))
        sight.sail(track)
    return Line(Circle(sight, TimeScales()), position(*place))


def sights_aloft(body, count, lowest=5, highest=88):
    chance = random.Random(body)
    while count:
        when = datetime(1950, 1, 1) + timedelta(seconds=chance.randrange(4_000_000_000))
        place = chance.uniform(-80, 80), chance.uniform(-180, 180)
        seen = topocentric(body, when, *place)
        if lowest < seen[0] < highest:
            count -= 1
            yield chance, when, place, seen


@pytest.mark.parametrize("body", [bodies.SUN, bodies.MOON, bodies.MERCURY, SIRIUS])
def test_a_perfect_back_sight_has_no_intercept(body):
    for chance, when, place, (altitude, _, sd) in sights_aloft(body, 12):
        limb = chance.randrange(3)
        # The limb that looks the lower is the one nearer the horizon in use, which is the higher in the sky.
        hs = 180 - refracted(altitude + (sd, -sd, 0)[limb] * bodies.has_limbs(body)) + DIP_DEG
        found = line(body, when, place, hs, limb)
        assert abs(arcmin(found.intercept)) < 0.03
        assert (found.circle.horizon.back, found.circle.sense, circle_warnings(found.circle, found.assumed)) == (
            True,
            -1,
            [],
        )


@pytest.mark.parametrize("horizon", [SEA, BUBBLE, ARTIFICIAL])
@pytest.mark.parametrize("off_deg", [-0.5, -0.2, -0.05, 0.05, 0.2, 0.5])
@pytest.mark.parametrize("limb", [LOWER, UPPER])
def test_the_sun_is_followed_through_the_zenith(limb, off_deg, horizon):
    """The observer faces north, and the Sun's centre is `off_deg` ahead of the zenith."""
    when = "2025-05-01T12:00"
    lat, lon = map(deg, Sky(instant(when), TimeScales()).place(bodies.SUN).ground_point())
    place = lat - off_deg, lon
    altitude, _, sd = topocentric(bodies.SUN, when, *place)
    seen = (altitude if off_deg > 0 else 180 - altitude) + (-sd, sd)[limb]
    hs = {SEA: seen + DIP_DEG, BUBBLE: seen, ARTIFICIAL: 2 * seen}[horizon]
    found = line(bodies.SUN, when, place, hs, limb, horizon)
    assert abs(arcmin(found.intercept)) < 0.03
    assert (found.circle.sense, circle_warnings(found.circle, found.assumed)) == (1 if off_deg > 0 else -1, [])


@pytest.mark.parametrize(("hs", "horizon"), [(90.1, TRUE), (92, BUBBLE), (183, ARTIFICIAL)])
def test_only_a_real_horizon_gives_a_back_sight(hs, horizon):
    with pytest.raises(Refusal, match="past the zenith"):
        line(SIRIUS, DUSK, PLACE, hs, horizon=horizon)


def test_a_back_sights_work_form_says_so_and_adds_the_dip():
    found = line(BETELGEUSE, DUSK, PLACE, 117)
    assert work_form.rows(found.circle, found, TimeScales())[2:7] == [
        ("Hs", "117°00.0'"),
        ("Index", "+0.0'"),
        ("Back sight", "63°00.0'"),
        ("Dip", "+5.3'"),
        ("Ha", "63°05.3'"),
    ]


def test_the_reading_for_an_intercept_stays_a_back_sight():
    found = line(BETELGEUSE, DUSK, PLACE, 117.1)
    hs = reading_for(found.circle.sight, TimeScales(), found.assumed, 0, found.circle.place)
    assert deg(hs) == pytest.approx(180 - refracted(topocentric(BETELGEUSE, DUSK, *PLACE)[0]) + DIP_DEG, abs=0.0005)


def test_a_reading_over_90_that_the_dr_does_not_bear_out_is_queried():
    doubled = line(BETELGEUSE, DUSK, PLACE, 126.17)
    assert "not artificial" in circle_warnings(doubled.circle, doubled.assumed)[0]
    assert "back sight" in circle_warnings(line(BETELGEUSE, DUSK, PLACE, 117).circle, None)[0]


@pytest.mark.parametrize("limb", [LOWER, UPPER])
def test_a_back_sights_limb_named_as_in_the_sky_is_queried(limb):
    when = "2025-03-08T17:00"
    altitude, _, sd = topocentric(bodies.SUN, when, *PLACE)
    found = line(bodies.SUN, when, PLACE, 180 - refracted(altitude + (-sd, sd)[limb]) + DIP_DEG, limb)
    assert "other limb" in circle_warnings(found.circle, found.assumed)[0]


def bubbles_zenith(lat_deg, course_deg, knots):
    """East, north and up of the force felt, from the equations of motion on a turning sphere."""
    lat, course, speed, radius = math.radians(lat_deg), math.radians(course_deg), knots * 1852 / 3600, 6371000
    velocity = speed * np.array([math.sin(course), math.cos(course), 0])
    spin = 7.292115e-5 * np.array([0, math.cos(lat), math.sin(lat)])
    transport = np.array([-velocity[1], velocity[0], velocity[0] * math.tan(lat)]) / radius
    force = np.cross(2 * spin + transport, velocity) + np.array([0, 0, 9.80665])
    return force / np.linalg.norm(force)


@pytest.mark.parametrize("body", [bodies.MOON, SIRIUS])
def test_a_bubble_at_speed_has_no_intercept(body):
    for chance, when, place, (altitude, azimuth, _) in sights_aloft(body, 25, highest=70):
        motion = chance.uniform(0, 360), chance.uniform(0, 550)
        h, zn = math.radians(altitude), math.radians(azimuth)
        toward = [math.cos(h) * math.sin(zn), math.cos(h) * math.cos(zn), math.sin(h)]
        hs = refracted(math.degrees(math.asin(bubbles_zenith(place[0], *motion) @ toward)))
        still, moving = (line(body, when, place, hs, 2, BUBBLE, each) for each in (None, motion))
        # The speed also lightens the bubble a little, which the corrections leave out.
        assert abs(arcmin(moving.intercept)) < 0.06 + 0.012 * abs(arcmin(still.intercept))


def test_the_tilt_is_in_the_work_form_goes_with_a_copy_and_is_for_a_bubble_alone():
    found = line(BETELGEUSE, DUSK, PLACE, 63, horizon=BUBBLE, motion=(110, 450))
    abeam, lat = math.sin(math.radians(deg(found.zn) - 110)), math.radians(PLACE[0])
    rows = dict(work_form.rows(found.circle, found, TimeScales()))
    assert float(rows["Coriolis"][:-1]) == pytest.approx(2.63 * 4.5 * math.sin(lat) * abeam, abs=0.06)
    rhumb = 0.146 * 4.5**2 * math.sin(math.radians(110)) * math.tan(lat) * abeam
    assert float(rows["Rhumb line"][:-1]) == pytest.approx(rhumb, abs=0.06)
    twin = found.circle.sight.copy()
    assert Line(Circle(twin, TimeScales()), found.assumed).ho == found.ho
    twin.conditions.horizon = SEA
    assert Line(Circle(twin, TimeScales()), found.assumed).ho == line(BETELGEUSE, DUSK, PLACE, 63).ho


def test_the_extra_bodies_are_surveyed_only_when_asked_for_and_never_planned():
    survey = Survey(instant(DUSK), position(*PLACE), TimeScales())
    planned = [seen.body for seen in best_bodies(survey)]
    assert not any(bodies.is_extra(seen.body) for seen in survey.aloft())
    castor = next(body for body in bodies.MORE_STARS if bodies.name(body) == "Castor")
    altitude, azimuth, _ = topocentric(castor, DUSK, *PLACE)
    assert identify(survey, angle(altitude), angle(azimuth + 4))[0].body == castor
    assert [seen.body for seen in best_bodies(survey)] == planned
