"""The ship's gyro, log and NMEA: where heading and distance come from, aligning and calibrating."""

from tensoku.calc import quantities
from tensoku.calc.method import Field
from tensoku.calc.quantities import AS_DEGREES, AS_MINUTES, YES_NO, Choice, Number
from tensoku.errors import Refusal
from tensoku.fixed.notation import miles_text
from tensoku.fixed.trig import components
from tensoku.fixed.units import MILE, divide, minutes
from tensoku.instrument import changes, plausibility
from tensoku.instrument.dock import Dock
from tensoku.long_work import breathe
from tensoku.nav.sailing.deck_log import UNIT_FACTOR
from tensoku.nav.sailing.rhumb import course_and_distance
from tensoku.store import journal, records
from tensoku.store.logged_fix import ESTIMATE, fix_from
from tensoku.store.settings import SHIP_LINE, Values
from tensoku.store.steps import Standing
from tensoku.ui import screens
from tensoku.ui.context import Context
from tensoku.ui.form import Form, settings_form
from tensoku.ui.question import Question
from tensoku.ui.widgets import Menu, Signpost

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tensoku.ui.context import Keyed

_GYRO_ERROR = Field("gyro_error", "Gyro error", Number("°", 1, -20, 20, AS_DEGREES, ("E", "W")))
_LOG_FACTOR = Field("log_factor", "Factor", Number("", 4, 0, 2, (UNIT_FACTOR, 1)))
_SOURCES = (
    Field("heading_from", "Heading", Choice(("keypad", "gyro", "NMEA"), range(3))),
    Field("distance_from", "Distance", Choice(("keypad", "log", "NMEA"), range(3))),
    Field("nmea_out", "Send NMEA", Choice(("no", "as standard", "for plotter"), range(3))),
)
_GYRO = (
    Field("steps_per_degree", "Steps a degree", Choice(("6", "3"), (6, 3))),
    Field("reversed", "Reversed", YES_NO),
    Field("unsmoothed", "Supply", Choice(("smooth", "unsmoothed"), (False, True))),
    Field("speed_error", "Correct speed error", YES_NO),
    _GYRO_ERROR,
)
_LOG = (Field("pulses_per_mile", "Pulses a mile", Number("", 0, 10, 20000, (1, 1))), _LOG_FACTOR)
_SETTINGS = {"Sources": _SOURCES, "Gyro settings": _GYRO, "Log settings": _LOG}
_FACTORS = range(UNIT_FACTOR // 2, 2 * UNIT_FACTOR + 1)
_SHORTEST_RUN = 10 * MILE


def _dock(context: Context) -> Dock:
    """Returns the dock, or refuses if the lead is not plugged in."""
    if context.instrument.dock is None:
        raise Refusal("The lead is not plugged in")
    return context.instrument.dock


def _change(context: Context, label: str, values: "Keyed") -> None:
    if values.get("log_factor", UNIT_FACTOR) not in _FACTORS:
        raise Refusal("A log factor must be from 0.5 to 2")
    changes.change_settings(context.instrument, label, Values(**values))


def _settings(context: Context, title: str) -> Form:
    form = settings_form(context, title, _SETTINGS[title], lambda values: _change(context, title, values))
    form.query = lambda values: plausibility.gyro_error(context.instrument, values.get("gyro_error", 0))
    return form


def _menu(context: Context) -> Menu:
    items: list[tuple[object, ...]] = [
        (title, _settings, title) for title in ("Sources", "Gyro settings", "Log settings")
    ]
    items += [("NMEA traffic", screens.NMEA_TRAFFIC), ("NMEA settings", screens.NMEA_SETTINGS)]
    items.append(("Calibrate the log", calibrate))
    return Signpost(context, "Gyro, log, NMEA", items)


def open_menu(context: Context) -> None:
    """Opens the menu, and over it the question of gear that seems to have failed, if there is one."""
    context.stack.open(_menu)
    if context.instrument.dock is not None and context.instrument.dock.watch.symptom is not None:
        context.stack.open(screens.GEAR_SYMPTOM)


def align(context: Context) -> Form:
    def done(values: "Keyed") -> None:
        _dock(context).align(values["reading"])
        changes.change_settings(context.instrument, "Heading by gyro", Values(heading_from=SHIP_LINE))
        context.instrument.end_leg()
        context.stack.home()
        context.stack.open(screens.SPEED_SOURCE)

    _dock(context)
    return Form(context, "Align the gyro", (Field("reading", "Master gyro reads", quantities.COMPASS),), {}, done)


def offer(context: Context, name: str, value: int, text: str) -> Question:
    """Returns the question whether to use a gyro error or log factor that has been found. `name` is the setting's."""
    field, title = (_GYRO_ERROR, "Gyro error") if name == _GYRO_ERROR.name else (_LOG_FACTOR, "Log factor")

    def use() -> None:
        _change(context, title, {field.name: value})
        context.stack.home()

    old = context.instrument.settings.by_name(field.name)
    found, in_use = [field.quantity.text(each) for each in (value, old)]
    found, in_use = ["none" if each.startswith("0.0°") else each for each in (found, in_use)]
    text += f" {title} found: {found}. In use so far: {in_use}."
    return Question(context, title, text, (("Leave it", None), ("Use it", use)))


def calibrate(context: Context) -> Menu:
    items = (
        ("By measured mile", context.stack.opener(_measured_mile)),
        ("By last two fixes", lambda: _two_fixes(context)),
    )
    return Menu(context, "Calibrate the log", items)


def _scaled(context: Context, true: int, logged: int, text: str) -> None:
    """Offers the log factor that would have made the `logged` distance come out as the `true` one."""
    factor = divide(context.instrument.settings.log_factor * true, max(1, logged))
    if factor not in _FACTORS:
        raise Refusal("The log would be out by more than double: check the pulses a mile")
    context.stack.open(offer, _LOG_FACTOR.name, factor, text)


def _measured_mile(context: Context) -> Form:
    def done(values: "Keyed") -> None:
        logged = minutes(values["end"] - values["start"], 1000)
        if logged <= 0:
            raise Refusal("The log must read more at the end")
        _scaled(context, values["true"], logged, "Run the mile both ways and add the runs, to cancel the current.")

    reading = Number(" nm", 3, 0, 99999)
    asked = (
        Field("start", "Log at start", reading),
        Field("end", "Log at end", reading),
        Field("true", "Measured", Number(" nm", 3, 0, 999, AS_MINUTES)),
    )
    return Form(
        context,
        "Measured mile",
        asked,
        {"end": context.instrument.ship.log_thousandths(context.instrument.now()), "true": MILE},
        done,
    )


def _two_fixes(context: Context) -> None:
    """Offers a log factor from the distances made good and reckoned between the last two fixes."""
    context.display.busy()
    found, standing = [], Standing()
    for after, record in context.instrument.book.backward():
        breathe()
        if standing.admits(after, record) and journal.kind_of(record) == records.FIX:
            found.append(fix_from(record))
            if len(found) == 2:
                break
    if len(found) < 2 or found[0].dr is None or found[0].dr_since != found[1].time:
        raise Refusal("It takes two accepted fixes, with no DR keyed between them")
    if ESTIMATE in (found[0].verdict, found[1].verdict):
        raise Refusal("One of the last two positions was only an estimate: it takes two fixes")
    course, reckoned = course_and_distance(found[1].position, found[0].dr)
    made_course, made = course_and_distance(found[1].position, found[0].position)
    if reckoned < _SHORTEST_RUN:
        raise Refusal("The fixes must be 10 nm apart or more")
    # What is left of the difference lies across the track, and is no fault of the log.
    along = components(made, made_course - course)[0]
    _scaled(
        context,
        along,
        reckoned,
        f"Reckoned {miles_text(reckoned)} nm, made {miles_text(along)}. A current would look the same.",
    )
