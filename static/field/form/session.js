// Which patient the form is about, kept on the device at every keystroke.

import { amended, placeIn } from "../../briefing/place.js";
import { boot, policy } from "../boot.js";
import { clearDraft, isFresh, isStillWanted, loadDraft, saveDraft } from "../drafts.js";
import { nextPaint } from "../later.js";
import { newId, queueAction, queueGroundDecision, queueRequest } from "../outbox.js";
import { link } from "../server.js";
import { read } from "../storage.js";
import { get, labelOf, marks, names, restore, settled, valueFor, values } from "./answers.js";
import { changesSince, currentBody, valuesOf } from "./body.js";
import { estimatedTimes, followEstimatesThatStand, takeEta } from "./estimates.js";
import { leaveOut } from "./fleet.js";
import { isPlaced } from "./guide.js";
import { restoreSite, site } from "./moving.js";
import { todaysAnswers } from "./older.js";
import { currentStep, showStep } from "./steps.js";

/** @typedef {import("./body.js").Body} Body */
/**
 * @typedef {object} Subject
 * @property {string} [id] The draft's own, which a new request takes, so that two tabs cannot send it twice.
 * @property {string} [requestId] Set while amending.
 * @property {string} [incidentId] Set for a further patient on an incident.
 * @property {Body} [baseline] What the form said before this medic changed anything.
 * @property {Body} [held] The request that the form was filled from.
 * @property {import("./answers.js").Values} [opened] The answers that it gave.
 * @property {{id: string, at: number}} [byGround] Set once the crew has decided to drive.
 * @property {{refused: string, valid: boolean, at?: number}} [refusal] The latest recorded before any request.
 * @property {boolean} [hasDispatchsEta]
 * @property {number} [timesAt] The moment that the form's minutes count from, by this device's clock.
 */

const INCIDENT_FIELDS = ["location", "landing_zone", "hazards", "hazards_seen", "mci"];
const MINUTE_MS = 60_000;
const COUNTDOWNS = ["ground_eta_min", "ready_min"];
const ETAS = [...COUNTDOWNS, "air_eta_min"];

/** @type {Subject} */
export let subject = {};
/** When this draft was last touched, if it has been. @type {number | undefined} */
export let touchedAt;

const otherTabs = new BroadcastChannel("ems-field-forms");
let isSaveDue = false;
/** The call that is in the form, as last heard: another crew may have reported wires since. @type {Body | undefined} */
let latest;

/** In minutes from a moment by this device's clock, if dispatch has given one. @param {Body} request @param {number} timesAt */
function dispatchsEta({ eta_min: minutes, eta_at: at, progress }, timesAt) {
  if (minutes == null) return undefined;
  const isInbound = ["assigned", "en_route"].includes(progress);
  return isInbound ? Math.max(0, Math.round((Date.parse(at) + link.skewMs - timesAt) / MINUTE_MS)) : minutes;
}

/** @param {Body} [request] */
const etaKey = (request = {}) => [request.eta_min, request.eta_at, request.declines?.length].join();

/** It is no edit of the medic's, and replaces none. @param {Body} request */
function followEta(request) {
  const { opened, baseline, timesAt } = subject;
  leaveOut(request.declines);
  if (!opened || !baseline || !timesAt) return;
  const minutes = dispatchsEta(request, timesAt);
  const isTyped = settled.has("air_eta_min") && get("air_eta_min") !== opened.air_eta_min;
  if (isTyped) return;
  takeEta(minutes);
  [opened.air_eta_min, baseline.facts.air_eta_min] = [get("air_eta_min"), valueFor("air_eta_min")];
  subject.hasDispatchsEta = minutes !== undefined;
}

/** Returns whether it changes what the form says of the place or the ETA. @param {Body} request */
export function hear(request) {
  if (request.id !== subject.requestId || !request.facts) return false;
  const before = latest ?? subject.held;
  latest = request;
  const hasNewEta = etaKey(before) !== etaKey(request);
  if (hasNewEta) followEta(request);
  return hasNewEta || placeKey(before) !== placeKey(request);
}

/** The labels of what the medic has changed in a call, and not yet sent. */
function edits() {
  const { opened = {} } = subject;
  const isChanged = (/** @type {string} */ name) =>
    JSON.stringify(get(name)) !== JSON.stringify(opened[name]);
  return [...new Set(names.filter((name) => settled.has(name) && isChanged(name)).map(labelOf))];
}

function write() {
  dropPendingSave();
  const { requestId } = subject;
  const draft = {
    region: boot.region,
    answers: values(),
    marks: marks(),
    subject,
    site,
    step: currentStep(),
  };
  if (!requestId) return saveDraft(draft);
  const changed = edits();
  if (!changed.length) return clearDraft(requestId);
  return saveDraft({ ...draft, edits: changed, facts: currentBody().facts }, requestId);
}

/** Writes just after the next paint, so that the answer to a keystroke never waits on storage. */
export function save() {
  touchedAt = Date.now();
  saveIfStarted();
}

/** For a change that no person made. It starts no draft, and makes no old one look fresh. */
export function saveIfStarted() {
  if (isSaveDue || !touchedAt || Date.now() - touchedAt >= MINUTE_MS) return;
  isSaveDue = true;
  nextPaint().then(writeIfDue);
}

const writeIfDue = () => isSaveDue && write();
// A page that is put away may never paint again.
document.addEventListener("visibilitychange", writeIfDue);

function dropPendingSave() {
  isSaveDue = false;
}

/** What was in the form stays in its own draft. @param {import("./answers.js").Values} given @param {Subject} about */
export function begin(given, about) {
  writeIfDue();
  restore({ ...given, kind: given.kind ?? "launch" });
  restoreSite();
  latest = undefined;
  leaveOut(about.held?.declines);
  if (about.requestId) followEstimatesThatStand(about.held?.estimated ?? [], about.hasDispatchsEta);
  subject = { ...about, id: newId(), ...(about.held && { baseline: currentBody(), opened: values() }) };
  touchedAt = undefined;
}

export function beginBlank() {
  begin({}, {});
  showStep("place");
}

/** The request's minutes, counted down to the present, with dispatch's ETA once there is one. @param {string} requestId @param {Body} body */
function beginAmendment(requestId, body) {
  const givenAt = Date.parse(body.times_at) + link.skewMs;
  const elapsed = Math.max(0, Math.floor((Date.now() - givenAt) / MINUTE_MS));
  const [timesAt, facts] = [givenAt + elapsed * MINUTE_MS, { ...body.facts }];
  for (const name of COUNTDOWNS) if (facts[name] > 0) facts[name] = Math.max(0, facts[name] - elapsed);
  // The request's own figure was for an aircraft that may since have declined.
  if (body.eta_min != null || body.declines?.length) facts.air_eta_min = dispatchsEta(body, timesAt);
  begin(valuesOf({ ...body, facts }), {
    requestId,
    held: body,
    timesAt,
    hasDispatchsEta: body.eta_min != null,
  });
  showStep("patient");
}

/** What dispatch and the pilot will have, once what is in the form is sent. @returns {Body} */
export function requestAsEdited() {
  const { requestId, baseline, held } = subject;
  return requestId && baseline && held
    ? amended(latest?.id === requestId ? latest : held, changesSince(baseline, held), policy.landing_zone)
    : currentBody();
}

/** Ends the draft that is in the form, in every tab. */
export async function discard() {
  const { id, requestId } = subject;
  dropPendingSave();
  beginBlank();
  await clearDraft(requestId);
  otherTabs.postMessage(id);
}

/** @param {(ended: Subject) => void} onEnd Called when another tab has sent or cleared the draft that is in this one. */
export function watchOtherTabs(onEnd) {
  otherTabs.onmessage = ({ data: id }) => {
    const ended = subject;
    if (id !== ended.id) return;
    dropPendingSave();
    beginBlank();
    onEnd(ended);
  };
}

/** A tab that was asleep may have missed the news. */
export const wasSentElsewhere = async () => (await read("cases")).has(subject.id ?? "");

/** @param {{values: any, savedAt: number}} draft */
function resume({ values: saved, savedAt }) {
  writeIfDue();
  restore(todaysAnswers(saved.answers), saved.marks);
  restoreSite(saved.site);
  [subject, touchedAt, latest] = [{ id: newId(), ...saved.subject }, savedAt, undefined];
  leaveOut(subject.held?.declines);
  showStep(saved.step);
}

/** A decision to drive is already recorded, so its form is not worth a question. @param {Subject} about @param {number} savedAt */
const isWanted = async ({ byGround }, savedAt) =>
  byGround ? isFresh(savedAt) : isStillWanted("form", savedAt);

/** Resolves to whether an unsent request was reopened. */
export async function reopenDraft() {
  const [before, draft] = [subject, await loadDraft()];
  if (!draft || touchedAt || subject !== before || draft.values.region !== boot.region) return false;
  if (!(await isWanted(draft.values.subject, draft.savedAt))) {
    await discard();
    return false;
  }
  resume(draft);
  const { requestId } = subject;
  if (requestId) {
    // Release 1.0.0 kept a call's edits where a new request now belongs.
    await saveDraft({ ...draft.values, edits: ["Changes"] }, requestId);
    await clearDraft();
  }
  return true;
}

/** @param {Body} [request] */
const placeKey = (request = {}) => JSON.stringify(placeIn(request));

/** With the edits that were left unsent, if there are any. @param {string} requestId @param {Body} request */
export async function openCall(requestId, request) {
  await writeIfDue();
  const draft = await loadDraft(requestId);
  if (!draft) return beginAmendment(requestId, request);
  const about = draft.values.subject;
  const isCurrent =
    about.requestId === requestId && (!about.opened || placeKey(about.held) === placeKey(request));
  // A closed request's patient has left the device, so there is nothing to lay the edits over.
  if (isCurrent || !request.facts) {
    resume(draft);
    subject.requestId = requestId;
    return;
  }
  const { carryOver } = await import("./carrying.js");
  beginAmendment(requestId, request);
  carryOver(draft.values, request);
  showStep(draft.values.step);
}

/**
 * Unsent edits, and a form that is open, follow a patient to the request that now has them.
 * @param {string} fromId @param {Body} request @returns {Promise<boolean>} Whether the form was open.
 */
export async function followPatient(fromId, request) {
  const [isOpen, step] = [subject.requestId === fromId, currentStep()];
  await writeIfDue();
  const draft = await loadDraft(fromId);
  if (draft && (isOpen || !(await loadDraft(request.id)))) {
    await saveDraft(draft.values, request.id);
    await clearDraft(fromId);
  }
  if (!isOpen || subject.requestId !== fromId) return false;
  await openCall(request.id, request);
  showStep(step);
  return true;
}

/** @param {string} requestId @returns {Promise<string[]>} */
export const unsentEdits = async (requestId) => (await loadDraft(requestId))?.values.edits ?? [];

/** @param {string} requestId */
export async function discardEdits(requestId) {
  if (subject.requestId === requestId) return discard();
  const draft = await loadDraft(requestId);
  await clearDraft(requestId);
  otherTabs.postMessage(draft?.values.subject.id);
}

/** A tablet that slept with a new request open is no different from one that reopens it. Resolves to whether it was discarded. */
export async function questionIfStale() {
  if (!touchedAt || subject.requestId || isFresh(touchedAt) || document.querySelector("dialog[open]"))
    return false;
  const isKept = await isWanted(subject, touchedAt);
  await (isKept ? save() : discard());
  return !isKept;
}

/** The answers stay, since a patient can worsen on the road. @param {Body} fields */
export async function goByGround(fields) {
  const [id, { location, ...body }] = [newId(), currentBody()];
  await queueGroundDecision(id, {
    ...body,
    ...(isPlaced(location) && { location }),
    ...fields,
    request_id: subject.id,
  });
  subject = { ...subject, byGround: { id, at: Date.now() } };
  save();
}

/** @param {Body} firstSend @returns {Promise<string>} The request's id. */
export async function sendRequest(firstSend) {
  const [id, body] = [
    subject.id ?? newId(),
    { ...currentBody(), ...firstSend, incident_id: subject.incidentId ?? newId() },
  ];
  // Joining an incident never moves its scene or landing zone, so a correction follows as an amendment.
  const changes = Object.entries(subject.baseline ? changesSince(subject.baseline, subject.held ?? {}) : {});
  const corrections = changes.filter(([name]) => INCIDENT_FIELDS.includes(name));
  dropPendingSave();
  await queueRequest(id, body);
  if (corrections.length) await queueAction(id, { action: "amend", ...Object.fromEntries(corrections) });
  await discard();
  return id;
}

/** @param {string} requestId */
export async function sendAmendment(requestId) {
  const changes = changesSince(subject.baseline ?? {}, subject.held ?? {});
  if (subject.timesAt && Object.keys(changes.facts ?? {}).some((name) => name.endsWith("_min"))) {
    // All that count from one moment go together, with that moment.
    const { facts } = currentBody();
    for (const name of ETAS) if (name in facts) changes.facts[name] = facts[name];
    Object.assign(changes, {
      times_at: new Date(subject.timesAt).toISOString(),
      estimated: estimatedTimes(),
    });
  }
  if (Object.keys(changes).length) await queueAction(requestId, { action: "amend", ...changes });
  await discard();
  return requestId;
}
