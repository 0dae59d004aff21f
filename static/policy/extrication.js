// Apart from assess.js, since the form's first screen can do without it.
import { assess } from "./assess.js";
import { usableFacts } from "./facts.js";

const TRAPPED = ["prolonged_extrication", "vehicle_entrapment"];

/** @param {Record<string, any>} facts */
const isTrapped = ({ findings }) => TRAPPED.some((finding) => findings?.includes(finding));

/**
 * The twin of `turns_on_extrication` in ems_field/policy/assess.py.
 * @param {import("./types.js").BrowserPolicy} policy @param {Record<string, any>} facts @param {string} verdict
 */
export function turnsOnExtrication(policy, facts, verdict) {
  const known = usableFacts(policy, facts);
  const mayBe = isTrapped(known) || (verdict === "not_indicated" && known.category === "trauma");
  if ("ready_min" in known || verdict === "incomplete" || !mayBe) return false;
  return assess(policy, { ...known, ready_min: policy.facts.ready_min.high }).verdict !== verdict;
}

/**
 * The twin of `may_buy_time` in ems_field/policy/assess.py.
 * @param {import("./types.js").BrowserPolicy} policy @param {Record<string, any>} facts
 */
export function mayBuyTime(policy, facts) {
  const known = usableFacts(policy, facts);
  if ("ready_min" in known || !(isTrapped(known) || known.category === "trauma")) return false;
  const { times } = assess(policy, { ...known, ready_min: policy.facts.ready_min.high, air_eta_min: 0 });
  return times.saved_min !== null && times.saved_min >= (policy.times.threshold_min ?? 0);
}
