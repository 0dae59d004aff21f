"""A change that was on its way when its patient passed to another request."""

from tests.support.calls import TRAUMA, words


def test_a_change_to_a_linked_request_reaches_the_flight_and_keeps_the_other_callers_findings(crew):
    first = crew.dispatcher.create(facts={"findings": ["hazmat_contaminated"]})
    crew.dispatcher.act(first, "assign")
    own = crew.submitted(facts=TRAUMA | {"findings": ["amputation"]})
    crew.dispatcher.act(own, "link", request_id=first)
    eta = crew.dispatcher.act(first, "acknowledge")["facts"]["air_eta_min"]
    facts = {"findings": ["combative"], "air_eta_min": eta + 9}
    crew.medic.act(own, "amend", facts=facts, patient_weight_kg=150, hazards=["Drone"])
    told = crew.dispatcher.read(first)
    assert (told["facts"]["findings"], told["facts"]["air_eta_min"]) == (
        ["hazmat_contaminated", "combative"],
        eta,
    )
    for news in ("Combative", "150 kg", "Drone"):
        assert news in " ".join(told["unseen_changes"])


def test_a_change_follows_each_asking_again_but_reopens_nothing(crew):
    first = latest = crew.submitted()
    crew.dispatcher.act(first, "acknowledge")
    for _ in range(2):
        crew.dispatcher.act(latest, "no_aircraft")
        latest = crew.dispatcher.send("post", f"requests/{latest}/again", {}).json()["id"]
    crew.medic.act(first, "amend", patient_weight_kg=150)
    assert "150 kg" in words(crew.dispatcher.read(latest))["load"]
    crew.dispatcher.act(latest, "no_aircraft")
    crew.medic.act(first, "amend", patient_weight_kg=90)
    assert crew.dispatcher.read(latest)["patient_weight_kg"] == 150
