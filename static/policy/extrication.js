// Apart from assess.js, since the form's first screen can do without it.
import { assess } from "./assess.js";
import { usableFacts } from "./facts.js";

const TRAPPED = ["prolonged_extrication", "vehicle_entrapment"];

/**
 * The twin of `turns_on_extrication` in ems_field/policy/assess.py.
 * @param {import("./types.js").BrowserPolicy} policy @param {Record<string, any>} facts @param {string} verdict
 */
export function turnsOnExtrication(policy, facts, verdict) {
  const known = usableFacts(policy, facts);
  const isTrapped = TRAPPED.some((finding) => known.findings?.includes(finding));
  const mayBe = isTrapped || (verdict === "not_indicated" && known.category === "trauma");
  if ("ready_min" in known || verdict === "incomplete" || !mayBe) return false;
  return assess(policy, { ...known, ready_min: policy.facts.ready_min.high }).verdict !== verdict;
}
