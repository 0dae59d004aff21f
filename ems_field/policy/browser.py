"""What a tablet needs in order to judge a case with no connection."""

from dataclasses import asdict

from ems_field.policy.facts import UNTIMED_EXTRICATION, VERDICTS
from ems_field.policy.rulebook import rulebook
from ems_field.policy.schema import Policy


def browser_policy(policy: Policy) -> dict[str, object]:
    """JSON for static/policy/. Its shape is `BrowserPolicy` in static/policy/types.js."""
    words = policy.vocabulary
    return {
        **rulebook(policy),
        **policy.model_dump(
            mode="json",
            include={
                "name": True,
                "time_zone": True,
                "center": True,
                "estimates": True,
                "requests": set(type(policy.requests).model_fields) - {"before_arrival"},
                "dispatch": {"name", "frequencies", "steps", "undo_min"},
                "landing_zone": True,
                "refusal": True,
            },
        ),
        "facts": {
            name: {**asdict(fact), "choices": list(fact.choices)} for name, fact in words.facts.items()
        },
        "dangers": words.dangers,
        "categories": words.categories,
        "verdicts": VERDICTS | {"open": UNTIMED_EXTRICATION, "rescue": "A rescue is for you to judge"},
    }
