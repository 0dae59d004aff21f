// True, false or unknown for one condition. The twin of ems_field/policy/logic.py.

import { exact, knownNumbers, spoken } from "./chart.js";

/** @import {BrowserPolicy, Condition, Facts} from "./types.js" */
/** @typedef {{met: boolean | null, missing: string[], because: string[]}} Outcome */

/** @type {Record<string, (value: bigint, bound: bigint) => boolean>} */
const COMPARE = {
  "<": (value, bound) => value < bound,
  "<=": (value, bound) => value <= bound,
  ">": (value, bound) => value > bound,
  ">=": (value, bound) => value >= bound,
};

/** @type {(met: boolean, because?: string[]) => Outcome} */
const known = (met, because = []) => ({ met, missing: [], because });
/** @type {(missing: string[]) => Outcome} */
const unknown = (missing) => ({ met: null, missing, because: [] });

/** One set of facts under one policy. */
export class Case {
  /**
   * @param {BrowserPolicy} policy
   * @param {Facts} facts
   */
  constructor(policy, facts) {
    this.policy = policy;
    this.facts = facts;
    this.numbers = knownNumbers(policy.times, facts);
    /** @type {Map<Condition, Outcome>} */
    this.outcomes = new Map();
  }

  /** A criterion is asked about by each rule that names it, and again for its reason. @param {Condition} condition */
  test(condition) {
    const outcome = this.outcomes.get(condition) ?? this.workOut(condition);
    this.outcomes.set(condition, outcome);
    return outcome;
  }

  /**
   * @param {Condition} condition
   * @returns {Outcome}
   */
  workOut(condition) {
    const { 0: kind, 1: subject, 2: limit } = condition;
    switch (kind) {
      case "any":
      case "all":
        return combine(
          condition.slice(1).map((part) => this.test(part)),
          kind === "any",
        );
      case "not": {
        const inner = this.test(subject);
        return inner.met === null ? inner : known(!inner.met);
      }
      case "criterion":
        return this.test(this.policy.criteria[subject].when);
      case "finding":
        if (!this.facts.findings) return unknown(["findings"]);
        return known(this.facts.findings.includes(subject), [this.policy.labels[subject]]);
      case "is":
        return subject in this.facts ? known(this.facts[subject] === limit) : unknown([subject]);
      default:
        return this.compare(kind, subject, limit);
    }
  }

  /**
   * @param {string} sign
   * @param {string} name
   * @param {string | number} limit
   */
  compare(sign, name, limit) {
    const names = typeof limit === "string" ? [name, limit] : [name];
    const absent = names.filter((each) => !(each in this.numbers));
    if (absent.length) {
      const needs = absent.flatMap((each) => this.policy.derived[each] ?? [each]);
      return unknown(needs.filter((fact) => !(fact in this.facts)));
    }
    const value = this.numbers[name];
    const bound = typeof limit === "string" ? this.numbers[limit] : exact(limit);
    return known(COMPARE[sign](value, bound), [`${this.policy.labels[name]} ${spoken(value)}`]);
  }
}

/**
 * @param {Outcome[]} parts
 * @param {boolean} settledBy
 */
function combine(parts, settledBy) {
  const isSettled = parts.some((part) => part.met === settledBy);
  if (!isSettled && parts.some((part) => part.met === null)) {
    return unknown(parts.flatMap((part) => part.missing));
  }
  const because = parts.filter((part) => part.met).flatMap((part) => part.because);
  return known(isSettled ? settledBy : !settledBy, because);
}
