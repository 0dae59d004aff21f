"""From a policy file's text to a checked Policy."""

import tomllib
from importlib.resources import files

from pydantic import ValidationError

from ems_field.errors import Problem, RefusedError
from ems_field.policy.rulebook import rulebook
from ems_field.policy.schema import Policy

SHIPPED = files("ems_field.policy") / "regions"
THRESHOLD = "{threshold_min}"
PLAINER = {
    "extra_forbidden": "Not a key of a policy file. Check its spelling.",
    "missing": "This is required.",
}


def parse_policy(toml_text: str) -> Policy:
    """The error's message has one line for each fault."""
    try:
        policy = _read(toml_text)
        if THRESHOLD in toml_text:
            if policy.times.threshold_min is None:
                raise ValueError(f"times.threshold_min: a text quotes {THRESHOLD}, so it needs a value.")
            policy = _read(toml_text.replace(THRESHOLD, str(policy.times.threshold_min)))
        rulebook(policy)
    except tomllib.TOMLDecodeError as fault:
        message = f"This is not valid TOML: {fault}."
    except ValidationError as faults:
        message = _describe(faults)
    except ValueError as fault:
        message = str(fault)
    except RecursionError:
        message = "The conditions are nested too deeply."
    else:
        return policy
    raise RefusedError(Problem.INVALID, message, field="source")


def _read(toml_text: str) -> Policy:
    return Policy.model_validate(tomllib.loads(toml_text.removeprefix("\ufeff")))


def _describe(faults: ValidationError) -> str:
    by_place = {}
    for fault in faults.errors():
        # Pydantic reports a number once as an int and once as a float.
        steps = [step for step in fault["loc"] if step not in ("int", "float")]
        place = "".join(f" #{step + 1}" if isinstance(step, int) else f".{step}" for step in steps)
        by_place[place.lstrip(".")] = PLAINER.get(fault["type"], fault["msg"].removeprefix("Value error, "))
    return "\n".join(f"{place}: {message}" for place, message in by_place.items())


def shipped_slugs() -> list[str]:
    return sorted(
        file.name.removesuffix(".toml") for file in SHIPPED.iterdir() if file.name.endswith(".toml")
    )


def shipped_source(slug: str) -> str:
    if slug not in shipped_slugs():
        raise RefusedError(
            Problem.NOT_FOUND, f"No policy ships for “{slug}”. These do: {', '.join(shipped_slugs())}."
        )
    return (SHIPPED / f"{slug}.toml").read_text(encoding="utf-8")
