"""The plan one body at a time, the log book's pages, and questions in large type."""

from datetime import timedelta
from functools import partial

import pytest

from handsets import DUBHE, HERE, put_dr, shoot, soon, true_sight
from measures import angle, instant, miles
from tensoku.sky import bodies
from tensoku.ui import screens
from tensoku.ui.question import Question
from tensoku_host.measuring.true_sky import sextant, topocentric
from tensoku_host.measuring.workloads import steer
from tensoku_host.sim import panel


def on_show(handset):
    name, preset, bearing = panel.large_text(handset.frame())
    (body,) = [body for body in handset.context.planned if bodies.short_name(body).startswith(name)]
    degrees, minutes = preset.rstrip("'").split("°")
    return body, 60 * int(degrees) + int(minutes), int(bearing.rstrip("°"))


def test_one_star_at_a_time_is_large_and_follows_the_star(navigator, handset):
    handset.press("PLAN", "ENTER")
    seen = set()
    for _ in range(7):
        handset.wait(45)
        body, preset, bearing = on_show(handset)
        assert preset == pytest.approx(60 * sextant(body, handset.utc, 38, -30, 3) + 1.5, abs=1.6)
        assert bearing == pytest.approx(topocentric(body, handset.utc, 38, -30)[1], abs=0.6)
        seen.add(body)
        handset.press("DOWN")
    assert seen == set(handset.context.planned)


def test_the_next_star_comes_up_when_one_is_taken(navigator, handset):
    handset.press("PLAN", "ENTER")
    taken = []
    for _ in range(4):
        assert ("best three" in handset.text()) == (len(taken) < 3)
        taken.append(on_show(handset)[0])
        navigator.take(true_sight(taken[-1], soon(handset)))
        handset.press("ENTER")
    assert len(set(taken)) == 4


def test_the_log_book_shows_intercepts(navigator, handset):
    when = soon(handset)
    shoot(navigator, DUBHE)
    navigator.menu("Log book")
    (there, _, _), (assumed, bearing, _) = topocentric(DUBHE, when, *HERE), topocentric(DUBHE, when, 38, -30)
    assert f"{abs(there - assumed) * 60:.1f}{'T' if there > assumed else 'A'} {bearing:03.0f}°" in handset.text()


def test_the_log_book_turns_to_a_date_and_pages_both_ways(navigator, handset):
    start, instrument = handset.utc, handset.instrument
    put_dr(handset, (38, -30), when=start)
    for hour in range(1, 30 * 24):
        steer(instrument, instant(start + timedelta(hours=hour)), angle(hour), miles(5))
    navigator.menu("Log book")
    handset.press("ENTER", "20260417", "ENTER")
    page = handset.lines()
    assert page[1].startswith("1 2026-04-17 23:")
    handset.press("UP")
    assert handset.lines()[9].startswith("3 2026-04-18 00:")
    handset.press("DOWN")
    assert handset.lines() == page
    handset.press("ENTER", "20260301", "ENTER")
    assert "nothing so early" in handset.text()


def test_an_old_round_line_and_estimate_show_their_age(navigator, handset):
    shoot(navigator, DUBHE)
    assert "ago" not in handset.text()
    handset.wait(3 * 3600)
    navigator.menu("Sights", "This round")
    assert "Taken 3 h ago" in handset.text()
    handset.press("ENTER")
    assert "Taken 3 h ago" in handset.text()
    navigator.menu("Sights", "Estimated")
    assert "Taken 3 h ago" in handset.text()


def large_words(handset):
    return " ".join(panel.large_text(handset.frame()))


@pytest.mark.parametrize(
    ("text", "answers", "large"),
    [
        ("Drop this sight?", ("Keep it", "Delete it"), "Drop this sight? 1 Keep it 2 Delete it"),
        ("That is 312.0 nm from the DR.", ("Change it", "It is right"), "1 Change it 2 It is right"),
        ("For 50°29.0'", ("20:51:00  2 min ago", "20:52:10  50 s ago"), "For 50°29.0' 1 20:51:00 2 20:52:10"),
        ("Which?", ("Magnetically", "True"), ""),
        ("Many words. " * 17, ("No", "Yes"), ""),
    ],
)
def test_a_question_is_large_where_there_is_room_and_loses_no_word(navigator, handset, text, answers, large):
    chosen = []
    handset.context.stack.open(
        Question, "Title", text.strip(), [(each, partial(chosen.append, each)) for each in answers]
    )
    handset.wait(1)
    assert large_words(handset) == large
    assert handset.text().split() == f"Title {text} 1 {answers[0]} 2 {answers[1]} Press a number".split()
    unchosen = handset.frame()
    handset.press("DOWN")
    assert handset.frame() != unchosen
    navigator.choose(answers[1].split("  ")[0])
    assert chosen == [answers[1]]


def test_a_short_refusal_is_large(handset):
    handset.context.stack.open(screens.ERROR_BOOK)
    handset.wait(1)
    assert large_words(handset) == "The error book is empty: check a compass first"
