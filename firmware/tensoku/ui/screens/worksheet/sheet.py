"""The worksheet's own page, which stands in for both home and the main menu while it is showing."""

from tensoku.drivers import keys
from tensoku.fixed.notation import azimuth_text, latitude_text, longitude_text, miles_text
from tensoku.instrument import problem
from tensoku.sky.instant import date_text, time_text
from tensoku.store.flash import WORKSHEET
from tensoku.ui import screens
from tensoku.ui.canvas import spread, wrapped
from tensoku.ui.context import Context
from tensoku.ui.question import Question
from tensoku.ui.widgets import WARNING, Signpost

_BLANK = "For a problem from a book. Nothing here touches the ship, her clock or her log book."
_DAMAGED = WARNING + "The worksheet is damaged. Key its problem again."


def enter(context: Context) -> None:
    context.stack.home()
    context.stack.open(Sheet)


class Sheet(Signpost):
    """Shows the problem and what can be done with it. Closing it brings the ship back."""

    shortcut = keys.MENU

    def refresh(self) -> None:
        context, is_opening = self.context, not self.context.stack.floor
        if is_opening:
            context.aboard.round.forget_circles()  # to make room for the worksheet's
            context.show(problem.opened(context.aboard))
        sheet = context.instrument
        sheet.refresh()
        new, clear = ("New problem", screens.PROBLEM, False), ("Clear it", _clearing_question)
        options = ("Feet, weights", screens.WORKSHEET_OPTIONS)
        self.title, self.foot = "Worksheet", ("BACK to the ship",)
        place, count = sheet.ship.place, len(sheet.round.in_use())
        if place is None:
            is_damaged = WORKSHEET in context.aboard.flash.sizes and not sheet.book.count
            self.lines = [""] + wrapped(_DAMAGED if is_damaged else _BLANK) + [""]
            self.items, self.chosen = (new, clear if is_damaged else options), 0
            if is_opening and not is_damaged:
                context.stack.open(screens.PROBLEM, False)
            return
        time, (course, speed) = sheet.ship_time(place.time), sheet.ship.track.motion_at(place.time)
        self.title = spread("Worksheet", date_text(time))
        self.lines = [
            spread("DR at " + time_text(time)[:5], f"{count} in use"),
            spread(latitude_text(place.position[0]), longitude_text(place.position[1])),
            spread(azimuth_text(course) + " T", miles_text(speed) + " kn"),
            "",
        ]
        self.items = (
            ("Add a sight", screens.PROBLEM_SIGHT, bool(sheet.round.sights())),
            ("Add a worked line", screens.GIVEN_LINE),
            ("Its sights", screens.ROUND),
            ("Change the problem", screens.PROBLEM, True),
            ("Alter course", screens.PROBLEM_TURN),
            ("Sextant and air", screens.SEXTANT),
            options,
            new,
            clear,
            ("Undo", _undoing_question if problem.has_earlier(context.aboard.flash) else screens.UNDO),
        )


def _reopen(context: Context) -> None:
    context.show(problem.opened(context.aboard))
    context.stack.home()


def _undoing_question(context: Context) -> Question:
    def exchange() -> None:
        problem.exchange(context.aboard.flash)
        _reopen(context)

    text = "The problem before this one, or this one before it was changed, can be brought back. The two change places."
    answers = (("The problem before", exchange), ("Another change", context.stack.opener(screens.UNDO)))
    return Question(context, "Undo which?", text, answers)


def _clearing_question(context: Context) -> Question:
    def clear() -> None:
        problem.clear(context.aboard.flash)
        _reopen(context)

    text = "The problem and its sights cannot be brought back."
    return Question(context, "Clear the worksheet?", text, (("Keep it", None), ("Clear it", clear)))
