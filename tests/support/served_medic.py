"""A medic on a real installation."""

import requests

from tests.support.calls import IN_PERSON, request_body
from tests.support.cast import PASSWORD
from tests.support.servers import PATIENCE_S


def add_medic(installation):
    """Sets up Kern, and returns the function by which its medic asks for a launch under an id."""
    installation.run("setup", "--region", "kern")
    token = installation.python(
        "from ems_field.agencies.tokens import issue_token\n"
        f"medic = Person.objects.create_user('medic', '', '{PASSWORD}', role='medic', "
        "region=Region.objects.get())\n"
        "print(issue_token(person=medic))"
    )

    def put(request_id, at=installation):
        return requests.put(
            f"{at.url}/api/v1/requests/{request_id}",
            json=request_body(commander=IN_PERSON),
            headers={"Authorization": f"Bearer {token}"},
            timeout=PATIENCE_S,
        )

    return put
