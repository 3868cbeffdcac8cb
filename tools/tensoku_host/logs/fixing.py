"""The fix from one round of a log."""

from dataclasses import dataclass
from itertools import pairwise

from tensoku.fixed.sphere import arc_between
from tensoku.nav.fix import Fix
from tensoku.nav.sight import SEA, SHORE
from tensoku.nav.slips import Repair, repairs_for_fix
from tensoku.nav.track import Track
from tensoku_host.logs.reader import LoggedSight
from tensoku_host.units import in_minutes

_DR_MOVED_NM = 1


@dataclass
class RoundFix:
    sights: list[LoggedSight]  # those in use, in the fix's order
    fix: Fix
    repairs: list[Repair]
    warnings: list[str]


def eye_warnings(sights: list[LoggedSight]) -> list[str]:
    rows = [logged.row for logged in sights if not logged.eye_given and logged.sight.conditions.horizon in (SEA, SHORE)]
    return ["No height of eye is given, so no dip is applied"] if rows else []


def _run_warnings(sights: list[LoggedSight], track: Track) -> list[str]:
    if any(speed for _, _, speed in track.legs()):
        return []
    given = [logged.dr for logged in sights if logged.own_dr and logged.dr]
    moved = max((in_minutes(arc_between(*pair)[0]) for pair in pairwise(given)), default=0)
    if moved > _DR_MOVED_NM:
        return [f"The DR moves {moved:.1f} nm between sights but no speed is given: the ship is taken as stopped"]
    return []


def fix_round(sights: list[LoggedSight], track: Track) -> RoundFix:
    last = sights[-1]
    sights = [logged for logged in sights if logged.used]
    dr = sights[-1].dr if sights else None
    fix = Fix([logged.circle() for logged in sights], track, dr, last.sight_error, last.solve_constant)
    warnings = fix.warnings + eye_warnings(sights) + _run_warnings(sights, track)
    return RoundFix(sights, fix, repairs_for_fix(fix, last.scales), warnings)
