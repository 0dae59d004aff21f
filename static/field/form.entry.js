// The medic's page: joins the guided form to the status screen and the refusal.

import "../ui/theme.entry.js";
import { clockTime } from "./boot.js";
import { mountDevice } from "./device.js";
import { ask, byId, make, unpack } from "./dom.js";
import { answer, form, settle } from "./form/answers.js";
import { confirmEstimates } from "./form/estimates.js";
import { currentCase, redraw, redrawAfresh, redrawSoon } from "./form/screen.js";
import { firstSendFields, placeIsSettled } from "./form/sending.js";
import * as session from "./form/session.js";
import { mountSteps } from "./form/steps.js";
import { passRemainingChecks } from "./form/zone.js";
import { openRefusal } from "./refusal/sheet.js";

const CLOCK_TICK_MS = 15_000;
const SETTLED_MS = 500;

const device = mountDevice({
  onAmend: (id, body) => turnTo(() => session.beginAmendment(id, body)),
  onAnotherPatient: (body) => turnTo(() => session.beginAnotherPatient(body)),
  onRefusal: openRefusal,
});

/** @param {string} [notice] */
function showForm(notice) {
  device.hide();
  form.hidden = false;
  redrawAfresh(notice);
}

/** @param {string} id */
function showStatus(id) {
  redrawAfresh();
  device.showStatus(id);
}

/** Whether the form may be emptied. */
async function mayClear() {
  const note = make("p", "What is in the form has not been sent.");
  return (
    !session.touchedAt ||
    Boolean(await ask("Discard the unsent form?", [note], { yes: "Discard it" }, "Keep it"))
  );
}

/** @param {() => void} begin */
async function turnTo(begin) {
  if (await mayClear()) {
    await session.discard();
    begin();
  }
  showForm();
}

async function send() {
  const { body, assessment } = currentCase();
  if (!(await placeIsSettled(body))) return;
  const { requestId } = session.subject;
  if (requestId) return showStatus(await session.sendAmendment(requestId));
  const fields = await firstSendFields(body, assessment);
  if (!fields) return;
  form.inert = true;
  showStatus(await session.sendRequest(fields));
}

let isSending = false;
byId("send").onclick = async () => {
  if (isSending) return;
  isSending = true;
  await send().finally(() => {
    isSending = form.inert = false;
  });
};

byId("discard").onclick = async () => {
  const { requestId } = session.subject;
  if (!(await mayClear())) return;
  await session.discard();
  if (requestId) showStatus(requestId);
  else redrawAfresh();
};

form.addEventListener("input", ({ target }) => {
  if (target instanceof HTMLInputElement || target instanceof HTMLSelectElement) settle(target.name);
  if (target instanceof HTMLInputElement && target.checked) {
    if (target.name === "findings") answer({ no_findings: undefined });
    if (target.name === "no_findings") answer({ findings: undefined });
  }
  redrawSoon();
  session.save();
});
form.onsubmit = (event) => event.preventDefault();
byId("confirm-estimates").onclick = confirmEstimates;
byId("pass-checks").onclick = passRemainingChecks;
byId("open-refusal").onclick = () => openRefusal(session.subject.requestId);
byId("open-reference").onclick = () => /** @type {HTMLDialogElement} */ (unpack("reference")).showModal();

async function keepCurrent() {
  if (document.hidden || form.hidden) return;
  await session.questionIfStale();
  redraw();
}

async function start() {
  mountSteps(redraw);
  session.beginBlank();
  form.hidden = false;
  if (await session.reopenDraft()) showForm("Your unsent form was reopened.");
  document.addEventListener("visibilitychange", keepCurrent);
  // The first time to be worded takes a moment, better spent now than under a keystroke.
  setTimeout(clockTime, SETTLED_MS, 0);
  setInterval(keepCurrent, CLOCK_TICK_MS);
}

start();
