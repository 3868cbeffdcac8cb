"""A list of fields to key. ENTER keeps a field and moves on; on the last it finishes. The point explains a field."""

from tensoku.calc import quantities
from tensoku.calc.method import Field, Table
from tensoku.calc.quantities import Choice, Moment, Number, OneBody, Quantity
from tensoku.drivers import keys
from tensoku.errors import Refusal
from tensoku.store.settings import Values
from tensoku.ui import screens
from tensoku.ui.canvas import ROWS, Canvas, labelled, wrapped
from tensoku.ui.context import Context
from tensoku.ui.typing_in import Typing, blank, typing_for
from tensoku.ui.widgets import REFUSAL_BEEP_MS, Screen

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

    from tensoku.ui.context import Keyed
    from tensoku.ui.question import Question
    from tensoku.ui.stack import State
    from tensoku.ui.widgets import Action

_LIST_ROWS = 10
_HINT_ROW = ROWS - 4
_DATE, _TIME = " date", " time"


def _keyed_fields(fields: "Sequence[Field]") -> list[Field]:
    """Returns the fields as they are keyed, with each moment split into a date and a time."""
    found = []
    for field in fields:
        if isinstance(field.quantity, Moment):
            for part, quantity in ((_DATE, quantities.DATE), (_TIME, quantities.TIME_OF_DAY)):
                found.append(Field(field.name + part, field.label + part, quantity, None, field.optional))
        else:
            found.append(field)
    return found


class Form(Screen):
    """A screen of fields. It calls `done` with their values by name, and `done` may refuse them.

    With `at_once`, `done` gets each value as it is keyed. `query` gets the values first, and returns a sentence for
    each that is unlikely. Each is put to the navigator once. `offered` holds the values that the form opened with.
    """

    topic = ""  # of a calculator's help. Other forms go by their titles
    unset = "none"  # what an optional field shows when it has no value

    def __init__(
        self,
        context: Context,
        title: str,
        fields: "Sequence[Field]",
        values: "Keyed",
        done: "Callable[[Keyed], object]",
        at_once: bool = False,
        query: "Callable[[Keyed], list[str]] | None" = None,
    ) -> None:
        super().__init__(context)
        self.title = title
        self._declared = fields
        self._fields = _keyed_fields(fields)
        self._values = {field.name: values.get(field.name) for field in fields}
        for field in fields:
            if isinstance(field.quantity, Moment):
                date, time = self._values.pop(field.name) or (None, None)
                self._values.update({field.name + _DATE: date, field.name + _TIME: time})
        self._done = done
        self._at_once = at_once
        self.query = query
        self.offered = values
        self._vouched: list[str] = []
        self._handed_over = self._saved = False
        self._chosen = self._first = 0
        self._typing: Typing | None = None
        self._error = ""
        self._shown: list[list[str] | None] = [None] * len(self._fields)
        self.changed = False

    def state(self) -> "State":
        typing = self._typing and (self._typing.typed, self._typing.negative)
        place = self._chosen, self._first, self._error
        return self._values, self.offered, self._vouched, self.changed, self._saved, self._handed_over, place, typing

    def restore(self, state: "State") -> None:
        if sorted(state[0]) != sorted(self._values):
            raise Refusal("The settings have changed what that form asks for. Open it again")
        self._values, self.offered, self._vouched, self.changed, self._saved, self._handed_over, place, typing = state
        self._chosen, self._first, self._error = place
        self._typing = typing_for(self.quantity(), None) if typing else None
        if self._typing is not None:
            self._typing.typed, self._typing.negative = typing

    def unused(self) -> str:
        keyed = self._typing or (self.changed and not self._at_once)
        return self.title if keyed and not self._handed_over else ""

    def field(self) -> Field:
        """Returns the field that is being keyed."""
        return self._fields[self._chosen]

    def quantity(self) -> Quantity:
        """Returns that field's quantity, in the units of the settings."""
        return self._quantity(self.field())

    def value(self) -> "Any":
        return self._values[self.field().name]

    def _quantity(self, field: Field) -> Quantity:
        return self.context.formats.as_set(field.quantity)

    def _text(self, field: Field) -> str:
        value = self._values[field.name]
        return blank(self._quantity(field)) if value is None else self._quantity(field).text(value)

    def _rows(self, at: int) -> list[str]:
        """Returns the lines of text for the field at that index, which are cached until its value changes."""
        rows, field = self._shown[at], self._fields[at]
        if rows is None:
            empty = field.optional and self._values[field.name] is None
            rows = self._shown[at] = labelled(field.label, self.unset if empty else self._text(field))
        return rows

    def draw(self, canvas: Canvas) -> None:
        self._handed_over = False  # it is back on top, so the values were not taken after all
        # A choice that is saved as it is picked must not be changed by a key that was meant to light the display.
        self.takes_figures = not (self._at_once and isinstance(self.field().quantity, Choice))
        canvas.bar(0, self.title)
        rows = [(at, row) for at in range(len(self._fields)) for row in self._rows(at)]
        own = [index for index, (at, _) in enumerate(rows) if at == self._chosen]
        error = wrapped(self._error) if self._error else []
        height = min(_LIST_ROWS, ROWS - 5 - len(error))
        first = self._first = max(min(self._first, own[0]), own[-1] - height + 1)
        for row, (at, text) in enumerate(rows[first : first + height], 2):
            canvas.row(row, text, at == self._chosen)
        canvas.scroll_bar(2, height, first, len(rows))
        for row, text in enumerate(error, ROWS - 3 - len(error)):
            canvas.text(row, text)
        if not (error or self._typing):
            canvas.text(_HINT_ROW, "[.] help      Saved" if self._saved else "[.] help")
        field = self._fields[self._chosen]
        canvas.big(ROWS - 3, self._typing.text() if self._typing else self._text(field))
        canvas.bar(ROWS - 1, self._hint(field))

    def _hint(self, field: Field) -> str:
        quantity = field.quantity
        hint = "ENTER done" if self._chosen == len(self._fields) - 1 else "ENTER next"
        names = quantity.names
        if isinstance(quantity, Choice):
            return hint + "  ± change"
        if isinstance(quantity, (OneBody, Table)):
            return hint + "  ± list"
        if field.optional and self._typing is None and self._values[field.name] is not None:
            return hint + "  DEL none"
        if names and len(names[0].strip()) == 1:
            return f"{hint}  ± {names[0].strip()} or {names[1].strip()}"
        return hint + ("  ± side" if names else "  ± minus" if quantity.low < 0 else "")

    def press(self, key: str) -> None:
        self._error = ""
        self._saved = False
        field = self._fields[self._chosen]
        try:
            if key == keys.BACK:
                self._back()
            elif key in (keys.ENTER, keys.UP, keys.DOWN):
                self._take_typed(key)
            elif key == keys.POINT and self._typing is None:
                self.context.stack.open_part(screens.FIELD_HELP)
            else:
                self._edit(field, key)
        except Refusal as cause:
            self._refuse(cause)

    def start_fraction(self) -> None:
        """Types a decimal point. Help calls this when the point that opened it began a figure such as .5."""
        field = self._fields[self._chosen]
        if isinstance(field.quantity, Number):
            self._edit(field, keys.POINT)

    def _refuse(self, cause: Refusal) -> None:
        self._error = str(cause)
        self.context.instrument.board.buzzer.beep(REFUSAL_BEEP_MS)

    def _soon(self, stage: "Callable[[Any], None]", argument: object) -> None:
        """Has the main loop call a stage afresh, since `done` may need most of the board's call stack."""
        self.context.stack.to_do.append(self._guarded(stage, argument))

    def _guarded(self, action: "Callable[..., object]", *arguments: object) -> "Action":
        """Returns an action for the main loop to do. Its refusal is shown in the form, as it would be after a key."""

        def act() -> None:
            try:
                action(*arguments)
            except Refusal as cause:
                self._refuse(cause)

        return act

    def _question(self, title: str, text: str, answers: "Sequence[tuple[str, Action | None]]") -> "Question":
        from tensoku.ui.question import Question  # seldom needed here

        choices = [(label, action and self._guarded(action)) for label, action in answers]
        return Question(self.context, title, text, choices)

    def _back(self) -> None:
        if self._typing is not None:
            self._typing = None
        elif self.unused():
            self.ask_to_leave(keys.BACK)
        else:
            self.context.stack.back()

    def ask_to_leave(self, key: str) -> None:
        self.context.stack.open_part(self._leaving_question, key)

    def _leaving_question(self, key: str) -> "Question":
        def drop() -> None:
            self.context.stack.back()
            self._pass_on(key)

        answers = (("Use it", lambda: self._take_typed(key)), ("Drop it", drop), ("Go on keying", None))
        return self._question(self.title, "What you keyed is not yet in use.", answers)

    def _pass_on(self, key: str) -> None:
        """Lets MENU, FIX or PLAN do its work, now that the form which held it up has closed."""
        if key not in (keys.ENTER, keys.BACK):
            self.context.stack.owed_key = key

    def _edit(self, field: Field, key: str) -> None:
        """Applies a key to the field: it clears it, chooses an option, opens a list, changes the sign or types."""
        quantity, value = self._quantity(field), self._values[field.name]
        if key == keys.DELETE and self._typing is None:
            if field.optional:
                self._soon(self.pick, None)
        elif isinstance(quantity, Choice):
            options = list(quantity.values)
            at = int(key) - 1 if key.isdigit() else (options.index(value) + 1 if value in options else 0) % len(options)
            if 0 <= at < len(options):
                self._soon(self.pick, options[at])
        elif isinstance(quantity, OneBody):
            self.context.stack.open_part(screens.PICK_BODY, quantity.allowed, value, key)
        elif isinstance(quantity, Table):
            self.context.stack.open_part(screens.TABLE_ROWS)
        elif key == keys.SIGN and self._typing is None and value:
            quantity.check(-value)
            self._keep(-value, "")
        else:
            typing = self._typing or typing_for(quantity, value)
            if typing is not None:
                typing.press(key)
                self._typing = typing if typing.typed or key == keys.SIGN else None

    def pick(self, value: object) -> None:
        """Gives the field that is being keyed this value."""
        name = self._fields[self._chosen].name
        if self._at_once:
            self._done({name: value})
        self._values[name] = value
        self._shown[self._chosen] = self._typing = None
        self.changed = True
        self._saved = self._at_once

    # A value is taken in stages, any of which may stop to ask a question: `_take_typed`, `_keep`, `_query`, `_act_on`.
    # Each hands on the key that began it all, which is acted on last. It is "" if there is nothing to do afterwards.

    def _take_typed(self, key: str) -> None:
        typing = self._typing
        if typing is None or not typing.typed:
            self._typing = None
            self._soon(self._act_on, key)
            return
        value = typing.value()
        self.quantity().check(value)
        if self.field().quantity is quantities.INDEX_ERROR and value:
            self.context.stack.open_part(self._side_question, abs(value), key)
        else:
            self._keep(value, key)

    def _side_question(self, size: int, key: str) -> "Question":
        text = "With the horizon in line, which side of zero does the sextant read? On the arc it reads too high."
        sides = (("On the arc", lambda: self._keep(-size, key)), ("Off the arc", lambda: self._keep(size, key)))
        return self._question("Index error", text, sides)

    def _keep(self, value: int, key: str) -> None:
        self._query(self._queries({self.field().name: value}) if self._at_once else [], value, key)

    def _queries(self, values: "Keyed") -> list[str]:
        """Returns the queries about these values that the navigator has not yet answered with "It is right"."""
        return [text for text in self.query(values) if text not in self._vouched] if self.query else []

    def _query(self, queries: list[str], value: int | None, key: str) -> None:
        """Puts each query in turn. Then it keeps the field's value, or with None hands over the whole form."""

        def keep(key: str) -> None:
            self.pick(value)
            self._soon(self._act_on, key)

        if queries:
            self.context.stack.open_part(self._query_question, queries, value, key)
        else:
            self._soon(keep if value is not None else self._hand_over, key)

    def _query_question(self, queries: list[str], value: int | None, key: str) -> "Question":
        def vouch() -> None:
            self._vouched.append(queries[0])
            self._query(queries[1:], value, key)

        return self._question("Is that right?", queries[0], (("Change it", None), ("It is right", vouch)))

    def _act_on(self, key: str) -> None:
        """UP, DOWN and ENTER move to another field. ENTER on the last, or a key that leaves, finishes the form."""
        count = len(self._fields)
        if key in (keys.UP, keys.DOWN) or (key == keys.ENTER and self._chosen < count - 1):
            self._chosen = (self._chosen + (-1 if key == keys.UP else 1)) % count
        elif key:
            self._query([] if self._at_once else self._queries(self._checked()), None, key)

    def _hand_over(self, key: str) -> None:
        """Gives the values to `done`, or just closes the form if each was handed over as it was keyed."""
        stack = self.context.stack
        depth, self._handed_over = len(stack.screens), True
        if self._at_once:
            stack.back()
        else:
            self._done(self.values())
        if len(stack.screens) < depth and not stack.to_open:  # it has simply closed, and led to no other screen
            self._pass_on(key)

    def _checked(self) -> "Keyed":
        """Returns the values, or refuses and leaves the first field that is out of range as the chosen one."""
        for at, field in enumerate(self._fields):
            self._chosen = at
            field.check(self._values[field.name])
        values = self.values()
        for field in self._declared:
            if values[field.name] is None and any(self._values.get(field.name + part) for part in (_DATE, _TIME)):
                raise Refusal(f"{field.label} needs both a date and a time")
        return values

    def values(self) -> "Keyed":
        """Returns the values by name, with each date and time joined into a moment again."""
        values = self._values.copy()
        for field in self._declared:
            if isinstance(field.quantity, Moment):
                date, time = values.pop(field.name + _DATE), values.pop(field.name + _TIME)
                values[field.name] = None if date is None or time is None else (date, time)
        return values


def settings_form(
    context: Context, title: str, fields: "Sequence[Field]", change: "Callable[[Keyed], None] | None" = None
) -> Form:
    """Returns a form whose fields are settings. Each is stored as it is keyed, by `change` if that is given."""
    values = {field.name: context.instrument.settings.by_name(field.name) for field in fields}

    def store(keyed: "Keyed") -> None:
        from tensoku.instrument.changes import change_settings  # most forms do without it

        change_settings(context.instrument, title, Values(**keyed))

    return Form(context, title, fields, values, change or store, at_once=True)
