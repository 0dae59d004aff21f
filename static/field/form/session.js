// Which patient the form is about, kept on the device at every keystroke.

import { amended } from "../../briefing/place.js";
import { boot, policy } from "../boot.js";
import { clearDraft, isFresh, isStillWanted, loadDraft, saveDraft } from "../drafts.js";
import { newId, queueAction, queueRequest } from "../outbox.js";
import { link } from "../server.js";
import { marks, restore, values } from "./answers.js";
import { changesSince, currentBody, sharedValues, valuesOf } from "./body.js";
import { estimatedTimes, followEstimatesThatStand } from "./estimates.js";
import { restoreSite, site } from "./moving.js";
import { currentStep, showStep } from "./steps.js";

/** @typedef {import("./body.js").Body} Body */
/**
 * @typedef {object} Subject
 * @property {string} [requestId] Set while amending.
 * @property {string} [incidentId] Set for a further patient on an incident.
 * @property {Body} [baseline] What the form said before this medic changed anything.
 * @property {Body} [held] The request that the form was filled from.
 * @property {boolean} [hasDispatchsEta]
 * @property {number} [timesAt] The moment that the form's minutes count from, by this device's clock.
 */

const INCIDENT_FIELDS = ["location", "landing_zone", "hazards", "hazards_seen"];
const MINUTE_MS = 60_000;
const COUNTDOWNS = ["ground_eta_min", "ready_min"];
const ETAS = [...COUNTDOWNS, "air_eta_min"];

/** @type {Subject} */
export let subject = {};
/** When this draft was last touched, if it has been. @type {number | undefined} */
export let touchedAt;

/** @param {import("./answers.js").Values} given @param {Subject} about */
function begin(given, about) {
  restore({ ...given, kind: given.kind ?? "launch" });
  restoreSite();
  if (about.requestId) followEstimatesThatStand(about.held?.estimated ?? [], about.hasDispatchsEta);
  subject = about.held ? { ...about, baseline: currentBody() } : about;
  touchedAt = undefined;
}

export function beginBlank() {
  begin({}, {});
  showStep("place");
}

/** The request's minutes, counted down to the present, with dispatch's ETA once there is one. @param {string} requestId @param {Body} body */
export function beginAmendment(requestId, body) {
  const givenAt = Date.parse(body.times_at) + link.skewMs;
  const elapsed = Math.max(0, Math.floor((Date.now() - givenAt) / MINUTE_MS));
  const [timesAt, facts] = [givenAt + elapsed * MINUTE_MS, { ...body.facts }];
  for (const name of COUNTDOWNS) if (facts[name] > 0) facts[name] = Math.max(0, facts[name] - elapsed);
  const isInbound = ["assigned", "en_route"].includes(body.progress);
  const untilEta = Math.round((Date.parse(body.eta_at) + link.skewMs - timesAt) / MINUTE_MS);
  if (body.eta_min != null) facts.air_eta_min = isInbound ? Math.max(0, untilEta) : body.eta_min;
  begin(valuesOf({ ...body, facts }), {
    requestId,
    held: body,
    timesAt,
    hasDispatchsEta: body.eta_min != null,
  });
  showStep("patient");
}

/** @param {Body} body */
export function beginAnotherPatient(body) {
  begin(sharedValues(body), { incidentId: body.incident_id, held: body });
  showStep("patient");
}

/** What dispatch and the pilot will have, once what is in the form is sent. @returns {Body} */
export function requestAsEdited() {
  const { requestId, baseline, held } = subject;
  return requestId && baseline && held
    ? amended(held, changesSince(baseline, held), policy.landing_zone)
    : currentBody();
}

let pendingSave = 0;

/** Writes in the very next task, so that the answer to a keystroke never waits on storage. */
export function save() {
  touchedAt = Date.now();
  clearTimeout(pendingSave);
  pendingSave = setTimeout(() =>
    saveDraft({ region: boot.region, answers: values(), marks: marks(), subject, site, step: currentStep() }),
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
  restoreSite(saved.site);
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
