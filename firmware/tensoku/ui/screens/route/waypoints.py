"""The route's menu, its list of waypoints, and changing them."""

from tensoku.calc import quantities
from tensoku.calc.method import Field
from tensoku.calc.quantities import AS_MINUTES, Choice, Number
from tensoku.errors import Refusal
from tensoku.fixed.notation import latitude_text, longitude_text, miles_text
from tensoku.fixed.units import MILE, Distance, Position
from tensoku.instrument import changes
from tensoku.instrument.guidance import Guidance
from tensoku.instrument.route_changes import lay, splice
from tensoku.nav.sailing.steering import way
from tensoku.store.route import DANGER, FILE, STEERED, Route, Waypoint
from tensoku.store.settings import Values
from tensoku.ui import fields, screens
from tensoku.ui.canvas import ROWS, labelled, spread
from tensoku.ui.context import Context
from tensoku.ui.form import Form
from tensoku.ui.question import Question
from tensoku.ui.widgets import Menu, Page, Signpost

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from tensoku.ui.context import Keyed
    from tensoku.ui.stack import State

_ROLES = Choice(("waypoint", "danger", "both"), (STEERED, DANGER, STEERED | DANGER))
_WAYPOINT = (fields.LAT, fields.LON, Field("roles", "It is", _ROLES))
_CLEARANCE = (Field("clearance", "Keep off", Number(" nm", 1, 0, 999, AS_MINUTES)),)
_OPTIONS = (
    Field("great_circle", "Sail by", Choice(("rhumb", "gt circle"), (False, True))),
    Field("variation", "Chart's var.", quantities.EAST_WEST, optional=True),
)
_APPEND, _APPEND_FROM_LIST, _INSERT, _REPLACE = range(4)  # how a keyed waypoint goes into the route
_FAR, _MUCH_NEARER = 120 * MILE, 3
_MENU = (
    ("Course to steer", screens.STEER),
    ("Waypoints", screens.WAYPOINTS),
    ("Add a waypoint", screens.ADD_WAYPOINT),
    ("Sailing, variation", screens.ROUTE_OPTIONS),
    ("End the route", screens.END_ROUTE),
    ("Marks and lights", screens.LANDMARKS),
)


def menu(context: Context) -> Menu:
    return Signpost(context, "Route", _MENU)


def _route(context: Context) -> Route:
    """Reads the route afresh from flash, since the watch or USB may have changed it under a screen."""
    return Route(context.instrument.flash)


def _dr(context: Context) -> Position | None:
    now = context.instrument.clock.now()
    return now and context.instrument.ship.dr(now)


def _record(waypoint: Waypoint | None) -> bytes | None:
    return waypoint.packed() if waypoint else None


def _still_holding(context: Context, index: int, record: bytes | None) -> Route:
    """Returns the route, or refuses if the waypoint at that index is no longer the one with this record."""
    route = _route(context)
    if index >= route.count or _record(route.waypoint(index)) != record:
        raise Refusal("The route has been replaced meanwhile")
    return route


class Waypoints(Menu):
    """Lists the route's waypoints. Only the rows near the chosen one are kept on the heap."""

    numbered = False

    def __init__(self, context: Context, adding: bool = False) -> None:
        super().__init__(context, "Waypoints", foot=("> next   ! danger",))
        self._adding = adding  # so that ENTER adds another

    def state(self) -> "State":
        return super().state(), self._adding, self.items

    def restore(self, state: "State") -> None:
        menu, self._adding, self.items = state
        super().restore(menu)

    def refresh(self) -> None:
        route = _route(self.context)
        self._next = route.steered_from(route.next)[0]
        if self._adding or not self.items:
            self.chosen = route.count if self._adding else self._next
        self.items = range(route.count + 1)
        self._labels: dict[int, str] = {}

    def label(self, index: int) -> str:
        if index == len(self.items) - 1:
            return "    Add a waypoint"
        if index not in self._labels:
            found = _route(self.context).scan(STEERED | DANGER, max(0, index - ROWS // 2), index + ROWS)
            self._labels = {at: self._row(at, waypoint) for at, waypoint in found}
        return self._labels.get(index, "")

    def _row(self, index: int, waypoint: Waypoint | None) -> str:
        number = f"{index + 1:3d}" + (">" if index == self._next else " ")
        if waypoint is None:
            return number + "DAMAGED"
        texts = latitude_text(waypoint.position[0]), longitude_text(waypoint.position[1])
        place = " ".join([text[:-4] + text[-1] for text in texts])  # with no tenths
        return spread(number + (waypoint.label or place), "!" if waypoint.roles & DANGER else "")

    def choose(self, index: int) -> None:
        self._adding = index == len(self.items) - 1
        if self._adding:
            self.context.stack.open(_waypoint_form, _APPEND_FROM_LIST)
        else:
            self.context.stack.open(_Details, index)


class _Details(Page):
    def __init__(self, context: Context, index: int) -> None:
        super().__init__(context)
        self._index = index

    def refresh(self) -> None:
        context, index, route = self.context, self._index, _route(self.context)
        waypoint = self._waypoint = route.waypoint(index)
        lines = ["This waypoint is damaged. Key it again."]
        if waypoint:
            lines = labelled("Lat", latitude_text(waypoint.position[0]))
            lines += labelled("Lon", longitude_text(waypoint.position[1]))
            if waypoint.roles & DANGER:
                lines += labelled("Danger: keep", miles_text(waypoint.clearance) + " nm")
            before = route.steered_before(index)[1] if waypoint.roles & STEERED else None
            for label, start in (("From DR", _dr(context)), ("Leg", before and before.position)):
                if start:
                    track, distance = way(start, waypoint.position, route.great_circle)
                    lines += labelled(label, f"{context.formats.azimuth(track, 0)} {miles_text(distance)} nm")
        title = waypoint.called(index) if waypoint else "Damaged"
        actions = {
            "1": self._steer_for,
            "2": context.stack.opener(_waypoint_form, _REPLACE, index, _record(waypoint)),
            "3": context.stack.opener(_waypoint_form, _INSERT, index, _record(waypoint)),
            "4": context.stack.opener(_deleting_question, title, index, _record(waypoint)),
            "5": lambda: context.stack.open_part(screens.SPELL_NAME),
        }
        self.fill(title, lines, actions, ("1 Steer for it 2 Edit", "3 Insert one before", "4 Delete  5 Name it"))

    def rename(self, name: str) -> None:
        waypoint = self._waypoint
        if waypoint is None:
            raise Refusal("That waypoint is damaged. Edit it first")
        route = _still_holding(self.context, self._index, waypoint.packed())
        renamed = Waypoint(waypoint.position, waypoint.roles, waypoint.clearance, name, name.encode())
        route.save(self._index, 1, [renamed.packed()])

    def _steer_for(self) -> None:
        if not (self._waypoint and self._waypoint.roles & STEERED):
            raise Refusal("That is not a waypoint to steer for. Edit it first")
        route = _still_holding(self.context, self._index, _record(self._waypoint))
        route.join(self._index)
        route.save()
        self.context.stack.home()


def _deleting_question(context: Context, title: str, index: int, record: bytes | None) -> Question:
    def delete() -> None:
        splice(_still_holding(context, index, record), index, 1, None)
        context.stack.back()

    return Question(context, title, "Delete this waypoint?", (("Keep it", None), ("Delete it", delete)))


def _wrong_name(start: Position, keyed: Position) -> list[str]:
    """Returns a query if the keyed place is far off, and would be much nearer with N for S or E for W."""
    distance = way(start, keyed, great_circle=True)[1]
    for names, mirrored in (("N or S", (-keyed[0], keyed[1])), ("E or W", (keyed[0], -keyed[1]))):
        if distance > _FAR and way(start, mirrored, great_circle=True)[1] < distance // _MUCH_NEARER:
            return [f"That is {miles_text(distance)} nm away. Is it {names}?"]
    return []


def add_waypoint(context: Context) -> Form:
    return _waypoint_form(context, _APPEND)


def _waypoint_form(context: Context, how: int, index: int = 0, record: bytes | None = None) -> Form:
    """Asks for a waypoint. To insert or replace, `index` and `record` are those of the waypoint that was chosen."""

    def query(values: "Keyed") -> list[str]:
        return _wrong_name(start, (values["lat"], values["lon"])) if start else []

    def done(values: "Keyed") -> None:
        if values["roles"] & DANGER:
            context.stack.open(_clearance_form, values, waypoint.clearance or MILE, how, index, record)
        else:
            _store(context, values, 0, how, index, record)

    route = _route(context)
    old = route.waypoint(index) if how == _REPLACE else None
    waypoint = old or Waypoint((0, 0))
    # A new waypoint starts at the one before, or at the DR, which gives the likely hemispheres.
    near = old or route.steered_before(index if how in (_INSERT, _REPLACE) else route.count)[1]
    start = near.position if near else _dr(context)
    lat, lon = start or (None, None)
    title = "Edit waypoint" if how == _REPLACE else "New waypoint"
    return Form(context, title, _WAYPOINT, {"lat": lat, "lon": lon, "roles": waypoint.roles}, done, query=query)


def _clearance_form(
    context: Context, keyed: "Keyed", clearance: Distance, how: int, index: int, record: bytes | None
) -> Form:
    def done(values: "Keyed") -> None:
        _store(context, keyed, values["clearance"], how, index, record)
        context.stack.back()  # past the waypoint's own form too

    return Form(context, "Danger", _CLEARANCE, {"clearance": clearance}, done)


def _store(context: Context, keyed: "Keyed", clearance: Distance, how: int, index: int, record: bytes | None) -> None:
    """Puts the waypoint in the route, and leaves the top form. One that is replaced keeps its name."""
    route = _still_holding(context, index, record) if how in (_INSERT, _REPLACE) else _route(context)
    waypoint = (how == _REPLACE and route.waypoint(index)) or Waypoint((0, 0))
    waypoint.position, waypoint.roles, waypoint.clearance = (keyed["lat"], keyed["lon"]), keyed["roles"], clearance
    splice(route, index if how in (_INSERT, _REPLACE) else route.count, int(how == _REPLACE), waypoint)
    context.stack.back()
    if how == _APPEND:
        context.stack.open(Waypoints, True)


def options(context: Context) -> Form:
    def done(values: "Keyed") -> None:
        route = _route(context)
        if route.great_circle != values["great_circle"]:
            route.great_circle = values["great_circle"]
            route.save()
        changes.change_settings(context.instrument, "Variation", Values(variation=values["variation"]))
        context.stack.back()

    values = {"great_circle": _route(context).great_circle, "variation": context.instrument.settings.variation}
    return Form(context, "Sailing, variation", _OPTIONS, values, done)


def end(context: Context) -> Question:
    """Returns the question whether to stop steering by the route or to delete it."""

    def stop() -> None:
        route = _route(context)
        route.join(route.count)
        route.save()
        context.stack.home()

    def delete() -> None:
        try:
            context.instrument.flash.remove(FILE)
        except OSError:
            raise Refusal("The route was not deleted: the flash is faulty")
        context.instrument.guidance = Guidance()
        context.stack.home()

    if FILE not in context.instrument.flash.sizes:
        raise Refusal("There is no route")
    text = "If you only stop steering by it, the waypoints stay and its dangers are still watched."
    return Question(
        context, "End the route", text, (("Go on", None), ("Stop steering", stop), ("Delete it all", delete))
    )


def make_route(context: Context, places: "Sequence[Position]", great_circle: bool) -> None:
    """Makes a calculator's places the route, asking first if there is one. The first place is the departure."""
    route = _route(context)
    if route.steered_from(0)[0] == route.count:
        _lay(context, places, great_circle)
    else:
        context.stack.open(_replacing_question, places, great_circle)


def _lay(context: Context, places: "Sequence[Position]", great_circle: bool) -> None:
    lay(context.instrument.flash, places, great_circle, _dr(context))
    context.stack.home()


def _replacing_question(context: Context, places: "Sequence[Position]", great_circle: bool) -> Question:
    answers = (("Keep the old", None), ("Replace it", lambda: _lay(context, places, great_circle)))
    return Question(context, "Route", "There is a route already. Its dangers would stay.", answers)
