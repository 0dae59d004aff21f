"""What a patient reads and signs, in each language. The risks themselves are the policy's text."""

import re
from typing import TypedDict

from ems_field.policy.schema import Policy


class PatientWords(TypedDict):
    title: str
    # By what is refused; the two below follow it.
    refuses: dict[str, str]
    as_guardian: str
    understands: str
    patient: str
    guardian: str
    sign_here: str
    clear: str
    back: str
    done: str


PATIENT_WORDS: dict[str, PatientWords] = {
    "en": {
        "title": "Read this before you sign",
        "refuses": {
            "aircraft": "I refuse transport by helicopter. I accept transport by ambulance.",
            "transport": "I refuse transport to a hospital, by helicopter or by ambulance.",
            "care": "I refuse all care and transport.",
        },
        "as_guardian": "I decide this for the patient, as their parent or legal guardian.",
        "understands": "I understand the risks below.",
        "patient": "Patient",
        "guardian": "Parent or guardian",
        "sign_here": "Sign here",
        "clear": "Clear",
        "back": "Back",
        "done": "Done: hand the tablet back",
    },
    "es": {
        "title": "Lea esto antes de firmar",
        "refuses": {
            "aircraft": "Rechazo el traslado en helicóptero. Acepto el traslado en ambulancia.",
            "transport": "Rechazo el traslado a un hospital, en helicóptero o en ambulancia.",
            "care": "Rechazo toda atención y todo traslado.",
        },
        "as_guardian": "Lo decido en nombre del paciente, como su padre, madre o tutor legal.",
        "understands": "Entiendo los riesgos que se indican a continuación.",
        "patient": "Paciente",
        "guardian": "Padre, madre o tutor",
        "sign_here": "Firme aquí",
        "clear": "Borrar",
        "back": "Atrás",
        "done": "Listo: devuelva la tableta",
    },
}


def risks_in_english(spanish: str, policy: Policy) -> str | None:
    """For a device that sent only the Spanish. None if this policy did not word it."""
    for form in ("with_minutes", "without_minutes"):
        parts = re.split(r"\{(\w+)\}", getattr(policy.refusal.es, form))
        if found := re.fullmatch(r"(\d+)".join(map(re.escape, parts[::2])), spanish):
            english: str = getattr(policy.refusal.en, form)
            for name, minutes in zip(parts[1::2], found.groups(), strict=True):
                english = english.replace(f"{{{name}}}", minutes)
            return english
    return None
