"""From a policy file's text to a checked Policy."""

import tomllib
from difflib import get_close_matches
from importlib.resources import files

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from ems_field.errors import Problem, RefusedError
from ems_field.policy.faults import FaultError, syntax_fault
from ems_field.policy.rulebook import rulebook
from ems_field.policy.schema import Policy
from ems_field.policy.table import Table

SHIPPED = files("ems_field.policy") / "regions"
THRESHOLD = "{threshold_min}"
PLAINER = {
    "extra_forbidden": "Not a key of a policy file. Check its spelling.",
    "missing": "This is required.",
    "float_type": "This must be a number, without quotes.",
    "string_type": "This must be text, between straight quotes.",
    "tuple_type": "This must be a list: values in [brackets], or tables under a [[double]] heading.",
    "model_type": "This must be a table: keys in {braces}, or under a [single] heading.",
}


def parse_policy(toml_text: str) -> Policy:
    """The error's message has one line for each fault."""
    text = toml_text.removeprefix("\ufeff")
    checked = _check(text)
    if isinstance(checked, Policy):
        return checked
    message = "\n".join(fault.at_line(fault.line_in(text)) for fault in checked)
    raise RefusedError(Problem.INVALID, message, field="source")


def policy_faults(toml_text: str) -> list[FaultError]:
    checked = _check(toml_text.removeprefix("\ufeff"))
    return [] if isinstance(checked, Policy) else checked


def _check(text: str) -> Policy | list[FaultError]:
    try:
        policy = Policy.model_validate(tomllib.loads(text))
        if THRESHOLD in text:
            if policy.times.threshold_min is None:
                raise FaultError(
                    ("times", "threshold_min"), f"A text quotes {THRESHOLD}, so it needs a value."
                )
            policy = Policy.model_validate(
                tomllib.loads(text.replace(THRESHOLD, str(policy.times.threshold_min)))
            )
        rulebook(policy)
    except tomllib.TOMLDecodeError as error:
        return [syntax_fault(text, error)]
    except ValidationError as error:
        # Pydantic reports a number once as an int and once as a float.
        return list({fault.path: fault for fault in map(_fault, error.errors())}.values())
    except FaultError as fault:
        return [fault]
    except ValueError as error:
        return [FaultError((), str(error))]
    except RecursionError:
        return [FaultError((), "The conditions are nested too deeply.")]
    return policy


def _fault(error: ErrorDetails) -> FaultError:
    path = tuple(step for step in error["loc"] if step not in ("int", "float"))
    message = PLAINER.get(error["type"], error["msg"].removeprefix("Value error, "))
    if error["type"] == "extra_forbidden":
        for close in get_close_matches(str(path[-1]), _keys(Table), 1, cutoff=0.8):
            misplaced = "This key belongs under another heading."
            message = misplaced if close == path[-1] else f"{message} Did you mean “{close}”?"
    return FaultError(path, message)


def _keys(table: type[Table]) -> set[str]:
    return set(table.model_fields).union(*map(_keys, table.__subclasses__()))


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
