"""Naming the round's bodies again, after the DR by which they were guessed has been corrected."""

from tensoku.fixed.units import Angle, minutes
from tensoku.instrument import sight_changes
from tensoku.nav.methods.identification import guesses
from tensoku.nav.methods.plan import Survey
from tensoku.nav.sailing.covariance import Covariance
from tensoku.nav.sights.reduction import Line
from tensoku.nav.sights.sight import Sight
from tensoku.sky import bodies
from tensoku.store.records import Shot
from tensoku.ui.context import Context
from tensoku.ui.question import Question

_ALLOWANCE = minutes(10)  # beyond the DR's doubt
_MOST_LISTED = 6


def _renamed(context: Context, shot: Shot) -> Sight | None:
    """Returns the sight under the name of a body that fits the DR, or None if its own fits or no other does."""
    instrument, sight = context.instrument, shot.sight
    dr, doubt = instrument.dr(sight.time), instrument.ship.doubt(sight.time)
    if doubt is None or sight.paper or bodies.is_landmark(sight.body):
        return None
    reach: Angle = doubt.major + _ALLOWANCE
    if abs(Line(instrument.circle(shot), dr).intercept) < reach:
        return None
    survey = Survey(sight.time, dr, instrument.settings.scales())
    for _, body, seen, miss in guesses(survey, sight.hs, sight.conditions, [], Covariance().plus_ellipse(doubt))[:1]:
        if body != sight.body and abs(miss) - seen.place.sd < reach:
            twin = sight.copy()
            twin.body, twin.limb = body, survey.lit_limb(seen)
            return twin
    return None


def offer_names(context: Context) -> None:
    """Offers to rename the round's sights that other bodies fit better, if there are any."""
    context.display.busy()
    renamed = []
    for shot in context.instrument.round.in_use():
        sight = _renamed(context, shot)
        if sight is not None:
            renamed.append((shot, sight))
    if renamed:
        names = [f"no. {context.instrument.round.number_of(shot)} {sight.label()}" for shot, sight in renamed]
        more = f" and {len(names) - _MOST_LISTED} more" * (len(names) > _MOST_LISTED)
        context.stack.open(
            _question, renamed, f"By this DR, other bodies fit: {', '.join(names[:_MOST_LISTED])}{more}."
        )


def _question(context: Context, renamed: list[tuple[Shot, Sight]], text: str) -> Question:
    """Returns the question whether to rename. A new name counts as a mend, being only as good as the new DR."""
    answers = (
        ("Rename them", lambda: sight_changes.mend(context.instrument, "Bodies renamed", renamed)),
        ("Leave them", None),
    )
    return Question(context, "And the round?", text, answers)
