"""`tensoku reduce`"""

import argparse
from pathlib import Path

from tensoku.errors import Refusal
from tensoku.fixed.notation import altitude_text, azimuth_text, intercept_text, miles_text
from tensoku.nav.fix.warnings import circle_warnings
from tensoku.nav.sights import work_form
from tensoku.nav.sights.landmarks import reading_text
from tensoku.nav.sights.reduction import Line
from tensoku.sky import bodies
from tensoku_host.commands.common import add_log_options, open_log, print_json, print_notes, print_table
from tensoku_host.logs.fixing import eye_warnings
from tensoku_host.logs.intercepts import warning_of
from tensoku_host.logs.reader import LoggedSight
from tensoku_host.progress import progress
from tensoku_host.units import in_degrees, in_minutes, iso_text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("log", type=Path, metavar="LOG", help="a sight log, as .csv, .xlsx or OpenCPN's Sights.xml")
    parser.add_argument("--work", action="store_true", help="show every step from Hs to the intercept")
    add_log_options(parser)


def _line(logged: LoggedSight) -> Line:
    circle = logged.circle()
    if logged.dr is None:
        raise Refusal(f"row {logged.row}, column dr_lat: an intercept needs a DR and no row has one (a fix does not)")
    return Line(circle, logged.dr)


def _fields(logged: LoggedSight, line: Line, with_work: bool) -> dict[str, object]:
    return {
        "body": logged.name,
        "utc": iso_text(logged.sight.time),
        "ho_deg": in_degrees(line.ho),
        "hc_deg": in_degrees(line.hc),
        "zn_deg": in_degrees(line.zn),
        "intercept_nm": in_minutes(line.intercept),
        "gha_deg": in_degrees(line.circle.place.gha),
        "dec_deg": in_degrees(line.circle.place.dec),
        "dr_lat_deg": in_degrees(line.assumed[0]),
        "dr_lon_deg": in_degrees(line.assumed[1]),
        "back_sight": line.circle.back,
    } | ({"work": work_form.rows(line.circle, line, logged.scales)} if with_work else {})


def _cells(logged: LoggedSight, line: Line) -> list[str]:
    angles = [
        altitude_text(line.ho),
        altitude_text(line.hc),
        azimuth_text(line.zn),
        intercept_text(line.intercept),
    ]
    if bodies.is_landmark(logged.sight.body):
        angles = [reading_text(logged.sight), "", "", miles_text(line.intercept) + " nm off"]
    return [logged.name + " (back sight)" * line.circle.back, iso_text(logged.sight.time), *angles]


def run(args: argparse.Namespace) -> None:
    log = open_log(args.log, args)
    reduced = [(logged, _line(logged)) for logged in progress(log.sights, "reducing")]
    warnings = log.warnings + eye_warnings(log.sights)
    warnings += [text for logged, line in reduced if (text := warning_of(logged, line.intercept))]
    warnings += [text for _, line in reduced for text in circle_warnings(line.circle, line.assumed)]
    if args.json:
        print_json({"sights": [_fields(*pair, args.work) for pair in reduced], "warnings": warnings})
    else:
        if args.work:
            for logged, line in reduced:
                print_table([(line.circle.sight.label(), ""), *work_form.rows(line.circle, line, logged.scales)])
                print()
        print_table([["Body", "UTC", "Ho", "Hc", "Zn", "Intercept"], *(_cells(*pair) for pair in reduced)])
        for warning in warnings:
            print("Warning:", warning)
    print_notes(log.notes)
