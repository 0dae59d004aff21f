// Opens the refusal over the form or the status screen.
import { assess } from "../../policy/assess.js";
import { boot } from "../boot.js";
import { isLive, myCases } from "../cases.js";
import { byId, unpack } from "../dom.js";
import { currentCase } from "../form/screen.js";
import { announce } from "../storage.js";
import { mountRefusal } from "./form.js";

/** @type {import("./form.js").Context} */
let patient = {};
/** @type {(() => Promise<void>) | undefined} */
let ready;

/** @param {string | undefined} requestId Without one, it is about the patient in the form. */
async function patientOf(requestId) {
  const record = (await myCases()).find(({ id }) => id === requestId);
  // The device may have forgotten a closed request before its refusal was finished.
  if (requestId && !record) return { requestId };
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
  ready ??= mountRefusal(unpack("refusal"), () => patient);
  await ready();
  byId("refusal-drill").hidden = !patient.drill;
  const sheet = /** @type {HTMLDialogElement} */ (byId("refusal-sheet"));
  sheet.onclose = announce;
  sheet.showModal();
}
