"""Which flights were unnecessary, and what cancellations cost. The comments work out each figure."""

import csv
import re
from datetime import date
from html import unescape
from uuid import uuid4

import pytest
from django.core.management import CommandError

from ems_field.agencies.models import Agency
from ems_field.review.models import Bookmark, PatientOutcome, ReviewEntry, Summary
from ems_field.review.patients import (
    BY_GROUND,
    FLOWN,
    MINOR,
    MISSING,
    NO_REQUEST,
    REFUSED_ALONE,
    SERIOUS,
    UNFOUNDED,
)
from ems_field.review.reports import Period, flight_report
from tests.support.calls import IN_PERSON, TRAUMA
from tests.support.refusals import SOUND_REFUSAL

DAY = date(2026, 3, 10)
REPORT, CASES = "/admin/review/summary/?first=2026-03-10&last=2026-03-10", "/admin/missions/request/"
FLIGHT = "assign depart complete"
NO_CAPACITY = {"understands": False}


def report_of(kern):
    return flight_report(Period(kern.region, DAY, DAY))


def exported(staff, kind="csv"):
    text = staff.get(f"{REPORT}&export={kind}").getvalue().decode("utf-8-sig")
    return {row["id"]: row for row in csv.DictReader(text.splitlines())}


def refuse(crew, request_id, refused, **fields):
    body = {**SOUND_REFUSAL, "refused": refused, "request_id": request_id, **fields}
    assert crew.medic.send("put", f"refusals/{uuid4()}", body).status_code == 201


def drive(crew, **fields):
    decision, body = str(uuid4()), {"region": "kern", "facts": TRAUMA, "request_id": str(uuid4()), **fields}
    assert crew.medic.send("put", f"ground-decisions/{decision}", body).status_code == 201
    return decision


@pytest.fixture
def patients(crew, play, run_import):
    flown = [
        "discharged,",
        "discharged,4",
        "admitted,15",
        "admitted,16",
        "admitted,",
        "ICU,9",
        "OR,",
        "died,50",
        ",30",
    ]
    rows = [f"{play(FLIGHT)},{outcome}" for outcome in flown]
    play(FLIGHT)
    play(FLIGHT, drill=True)
    rows += [f"{play('cancel confirm_cancel')},ICU,25", f"{play('acknowledge no_aircraft')},discharged,1"]
    refuse(crew, play("cancel=patient_refused confirm_cancel"), "aircraft")
    # None of these met the criteria and went by ground.
    play("cancel confirm_cancel", facts={**TRAUMA, "ground_transport_min": 12})
    play("cancel=patient_deceased confirm_cancel")
    refuse(crew, play("cancel confirm_cancel"), "transport")
    refuse(crew, play("cancel=patient_refused confirm_cancel"), "aircraft", **NO_CAPACITY)
    play("acknowledge decline=weather no_aircraft ask_again")
    rows += [f"{drive(crew)},surgery,", f"{drive(crew)},admitted,22", f"{drive(crew)},admitted,"]
    drive(crew)
    # Nor these: the criteria were not met, it was a drill, or the crew asked for an aircraft after all.
    rows += [f"{drive(crew, facts={**TRAUMA, 'ground_transport_min': 12})},died,"]
    drive(crew, drill=True)
    drive(crew, request_id=play("acknowledge"))
    assert run_import("outcomes", "kern", "\n".join(["Case ID,Outcome,ISS", *rows])).startswith("15 added")


@pytest.fixture
def cancellations(kern, play):
    kern.commander.agency = Agency.objects.create(region=kern.region, name="County Fire")
    kern.commander.save()
    play("assign 4 medic.cancel 1 confirm_cancel")  # Never flew.
    play("assign 5 lift_off 6 medic.cancel 2 confirm_cancel")  # 6 + 2.
    play("assign lift_off 12 land 9 commander.cancel=no_patient 4 confirm_cancel")  # 12, then on the ground.
    play("assign medic.cancel=no_patient 2 lift_off 3 confirm_cancel")  # Left before word reached it: 3.
    play("assign 15 land cancel confirm_cancel")  # Nobody recorded its lift-off.
    play("assign lift_off 3 medic.cancel medic.continue land depart complete")


def test_over_triage_and_ground_patients_match_a_count_on_paper(kern, patients):
    report = report_of(kern)
    flown, ground = report["patients"].counts[FLOWN], report["patients"].counts[BY_GROUND]
    # Minor: two discharges and a ward at 15. Serious: a ward at 16, intensive care, surgery and a death.
    assert [flown[row] for row in ("Patients", MISSING, MINOR, SERIOUS)] == [10, 2, 3, 4]
    assert report["patients"].over_triage == (3, 7)
    assert [ground[row] for row in ("Patients", MISSING, MINOR, SERIOUS)] == [3, 1, 1, 1]
    # Serious: surgery, and a ward at 22. A ward with no score is not judged.
    driven = report["patients"].counts[NO_REQUEST]
    assert [driven[row] for row in ("Patients", MISSING, MINOR, SERIOUS)] == [4, 1, 0, 2]
    assert [report["patients"].by_ground[row] for row in ("Patients", MISSING)] == [7, 2]
    assert report["charts"]["Refusals"] == [
        ("All transport", 1),
        ("Not valid, so no refusal", 1),
        ("The aircraft only (goes by ambulance)", 1),
    ]


def test_cancellation_costs_match_a_count_on_paper(kern, cancellations):
    found = {
        cost.label: (
            cost.count,
            cost.flight_min,
            cost.unknown_flights,
            cost.median_confirm_min,
            cost.longest_confirm_min,
        )
        for costs in report_of(kern)["cancellations"].values()
        for cost in costs
    }
    # Flights of 0, 8, 12, 3 and unknown minutes. Confirmations of 1, 2, 4, 5 and 0.
    assert found == {
        "All": (5, 23, 1, 2, 5),
        "Medic": (3, 11, 0, 2, 5),
        "Incident commander": (1, 12, 0, 4, 4),
        "Dispatcher": (1, None, 1, 0, 0),
        "County Ambulance": (4, 11, 1, 1.5, 5),
        "County Fire": (1, 12, 0, 4, 4),
        "Ground more appropriate": (3, 8, 1, 1, 2),
        "No patient": (2, 15, 0, 4.5, 5),
        "Before lift-off": (2, 3, 0, 3, 5),
        "En route": (1, 8, 0, 2, 2),
        "At scene": (2, 12, 1, 2, 4),
    }


def test_every_count_opens_exactly_that_many_cases(staff, patients, cancellations):
    for narrowed in ("", "&operator=Operator+1&agency=County+Ambulance"):
        links = re.findall(r'<a href="([^"]*figure=[^"]*)">([\d.%]+)</a>', staff.get(REPORT + narrowed).text)
        counts = {}
        for url, number in links:
            counts.setdefault(unescape(url), number)
        assert len(counts) > 35
        for url, number in counts.items():
            assert staff.get(url).context["cl"].result_count == int(number), url


def test_a_figures_cases_show_their_part_in_it_and_stay_in_their_region(staff, cancellations, outsiders):
    url = f"{CASES}?first=2026-03-10&last=2026-03-10&figure=Cancellations"
    assert re.findall(r"(\d+) min flown</div><[^>]+>confirmed in (\d+) min", staff.get(url).text) == [
        *(("12", "4"), ("8", "2"), ("3", "5"), ("0", "1"))
    ]
    for wrong in (f"&region={outsiders.region.pk}", "x", "&first=soon", "&figure=Refusals"):
        assert staff.get(url + wrong).get("Location", "").endswith("?e=1"), wrong


def test_an_outcome_entered_by_hand_keeps_its_history_and_is_exported(kern, staff, play):
    request_id = play(FLIGHT)
    page = f"{CASES}{request_id}/change/"
    assert list(exported(staff, "outcomes")) == [request_id]
    assert "less than or equal to 75" in staff.post(page, {"iss": 99}).text
    staff.post(page, {"patient_outcome": "admitted"})
    given = {"patient_outcome": "discharged", "iss": "2", "necessity": "unnecessary"}
    text = staff.post(page, given, follow=True).text
    assert "Admitted to a ward (kern-staff)" in text
    Summary.objects.all().delete()
    Bookmark.objects.all().delete()
    assert (given | {"severity": "minor", "transport": "air"}).items() <= exported(staff)[request_id].items()
    assert report_of(kern)["patients"].counts[FLOWN]["Reviewer: a flight was not necessary"] == 1
    assert exported(staff, "outcomes") == {}


def test_a_decision_to_go_by_ground_takes_an_outcome_until_it_has_a_request(crew, staff, play):
    decision = drive(crew, ground_destination="Kern Medical", reason="Weather")
    page, given = (
        f"/admin/field/grounddecision/{decision}/change/",
        {"patient_outcome": "surgery", "iss": "9"},
    )
    assert exported(staff, "outcomes")[decision]["destination"] == "Kern Medical"
    assert "Surgery. Injury" in staff.post(page, given, follow=True).text
    assert staff.get(f"/admin/review/patientoutcome/{PatientOutcome.objects.get().pk}/change/").url == page
    request_id = play("assign")
    overtaken = f"/admin/field/grounddecision/{drive(crew, request_id=request_id)}/change/"
    assert f"{CASES}{request_id}/" in staff.post(overtaken, given).text
    assert (PatientOutcome.objects.count(), exported(staff, "outcomes")) == (1, {})
    [row] = exported(staff, "by-ground").values()
    given |= {"id": decision, "met_criteria": "yes", "reason": "Weather", "severity": "serious"}
    assert given.items() <= row.items()


def test_the_list_of_missing_outcomes_comes_back_filled_in(kern, staff, play, run_import):
    first, second = play(f"{FLIGHT} 1"), play(FLIGHT)
    sent = staff.get(f"{REPORT}&export=outcomes").getvalue().decode("utf-8-sig").splitlines()
    run_import("outcomes", "kern", "\n".join([sent[0], sent[1].removesuffix(",,") + ",Floor,9", sent[2]]))
    assert list(PatientOutcome.objects.values_list("iss", flat=True)) == [9]
    assert list(exported(staff, "outcomes")) == [second]
    run_import("outcomes", "kern", f"id,ED disposition,ICU,Died\n{first[:8].upper()},floor,yes,no")
    assert Summary.objects.values_list("patient_outcome", "iss").get(pk=first) == ("intensive_care", 9)
    assert "“Intensive care”, is replaced" in run_import(
        "outcomes", "kern", f"id,outcome\n{first},ward", "--preview"
    )


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("{id},transferred,,", "is not one of"),
        ("{id},admitted,99,", "from 0 to 75"),
        ("{id},died,,no", "it says no"),
        ("0000000a,died,,", "no case of this region"),
        ("12,died,,", "is not a case's ID"),
    ],
)
def test_a_doubtful_outcome_stops_the_import(play, run_import, row, cause):
    with pytest.raises(CommandError, match=f"Row 2.*{cause}"):
        run_import("outcomes", "kern", f"id,outcome,iss,died\n{row.format(id=play(FLIGHT))}")
    assert not PatientOutcome.objects.exists()


def test_another_regions_case_takes_no_outcome(play, outsiders, run_import):
    with pytest.raises(CommandError, match="no case of this region"):
        run_import("outcomes", "ssv", f"id,outcome\n{play(FLIGHT)},died")


@pytest.mark.parametrize("flaw", [NO_CAPACITY, {"patient_age_years": 15}])
def test_a_refusal_that_is_not_valid_is_nowhere_a_patients_refusal(kern, crew, staff, play, flaw):
    request_id = play("assign land cancel=patient_refused confirm_cancel")
    refuse(crew, request_id, "transport", **flaw)
    row, charts = exported(staff)[request_id], report_of(kern)["charts"]
    assert (row["refused"], row["cancel_reason"], row["eDisposition.30"]) == (
        "",
        "refusal_not_valid",
        "4230013",
    )
    assert charts["Refusals"] == [("Not valid, so no refusal", 1)]
    assert charts["Cancellations by reason"] == [("A refusal that was not valid", 1)]
    assert "Patient refused, but the refusal was not valid" in staff.get(f"{CASES}{request_id}/change/").text
    refuse(crew, request_id, "transport")
    row = exported(staff)[request_id]
    assert (row["cancel_reason"], row["eDisposition.30"]) == ("patient_refused", "4230009")


def test_a_patient_whose_refusal_does_not_hold_is_asked_after(kern, crew, staff, play, run_import):
    not_valid, not_on_file, valid = (play("assign cancel=patient_refused confirm_cancel") for _ in range(3))
    driven = play("assign cancel confirm_cancel", facts=TRAUMA | {"ground_transport_min": 12})
    for request_id, flaw in ((not_valid, NO_CAPACITY), (driven, NO_CAPACITY), (valid, {})):
        refuse(crew, request_id, "transport", **flaw)
    asked = {key: row["transport"] for key, row in exported(staff, "outcomes").items()}
    assert asked == {not_valid: "", not_on_file: "", driven: "ground"}
    assert staff.get(f"{CASES}?review=no_outcome").context["cl"].result_count == 3
    run_import("outcomes", "kern", f"id,outcome\n{not_valid},died")
    counted = report_of(kern)["patients"]
    assert (counted.counts[UNFOUNDED][MISSING], counted.counts[UNFOUNDED][SERIOUS]) == (2, 1)
    assert not counted.by_ground


def test_a_refusal_that_is_not_valid_and_has_no_request_takes_an_outcome(
    kern, crew, staff, later, run_import
):
    typed, imported, unknown, valid = (str(uuid4()) for _ in range(4))
    for refusal in (typed, imported, unknown, valid):
        crew.medic.send(
            "put", f"refusals/{refusal}", SOUND_REFUSAL | ({} if refusal == valid else NO_CAPACITY)
        )
    assert exported(staff, "outcomes").keys() == {typed, imported, unknown}
    page = "/admin/refusals/refusal/{}/change/".format
    assert "What became of the patient" not in staff.get(page(valid)).text
    assert staff.post(page(typed), {"patient_outcome": "died", "iss": "99"}).status_code == 200
    assert staff.post(page(typed), {"patient_outcome": "died", "iss": "41"}).status_code == 302
    assert "Injury severity score 41" in staff.get(page(typed)).text
    assert not ReviewEntry.objects.exists()
    run_import("outcomes", "kern", f"id,outcome\n{imported},discharged")
    counted = report_of(kern)["patients"].counts[REFUSED_ALONE]
    assert [counted[row] for row in ("Patients", MISSING, MINOR, SERIOUS)] == [3, 1, 1, 1]
    figure = {"first": DAY, "last": DAY, "figure": REFUSED_ALONE, "row": SERIOUS}
    listed = staff.get("/admin/refusals/refusal/", figure).context["cl"].result_list
    assert [str(one.pk) for one in listed] == [typed]
    outcome = PatientOutcome.objects.get(case_id=typed)
    assert staff.get(f"/admin/review/patientoutcome/{outcome.pk}/change/").url == page(typed)


def test_a_refusal_and_what_its_form_led_to_are_one_patient(kern, crew, staff, later):
    driven, unindicated, flown = (str(uuid4()) for _ in range(3))
    for form in (driven, unindicated, flown, driven):
        refuse(crew, None, "aircraft", form_id=form, **NO_CAPACITY)
        later(1)
    drive(crew, request_id=driven)
    drive(crew, request_id=unindicated, facts={})
    crew.medic.put(flown, commander=IN_PERSON)
    for action in FLIGHT.split():
        crew.dispatcher.act(flown, action)
    counts = report_of(kern)["patients"].counts
    # The second refusal from one form is taken to be another patient's.
    assert [counts[group]["Patients"] for group in (NO_REQUEST, FLOWN, REFUSED_ALONE)] == [1, 1, 2]
    page = staff.get(f"/admin/refusals/refusal/{kern.region.refusals.get(form_id=flown).pk}/change/")
    assert "outcome belongs on" in page.text


@pytest.mark.parametrize("is_early", [False, True])
def test_a_refusal_on_a_drill_is_a_drill(kern, crew, later, is_early):
    request_id = str(uuid4())
    steps = [
        lambda: crew.medic.send(
            "put",
            f"requests/{request_id}",
            {"region": "kern", "kind": "launch", "location": {"description": "Yard"}, "drill": True},
        ),
        lambda: refuse(crew, request_id, "transport", **NO_CAPACITY),
    ]
    for step in reversed(steps) if is_early else steps:
        step()
    assert report_of(kern)["charts"]["Refusals"] == []


@pytest.mark.parametrize(
    ("steps", "refusal", "codes"),
    [
        (FLIGHT, None, "4216003 4227001 4230001"),
        ("assign lift_off", None, "- - -"),
        ("assign lift_off cancel confirm_cancel", None, "4216005 4227005 4230013"),
        ("assign lift_off cancel=no_patient confirm_cancel", None, "- 4227005 4230013"),
        ("assign land cancel=no_patient confirm_cancel", None, "- 4227009 4230013"),
        ("assign lift_off cancel=patient_refused confirm_cancel", ("care", {}), "- 4227005 4230013"),
        ("assign land cancel=patient_refused confirm_cancel", ("transport", {}), "- 4227001 4230009"),
        ("assign land cancel=patient_refused confirm_cancel", ("aircraft", {}), "4216005 4227001 4230005"),
        (
            "assign land cancel=patient_refused confirm_cancel",
            ("transport", NO_CAPACITY),
            "- 4227003 4230013",
        ),
        (FLIGHT, ("transport", NO_CAPACITY), "4216003 4227001 4230001"),
        ("assign abort", None, "- - 4230013"),
    ],
)
def test_nemsis_dispositions_describe_the_aircraft(crew, staff, play, steps, refusal, codes):
    request_id = play(steps)
    exported(staff)
    if refusal:
        refuse(crew, request_id, refusal[0], **refusal[1])
    row = exported(staff)[request_id]
    assert [row[f"eDisposition.{number}"] or "-" for number in (16, 27, 30)] == codes.split()


def test_a_note_and_a_patients_outcome_are_saved_together_or_kept_on_the_page(staff, play):
    page = f"{CASES}{play(FLIGHT)}/change/"
    [form] = re.findall(r'<form class="beside".*?</form>', staff.get(page).text, re.DOTALL)
    assert all(f'name="{name}"' in form for name in ("note", "iss", "initial-iss", "signs_off"))
    typed = {"note": "Rang the registry", "patient_outcome": "surgery", "signs_off": "on"}
    for faulty in (typed, typed | {"outcome": "appropriate", "iss": 99}):
        shown = staff.post(page, faulty).text
        assert "Rang the registry" in shown
        assert '"surgery" selected' in shown
        assert not PatientOutcome.objects.exists()
        assert not ReviewEntry.objects.exists()
    staff.post(page, typed | {"outcome": "appropriate"})
    assert (ReviewEntry.objects.get().note, Summary.objects.get().signed_off) == ("Rang the registry", True)

    # From a page that was drawn before the surgery was recorded.
    staff.post(page, {"patient_outcome": "", "iss": 20, "outcome": "appropriate", "signs_off": "on"})
    assert PatientOutcome.objects.values_list("patient_outcome", "iss").get() == ("surgery", 20)
    assert ReviewEntry.objects.count() == 1
    staff.post(page, {"initial-iss": 20, "iss": "", "outcome": "appropriate", "signs_off": "on"})
    assert PatientOutcome.objects.get().iss is None
