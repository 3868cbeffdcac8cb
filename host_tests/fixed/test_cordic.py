import math
import random
from fractions import Fraction

import pytest

from measures import ONE, TURN, angle, arcmin, deg, turn_between
from tensoku.fixed import cordic, trig
from tensoku.fixed.sphere import altitude_azimuth
from tensoku_host.measuring.triangles import true_hc_zn

EDGES = [k * TURN // 8 + nudge for k in range(-8, 8) for nudge in (0, 1, 2)]


def test_sine_and_cosine_are_within_a_few_units():
    rng = random.Random(1)
    for turn in EDGES + [rng.randrange(-TURN, TURN) for _ in range(5000)]:
        radians = turn * math.tau / TURN
        assert trig.sin(turn) == pytest.approx(math.sin(radians) * ONE, abs=6)
        assert trig.cos(turn) == pytest.approx(math.cos(radians) * ONE, abs=6)
        assert cordic.haversine(turn) == pytest.approx(math.sin(radians / 2) ** 2 * ONE, abs=12)


def test_quarter_turns_are_exact():
    assert [trig.components(7, angle(d)) for d in (0, 90, 180, 270)] == [(7, 0), (0, 7), (-7, 0), (0, -7)]
    assert [trig.atan2(y, x) for x, y in ((5, 0), (0, 5), (-5, 0), (0, -5), (0, 0))] == [
        angle(d) for d in (0, 90, -180, -90, 0)
    ]


def test_arctangent_and_hypotenuse_hold_for_vectors_of_any_size():
    rng = random.Random(2)
    for _ in range(5000):
        size = 2 ** rng.randrange(1, 60)
        x, y = rng.randrange(-size, size), rng.randrange(-size, size)
        length, turn = trig.polar(x, y)
        assert turn_between(deg(turn), math.degrees(math.atan2(y, x))) <= deg(3)
        assert length == pytest.approx(math.hypot(x, y), abs=1, rel=2e-8)


def test_multiply_rounds_the_exact_product():
    rng = random.Random(3)
    for _ in range(5000):
        value, ratio = rng.randrange(-TURN, TURN), rng.randint(-ONE, ONE)
        assert abs(cordic.multiply(value, ratio) * ONE - value * ratio) <= ONE * 0.501


def test_square_roots():
    rng = random.Random(4)
    for ratio in [0, 1, ONE, TURN - 1] + [rng.randrange(2 ** rng.randrange(1, 31)) for _ in range(3000)]:
        assert cordic.square_root(ratio) == pytest.approx(math.sqrt(ratio * ONE), abs=1.5)
    for square in [0, 1, 2, 3, 4] + [rng.randrange(2 ** rng.randrange(1, 130)) for _ in range(500)]:
        assert trig.isqrt(square) == math.isqrt(square)
    assert cordic.square_root(-3) == trig.isqrt(-3) == 0


def triangles(region, rng):
    lat, dec, lha = rng.uniform(-90, 90), rng.uniform(-90, 90), rng.uniform(-360, 359.9)
    near = 10 ** rng.uniform(-7, 0)
    if region == "zenith":
        dec, lha = max(-90, min(90, lat + rng.uniform(-near, near))), rng.uniform(-near, near)
    elif region == "nadir":
        dec, lha = -lat, 180 + near
    elif region == "horizon":
        dec, lha = 0, 90 + rng.uniform(-near, near)
    elif region == "pole":
        lat = rng.choice((-1, 1)) * (90 - rng.choice((0, near)))
    elif region == "pole star":
        dec = 90 - near
    return angle(lat), angle(dec), angle(lha)


@pytest.mark.parametrize("region", ["anywhere", "zenith", "nadir", "horizon", "pole", "pole star"])
def test_hc_and_zn_match_double_precision(region):
    rng = random.Random(region)
    for _ in range(3000):
        triangle = triangles(region, rng)
        hc, zn = altitude_azimuth(*triangle)
        true_hc, true_zn = true_hc_zn(*map(deg, triangle))
        assert arcmin(hc) == pytest.approx(true_hc * 60, abs=0.001)
        assert 0 <= zn < TURN
        assert abs(true_hc) > 89 or turn_between(deg(zn), true_zn) < 0.01


def test_the_yacht_manuals_triangle():
    hc, zn = altitude_azimuth(angle(30, 16), angle(5, 52.5), angle(311, 27.8))
    assert deg(hc) == pytest.approx(38.350538, abs=1e-6)
    assert deg(zn) == pytest.approx(108.095, abs=1e-3)


def test_dividing_by_a_ratio_gives_the_floor_whether_or_not_the_kernel_does_it():
    rng = random.Random(5)
    for _ in range(3000):
        ratio = rng.choice((1, ONE, ONE + 1, -ONE, rng.randrange(1, 2 ** rng.randrange(2, 32))))
        for value in (0, ratio, -ratio, ratio - 1, 1 - ratio, rng.randint(-2 * abs(ratio), 2 * abs(ratio))):
            assert trig.over(value, ratio) == math.floor(Fraction(value * ONE, ratio))
