"""For a new board: whether it computes as the host does, and how quickly."""

from tensoku.fixed.cordic import altitude
from tensoku.fixed.notation import decimal
from tensoku.fixed.units import DEGREE
from tensoku.long_work import breathe
from tensoku.nav.sailing.track import Track
from tensoku.nav.sights.reduction import Circle, Line
from tensoku.nav.sights.sight import Conditions, Sight
from tensoku.sky import bodies
from tensoku.sky.almanac import TimeScales
from tensoku.ui.canvas import labelled
from tensoku.ui.context import Context
from tensoku.ui.widgets import WARNING, tell

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

DIGEST_FILE = "digest.txt"  # flashing writes the host's digest there

_DUSK = (9588, 75_000_000)  # 2026-04-02 20:50
_PLACE = (38 * DEGREE, -30 * DEGREE)
_TRIANGLES = 200
_SIGHTS = 6


def self_test(context: Context) -> None:
    """Runs the self-test, and compares its digest with the host's if flashing left one."""
    context.display.busy()
    context.load("tensoku.nav.fix.solve")  # first, so that imports do not nest too deep for the stack
    outcome = context.load("tensoku.selftest").outcome()
    try:
        with open(__file__.rsplit("/", 1)[0] + "/" + DIGEST_FILE, "rb") as file:
            expected = file.read()
    except OSError:
        tell(context, "Self-test", "This should be what tensoku selftest prints:", outcome)
        return
    if b'"digest": "' + expected + b'"' in outcome.encode():
        tell(context, "Self-test", "Passed: every result is the same as the computer's.")
    else:
        tell(context, "Self-test", WARNING + "FAILED: do not navigate with it. Flash it again.", outcome)


def timings(context: Context) -> None:
    """Times some typical work, and shows the figures."""
    context.display.busy()
    time, scales, air = context.instrument.board.time, TimeScales(), Conditions()
    plan, fix = context.load("tensoku.nav.methods.plan"), context.load("tensoku.nav.fix.solve")
    context.load("tensoku.nav.fix.wording")  # or its loading would be timed with the fix
    sights: list[Sight] = []
    lines: list[str] = []

    def timed(label: str, work: "Callable[[], object]", repeats: int = 1) -> None:
        breathe()
        began = time.ticks_ms()
        for _ in range(repeats):
            work()
        ms = time.ticks_diff(time.ticks_ms(), began)
        lines.extend(labelled(label, (decimal(100 * ms // repeats, 2) if repeats > 1 else str(ms)) + " ms"))

    def make_plan() -> None:
        survey = plan.Survey(_DUSK, _PLACE, scales)
        for seen in plan.best_bodies(survey):
            sights.append(Sight(_DUSK, seen.body, plan.preset(survey, seen, air, scales), air))

    timed("Hc and Zn", lambda: altitude(_PLACE[0], 20 * DEGREE, 40 * DEGREE), _TRIANGLES)
    timed("Sight of Venus", lambda: Line(Circle(Sight(_DUSK, bodies.VENUS, 10 * DEGREE, air), scales), _PLACE))
    timed("Plan", make_plan)
    timed("Six-star fix", lambda: fix.solve([Circle(sight, scales) for sight in sights[:_SIGHTS]], Track(), _PLACE))
    timed("Whole display", context.display.light_up)
    tell(context, "Timings", *lines)
