// True, false or unknown for one condition. The twin of ems_field/policy/logic.py.

import { exact, knownNumbers, spoken } from "./chart.js";
import { ageWords } from "./facts.js";

/** @import {BrowserPolicy, Condition, Facts} from "./types.js" */
/** @typedef {{met: boolean | null, missing: string[], because: string[]}} Outcome */
/** @typedef {{low: bigint, high: bigint, missing: string[]}} Span The least and the most a number can be. */

// Eyes score 1 to 4 and speech 1 to 5, and the motor score makes up the total.
const EYES_AND_SPEECH = [2, 9];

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

/** @type {(number: bigint) => Span} */
const exactly = (number) => ({ low: number, high: number, missing: [] });
/** @type {(span: Span) => string} */
const spokenSpan = ({ low, high }) => (low === high ? spoken(low) : `${spoken(low)} to ${spoken(high)}`);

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
        if (!this.isAnswered(subject)) return unknown(["findings"]);
        return known(this.facts.findings.includes(subject), [this.policy.labels[subject]]);
      case "given": {
        const span = this.span(subject);
        const isWorkedOut = subject !== "ready_min" && span !== undefined && span.low === span.high;
        return known(subject in this.facts || isWorkedOut);
      }
      case "is":
        return subject in this.facts ? known(this.facts[subject] === limit) : unknown([subject]);
      default:
        return this.compare(kind, subject, limit);
    }
  }

  /** A list that answers only what is against flying says nothing of the other findings. @param {string} finding */
  isAnswered(finding) {
    const [{ findings, findings_scope: scope }, against] = [this.facts, this.policy.against_flying];
    if (!findings) return false;
    const isAgainst = (/** @type {string} */ name) => Object.hasOwn(against, name);
    return !(scope && findings.every(isAgainst)) || isAgainst(finding);
  }

  /** @param {string} name @returns {Span | undefined} Undefined where nothing is known of the number. */
  span(name) {
    if (name in this.numbers) return exactly(this.numbers[name]);
    if (name in this.policy.scores) return this.score(name);
    return name === "gcs_motor" ? this.motorFromTotal() : undefined;
  }

  /** @returns {Span | undefined} */
  motorFromTotal() {
    if (!this.policy.infer_motor_gcs || !("gcs" in this.numbers)) return undefined;
    const [most, least] = EYES_AND_SPEECH.map((rest) => this.facts.gcs - rest);
    const { low, high } = this.policy.facts.gcs_motor;
    return { low: exact(Math.max(least, low)), high: exact(Math.min(most, high)), missing: ["gcs_motor"] };
  }

  /** @param {string} name */
  score(name) {
    const span = exactly(0n);
    for (const { when, points } of this.policy.scores[name]) {
      const { met, missing } = this.test(when);
      if (met === false) continue;
      span.low += exact(met ? points : Math.min(points, 0));
      span.high += exact(met ? points : Math.max(points, 0));
      span.missing.push(...missing);
    }
    return span;
  }

  /**
   * @param {string} sign
   * @param {string} name
   * @param {string | number} limit
   */
  compare(sign, name, limit) {
    const value = this.span(name);
    const bound = typeof limit === "string" ? this.span(limit) : exactly(exact(limit));
    if (value && bound) {
      const met = COMPARE[sign](value.low, bound.high);
      if (met === COMPARE[sign](value.high, bound.low)) {
        const isBaby = name === "age_years" && this.facts[name] < 2;
        const words = isBaby ? ageWords(this.facts[name]) : spokenSpan(value);
        return known(met, [`${this.policy.labels[name]} ${words}`]);
      }
    }
    return unknown([...this.awaited(name, value), ...this.awaited(String(limit), bound)]);
  }

  /** @param {string} name @param {Span} [span] */
  awaited(name, span) {
    return span?.missing ?? (this.policy.derived[name] ?? [name]).filter((fact) => !(fact in this.facts));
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
