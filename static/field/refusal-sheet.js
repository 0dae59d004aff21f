// Opens the refusal over the form or the status screen.
import { assess } from "../policy/assess.js";
import { isLive, myCases } from "./cases.js";
import { boot } from "./form/boot.js";
import { byId, unpack } from "./form/dom.js";
import { currentCase } from "./form/screen.js";
import { mountRefusal } from "./refusal.js";

/** @type {import("./refusal.js").Context} */
let patient = {};
let isMounted = false;

/** @param {string | undefined} requestId Without one, it is about the patient in the form. */
async function patientOf(requestId) {
  const record = (await myCases()).find(({ id }) => id === requestId);
  if (!record) {
    const { body, assessment } = currentCase();
    return { facts: body.facts, drill: body.drill, assessment };
  }
  /** @type {Record<string, any>} */
  const { facts = {}, drill, comparison, actions } = record.status ?? record.body ?? {};
  const isOpen = actions ? actions.includes("cancel") : isLive(record);
  // The comparison has dispatch's ETA in it, which the first assessment lacked.
  return { requestId, isOpen, facts, drill, assessment: comparison ?? assess(boot.policy, facts) };
}

/** @param {string} [requestId] */
export async function openRefusal(requestId) {
  patient = await patientOf(requestId);
  if (!isMounted) mountRefusal(unpack("refusal"), { boot, context: () => patient });
  isMounted = true;
  byId("refusal-drill").hidden = !patient.drill;
  /** @type {HTMLDialogElement} */ (byId("refusal-sheet")).showModal();
}
