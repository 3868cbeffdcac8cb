"""The questions that the lead raises: where heading and speed are to come from, and whether the gear has failed."""

from tensoku.fixed.notation import miles_text
from tensoku.instrument import changes
from tensoku.instrument.gear_watch import HEADING_FROZEN, STOPPED, TITLES, Symptom
from tensoku.sky.instant import time_text
from tensoku.store.settings import KEYPAD, NMEA, SHIP_LINE, Values
from tensoku.ui import screens
from tensoku.ui.context import Context
from tensoku.ui.question import Question

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from tensoku.instrument.dock import Dock

# What was seen, for each kind of symptom
_FINDINGS = (
    "",
    "Its pulses come by fits and starts.",
    "Its speed and its total distance differ by over a quarter.",
    "It has not moved at all for many minutes, though the ship is under way.",
    "It has not changed at all for many minutes.",
)


def _take(context: Context, source: Values) -> None:
    changes.change_settings(context.instrument, "Sources", source)


def plugged_in(context: Context) -> None:
    """Leads through whatever the DR needs and lacks: a heading, a speed and a position."""
    settings, dock = context.instrument.settings, context.instrument.dock
    if dock is not None and settings.heading_from == SHIP_LINE and dock.gyro.lost:
        context.stack.open(_aligning_question)
    # One who has only set it to send NMEA has been through the sources, and chose the keypad.
    elif settings.heading_from == settings.distance_from == KEYPAD and not settings.nmea_out:
        context.stack.open(_heading_question)
    else:
        _ask_for_dr(context)


def _aligning_question(context: Context) -> Question:
    answers = (("Align it now", context.stack.opener(screens.ALIGN_GYRO)), ("Later", None))
    return Question(context, "Plugged in", "The gyro must be aligned before the DR can follow it.", answers)


def _heading_question(context: Context) -> Question:
    def by_nmea() -> None:
        _take(context, Values(heading_from=NMEA))
        speed_source(context)

    sources = (
        ("The gyro", context.stack.opener(screens.ALIGN_GYRO)),
        ("NMEA", by_nmea),
        ("The keypad", lambda: speed_source(context)),
    )
    return Question(context, "Plugged in", "Where is the DR to take its heading from?", sources)


def speed_source(context: Context) -> None:
    """Asks where the speed is to come from, if it is keyed at present, and then for whatever else the DR lacks."""
    if context.instrument.settings.distance_from == KEYPAD:
        context.stack.open(_speed_question)
    else:
        _ask_for_keyed(context)


def _speed_question(context: Context) -> Question:
    def taking(source: int) -> "Callable[[], None]":
        def take() -> None:
            _take(context, Values(distance_from=source))
            _ask_for_keyed(context)

        return take

    sources = (("The log", taking(SHIP_LINE)), ("NMEA", taking(NMEA)), ("The keypad", taking(KEYPAD)))
    return Question(context, "Speed", "Where is the DR to take its speed from?", sources)


def _ask_for_keyed(context: Context) -> None:
    if KEYPAD in (context.instrument.settings.heading_from, context.instrument.settings.distance_from):
        context.stack.open(screens.KEYED_RUN)
    else:
        _ask_for_dr(context)


def _ask_for_dr(context: Context) -> None:
    if context.instrument.ship.place is None:
        context.stack.open(screens.DR_POSITION)


def question_gear(context: Context) -> None:
    """Asks whether the ship's gear has failed, if it shows a symptom."""
    dock = context.instrument.dock
    if dock is not None and (symptom := dock.watch.symptom) is not None:
        context.stack.open(_stopped_question if symptom.kind == STOPPED else _failed_question, dock, symptom)


def _failed_question(context: Context, dock: "Dock", symptom: Symptom) -> Question:
    of_heading = symptom.kind == HEADING_FROZEN

    def failed() -> None:
        _take(context, Values(heading_from=KEYPAD) if of_heading else Values(distance_from=KEYPAD))
        dock.watch.excuse(symptom)
        context.stack.home()
        context.stack.open(screens.KEYED_RUN)

    answers = (("No, it is right", lambda: dock.watch.excuse(symptom)), ("Yes, key it instead", failed))
    return Question(context, TITLES[symptom.kind], _FINDINGS[symptom.kind] + " Has it failed?", answers)


def _stopped_question(context: Context, dock: "Dock", symptom: Symptom) -> Question:
    instrument = context.instrument

    def failed() -> None:
        """Runs the DR on without the log. If the log is back, the run missed is unknown: a DR is asked for."""
        from tensoku.instrument import deck_spans  # the other questions here do without it

        instrument.end_leg()
        if instrument.dock is not dock or dock.watch.symptom is not symptom:
            context.stack.open(screens.DR_POSITION)
            return
        deck_spans.run_on_without_log(instrument, symptom.since, symptom.made_good(instrument.now()), symptom.speed)
        dock.watch.excuse(symptom)
        context.stack.home()

    speed = miles_text(symptom.speed) + " kn"
    text = f"It fell from {speed} to nothing at {time_text(symptom.since)[:5]} UTC. The DR has stopped. Has the ship?"
    answers = (("Yes, we stopped", lambda: dock.watch.excuse(symptom)), (f"No, run on {speed}", failed))
    return Question(context, TITLES[STOPPED], text, answers)
