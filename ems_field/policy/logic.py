"""True, false or unknown for one condition. static/policy/logic.js is its twin."""

import operator
from fractions import Fraction
from typing import NamedTuple

from ems_field.policy.chart import known_numbers, spoken
from ems_field.policy.conditions import Node
from ems_field.policy.facts import Facts
from ems_field.policy.rulebook import Rulebook

COMPARE = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


class Outcome(NamedTuple):
    """`missing` names the answers an unknown waits for; `because`, what made a truth true."""

    met: bool | None
    missing: tuple[str, ...] = ()
    because: tuple[str, ...] = ()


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
            if "findings" not in self.facts:
                return Outcome(None, ("findings",))
            return Outcome(subject in self.facts["findings"], because=(self.book["labels"][subject],))
        if kind == "is":
            return (
                Outcome(self.facts[subject] == node[2])
                if subject in self.facts
                else Outcome(None, (subject,))
            )
        return self._compare(kind, subject, node[2])

    def _compare(self, sign: str, name: str, limit: str | float) -> Outcome:
        names = [name, limit] if isinstance(limit, str) else [name]
        if unknown := [each for each in names if each not in self.numbers]:
            needs = [fact for each in unknown for fact in self.book["derived"].get(each, [each])]
            return Outcome(None, tuple(fact for fact in needs if fact not in self.facts))
        value = self.numbers[name]
        bound = self.numbers[limit] if isinstance(limit, str) else Fraction(str(limit))
        return Outcome(COMPARE[sign](value, bound), because=(f"{self.book['labels'][name]} {spoken(value)}",))


def _combine(parts: list[Outcome], *, settled_by: bool) -> Outcome:
    is_settled = any(part.met is settled_by for part in parts)
    if not is_settled and any(part.met is None for part in parts):
        return Outcome(None, tuple(name for part in parts for name in part.missing))
    met = settled_by if is_settled else not settled_by
    return Outcome(met, because=tuple(text for part in parts if part.met for text in part.because))
