"""Checking the sextant's arc by the distance between two stars."""

from tensoku.calc.method import Surroundings
from tensoku.calc.sextant import METHODS
from tensoku.drivers import keys
from tensoku.errors import Refusal
from tensoku.fixed.notation import altitude_text, correction_text
from tensoku.fixed.sphere import arc_between
from tensoku.fixed.units import Angle, to_degrees
from tensoku.nav.methods.star_pairs import as_seen, suitable_pairs
from tensoku.nav.sights.sextant import arc_correction
from tensoku.sky import bodies
from tensoku.sky.almanac import Sky
from tensoku.sky.bodies import Body
from tensoku.store.sextant_card import SextantCard
from tensoku.ui import screens
from tensoku.ui.canvas import COLUMNS, spread
from tensoku.ui.context import Context
from tensoku.ui.form import Form
from tensoku.ui.question import Question
from tensoku.ui.widgets import BIG, Page, Signpost

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tensoku.ui.context import Keyed

_STAR_DISTANCE = 1  # its place in METHODS
_NAME_COLUMNS = 7
_SAME_ANGLE_DEG = 2  # an angle of the certificate this near is replaced, since an arc's error changes slowly


def pairs(context: Context) -> Signpost:
    """Returns the list of pairs that are up now, spread along the arc."""
    instrument, items = context.instrument, []
    context.display.busy()
    now = instrument.now()
    for distance, first, second in suitable_pairs(Sky(now, instrument.settings.scales()), instrument.dr(now)):
        names = " ".join([bodies.name(star)[:_NAME_COLUMNS].strip() for star in (first, second)])
        items.append((spread(names, str(to_degrees(distance)), COLUMNS - 2), _pair, first, second))
    if not items:
        raise Refusal("No two stars are high enough")
    return Signpost(context, "Star to star", items, "Pairs that are up, and degrees apart.")


def _pair(context: Context, first: Body, second: Body) -> Page:
    """Returns the page that says where two stars are, and what the sextant should read between them."""
    instrument, lines, seen = context.instrument, [], []
    now, air = instrument.now(), instrument.settings.conditions()
    sky = Sky(now, instrument.settings.scales())
    for star in (first, second):
        seen.append(as_seen(sky.place(star), instrument.dr(now), air))
        where = f"{to_degrees(seen[-1][0])}° up, Zn {context.formats.azimuth(seen[-1][1], 0)}"
        lines += [bodies.name(star), spread(" ", where)]
    lines += ["", "Should read", BIG + altitude_text(arc_between(seen[0], seen[1])[0] - air.ic)]
    actions = {keys.ENTER: context.stack.opener(_reading, first, second)}
    return Page(context, "Star to star", lines, actions, ("ENTER key the reading",))


def _reading(context: Context, first: Body, second: Body) -> Form:
    instrument, settings = context.instrument, context.instrument.settings

    def done(keyed: "Keyed") -> None:
        around, now = Surroundings(), instrument.now()
        around.scales, around.conditions = settings.scales(), settings.conditions()
        around.now, around.dr = now, instrument.dr(now)
        values = {field.name: field.initial(around) for field in METHODS[_STAR_DISTANCE].fields}
        values.update({"first": first, "second": second, "measured": keyed["measured"]})
        context.stack.back()
        context.stack.open(screens.WORK_OUT, "sextant", _STAR_DISTANCE, values, around)

    return Form(context, "Star to star", (METHODS[_STAR_DISTANCE].fields[2].but("measured", "Measured"),), {}, done)


def certify(context: Context, reading: Angle, correction: Angle) -> Question:
    """Returns the question whether to put the correction that was found at that reading in the arc's certificate."""
    card, at = SextantCard(context.instrument.flash), max(1, to_degrees(reading))

    def keep() -> None:
        others = [point for point in card.certificate if abs(point[0] - at) > _SAME_ANGLE_DEG]
        card.set_certificate(others + [(at, correction)])
        context.stack.back()
        context.stack.open(screens.CERTIFICATE)

    text = (
        f"At {at}° the certificate adds {correction_text(arc_correction(card.certificate, reading))}, and the stars "
        f"give {correction_text(correction)}. Check the index error first, and key the mean of several readings."
    )
    return Question(context, "Arc certificate", text, (("Leave it", None), ("Use what they give", keep)))
