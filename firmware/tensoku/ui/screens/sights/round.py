"""The list of the round's marks and sights, and averaging a series of them."""

from tensoku.drivers import keys
from tensoku.errors import Refusal
from tensoku.fixed.notation import altitude_text, correction_text
from tensoku.instrument import changes, sight_changes
from tensoku.instrument.assumptions import assumptions_for
from tensoku.nav.sights.averaging import LONGEST_SERIES_MS, Average
from tensoku.nav.sights.sight import SIGHT_ERROR
from tensoku.sky import bodies
from tensoku.sky.instant import ms_between, time_text
from tensoku.store.records import LEFT_OUT, WAITING, Shot
from tensoku.ui import screens
from tensoku.ui.canvas import spread
from tensoku.ui.context import Context
from tensoku.ui.question import Question
from tensoku.ui.widgets import Menu, Page, age_rows


def _row(shot: Shot, number: int) -> str:
    """Returns a shot's row in the list. `number` is the one that the plot and the fix give it."""
    if shot.state == WAITING:
        return spread(" ? Mark", time_text(shot.sight.time))
    sign = "x" if shot.state == LEFT_OUT else "*" if shot.first else "=" if shot.averaged else " "
    return spread(f"{number:2d}{sign}{shot.sight.label()[:9]}", time_text(shot.sight.time))


class RoundList(Menu):
    numbered = False

    def refresh(self) -> None:
        context, instrument = self.context, self.context.instrument
        self._shots = instrument.round.sights() + instrument.round.waiting()
        self.title = f"Round: {len(instrument.round.in_use())} in use"
        self.items = [
            (
                _row(shot, number),
                context.stack.opener(screens.ALTITUDE if shot.state == WAITING else screens.LINE, shot),
            )
            for number, shot in enumerate(self._shots, 1)
        ]
        newest = max([shot.sight.time for shot in self._shots]) if self._shots else None
        self.lines = ["", "No sights yet."] if newest is None else age_rows(context, newest) or [""]
        self.foot = ("± omit/use  DEL drop", "ENTER see  . average") if self._shots else ()

    def press(self, key: str) -> None:
        shot = self._shots[self.chosen] if self.chosen < len(self._shots) else None
        if shot is None:
            super().press(key)
        elif key == keys.DELETE:
            self.context.stack.open(_dropping_question, shot)
        elif key == keys.SIGN and shot.state != WAITING:
            sight_changes.omit_or_use(self.context.instrument, shot)
            self.refresh()
        elif key == keys.POINT and shot.state != WAITING:
            self.context.stack.open(_average, shot)
        else:
            super().press(key)


def _dropping_question(context: Context, shot: Shot) -> Question:
    def drop() -> None:
        sight_changes.drop(context.instrument, shot)
        context.stack.uncovered = True

    what = "the mark" if shot.state == WAITING else shot.sight.label()
    text = f"Drop {what} of {time_text(shot.sight.time)}?"
    return Question(context, "Round", text, (("Keep it", None), ("Drop it", drop)))


def _average(context: Context, chosen: Shot) -> Page:
    """Returns the page that shows the average of the chosen sight's series, and offers to use it instead."""
    instrument = context.instrument
    sight = chosen.sight
    if bodies.is_landmark(sight.body) or sight.body in (bodies.UNLISTED, bodies.GIVEN_LINE):
        raise Refusal("Only sights of a body in the almanac can be averaged")
    series = [
        shot
        for shot in instrument.round.in_use()
        if shot.sight.body == sight.body
        and not shot.averaged
        and abs(ms_between(shot.sight.time, sight.time)) <= LONGEST_SERIES_MS
    ]
    circles, drs = [instrument.circle(shot) for shot in series], [instrument.dr(shot.sight.time) for shot in series]
    learned = assumptions_for(instrument, series).learned
    sight_error = instrument.settings.sight_error or max(SIGHT_ERROR, learned.estimate()[0] if learned else 0)
    average = Average(circles, drs, instrument.settings.scales(), sight_error)

    def use() -> None:
        firsts = [shot.first for at, shot in enumerate(series) if shot.first and at not in average.strays]
        sight_changes.use_average(instrument, series, average.sight, firsts[0] if firsts else None)
        context.stack.back()

    lines = [
        spread("UTC", time_text(average.sight.time)),
        spread("Hs", altitude_text(average.sight.hs)),
        "",
        "Off the slope:",
    ]
    for at, shot in enumerate(series):
        stray = " stray" if at in average.strays else ""
        lines.append(spread(time_text(shot.sight.time), correction_text(average.scatter[at]) + stray))
    return Page(context, "Average " + sight.label(), lines, {keys.ENTER: use}, ("ENTER use it instead",))


def start_new(context: Context) -> Question:
    def start() -> None:
        changes.start_new_round(context.instrument)
        context.stack.home()

    text = "This round's fix was never accepted. " * (len(context.instrument.round.in_use()) > 1)
    text += "The log book keeps its sights, and can reopen it. The DR stays as it is."
    return Question(context, "New round?", text, (("Keep this round", None), ("Start a new round", start)))
