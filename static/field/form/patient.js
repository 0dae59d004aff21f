// Shows only the questions that this patient calls for.
import { isAsked } from "../../policy/facts.js";
import { policy } from "../boot.js";
import { all, byId } from "../dom.js";
import { get } from "./answers.js";
import { consultBoxes, recordedConsults } from "./consults.js";

/** @param {string} name */
const wrapperOf = (name) =>
  /** @type {HTMLElement} */ (
    byId(`div_id_${name}`) ?? all(`[name=findings][value=${name}]`)[0].closest(".form-check")
  );

const conditional = Object.keys(policy.categories).map((name) => ({ name, wrapper: wrapperOf(name) }));

/** A heading is followed by its findings. */
function hideEmptyGroups() {
  for (const heading of all("#div_id_findings strong")) {
    let next = heading.nextElementSibling;
    while (next?.matches(".form-check[hidden]")) next = next.nextElementSibling;
    heading.hidden = !next?.matches(".form-check");
  }
}

/** @param {import("./body.js").Body} body @param {import("../../policy/types.js").Assessment} assessment */
export function drawPatient({ facts }, { missing, consults }) {
  for (const { name, wrapper } of conditional) {
    // An unreadable number is no fact, but must stay in view to be mended.
    wrapper.hidden = !isAsked(policy, name, facts, missing) && !get(name);
  }
  if (conditional.length) hideEmptyGroups();
  const wanted = [...consults, ...recordedConsults()].map(({ clause }) => clause);
  for (const { box, clause } of consultBoxes) box.hidden = !wanted.includes(clause);
}
