"""Real MicroPython on the emulated RP2040, running what tools/flash.py writes."""

import json
import random
from datetime import timedelta
from pathlib import Path

import pytest

from measures import moment
from random_values import random_values
from tensoku import board
from tensoku.bundles import flat_name
from tensoku.calc.catalogue import GROUPS
from tensoku.calc.method import Surroundings
from tensoku.errors import Refusal
from tensoku.fixed.units import DEGREE
from tensoku.instrument.ship import MOST_LEGS
from tensoku.sky import bodies
from tensoku_host import calculators
from tensoku_host.emulator.console import execute, resume
from tensoku_host.emulator.emulated_board import MOST_STACK_BYTES, WORST_ERASE_US, EmulatedBoard, flash_with
from tensoku_host.image.board_files import MAIN, board_files, board_names
from tensoku_host.image.renaming import renamed
from tensoku_host.logs.reader import read_log
from tensoku_host.measuring import handset_bench
from tensoku_host.measuring.soak import soak
from tensoku_host.measuring.workloads import DUSK, PLACE, sight_of, with_long_round
from tensoku_host.sim import scripts
from tensoku_host.sim.navigator import Navigator
from tensoku_host.sim.replay import replay, start_of
from tensoku_host.sim.ship_model import ShipModel
from tensoku_host.sim.simulator import Simulator
from tensoku_host.units import from_datetime

pytestmark = pytest.mark.usefixtures("emulator")
ROUND = read_log(Path(__file__).parents[2] / "examples" / "manual1968-3star.csv")
STEADY = ("altitude", "body", "line", "blunder", "fix", "plot", "round", "work", "accepted")


@pytest.mark.parametrize(
    ("script", "start", "bus"),
    [
        (lambda navigator: replay(navigator, ROUND.sights, ROUND.track), start_of(ROUND.sights), "i2c"),
        (scripts.evening_round, scripts.EVENING_START, "spi"),
        (scripts.sun_run_noon, scripts.NOON_START, "spi"),
    ],
    ids=["1968", "evening", "noon"],
)
def test_a_key_script_draws_the_same_pixels_as_in_the_simulator(flashed, script, start, bus):
    def frames(handset):
        seen = []
        handset.power_on()
        script(
            Navigator(
                handset, lambda name: seen.append((name, handset.lines(), handset.frame())) if name in STEADY else None
            )
        )
        return [*seen, handset.frame()]

    with EmulatedBoard(flashed, start, bus, clock_set=False) as emulated:
        assert frames(emulated) == frames(Simulator(start, bus, clock_set=False))


@pytest.fixture
def bare():
    """With the package but no main.py."""
    with EmulatedBoard(
        flash_with({name: data for name, data in board_files().items() if name != MAIN}), DUSK
    ) as emulated:
        emulated.start()
        yield emulated


def test_the_self_test_gives_the_hosts_digest(tensoku, bare):
    assert json.loads(execute(bare, "import tensoku.selftest; tensoku.selftest.report()")) == tensoku("selftest")


BOTH_CORDICS = """
import random
from tensoku.fixed import steps, steps_thumb
from tensoku.fixed.cordic import SECOND
random.seed(1)
def cases():
    edges = [0] + [sign * size for size in (1, 2, 32767, 32768, (1 << 29) - 1, 1 << 29, 759250124) for sign in (1, -1)]
    for x in edges:
        for y in edges:
            for eighths in (-7, -2, 0, 1, 3, 4):
                yield x, y, (eighths << 27) + random.randint(-1, 1)
    for _ in range(5000):
        x, y = [random.choice((-1, 1)) * random.randint(0, 759250124) >> random.randint(0, 29) for _ in "xy"]
        yield x, y, random.getrandbits(30) - random.getrandbits(30)
        yield random.getrandbits(30) - (1 << 29), random.getrandbits(30) - (1 << 29), random.getrandbits(30)
def results(kernels, x, y, angle):
    return kernels.turn(x, y, angle, SECOND), SECOND[0], kernels.measure(x, y, SECOND), SECOND[0]
count, differing = 0, []
for case in cases():
    count += 1
    if results(steps, *case) != results(steps_thumb, *case):
        differing = differing[:4] + [case]
print((count, differing))
"""


def test_the_assembly_cordic_gives_the_same_bits_as_the_python(bare):
    assert eval(execute(bare, BOTH_CORDICS)) == (11350, [])


def test_hc_and_zn_allocate_nothing(bare):
    code = """
import micropython
from tensoku.fixed.cordic import altitude
def locked():
    micropython.heap_lock()
    hc = altitude(1 << 27, 0, 0)
    micropython.heap_unlock()
    return hc
print(locked())
"""
    assert int(execute(bare, code)) == pytest.approx(1 << 27, abs=8)


RUN_METHOD = """
import sys
from tensoku.calc.method import Surroundings
from tensoku.calc.writing import written
from tensoku.errors import Refusal
def work(method, values):
    try:
        results = method.run(values, Surroundings())
    except Refusal as refusal:
        return str(refusal)
    rows = written(results, values.get('zone'), lambda quantity, value: quantity.text(value))
    return [value for _, value in results], rows
"""


@pytest.mark.parametrize(("title", "module"), GROUPS)
def test_the_calculators_give_the_hosts_results(bare, title, module):
    host = {}
    exec(RUN_METHOD, host)
    execute(bare, RUN_METHOD + f"from tensoku.calc.{module} import METHODS")
    for at, method in enumerate(calculators.by_group()[title]):
        chance, answered = random.Random(method.name), []
        for _ in range(400):
            values = random_values(method, chance)
            try:
                method.run(values, Surroundings())
                answered.append(values)
            except Refusal:
                continue
            if len(answered) == 2:
                break
        for each in [*answered, random_values(method, chance)]:
            assert eval(execute(bare, f"print(repr(work(METHODS[{at}], {each})))")) == host["work"](method, each), (
                method.name
            )


@pytest.fixture
def running():
    with handset_bench.instrument(20) as emulated:
        emulated.power_on()
        emulated.wait(2.5)
        yield emulated


def last_mark(emulated):
    emulated.wait(2.5)
    time, doubt_ms = eval(
        execute(emulated, "shot = app.instrument.round.waiting()[-1]\nprint((shot.sight.time, shot.doubt_ms))")
    )
    resume(emulated)
    return moment(time), timedelta(milliseconds=doubt_ms)


def mark_in(emulated, us):
    emulated.schedule([(emulated.now_us + us, board.MARK, 0), (emulated.now_us + us + 30_000, board.MARK, 1)])
    return emulated.utc + timedelta(microseconds=us)


def test_mark_is_timed_within_ten_milliseconds_while_computing_and_while_off(running):
    for before, delay_us in ((("PLAN",), 204_321), (("MENU", "9"), 900_123)):
        beeps, pressed = running.beeps, mark_in(running, delay_us)
        running.press(*before)
        running.wait(1)
        time, doubt = last_mark(running)
        assert abs(time - pressed) <= timedelta(milliseconds=10)
        assert (doubt, running.beeps) == (timedelta(0), beeps + 1)


def test_a_flash_write_never_shifts_a_mark_unnoticed(running):
    running.press("MARK", "DEL")
    running.slow_erase(WORST_ERASE_US)
    pressed = mark_in(running, 250_000)
    running.press("2")
    time, doubt = last_mark(running)
    assert abs(time - pressed) <= doubt < timedelta(milliseconds=500)
    assert "Held up" in running.text()


@pytest.mark.parametrize("docked", [False, True])
def test_the_keys_still_work_after_the_timers_alarm_is_set_in_the_past(running, docked):
    running.plug(docked)
    running.wait(2.5)
    alarm_3, microseconds = 0x4005401C, 0x40054028  # section 4.6.5 of the RP2040's data sheet
    execute(running, f"machine.mem32[{alarm_3}] = machine.mem32[{microseconds}] - 5")
    resume(running)
    running.wait(1.5)
    Navigator(running).menu("Ship")
    running.wait(9)
    assert (running.lines()[0].strip(), running.resets) == ("Ship", 0)


def test_the_watchdog_ends_a_hang_and_the_data_is_there(running):
    running.press("MARK")
    running.type(b"\x03")
    running.wait(0.2)
    hang = "board.watchdog.start(); board.watchdog.unanswered_ms = 6900; time.sleep(60)"
    running.type(renamed(hang, board_names()).strip().replace("\n", "; ").encode() + b"\r")
    running.wait(10.5)
    assert running.resets == 1
    assert "1 mark waits" in running.text()
    assert "The watchdog ended a hang" in handset_bench.logged_faults(running)


def test_an_import_that_fails_for_want_of_heap_keeps_none_of_it(running):
    code = f"""
app.loader.let_all_go()
gc.collect()
before = gc.mem_free()
hog = [bytearray(500) for _ in range((before - 30_000) // 528)]
try:
    app.loader.load({flat_name("tensoku.nav.fix.solve")!r})
except MemoryError:
    print("failed")
hog.clear()
app.loader.let_all_go()
gc.collect()
print(before - gc.mem_free())
"""
    outcome, kept = execute(running, code).split()
    assert outcome == "failed"
    assert int(kept) < 5000  # the names that it brought stay


def test_code_that_fills_the_heap_is_dropped_so_that_the_fault_can_be_logged(running):
    running.press("MARK")
    hog = f"""
def hog():
    app.loader.load({flat_name("tensoku.nav.fix.solve")!r}).kept = None
    while True:
        held = sys.modules[app.loader.in_use[0]]
        held.kept = held.kept, bytearray(8)
app.stack.home()
app.stack.to_do.append(hog)
"""
    execute(running, hog)
    resume(running)
    running.wait(1)
    assert "MemoryError" in handset_bench.logged_faults(running)
    assert "Internal error" in running.text()
    assert "1 mark waits" in running.text()
    assert running.resets == 0


def test_with_no_display_and_no_clock_it_boots_and_says_so(flashed):
    with EmulatedBoard(flashed, DUSK, None) as emulated:
        emulated.rtc.present = False
        emulated.power_on()
        assert "no display answers" in emulated.console
        assert "No clock chip answers" in emulated.console
        assert "Traceback" not in emulated.console


def test_hunting_a_blunder_while_docked_leaves_room_on_the_stack(running):
    """The deepest that calls go. The stack is checked after every board test."""
    ship, navigator = ShipModel(running, 38, -30), Navigator(running)
    ship.yaw_deg = 9
    ship.plug(True)
    ship.lay_ahead(60)
    for body, error in ((27, 0), (20, 0), (18, DEGREE), (bodies.JUPITER, 0)):
        navigator.take(sight_of(body, from_datetime(running.utc), PLACE, error))
    navigator.fix()
    assert "Sirius fits if Hs is" in running.text()
    assert 4000 < running.deepest_stack_bytes <= MOST_STACK_BYTES


@pytest.mark.parametrize(
    ("count", "hours_apart", "error", "words"), [(4, 3, DEGREE, "fits if Hs is"), (24, 1, 0, "38°00.0'N")]
)
def test_a_running_fix_over_a_full_track_leaves_the_heap_fit_for_use(count, hours_apart, error, words):
    stored = with_long_round(300, count, hours_apart, [error])
    with EmulatedBoard(flash_with(board_files() | stored), DUSK) as emulated:
        emulated.power_on()
        emulated.plug(True)
        Navigator(emulated).menu("Calculators", "Cross bearings", "Cross bearings")
        emulated.press("FIX")
        assert words in emulated.text()
        emulated.press("1", "PLAN", "MARK")
        assert "data/faults.txt" not in emulated.files().get()
        assert emulated.resets == 0


def test_a_short_soak_runs_out_of_nothing():
    with handset_bench.instrument(5700, legs=MOST_LEGS) as emulated:
        outcome = soak(emulated, 300, seed=2)
    assert (outcome.faults, outcome.resets) == ("", 0)
    assert len(outcome.titles) > 15
