"""The calculators' screens on the emulated board, docked and with the heap's ballast."""

import pytest

from handsets import cross_bearings
from tensoku.instrument.ship import MOST_LEGS
from tensoku_host.measuring import handset_bench
from tensoku_host.sim.navigator import Navigator

pytestmark = pytest.mark.usefixtures("emulator")


@pytest.fixture
def board():
    with handset_bench.instrument(200, legs=MOST_LEGS, firmware=handset_bench.with_ballast(16384)) as board:
        board.power_on()
        board.plug(True)
        board.wait(2.5)
        yield board
        assert (handset_bench.logged_faults(board), board.resets) == ("", 0)


def test_help_the_models_variation_and_a_marked_run_of_lunars(board):
    navigator = Navigator(board)
    navigator.menu("Calculators", "Compass", "Time azimuth")
    navigator.go_to("Variation")
    assert navigator.line(r"Variation +8\.\d°W")
    board.press(".")
    navigator.expect("magnetic model")

    navigator.menu("Calculators", "Lunars", "A run")
    board.press("26", "ENTER", "ENTER", "±")  # Regulus, as it will be three hours on
    for distance in ("53590", "53591"):
        navigator.expect("MARK times a new row")
        board.press("MARK", distance, "ENTER")
    board.press("BACK")
    navigator.go_to("Pressure")
    board.press("ENTER")
    navigator.expect("Clock is")


@pytest.mark.parametrize("errors", [(0, 0, 40, 0, 0, 0), (0, 0, 0, 0, 70)])
def test_cross_bearings_with_a_wrong_one_have_room_to_find_it(board, errors):
    cross_bearings(Navigator(board), errors)
    assert "Lat 38°06.0'N Lon 30°09.0'W" in board.text()
    assert "set aside" in board.text()
    board.press("BACK")
    assert f"{len(errors)} rows" in board.text()
