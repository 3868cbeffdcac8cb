"""The form in which a landmark's bearing or range is keyed, new or to be edited."""

from tensoku.calc import quantities
from tensoku.calc.method import Field
from tensoku.calc.quantities import AS_MINUTES, Arc, Direction, Number
from tensoku.drivers import keys
from tensoku.errors import Refusal
from tensoku.fixed.units import Instant, wrap
from tensoku.instrument.landfall import compass_errors, gyro_error
from tensoku.nav.sailing.deck_log import KIND_LETTERS, TRUE
from tensoku.nav.sights.circles import circle_of
from tensoku.nav.sights.landmarks import (
    as_keyed,
    bearing_sight,
    gyro_bearing_sight,
    gyro_error_of,
    height_mm_of,
    mark_of,
    range_sight,
)
from tensoku.nav.sights.sight import Sight
from tensoku.sky import bodies
from tensoku.sky.bodies import Body
from tensoku.sky.instant import time_text
from tensoku.store.landmarks import Landmark
from tensoku.store.records import Shot
from tensoku.store.settings import Values
from tensoku.ui import fields, screens
from tensoku.ui.canvas import spread
from tensoku.ui.context import Context
from tensoku.ui.form import Form
from tensoku.ui.question import Question
from tensoku.ui.screens.timed_form import WHEN, TimedForm

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tensoku.ui.context import Keyed
    from tensoku.ui.stack import State
    from tensoku.ui.widgets import Action

_MOST_OFFERED = 8  # of the waiting presses of MARK
_NORTHS = KIND_LETTERS + "G"  # a bearing may be by gyro too, if that has an error to apply
_GYRO = _NORTHS.index("G")
_HEIGHTS = (fields.EYE, Field("mark_height", "Height", quantities.HEIGHT))
_RANGES = {
    bodies.RANGE: (Field("reading", "Range", Number(" nm", 2, 0, 300, AS_MINUTES)),),
    bodies.DIPPING: _HEIGHTS,
    bodies.VERTICAL_ANGLE: _HEIGHTS + (Field("reading", "Angle", Arc(0, 60)),),
}


def take(context: Context, mark: Landmark, kind: Body) -> Question | Form:
    """Asks for a reading of a mark, and first which press of MARK timed it, if any is waiting."""
    opener = context.stack.opener
    answers: list[tuple[str, Action | None]] = [
        ("MARK of " + time_text(shot.sight.time), opener(ReadingForm, mark, kind, shot))
        for shot in context.instrument.round.waiting()[-_MOST_OFFERED:]
    ]
    if not answers:
        return ReadingForm(context, mark, kind)
    return Question(context, mark.label, "When was it taken?", answers + [("Now", opener(ReadingForm, mark, kind))])


def edit(context: Context, shot: Shot) -> Form:
    return ReadingForm(context, None, shot.sight.body, shot)


class ReadingForm(TimedForm):
    """Asks for a reading of `mark`, timed by the waiting `shot` if there is one. With no mark, it edits `shot`.

    It opens on the reading, which comes last, since the time is usually now.
    """

    def __init__(self, context: Context, mark: Landmark | None, kind: Body, shot: Shot | None = None) -> None:
        settings = context.instrument.settings
        self._kind, self._shot, self._is_edit = kind, shot, mark is None
        self._norths = _NORTHS if settings.gyro_error or settings.speed_error else KIND_LETTERS
        self._north = settings.bearing_north % len(self._norths) if kind == bodies.BEARING else TRUE
        self.zone_ms, self.unkeyed = settings.zone_ms, shot.sight.time if shot else None
        self.near = None if mark else self.unkeyed
        self._bearing = Direction(true=False)  # its unit names the north
        self.takes_mark = not (shot or context.instrument.clock.fault)
        asked = WHEN + _RANGES.get(kind, (Field("reading", "Bearing", self._bearing),))
        values: Keyed = {}
        if mark:
            self._mark, eye_mm, height_mm = mark.position, settings.eye_mm, mark.height_mm
        elif shot:
            sight, asked = shot.sight, fields.MARK_POSITION + asked
            self._mark, eye_mm, height_mm = mark_of(sight), sight.conditions.eye_mm, height_mm_of(sight)
            values["reading"] = sight.hs
            if bodies.is_bearing(kind):
                values["reading"], self._north, _, _ = as_keyed(sight)
                if gyro_error_of(sight):
                    values["reading"], self._north, self._norths = wrap(sight.hs - gyro_error_of(sight)), _GYRO, _NORTHS
        values["mark_lat"], values["mark_lon"] = self._mark
        # A dipping range is miles short without the height of eye, so that must be keyed, if only as 0.
        values["eye_mm"] = eye_mm or (None if mark and kind == bodies.DIPPING else 0)
        values["mark_height"] = height_mm or None
        title = spread(mark.label if mark else "Edit", bodies.short_name(kind))[:21]
        super().__init__(context, title, asked, values, self._take, query=lambda _: self.time_queries(self._time()))
        empty = [at for at, field in enumerate(asked) if not field.optional and values.get(field.name) is None]
        self._chosen = empty[0] if empty else len(asked) - 1
        self._name_north()

    def state(self) -> "State":
        return super().state(), self._north

    def restore(self, state: "State") -> None:
        form, self._north = state
        super().restore(form)
        self._name_north()

    def _name_north(self) -> None:
        self._bearing.unit = "° " + _NORTHS[self._north]
        self._shown = [None] * len(self._fields)

    def marked(self, ticks: int, doubt_ms: int) -> None:
        self.unkeyed = self.context.instrument.clock.time_at(ticks)
        self._values["taken_on"] = self._values["taken_at"] = None

    def _text(self, field: Field) -> str:
        text = super()._text(field)
        is_keyed = field.quantity is self._bearing and self._values["reading"] is not None
        return text[:-1] + self._bearing.unit if is_keyed else text

    def _rows(self, at: int) -> list[str]:
        is_now = self._fields[at].name == "taken_at" and self._values["taken_at"] is None and not self.unkeyed
        if is_now and self.takes_mark and at != self._chosen:
            return [spread("Time", "now, or MARK")]
        return super()._rows(at)

    def _has_north(self, field: Field) -> bool:
        return field.quantity is self._bearing and self._kind == bodies.BEARING

    def _hint(self, field: Field) -> str:
        norths = "± G C M T" if self._norths == _NORTHS else "± C M T"
        return spread(super()._hint(field), norths) if self._has_north(field) else super()._hint(field)

    def _edit(self, field: Field, key: str) -> None:
        if key == keys.SIGN and self._has_north(field):
            self._north = (self._north - 1) % len(self._norths)
            self.changed = self.changed or self.value() is not None
            self._name_north()
        else:
            super()._edit(field, key)

    def _time(self) -> Instant:
        if self._values["taken_on"] is not None and self._values["taken_at"] is None and not self.unkeyed:
            raise Refusal("Key the time too")
        return self.time() or self.context.instrument.now()

    def _sight(self, values: "Keyed") -> Sight:
        """Returns the sight as it is keyed. An edited one keeps its corrections, unless what they go by has changed."""
        instrument, kind, north, time = self.context.instrument, self._kind, self._north, self._time()
        old = self._shot.sight if self._shot and self._is_edit else None
        mark = (values["mark_lat"], values["mark_lon"]) if old else self._mark
        reading = values.get("reading", 0)
        if not bodies.is_bearing(kind):
            ic = old.conditions.ic if old else instrument.settings.ic
            return range_sight(time, mark, kind, reading, values.get("mark_height", 0), values.get("eye_mm", 0), ic)
        old = old if old and (old.time, mark_of(old)) == (time, mark) else None
        if north == _GYRO:
            error = (old and gyro_error_of(old)) or gyro_error(instrument, time, mark)
            return gyro_bearing_sight(time, mark, reading, error)
        if old and as_keyed(old)[1] == north:
            variation, deviation = as_keyed(old)[2:]
        else:
            variation, deviation = compass_errors(instrument, time, mark, north)
        return bearing_sight(time, mark, reading, kind == bodies.RADIO_BEARING, north, variation, deviation)

    def _take(self, values: "Keyed") -> None:
        context, instrument, shot = self.context, self.context.instrument, self._shot
        context.display.busy()
        sight = self._sight(values)
        circle_of(sight, instrument.settings.scales())  # so that a refusal is shown in the form
        if shot and self._is_edit:
            from tensoku.instrument import sight_changes  # seldom needed here

            sight_changes.edit(instrument, shot, sight)
            context.stack.back()
            return
        if shot is None or shot.sight.time != sight.time:
            shot = instrument.new_shot(sight)
            shot.marked = sight.time == self.unkeyed
        if self._kind == bodies.BEARING:
            instrument.settings.try_change(Values(bearing_north=self._north))
        self.entering_sight = True
        context.stack.open(screens.COMMIT_SIGHT, shot, sight)
