// The medic's page: joins the guided form to the status screen and the refusal.

import "../ui/theme.entry.js";
import { clockTime } from "./boot.js";
import { mountDevice } from "./device.js";
import { ask, byId, make } from "./dom.js";
import { clearOrphanedEdits, loadDraft } from "./drafts.js";
import { otherKind } from "./form/actions.js";
import { answer, form, get, settle } from "./form/answers.js";
import { confirmEstimates } from "./form/estimates.js";
import { dropContradicted } from "./form/findings.js";
import { here } from "./form/gps.js";
import { noticeCategory, turnFindings } from "./form/patient.js";
import {
  caveats,
  currentCase,
  followGps,
  loadTheRest,
  redraw,
  redrawAfresh,
  redrawSoon,
  scene,
} from "./form/screen.js";
import {
  firstSendFields,
  groundFields,
  placeIsSettled,
  sceneIsCurrent,
  siteIsSettled,
  unreadAreSeen,
} from "./form/sending.js";
import * as session from "./form/session.js";
import { holdBackLaterSteps, mountSteps } from "./form/steps.js";
import { firstPaint } from "./later.js";
import { filledSheet } from "./sheets.js";
import { turnToOurTypeface } from "./typeface.js";

const CLOCK_TICK_MS = 15_000;
const SETTLED_MS = 500;
const REOPENED = "Your unsent form was reopened.";

/** @param {string} [requestId] */
const openRefusal = async (requestId) => (await import("./refusal/sheet.js")).openRefusal(requestId);

const hooks = {
  onAmend: openCall,
  onAnotherPatient: addPatient,
  onHeard: (/** @type {Record<string, any>} */ request) => session.hear(request) && redrawSoon(),
  onNewCall: newCall,
  onPassedOn: followPatient,
  onRefusal: openRefusal,
  unsentEdits: session.unsentEdits,
  discardEdits: session.discardEdits,
  here,
};
const device = mountDevice(hooks);

/** @param {string} [notice] */
function showForm(notice) {
  device.hide();
  redrawAfresh(notice);
}

/** @param {string} id */
function showStatus(id) {
  session.beginBlank();
  redrawAfresh();
  device.showStatus(id);
}

/** Whether the unsent request on this device, if there is one, may go. */
async function mayClear() {
  const { values } = (await loadDraft()) ?? {};
  if (!values || values.subject.byGround) return true;
  const note = make("p", "What is in the form has not been sent.");
  return Boolean(await ask("Discard the unsent form?", [note], { yes: "Discard it" }, "Keep it"));
}

/** @param {string} id @param {Record<string, any>} request @param {string} [where] A step, or a field of the API. */
async function openCall(id, request, where) {
  const { goTo } = await import("./form/wanted.js");
  await session.openCall(id, request);
  showForm();
  if (where) goTo(where);
}

/** @param {string} fromId @param {Record<string, any>} request */
async function followPatient(fromId, request) {
  if (await session.followPatient(fromId, request))
    redrawAfresh("This patient is now on another request, shown here with any changes of yours.");
}

/** An unsent request is never lost to a new one: it is reopened. */
async function newCall() {
  session.beginBlank();
  if ((await loadDraft())?.values.subject.byGround) await session.discard();
  showForm((await session.reopenDraft()) ? REOPENED : undefined);
}

/** @param {Record<string, any>} request @param {boolean} [isSamePatient] */
async function addPatient(request, isSamePatient) {
  const { beginAnotherPatient, whichIncident } = await import("./form/another.js");
  const incident = await whichIncident(request, isSamePatient);
  if (!incident) return;
  session.beginBlank();
  if (incident === "new" || !(await mayClear())) await newCall();
  else {
    await session.discard();
    beginAnotherPatient(request);
    showForm();
  }
  if (isSamePatient) (await import("./form/same-patient.js")).bringPatientFrom(request.id);
}

/** @param {string} kind */
async function send(kind) {
  const { id = "", requestId, held } = session.subject;
  if (await session.wasSentElsewhere()) return showStatus(id);
  const isSettled =
    (await sceneIsCurrent(scene)) &&
    (await placeIsSettled(currentCase().body)) &&
    (await siteIsSettled()) &&
    (await unreadAreSeen(requestId ? (held?.unread ?? {}) : {}));
  // Another tab may send this draft while a question is open here.
  if (!isSettled || session.subject.id !== id) return;
  if (requestId) return showStatus(await session.sendAmendment(requestId));
  if (await caveats?.heedsRefusal()) return;
  const fields = await firstSendFields(currentCase(), kind);
  if (!fields || session.subject.id !== id) return;
  form.inert = true;
  showStatus(await session.sendRequest(fields));
}

async function goByGround() {
  const { byGround } = session.subject;
  // The button's words have just changed under the finger, so a double tap must not clear the form.
  if (byGround) return Date.now() - byGround.at > SETTLED_MS ? clearForm() : undefined;
  const fields = await groundFields(currentCase().verdict);
  if (fields) await session.goByGround(fields);
  redraw();
}

async function turnReady() {
  if (get("landing_zone.ready")) answer({ "landing_zone.ready": undefined });
  else if (!(await siteIsSettled()) || !(await (await import("./form/zone.js")).callReady())) return;
  if (session.subject.requestId) await send(get("kind"));
}

async function clearForm() {
  if (!(await mayClear())) return;
  await session.discard();
  redrawAfresh();
}

let isBusy = false;

/** A second tap does nothing until the first has finished. @param {() => Promise<void>} work */
async function alone(work) {
  if (isBusy) return;
  isBusy = true;
  await work().finally(() => {
    isBusy = form.inert = false;
  });
}

byId("send").onclick = () => alone(() => send(get("kind")));
byId("send-other").onclick = () => alone(() => send(otherKind() ?? get("kind")));
byId("go-by-ground").onclick = () => alone(goByGround);
byId("discard").onclick = () => alone(clearForm);
// Fetched first, so that sending still works while it waits for the later script.
byId("zone-ready").onclick = () => import("./form/zone.js").then(() => alone(turnReady));
byId("back-to-status").onclick = () => showStatus(session.subject.requestId ?? "");
byId("confirm-estimates").onclick = confirmEstimates;
byId("score-gcs").onclick = async () => (await import("./form/gcs.js")).scoreGcs();
byId("other-findings").onclick = () => {
  turnFindings();
  redraw();
};
byId("open-refusal").onclick = () => openRefusal(session.subject.requestId);
byId("open-reference").onclick = async () => (await filledSheet("reference")).closest("dialog")?.showModal();

form.addEventListener("input", ({ target }) => {
  if (target instanceof HTMLInputElement || target instanceof HTMLSelectElement) settle(target.name);
  if (target instanceof HTMLInputElement && target.checked) {
    dropContradicted(target);
    if (target.name === "category") noticeCategory();
  }
  session.save();
  redrawSoon();
});
form.onsubmit = (event) => event.preventDefault();

async function keepCurrent() {
  if (document.hidden) return;
  if (await session.questionIfStale()) redrawAfresh();
  else redraw();
}

async function start() {
  session.beginBlank();
  mountSteps(redraw);
  redrawAfresh();
  form.hidden = false;
  holdBackLaterSteps();
  await firstPaint;
  turnToOurTypeface();
  loadTheRest();
  session.watchOtherTabs(({ requestId }) => {
    redrawAfresh(requestId ? undefined : "That form was sent or cleared in another tab.");
    if (requestId) device.showStatus(requestId);
  });
  if (await session.reopenDraft()) showForm(session.subject.byGround ? undefined : REOPENED);
  document.addEventListener("visibilitychange", () => {
    // A tablet that slept may have travelled.
    if (!document.hidden) followGps();
    keepCurrent();
  });
  // The first time to be worded takes a moment, better spent now than under a keystroke.
  setTimeout(clockTime, SETTLED_MS, 0);
  setTimeout(clearOrphanedEdits, SETTLED_MS);
  setInterval(keepCurrent, CLOCK_TICK_MS);
}

start();
