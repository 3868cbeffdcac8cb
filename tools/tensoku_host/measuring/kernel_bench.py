"""Times the calculations on the emulated board. Inputs differ from call to call, so no almanac record is warm."""

import ast
import math
import random
from collections.abc import Callable
from typing import Any

from tensoku.nav.sights.sight import ORDINARY_SEA
from tensoku.sky import bodies
from tensoku_host.emulator.console import execute
from tensoku_host.measuring.profiling import bare_board
from tensoku_host.measuring.triangles import triangles, true_hc_zn
from tensoku_host.measuring.workloads import CONDITIONS, made_round, random_time
from tensoku_host.units import from_degrees, in_degrees

_ON_THE_BOARD = """
import gc, time
from math import asin, atan2, cos, sin, sqrt
from tensoku.fixed.cordic import altitude
from tensoku.nav.fix.error_model import Assumptions
from tensoku.nav.fix.evidence import learn
from tensoku.nav.fix.learning import recalled_for
from tensoku.nav.fix.solve import solve
from tensoku.nav.fix.wording import notes_of
from tensoku.nav.methods.plan import Survey, best_bodies, preset
from tensoku.nav.sights.reduction import Circle, Line
from tensoku.nav.sights.sight import Conditions, Sight
from tensoku.nav.sailing.track import Track
from tensoku.sky.almanac import Sky, TimeScales
scales, air = TimeScales(), Conditions(*{air})
Sky((0, 0), scales)

def baseline(lat, dec, lha):
    sin_lat, cos_lat, sin_dec, cos_dec = sin(lat), cos(lat), sin(dec), cos(dec)
    toward = cos_dec * cos(lha)
    up = sin_lat * sin_dec + cos_lat * toward
    return asin(up if up < 1 else 1), atan2(-cos_dec * sin(lha), cos_lat * sin_dec - sin_lat * toward)

def best_float_hc(lat, dec, lha):
    sin_lat, cos_lat, sin_dec, cos_dec = sin(lat), cos(lat), sin(dec), cos(dec)
    toward, west = cos_dec * cos(lha), cos_dec * sin(lha)
    north = cos_lat * sin_dec - sin_lat * toward
    return atan2(sin_lat * sin_dec + cos_lat * toward, sqrt(north * north + west * west))

def in_a_loop(function, inputs):
    gc.collect()
    before, start = gc.mem_alloc(), time.ticks_us()
    for lat, dec, lha in inputs:
        function(lat, dec, lha)
    return time.ticks_diff(time.ticks_us(), start) // len(inputs), (gc.mem_alloc() - before) // len(inputs)

def each(function, inputs):
    found = []
    for arguments in inputs:
        gc.collect()
        start = time.ticks_us()
        function(*arguments)
        found.append(time.ticks_diff(time.ticks_us(), start))
    return found

def sight(when, body, hs, dr):
    Line(Circle(Sight(when, body, hs, air), scales), dr)

def fix(sights, leg, dr):
    track = Track()
    track.steer(*leg)
    sights, assumed = [Sight(when, body, hs, air) for when, body, hs in sights], Assumptions()
    assumed.learned = recalled_for((), sights, {sea})
    solve([Circle(sight, scales) for sight in sights], track, dr, None, False, assumed)

def plan(when, dr):
    survey = Survey(when, dr, scales)
    for seen in best_bodies(survey):
        preset(survey, seen, air, scales)
"""


def _kernel_figures(ask: Callable[[str], Any], chance: random.Random) -> dict[str, float]:
    """Returns the time, allocation and worst error of Hc, in the board's floats and in integers.

    Floats are given their best on each count. Their time is that of the short formula, with asin, and their error is
    that of the longer one, with atan2, which holds its precision near the zenith.
    """
    floats = triangles(chance, 100)
    radians = [tuple(map(math.radians, triangle)) for triangle in floats]
    integers = [tuple(map(from_degrees, triangle)) for triangle in floats]
    figures = dict(
        zip(("float_baseline_us", "float_baseline_bytes"), ask(f"in_a_loop(baseline, {radians})"), strict=True)
    )
    figures |= zip(("hc_zn_us", "hc_zn_bytes"), ask(f"in_a_loop(altitude, {integers})"), strict=True)
    theirs = ask(f"['%.9g' % best_float_hc(*each) for each in {radians}]")
    ours = ask(f"[altitude(*each) for each in {integers}]")
    for name, found in (("float_baseline", (math.degrees(float(hc)) for hc in theirs)), ("hc", map(in_degrees, ours))):
        worst = max(abs(hc - true_hc_zn(*triangle)[0]) for hc, triangle in zip(found, floats, strict=True))
        figures[name + "_error_arcmin"] = round(60 * worst, 5)
    return figures


def measure() -> dict[str, float]:
    """Returns the calculations' figures, by their keys in `tensoku bench`.

    A sight is the slowest body's mean of four; a fix and a plan are the slowest of five.
    """
    chance = random.Random(1)
    with bare_board() as board:
        execute(board, _ON_THE_BOARD.format(air=CONDITIONS.figures(), sea=ORDINARY_SEA))

        def ask(expression: str) -> Any:
            return ast.literal_eval(execute(board, f"print(repr({expression}))"))

        figures = _kernel_figures(ask, chance)
        rounds = [made_round(chance, 6, 0.5) for _ in range(5)]
        by_body = []
        for body in (*bodies.SOLAR_SYSTEM, 18):
            inputs = [(random_time(chance), body, from_degrees(chance.uniform(10, 80)), each.dr) for each in rounds[:4]]
            by_body.append(sum(ask(f"each(sight, {inputs})")) // len(inputs))
        figures["sight_us"], figures["star_sight_us"] = max(by_body), by_body[-1]
        fixes = [([(s.time, s.body, s.hs) for s in each.sights], each.track.leg(0), each.dr) for each in rounds]
        figures["fix_us"] = max(ask(f"each(fix, {fixes})"))
        figures["plan_us"] = max(ask(f"each(plan, {[(random_time(chance), each.dr) for each in rounds]})"))
    return figures
