import json
from argparse import ArgumentParser, ArgumentTypeError
from datetime import date
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder

from ems_field.agencies.commands import PlainCommand
from ems_field.agencies.regions import region_named
from ems_field.ground.listings import LISTINGS
from ems_field.ground.report import Report, Tally, build_report
from ems_field.tabular.values import day
from ems_field.tabular.writing import csv_lines


def _date(text: str) -> date:
    try:
        return day(text)
    except ValueError as error:
        raise ArgumentTypeError(f"“{text}” {error}") from error


def _figures(tally: Tally) -> dict[str, object]:
    return {
        name: getattr(tally, name) for name in ("calls", "within_target", "target_s", "percent", "is_met")
    }


def _as_json(report: Report) -> dict[str, object]:
    return {
        "response": [
            {
                "zone": zone,
                "priority": priority,
                **_figures(tally),
                "excused": tally.excused,
                "summary": dict(zip(report.summary_labels, tally.summary, strict=True)),
            }
            for (zone, priority), tally in report.response.items()
        ],
        "processing": [{"interval": name, **_figures(tally)} for name, tally in report.processing.items()],
        "exceptions": [
            {
                "call_id": due.call.call_id,
                "notify_within_24h": due.notice_due is not None,
                "response_s": due.response_s,
                "notice_due": due.notice_due,
                "root_cause_due": due.root_cause_due,
                "excusal": due.call.exception_report__excusal or None,
                "priority": due.priority,
                "report_lacks": due.missing,
            }
            for due in report.exceptions
        ],
        "upgrades": [{"call_id": due.call.call_id} for due in report.upgrades],
        "turnovers": [
            {"call_id": call.call_id, "submitted_on": call.turnover_submitted_on} for call in report.turnovers
        ],
        "due_on": report.due_on,
        "unmeasured": report.unmeasured,
    }


class Command(PlainCommand):
    help = "Report ground response times against the policy's targets. Dates are local and inclusive."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--region", required=True)
        parser.add_argument("--from", dest="first", required=True, type=_date, metavar="DATE")
        parser.add_argument("--to", dest="last", required=True, type=_date, metavar="DATE")
        form = parser.add_mutually_exclusive_group()
        form.add_argument("--json", action="store_true")
        form.add_argument("--list", choices=LISTINGS, help="Print that list as CSV.")

    def handle(self, *, region: str, first: date, last: date, **options: Any) -> None:
        period = (region_named(region), first, last)
        if options["list"]:
            for line in csv_lines(*LISTINGS[options["list"]](*period)):
                self.stdout.write(line, ending="")
            return
        report = build_report(*period)
        if options["json"]:
            self.stdout.write(json.dumps(_as_json(report), cls=DjangoJSONEncoder))
            return
        for tally in [*report.processing.values(), *report.response.values()]:
            verdict = "met" if tally.is_met else "NOT MET"
            self.stdout.write(
                f"{tally.name}: {tally.within_target} of {tally.calls}, {tally.percent}%, {verdict}"
            )
        for cause, count in report.unmeasured.items():
            self.stdout.write(f"Not measured, {cause}: {count}")
        self.stdout.write(f"Missed targets: {len(report.exceptions)}. Upgrades: {len(report.upgrades)}.")
        self.stdout.write(
            f"Exception reports to write: {report.unwritten}. Due to the authority by {report.due_on}."
        )
