"""Practice at a known position: the chart of misses, and what it offers to the fix. The log book is left alone."""

from tensoku.errors import Refusal
from tensoku.fixed.notation import correction_text, miles_text
from tensoku.fixed.units import MINUTE, Angle, minutes, to_minutes
from tensoku.instrument import changes
from tensoku.instrument.learning import learn_from_practice, learned_with
from tensoku.nav.sailing.place import KNOWN
from tensoku.nav.sights.practice import ENOUGH_SIGHTS, Scores
from tensoku.nav.sights.sight import HORIZON_NAMES, SEA, TRUE
from tensoku.store.practice_book import PracticeBook
from tensoku.store.settings import Values
from tensoku.store.sextant_card import SextantCard, habit
from tensoku.ui import fields, screens
from tensoku.ui.canvas import DASHED, ROWS, SIZE, SOLID, Canvas, spread, wrapped
from tensoku.ui.context import Context
from tensoku.ui.form import Form
from tensoku.ui.question import Question
from tensoku.ui.widgets import WARNING, Page, Screen, tell

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from tensoku.ui.context import Keyed

_CHART_ROWS = range(1, 10)
_MIDDLE_Y = 4 * (_CHART_ROWS[0] + _CHART_ROWS[-1] + 1)
_HALF_HEIGHT = 4 * len(_CHART_ROWS) - 4
_LEFT_X = 22  # past the scale's labels
_WIDEST_STEP = 8
_MOST_WIDE_DOTS = 40
_FAINT = 0x11  # every fourth pixel
_SCALES_MINUTES = (2, 3, 5, 9, 20)
_SITTINGS_FOR_A_HABIT = 3


def start(context: Context) -> Form:
    """Returns the form that asks for the known position and then opens the chart.

    The position is always asked for: one left from another day would spoil every miss.
    """
    instrument = context.instrument
    if instrument.settings.horizon >= TRUE:
        raise Refusal(f"Practice needs a sextant's horizon, not '{HORIZON_NAMES[instrument.settings.horizon]}'")
    book, ship, now = PracticeBook(instrument.flash), instrument.ship, instrument.now()
    dr, doubt = ship.dr(now), ship.doubt(now)
    is_known = ship.place is not None and ship.place.kind == KNOWN and not ship.leg.ground[1]
    lat, lon = (dr if is_known else book.position or dr) or (None, None)

    def query(values: "Keyed") -> list[str]:
        if is_known or doubt is None or dr == book.position or dr != (values["lat"], values["lon"]):
            return []
        return [f"That is only the DR, good to {miles_text(doubt.major)} nm. Its error would pass for yours."]

    def done(values: "Keyed") -> None:
        damaged = book.damaged
        if book.position != (values["lat"], values["lon"]):
            book.keep((values["lat"], values["lon"]), book.sights)
        context.stack.back()
        context.stack.open(_Chart)
        if damaged:
            tell(context, "Practice", WARNING + "Some stored sights were unreadable, and are left out")

    return Form(context, "Known position", (fields.LAT, fields.LON), {"lat": lat, "lon": lon}, done, query=query)


def _size_text(angle: Angle) -> str:
    return correction_text(angle)[1:]


class _Chart(Screen):
    """Charts each sight's miss from left to right, with the bias dashed and the scatter dotted on each side."""

    takes_mark = True

    def refresh(self) -> None:
        self._book = PracticeBook(self.context.instrument.flash)
        self._horizon = habit(self.context.instrument.settings.horizon)
        self._sights = [sight for sight in self._book.sights if sight[2] == self._horizon]
        self._scores = Scores(self._sights) if self._sights else None

    def marked(self, ticks: int, doubt_ms: int) -> None:
        self.context.stack.open(screens.PRACTICE_SIGHT, ticks, doubt_ms)

    def draw(self, canvas: Canvas) -> None:
        canvas.bar(0, spread("PRACTICE", HORIZON_NAMES[self._horizon]))
        scores = self._scores
        if scores is None:
            text = "Take sights as usual, from MARK. Each miss is charted here, and none goes into the round."
            for row, line in enumerate(wrapped(text), 2):
                canvas.text(row, line)
        else:
            self._plot(canvas, scores)
            canvas.text(
                10,
                spread(
                    "Last" + ", a stray" * (len(self._sights) - 1 in scores.strays),
                    correction_text(self._sights[-1][3]),
                ),
            )
            canvas.text(11, spread("Bias", correction_text(scores.bias)))
            canvas.text(12, spread("Scatter", _size_text(scores.scatter) if scores.count > 1 else ""))
            canvas.text(13, spread("Sights counted", str(scores.count)))
            canvas.bar(ROWS - 2, "1 Use  2 Forget")
        canvas.bar(ROWS - 1, "MARK sight  BACK end")

    def _plot(self, canvas: Canvas, scores: Scores) -> None:
        reach = abs(scores.bias) + 5 * scores.scatter // 2
        scale = ([scale for scale in _SCALES_MINUTES if scale * MINUTE >= reach] or _SCALES_MINUTES[-1:])[0]

        def height(miss: Angle) -> int:
            return _MIDDLE_Y - max(-_HALF_HEIGHT, min(to_minutes(miss * _HALF_HEIGHT // scale), _HALF_HEIGHT))

        canvas.text(_CHART_ROWS[0], f"+{scale}'")
        canvas.text(_MIDDLE_Y >> 3, " 0")
        canvas.text(_CHART_ROWS[-1], f"-{scale}'")
        bias, scatter = scores.bias, scores.scatter
        for miss, dashes in ((bias + scatter, _FAINT), (bias - scatter, _FAINT), (bias, DASHED), (0, SOLID)):
            canvas.line((_LEFT_X, height(miss)), (SIZE - 1, height(miss)), dashes)
        width = min(SIZE - _LEFT_X - 6, _WIDEST_STEP * len(self._sights))
        for at, (_, _, _, miss) in enumerate(self._sights):
            x, y = _LEFT_X + 4 + at * width // len(self._sights), height(miss)
            if at in scores.strays:
                canvas.line((x - 2, y - 2), (x + 2, y + 2))
                canvas.line((x - 2, y + 2), (x + 2, y - 2))
            else:
                for column in range(x - 1, x + 2) if len(self._sights) <= _MOST_WIDE_DOTS else (x,):
                    canvas.line((column, y - 1), (column, y + 1))

    def press(self, key: str) -> None:
        if self._scores is None or key not in ("1", "2"):
            super().press(key)
        elif key == "2":
            self.context.stack.open_part(self._forgetting_question)
        elif self._scores.count < ENOUGH_SIGHTS:
            raise Refusal(f"It takes {ENOUGH_SIGHTS} sights to judge by")
        else:
            self.context.stack.open_part(self._offers)

    def _offers(self) -> Page:
        if not self._sights:
            raise Refusal("There are no practice sights with this horizon")
        return _Offers(self.context, Scores(self._sights), self._horizon, [sight[0] for sight in self._sights])

    def _forgetting_question(self) -> Question:
        answers = (
            ("Keep them", None),
            ("Forget the last", self._forgetter(self._sights[-1:])),
            ("Forget them all", self._forgetter(self._sights)),
        )
        return Question(self.context, "Practice", "Forget these sights?", answers)

    def _forgetter(self, sights: list[tuple[int, int, int, Angle]]) -> "Callable[[], None]":
        def forget() -> None:
            book = self._book
            assert book.position is not None
            book.keep(book.position, [sight for sight in book.sights if sight not in sights])
            self.refresh()

        return forget


class _Offers(Page):
    """What the fix now assumes, beside what the practice has found. Nothing changes until its key is pressed."""

    def __init__(self, context: Context, scores: Scores, horizon: int, taken_at: list[int]) -> None:
        """`taken_at` has the minute of each sight."""
        super().__init__(context)
        self._taken_at = taken_at
        self._scores = scores
        self._horizon = horizon
        self._card = SextantCard(context.instrument.flash)

    def refresh(self) -> None:
        settings, scores, card = self.context.instrument.settings, self._scores, self._card
        personal = card.personal_for(self._horizon)
        sight_error, sitting_error, correction = [
            minutes(to_minutes(angle, 10), 10)
            for angle in (scores.sight_error(), scores.sitting_error(personal), -scores.bias)
        ]
        instrument = self.context.instrument
        learned = learned_with(instrument, self._horizon, self._taken_at[-1])
        is_used = settings.sight_error is None and learned.minute == self._taken_at[-1]
        present = _size_text(settings.sight_error or learned.estimate()[0])
        lines = [spread("1 Sight error", _size_text(sight_error)), "  learned from" if is_used else "  now " + present]
        for label, now, found, write in (
            ("2 Personal", personal, correction, correction_text),
            ("3 Sitting error", settings.sitting_error, sitting_error, _size_text),
        ):
            present = "not keyed" if now is None else write(now)
            lines += [spread(label, write(found)), "  in use" if present == write(found) else "  now " + present]
        if self._horizon != SEA:
            lines.append(WARNING + "3 serves for every horizon, and the sea's is less sure.")
        if scores.sittings < _SITTINGS_FOR_A_HABIT:
            lines.append(WARNING + "This bias may be the day's dip or index error. Practise on three days for 2.")
        actions = {
            "1": lambda: learn_from_practice(instrument, self._horizon, self._taken_at, sight_error, scores.count),
            "2": lambda: card.set_personal(correction, self._horizon),
            "3": lambda: changes.change_settings(
                self.context.instrument, "Sizes of errors", Values(sitting_error=sitting_error)
            ),
        }
        self.fill("Errors for the fix", lines, actions, ("1,2,3 use  ENTER ok",))

    def press(self, key: str) -> None:
        super().press(key)
        if key in self.actions:
            self.context.instrument.refresh()
            self.refresh()
