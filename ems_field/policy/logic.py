"""True, false or unknown for one condition. static/policy/logic.js is its twin."""

import operator
from fractions import Fraction
from typing import NamedTuple

from ems_field.policy.chart import known_numbers, spoken
from ems_field.policy.conditions import Node
from ems_field.policy.facts import FACTS, Facts, age_words, findings_in
from ems_field.policy.rulebook import Rulebook

COMPARE = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
# Eyes score 1 to 4 and speech 1 to 5, and the motor score makes up the total.
EYES_AND_SPEECH = (2, 9)


class Outcome(NamedTuple):
    """`missing` names the answers an unknown waits for; `because`, what made a truth true."""

    met: bool | None
    missing: tuple[str, ...] = ()
    because: tuple[str, ...] = ()


class Span(NamedTuple):
    """The least and the most that a number can be. `missing` names the answers that would narrow it."""

    low: Fraction
    high: Fraction
    missing: tuple[str, ...] = ()


class Case:
    """One set of facts under one rulebook."""

    def __init__(self, book: Rulebook, facts: Facts) -> None:
        self.book = book
        self.facts = facts
        self.numbers = known_numbers(book["times"], facts)

    def test(self, node: Node) -> Outcome:
        kind, subject = node[:2]
        if kind in ("any", "all"):
            return _combine([self.test(part) for part in node[1:]], settled_by=kind == "any")
        if kind == "not":
            inner = self.test(subject)
            return inner if inner.met is None else Outcome(not inner.met)
        if kind == "criterion":
            return self.test(self.book["criteria"][subject]["when"])
        if kind == "finding":
            if not self._is_answered(subject):
                return Outcome(None, ("findings",))
            return Outcome(subject in findings_in(self.facts), because=(self.book["labels"][subject],))
        if kind == "given":
            span = self.span(subject)
            # A blank extrication is counted as none, but nobody gave that.
            is_worked_out = subject != "ready_min" and span is not None and span.low == span.high
            return Outcome(subject in self.facts or is_worked_out)
        if kind == "is":
            return (
                Outcome(self.facts[subject] == node[2])
                if subject in self.facts
                else Outcome(None, (subject,))
            )
        return self._compare(kind, subject, node[2])

    def _is_answered(self, finding: str) -> bool:
        """A list that answers only what is against flying says nothing of the other findings."""
        if "findings" not in self.facts:
            return False
        against = self.book["against_flying"]
        is_partial = "findings_scope" in self.facts and all(
            name in against for name in findings_in(self.facts)
        )
        return not is_partial or finding in against

    def span(self, name: str) -> Span | None:
        """None where nothing is known of the number."""
        if name in self.numbers:
            return _exactly(self.numbers[name])
        if name in self.book["scores"]:
            return self._score(name)
        return self.motor_from_total() if name == "gcs_motor" else None

    def motor_from_total(self) -> Span | None:
        if not self.book["infer_motor_gcs"] or "gcs" not in self.numbers:
            return None
        most, least = (self.numbers["gcs"] - rest for rest in EYES_AND_SPEECH)
        motor = FACTS["gcs_motor"]
        return Span(max(least, Fraction(motor.low)), min(most, Fraction(motor.high)), ("gcs_motor",))

    def _score(self, name: str) -> Span:
        low = high = Fraction()
        missing: tuple[str, ...] = ()
        for part in self.book["scores"][name]:
            outcome, points = self.test(part["when"]), Fraction(str(part["points"]))
            if outcome.met:
                low, high = low + points, high + points
            elif outcome.met is None:
                low, high = low + min(points, Fraction()), high + max(points, Fraction())
                missing += outcome.missing
        return Span(low, high, missing)

    def _compare(self, sign: str, name: str, limit: str | float) -> Outcome:
        value = self.span(name)
        bound = self.span(limit) if isinstance(limit, str) else _exactly(Fraction(str(limit)))
        if value and bound:
            met = COMPARE[sign](value.low, bound.high)
            if met == COMPARE[sign](value.high, bound.low):
                is_baby = name == "age_years" and value.low < 2
                words = age_words(float(value.low)) if is_baby else spoken_span(value)
                return Outcome(met, because=(f"{self.book['labels'][name]} {words}",))
        return Outcome(None, self._awaited(name, value) + self._awaited(str(limit), bound))

    def _awaited(self, name: str, span: Span | None) -> tuple[str, ...]:
        if span:
            return span.missing
        return tuple(fact for fact in self.book["derived"].get(name, [name]) if fact not in self.facts)


def _exactly(number: Fraction) -> Span:
    return Span(number, number)


def spoken_span(span: Span) -> str:
    return spoken(span.low) if span.low == span.high else f"{spoken(span.low)} to {spoken(span.high)}"


def _combine(parts: list[Outcome], *, settled_by: bool) -> Outcome:
    is_settled = any(part.met is settled_by for part in parts)
    if not is_settled and any(part.met is None for part in parts):
        return Outcome(None, tuple(name for part in parts for name in part.missing))
    met = settled_by if is_settled else not settled_by
    return Outcome(met, because=tuple(text for part in parts if part.met for text in part.because))
