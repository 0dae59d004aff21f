SIGNATURE = [[[20, 150], [90, 40], [160, 160], [300, 60]]]
SOUND_REFUSAL = {
    "refused": "aircraft",
    "patient_name": "Pat <b>Example",
    "patient_age_years": 40,
    "refused_by": "patient",
    **dict.fromkeys(["understands", "appreciates", "reasons", "states_choice", "risks_explained"], True),
    "patient_signature": SIGNATURE,
    "witness_name": "Engine 4",
}
