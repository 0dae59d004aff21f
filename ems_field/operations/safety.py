"""Why this installation must not take real calls, each reason with its repair."""

from django.conf import settings

from ems_field.agencies.models import Region
from ems_field.delivery.outbound import is_loopback

SHORTEST_SECRET = 40
FEWEST_DISTINCT_CHARACTERS = 8


def unsafe_settings(*, host: str) -> list[str]:
    key = settings.SECRET_KEY
    is_exposed = not (is_loopback(host) and is_loopback(settings.PUBLIC_HOST))
    faults = {
        "Debugging shows patient data on error pages. Unset EMS_FIELD_DEBUG.": settings.DEBUG,
        "Demo mode lets anyone sign in. Unset EMS_FIELD_DEMO.": settings.DEMO,
        f"The secret key can be guessed. Set EMS_FIELD_SECRET_KEY to {SHORTEST_SECRET} or more random "
        "characters, or unset it to have one made.": (
            len(key) < SHORTEST_SECRET or len(set(key)) < FEWEST_DISTINCT_CHARACTERS
        ),
        "Other machines must come through HTTPS. Put a proxy in front and set EMS_FIELD_PUBLIC_URL to its "
        "https:// address, or serve on 127.0.0.1.": is_exposed and not settings.USES_HTTPS,
    }
    return [fault for fault, is_present in faults.items() if is_present]


def unsafe_data() -> list[str]:
    if not Region.objects.filter(is_demo=True).exists():
        return []
    return [
        "This is a demo database, whose passwords are public. Point EMS_FIELD_DATA_DIR at a new folder "
        "(or DATABASE_URL at a new database) and run `ems-field setup`."
    ]
