"""A year of fictional ground calls, for each demo region whose policy has ground rules."""

from datetime import timedelta
from random import Random

from django.utils import timezone

from ems_field.agencies.models import Region
from ems_field.ground.models import Call, ExceptionReport, Excusal, NoSecondAgency

CALLS = 1500
YEAR_S = 365 * 24 * 3600
LEFT_UNREPORTED = timedelta(days=14)


def add_ground_history(region: Region) -> None:
    rules = region.policy.ground
    if rules is None:
        return
    chance, now = Random(region.slug), timezone.now().replace(microsecond=0)

    def about(seconds: float) -> timedelta:
        return timedelta(seconds=round(seconds * chance.lognormvariate(0, 0.4)))

    calls, reports = [], []
    for number, age_s in enumerate(sorted(chance.sample(range(7200, YEAR_S), CALLS), reverse=True), 1):
        zone, priority = chance.choice(rules.zones), chance.choice(rules.priorities).number
        notified, target = now - timedelta(seconds=age_s), timedelta(minutes=zone.target_min[priority])
        answered, response = notified - about(65), about(0.58 * target.total_seconds())
        call = Call(
            region=region,
            policy_version_id=region.policy_version_id or 0,
            call_id=f"DEMO-{number:04}",
            priority=priority,
            zone=zone.number,
            municipality=chance.choice(zone.municipalities or ("",)),
            unit=f"Demo Medic {chance.randint(1, 6)}",
            psap_notified=answered - about(34) if chance.random() < 0.8 else notified + about(9),
            emd_notified=answered,
            address_determined=answered + (notified - answered) * 0.25,
            prioritized=answered + (notified - answered) * 0.75,
            unit_notified=notified,
            on_scene=notified + response,
            is_upgraded=priority in rules.reporting.upgrade_report_priorities and chance.random() < 0.02,
            is_demo=True,
        )
        calls.append(call)
        if response > target and chance.random() < 0.3:
            call.mutual_aid_agency, call.mutual_aid_requested = "Demo Mutual Aid", notified + about(30)
            call.mutual_aid_unit_notified = call.mutual_aid_requested + about(40)
        if response > target and now - notified > LEFT_UNREPORTED:
            is_excused = chance.random() < 0.2
            reports.append(
                ExceptionReport(
                    call=call,
                    unit_location="Fictional: at its post, available",
                    route="Fictional: Example Road",
                    second_agency="" if call.mutual_aid_requested else NoSecondAgency.NOT_ANTICIPATED,
                    prevention="Fictional: the posting plan was reviewed.",
                    explanation="Fictional: icy roads."
                    if is_excused
                    else "Fictional: the nearest unit was busy.",
                    authority_notified_at=notified + timedelta(hours=6),
                    root_cause_submitted_on=(notified + timedelta(days=3)).date(),
                    excusal=Excusal.GRANTED if is_excused else "",
                    excusal_grounds="Fictional: a declared storm." if is_excused else "",
                )
            )
    Call.objects.bulk_create(calls, batch_size=500)
    ExceptionReport.objects.bulk_create(reports, batch_size=500)
