// Which patient the form is about, kept on the device at every keystroke.

import { boot } from "../boot.js";
import { clearDraft, isFresh, isStillWanted, loadDraft, saveDraft } from "../drafts.js";
import { newId, queueAction, queueRequest } from "../outbox.js";
import { marks, restore, values } from "./answers.js";
import { changesSince, currentBody, sharedValues, valuesOf } from "./body.js";
import { currentStep, showStep } from "./steps.js";

/** @typedef {import("./body.js").Body} Body */
/**
 * @typedef {object} Subject
 * @property {string} [requestId] Set while amending.
 * @property {string} [incidentId] Set for a further patient on an incident.
 * @property {Body} [baseline] What the form said before this medic changed anything.
 * @property {Body} [held] The request that the form was filled from.
 * @property {number} [timesAt] When the request's ETAs were given.
 */

const INCIDENT_FIELDS = ["location", "landing_zone", "hazards", "hazards_seen"];

/** @type {Subject} */
export let subject = {};
/** When this draft was last touched, if it has been. @type {number | undefined} */
export let touchedAt;

/** @param {import("./answers.js").Values} given @param {Subject} about */
function begin(given, about) {
  restore({ ...given, kind: given.kind ?? "launch" });
  subject = about.held ? { ...about, baseline: currentBody() } : about;
  touchedAt = undefined;
}

export function beginBlank() {
  begin({}, {});
  showStep("place");
}

/** @param {string} requestId @param {Body} body */
export function beginAmendment(requestId, body) {
  begin(valuesOf(body), {
    requestId,
    held: body,
    timesAt: Date.parse(body.times_at ?? body.created_at) || Date.now(),
  });
  showStep("patient");
}

/** @param {Body} body */
export function beginAnotherPatient(body) {
  begin(sharedValues(body), { incidentId: body.incident_id, held: body });
  showStep("patient");
}

let pendingSave = 0;

/** Writes in the very next task, so that the answer to a keystroke never waits on storage. */
export function save() {
  touchedAt = Date.now();
  clearTimeout(pendingSave);
  pendingSave = setTimeout(() =>
    saveDraft({ region: boot.region, answers: values(), marks: marks(), subject, step: currentStep() }),
  );
}

export function discard() {
  clearTimeout(pendingSave);
  beginBlank();
  return clearDraft();
}

/** Resolves to whether a draft was reopened. */
export async function reopenDraft() {
  const draft = await loadDraft();
  if (!draft || touchedAt || draft.values.region !== boot.region) return false;
  if (!(await isStillWanted("form", draft.savedAt))) {
    await discard();
    return false;
  }
  const saved = draft.values;
  restore({ kind: "launch", ...saved.answers }, saved.marks);
  [subject, touchedAt] = [saved.subject, draft.savedAt];
  showStep(saved.step);
  return true;
}

/** A tablet that slept with the form open is no different from one that reopens it. */
export async function questionIfStale() {
  if (!touchedAt || isFresh(touchedAt) || document.querySelector("dialog[open]")) return;
  await ((await isStillWanted("form", touchedAt)) ? save() : discard());
}

/** @param {Body} firstSend @returns {Promise<string>} The request's id. */
export async function sendRequest(firstSend) {
  const [id, body] = [
    newId(),
    { ...currentBody(), ...firstSend, incident_id: subject.incidentId ?? newId() },
  ];
  // Joining an incident never moves its scene or landing zone, so a correction follows as an amendment.
  const changes = Object.entries(subject.baseline ? changesSince(subject.baseline, subject.held ?? {}) : {});
  const corrections = changes.filter(([name]) => INCIDENT_FIELDS.includes(name));
  clearTimeout(pendingSave);
  await queueRequest(id, body);
  if (corrections.length) await queueAction(id, { action: "amend", ...Object.fromEntries(corrections) });
  await discard();
  return id;
}

/** @param {string} requestId */
export async function sendAmendment(requestId) {
  const changes = changesSince(subject.baseline ?? {}, subject.held ?? {});
  if (Object.keys(changes).length) await queueAction(requestId, { action: "amend", ...changes });
  await discard();
  return requestId;
}
