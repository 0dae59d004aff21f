// Opens the refusal over the form or the status screen.
import { assess } from "../../policy/assess.js";
import { boot } from "../boot.js";
import { isLive, myCases, successorOf } from "../cases.js";
import { fetchClosed } from "../closed.js";
import { byId } from "../dom.js";
import { loadDraft } from "../drafts.js";
import { get } from "../form/answers.js";
import { currentCase, redraw } from "../form/screen.js";
import { subject as currentSubject, save } from "../form/session.js";
import { link } from "../server.js";
import { filledSheet } from "../sheets.js";
import { mayCancel } from "../status/choices.js";
import { viewOf } from "../status/view.js";
import { announce } from "../storage.js";
import { unsentItems } from "../unsent.js";
import { mountRefusal } from "./form.js";

/** @type {import("./form.js").Context} */
let patient = {};
/** @type {(() => Promise<void>) | undefined} */
let ready;

/** Only what the medic changed, since the request may have moved on. @param {string} id */
async function factsInDraft(id) {
  const { facts = {}, subject } = (await loadDraft(id))?.values ?? {};
  const isChanged = (/** @type {[string, unknown]} */ [name, value]) =>
    JSON.stringify(value) !== JSON.stringify(subject.baseline?.facts[name]);
  return Object.fromEntries(Object.entries(facts).filter(isChanged));
}

/** A GCS that has fallen counts even if dispatch has yet to hear of it. @param {string} id @param {Record<string, any>} [sent] */
async function latestFacts(id, sent) {
  const waiting = (await unsentItems()).filter(({ type, subject }) => type === "action" && subject === id);
  const edited = currentSubject.requestId === id ? currentCase().body.facts : await factsInDraft(id);
  const facts = Object.assign({}, sent, ...waiting.map(({ body }) => body.facts), edited);
  return Object.fromEntries(Object.entries(facts).filter(([, value]) => value !== null));
}

/** @param {Record<string, any>} request */
const sceneOf = ({ location, incident_name, nature, county }) => ({
  ...location,
  incident_name,
  nature,
  county,
});

/** @param {string | undefined} requestId Without one, it is about the patient in the form. */
async function patientOf(requestId) {
  const record = (await myCases()).find(({ id }) => id === requestId);
  // The device may have forgotten a closed request before its refusal was finished.
  if (requestId && !record) return { requestId };
  if (!record) {
    const { body, assessment } = currentCase();
    const drill = Boolean(get("drill"));
    return { formId: currentSubject.id, facts: body.facts, scene: sceneOf(body), drill, assessment };
  }
  // A crew often cancels first and does the paperwork after.
  const closed = !isLive(record) && link.answers !== false && (await fetchClosed(record.id));
  /** @type {Record<string, any>} */
  const request = closed || (record.status ?? record.body ?? {});
  const { drill, comparison } = request;
  const facts = await latestFacts(record.id, request.facts);
  // The comparison has dispatch's ETA in it, which the first assessment lacked.
  const assessment = comparison ?? assess(boot.policy, facts);
  return { requestId, facts, scene: sceneOf(request), drill, assessment };
}

/** The request that has the patient now, if it can be cancelled: a call moves on while a refusal is taken. @param {string} id */
async function requestToCancel(id) {
  const [records, items] = await Promise.all([myCases(), unsentItems()]);
  let record = records.find((one) => one.id === id);
  for (let next = record; next; next = successorOf(next, records)) record = next;
  return record && mayCancel(viewOf(record, records, items)) ? record.id : undefined;
}

/** With no request, only the form can remember it. @param {string | undefined} formId @param {{refused: string, valid: boolean}} refusal */
function noteOnForm(formId, refusal) {
  if (!formId || formId !== currentSubject.id) return;
  currentSubject.refusal = { ...refusal, at: Date.now() };
  save();
  redraw();
}

/** @param {string} [requestId] */
export async function openRefusal(requestId) {
  const holder = await filledSheet("refusal");
  patient = await patientOf(requestId);
  ready ??= mountRefusal(holder, () => patient, requestToCancel, noteOnForm);
  await ready();
  byId("refusal-drill").hidden = !patient.drill;
  const sheet = /** @type {HTMLDialogElement} */ (byId("refusal-sheet"));
  sheet.onclose = announce;
  sheet.showModal();
}
