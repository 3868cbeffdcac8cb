"""A sight once it is whole: putting it in the round, its line of position, and mending it."""

from tensoku.drivers import keys
from tensoku.errors import Refusal
from tensoku.fixed import notation
from tensoku.fixed.notation import altitude_text, miles_text
from tensoku.fixed.trig import cos, over
from tensoku.fixed.units import DEGREE, HALF_TURN, QUARTER_TURN, Angle, minutes, signed
from tensoku.instrument.assumptions import assumptions_for, instrument_warnings
from tensoku.instrument.round import MOST_SIGHTS
from tensoku.nav.fix.warnings import circle_warnings, sight_warnings
from tensoku.nav.sights.circles import circle_of
from tensoku.nav.sights.reduction import Circle, Line
from tensoku.nav.sights.sight import Sight
from tensoku.sky import bodies
from tensoku.sky.instant import HOUR_MS, ms_between, span_text, time_text
from tensoku.store.records import LEFT_OUT, WAITING, Shot
from tensoku.ui import screens
from tensoku.ui.canvas import spread
from tensoku.ui.context import Context
from tensoku.ui.screens.sights.offers import UNMEND_KEY, offer_mends, offer_unmending
from tensoku.ui.widgets import BIG, WARNING, Page, age_rows, tell

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tensoku.nav.sailing.ellipse import Ellipse
    from tensoku.ui.question import Question
    from tensoku.ui.widgets import Action

_LARGE_INTERCEPT = minutes(60)  # whatever the DR's doubt
_LINE_ALLOWANCE = minutes(8)  # with half as much again as that doubt, it is some 4σ
_VAGUE_DR = minutes(40)  # beyond this, a degree misread cannot be told from the DR's own error
_WITNESSES = 5  # how many of the round's latest sights must agree with the DR before a mend is offered
_LONG_PAUSE_MS = 6 * HOUR_MS
_NEAR_MERIDIAN = 10 * DEGREE
_WORK_KEY = "1"


def commit(context: Context, shot: Shot, sight: Sight, asked: bool = False) -> None:
    """Makes a waiting mark into a sight of this round, asking first if it may belong to a new one."""
    instrument = context.instrument
    _check_waiting(shot)
    context.display.busy()
    sight.sail(instrument.ship.track)
    circle = circle_of(sight, instrument.settings.scales())
    if instrument.round.has_room() and (asked or _pause_ms(context, sight) <= _LONG_PAUSE_MS):
        _add(context, shot, circle)
    else:
        context.stack.open(_new_round_question, shot, circle)


def _check_waiting(shot: Shot) -> None:
    """Refuses a mark that was dealt with while another screen covered this one."""
    if shot.state != WAITING:
        raise Refusal("That mark has been used or dropped meanwhile")


def _pause_ms(context: Context, sight: Sight) -> int:
    """Returns the time between a sight and the nearest of the round's."""
    return min([abs(ms_between(other.sight.time, sight.time)) for other in context.instrument.round.sights()] or [0])


def _add(context: Context, shot: Shot, circle: Circle) -> None:
    context.instrument.add_sight(shot, circle)
    while context.stack.top().entering_sight:
        context.stack.close(context.stack.top())
    context.stack.open(LineScreen, shot)


def _new_round_question(context: Context, shot: Shot, circle: Circle) -> "Question":
    instrument = context.instrument

    def add_to_new() -> None:
        from tensoku.instrument import changes  # seldom needed here

        _check_waiting(shot)
        changes.start_new_round(instrument)
        _add(context, shot, circle)

    answers: list[tuple[str, Action | None]] = [("Start a new round", add_to_new)]
    if instrument.round.has_room():
        title = "New round?"
        text = f"The round's nearest sight is {span_text(_pause_ms(context, circle.sight))} from this one."
        answers.append(("Keep: running fix", lambda: commit(context, shot, circle.sight, asked=True)))
    else:
        title, text = "Round full", f"A round holds {MOST_SIGHTS} sights."
        answers.append(("Not yet", None))
    if len(instrument.round.in_use()) > 1:
        text += " Its fix was never accepted. The log book can reopen it."
        answers.append(("See its fix first", context.stack.opener(screens.FIX)))
    from tensoku.ui.question import Question  # seldom needed here

    return Question(context, title, text, answers)


def meridian_latitude(line: Line) -> Angle | None:
    """Returns the latitude at which a line cuts the DR's longitude, or None unless the body is near the meridian."""
    if abs(signed(line.zn << 1)) > 2 * _NEAR_MERIDIAN or abs(line.intercept) > 5 * DEGREE:
        return None
    for _ in range(2):
        lat = line.assumed[0] + over(line.intercept, cos(line.zn))
        if abs(lat) > QUARTER_TURN or abs(signed(line.zn << 1)) > HALF_TURN >> 1:
            return None
        line = Line(line.circle, (lat, line.assumed[1]))
    return lat


def _is_large(line: Line, dr_doubt: "Ellipse") -> bool:
    return abs(line.intercept) > min(_LARGE_INTERCEPT, _LINE_ALLOWANCE + 3 * dr_doubt.major // 2)


class LineScreen(Page):
    """Shows one sight's line of position and its warnings, with keys to see its working, edit it or omit it.

    A navigator may begin the next reading here. So a digit that would change the sight waits for ENTER, and a second
    digit makes both the start of a reading.
    """

    gives_way = takes_figures = True

    def __init__(self, context: Context, shot: Shot) -> None:
        super().__init__(context)
        self._shot = shot

    def refresh(self) -> None:
        self._digit = ""  # the one that waits for ENTER
        instrument = self.context.instrument
        context, shot = self.context, self._shot
        if not instrument.round.holds(shot):
            context.stack.leave(self)
            return
        sight, circle, dr = shot.sight, instrument.circle(shot), instrument.ship.dr(shot.sight.time)
        is_land = bodies.is_landmark(sight.body)
        actions: dict[str, Action] = {
            _WORK_KEY: context.stack.opener(screens.WORK_FORM, shot),
            "2": context.stack.opener(screens.EDIT_LAND_LINE if is_land else screens.EDIT_SIGHT, shot),
            "3": self._toggle,
            keys.ENTER: self._next,
        }
        if sight.body == bodies.GIVEN_LINE:
            actions["1"] = actions["2"] = context.stack.opener(screens.GIVEN_LINE, shot)
        assumptions = assumptions_for(instrument, [shot])
        notes, offers = ["Left out of the fix"] if shot.state == LEFT_OUT else [], []
        if is_land:
            lines, found = context.load("tensoku.ui.screens.landfall.line").line_rows(context, circle, dr)
            notes += found
        elif dr is None:
            lines = ["Ho", BIG + altitude_text(circle.ho()), "With no DR there is no intercept. FIX needs no DR."]
        else:
            line = Line(circle, dr)
            lines = self._line_rows(line)
            if _is_large(line, assumptions.dr_doubt):
                notes.append("Large intercept")
                offers = self._mends(line, assumptions.dr_doubt, actions)
        notes += circle_warnings(circle, dr) + sight_warnings([circle], assumptions) + instrument_warnings(instrument)
        if shot.first:
            offers += [
                f"First keyed: {shot.first.label()} {altitude_text(shot.first.hs)} {time_text(shot.first.time)}."
            ]
        # A warning goes where it is seen without scrolling.
        lines[3:3] = (
            age_rows(context, sight.time)
            + [WARNING + note for note in notes]
            + offers
            + offer_unmending(context, [shot], actions)
        )
        self._usual_foot = (
            "1 Work 2 Edit 3 " + ("Use" if shot.state == LEFT_OUT else "Omit"),
            "ENTER " + ("next mark" if self._later_marks() else "ok"),
        )
        self.fill(spread(sight.label(), time_text(sight.time)), lines, actions, self._usual_foot)

    def press(self, key: str) -> None:
        digit, self._digit, self.foot = self._digit, "", self._usual_foot
        if digit and (key.isdigit() or key == keys.POINT):
            self._next(digit + key)
        elif digit in self.actions and key == keys.ENTER:
            self.actions[digit]()
        elif key.isdigit() and key != _WORK_KEY:
            self._digit = key
            if key in self.actions:
                verb = "use it" if self._shot.state == LEFT_OUT else "omit it"
                verb = {"2": "edit it", "3": verb, UNMEND_KEY: "undo it"}.get(key, "mend it")
                self.foot = (f"{key}, ENTER to {verb}", "BACK to leave it")
        elif not (digit in self.actions and key == keys.BACK):
            super().press(key)

    def _mends(self, line: Line, dr_doubt: "Ellipse", actions: "dict[str, Action]") -> list[str]:
        """Returns the rows that offer mends for a large intercept, and adds their keys to `actions`.

        Some slip will fit almost any line to a wrong DR, so none is offered unless the DR looks sound.
        """
        context, instrument, shot = self.context, self.context.instrument, self._shot
        if dr_doubt.major > _VAGUE_DR:
            return ["The DR is too vague to judge by."]
        for other in instrument.round.in_use()[-_WITNESSES:]:
            if other is not shot and (
                other.first or _is_large(Line(instrument.circle(other), instrument.dr(other.sight.time)), dr_doubt)
            ):
                return ["It is not the first: check the DR, the date and the time."]
        mends = context.load("tensoku.nav.diagnosis.one_sight").diagnose_line(
            line.circle, line.assumed, dr_doubt, instrument.ship.track, instrument.settings.scales(), shot.marked
        )
        return offer_mends(context, mends, [shot], actions)

    def _line_rows(self, line: Line) -> list[str]:
        zn = self.context.formats.azimuth(line.zn)
        rows = [BIG + miles_text(line.intercept) + " nm", BIG + ("away" if line.intercept < 0 else "toward"), BIG + zn]
        rows += ["Back sight: dip added"] if line.circle.back else []
        lat = meridian_latitude(line)
        rows += [] if lat is None else [spread("Latitude", notation.latitude_text(lat))]
        if line.circle.sight.body != bodies.GIVEN_LINE:
            rows += [spread("Ho", altitude_text(line.ho)), spread("Hc", altitude_text(line.hc))]
        return rows + [
            spread("From DR", notation.latitude_text(line.assumed[0])),
            spread(" ", notation.longitude_text(line.assumed[1])),
        ]

    def _toggle(self) -> None:
        from tensoku.instrument import sight_changes  # seldom needed here

        sight_changes.omit_or_use(self.context.instrument, self._shot)
        self.refresh()

    def _later_marks(self) -> list[Shot]:
        """Returns the waiting marks from this sight's time on. After a landmark's line, ENTER goes back to that.

        An earlier one has been passed over, and may be an accident. Home still offers it.
        """
        sight = self._shot.sight
        waiting = [] if bodies.is_landmark(sight.body) else self.context.instrument.round.waiting()
        return [shot for shot in waiting if shot.sight.time >= sight.time]

    def _next(self, typed: str = "") -> None:
        """Goes on to the next waiting mark, with any keys of its reading that were `typed` here."""
        context = self.context
        waiting = self._later_marks()
        if waiting:
            context.stack.close(self)
            context.stack.open(screens.ALTITUDE, waiting[0], (), typed)
        elif typed and context.stack.floor:
            tell(context, "Not yet", "Press ENTER on the line, and then key the next sight's time.")
        elif typed:
            tell(context, "No mark", "A reading needs its time. Press MARK first, and then key it.")
        else:
            context.stack.back()
