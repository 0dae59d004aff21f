// Should this patient fly? The twin of ems_field/policy/assess.py; a test keeps them equal.

import { plain } from "./chart.js";
import { usableFacts } from "./facts.js";
import { Case } from "./logic.js";

export { lzWarnings } from "./landing.js";

/** @import {Assessment, BrowserPolicy, Facts, Need, Note, Reason, Row, Rule} from "./types.js" */

const FASTEST_NORMAL_RR = 29;
const LOWEST_NORMAL_SBP = 90;

/**
 * A reason's `met` is null while it is unknown. Impossible values are read as unknown.
 * @param {BrowserPolicy} policy
 * @param {Facts} facts
 * @returns {Assessment}
 */
export function assess(policy, facts) {
  const given = new Case(policy, usableFacts(policy, facts));
  let { verdict, reasons, missing } = decide(given);
  const cautions = policy.cautions.filter((row) => given.test(row.when).met);
  const warnings = cautions.map(note);
  const notice = infantNotice(given, verdict);
  if (notice) warnings.push(note(policy.notices[notice]));
  const [motor, score] = [given.motorFromTotal(), given.numbers.gcs_motor];
  if (motor && (score < motor.low || score > motor.high)) warnings.push(note(policy.notices.gcs_conflict));
  const lowering = cautions.filter((row) => row.lowers_verdict);
  if (verdict === "indicated" && lowering.length) {
    verdict = "consider";
    reasons = [...lowering.map((row) => ({ ...note(row), met: true })), ...reasons.slice(1)];
  }
  return {
    verdict,
    times: {
      ground_total_min: plain(given.numbers.ground_total_min),
      air_total_min: plain(given.numbers.air_total_min),
      saved_min: plain(given.numbers.saved_min),
      latest_air_eta_min: plain(given.numbers.latest_air_eta_min),
    },
    reasons,
    missing: Object.keys(policy.facts).filter((name) => missing.includes(name)),
    warnings,
    consults: policy.consults.filter((row) => given.test(row.when).met).map(note),
  };
}

/**
 * Advice for a crew still on its way. `suggest` is a better kind of request, or null.
 * @param {BrowserPolicy} policy
 * @param {Facts} facts
 * @param {string} kind
 * @param {number | null | undefined} minutesFromScene
 * @returns {(Note & {suggest: string | null})[]}
 */
export function launchAdvice(policy, facts, kind, minutesFromScene) {
  if (!Number.isFinite(minutesFromScene) || Number(minutesFromScene) <= 0) return [];
  const given = new Case(policy, { ...usableFacts(policy, facts), minutes_from_scene: minutesFromScene });
  return policy.before_arrival
    .filter((row) => row.kinds.includes(kind) && given.test(row.when).met)
    .map((row) => ({ ...note(row), suggest: row.suggest }));
}

/**
 * Each need once. The first picks the hospital, and the rest are offered.
 * @param {BrowserPolicy} policy
 * @param {Facts} facts
 * @returns {Need[]}
 */
export function hospitalNeeds(policy, facts) {
  const given = new Case(policy, usableFacts(policy, facts));
  const holding = policy.destinations.filter((row) => given.test(row.when).met);
  return holding
    .filter((row) => row === holding.find(({ need }) => need === row.need))
    .map((row) => ({ need: row.need, ...note(row) }));
}

/**
 * @param {Case} given
 * @returns {{verdict: string, reasons: Reason[], missing: string[]}}
 */
function decide(given) {
  const { rules, notices } = given.policy;
  if (!rules.length) {
    return { verdict: "no_policy", reasons: [{ ...note(notices.no_policy), met: null }], missing: [] };
  }
  const outcomes = rules.map((rule) => given.test(rule.when));
  const missing = outcomes.flatMap((outcome) => outcome.missing);
  const hasFindings = "findings" in given.facts;
  if (hasFindings) {
    const winner = rules.find((_, index) => outcomes[index].met);
    if (given.facts.scene === "unsafe" && winner?.verdict !== "excluded") {
      return { verdict: "not_indicated", reasons: [{ ...note(notices.unsafe), met: false }], missing: [] };
    }
    if (winner) {
      const reasons = [{ ...note(winner), met: true }, ...shown(given, [winner])];
      return { verdict: winner.verdict, reasons, missing: [] };
    }
  } else {
    missing.push("findings");
  }
  // An exclusion that does not apply is no reason for anything.
  const openRules = rules.filter(
    (rule, index) => rule.verdict !== "excluded" || (outcomes[index].met === null && hasFindings),
  );
  const plainRules = openRules.filter((rule) => !rule.shows.length || rule.verdict === "excluded");
  const reasons = [...shown(given, openRules), ...plainRules.map((rule) => reason(given, rule))];
  return { verdict: missing.length ? "incomplete" : "not_indicated", reasons, missing };
}

/** @type {(given: Case, rules: Rule[]) => Reason[]} */
function shown(given, rules) {
  const names = new Set(rules.flatMap((rule) => rule.shows));
  return [...names].map((name) => reason(given, given.policy.criteria[name]));
}

/** @type {(given: Case, row: Row) => Reason} */
function reason(given, row) {
  const outcome = given.test(row.when);
  const because = outcome.met ? [...new Set(outcome.because)].join("; ") : "";
  return { clause: row.clause, text: because ? `${row.text} (${because})` : row.text, met: outcome.met };
}

/** @type {(row: Note) => Note} */
function note({ clause, text }) {
  return { clause, text };
}

/**
 * The notice for vital signs that alone decide, and that a healthy infant would have.
 * @type {(given: Case, verdict: string) => string | undefined}
 */
function infantNotice({ policy, facts, numbers }, verdict) {
  if (!["indicated", "consider"].includes(verdict) || !(facts.age_years < 1)) return undefined;
  const isLow = numbers.sbp >= numbers.child_sbp_floor && facts.sbp < LOWEST_NORMAL_SBP;
  const breathing = facts.rr > FASTEST_NORMAL_RR ? { rr: FASTEST_NORMAL_RR } : {};
  const pressure = isLow ? { sbp: LOWEST_NORMAL_SBP } : {};
  const trials = { infant: breathing, infant_pressure: pressure, infant_both: { ...breathing, ...pressure } };
  return Object.entries(trials).find(
    ([, asAnAdult]) => decide(new Case(policy, { ...facts, ...asAnAdult })).verdict !== verdict,
  )?.[0];
}
