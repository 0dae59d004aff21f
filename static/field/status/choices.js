// What the medic can do about a request, and the questions that each choice asks first.
import { policy, timeSince, wording } from "../boot.js";
import { ask, button, make } from "../dom.js";
import { isFresh } from "../drafts.js";
import { discard, forgetRequest, queueAction, queueAgain, release } from "../outbox.js";
import { objectionsSoFar } from "../refusal/warnings.js";
import { signedInPerson } from "../server.js";
import { filledSheet } from "../sheets.js";
import { isHeld } from "../unsent.js";
import { action } from "./parts.js";

/** @import {Item} from "../unsent.js" */
/** @import {View} from "./view.js" */
/** @typedef {{id: string, text: string, clause: string, moment: string, by: string[], asks: string, choices: string[]}} Step */

/** Whether the server allows an action that is not already on its way. @param {View} view @param {string} name @returns {boolean} */
export const may = ({ status, unsent }, name) =>
  Boolean(status?.actions?.includes(name)) &&
  !unsent.some((item) => item.body.action === name && !item.rejection);

/** @param {View} view */
export const mayCancel = ({ status, wish }) =>
  wish === "continue" || (wish !== "cancel" && (!status || status.actions?.includes("cancel")));

/** @param {Step} step */
export const isForMe = ({ by }) => by.includes(signedInPerson().role ?? "medic");

/** Records one of the policy's steps, unless the medic skips it. @param {string} id @param {Step} step */
export async function doStep(id, { id: step, text, clause, asks, choices }) {
  const box = Object.assign(document.createElement("input"), { className: "form-control", maxLength: 500 });
  const isTyped = asks === "text" && !choices.length;
  const answers =
    asks === "text" && !isTyped ? Object.fromEntries(choices.map((each) => [each, each])) : { done: "Done" };
  const answer = await ask(
    text,
    [make("p.clause", clause), isTyped && make("label", "Note", box)],
    answers,
    "Skip",
  );
  const note = isTyped ? box.value.trim() : answer;
  if (answer && note) await queueAction(id, { action: "step", step, ...(asks === "text" && { note }) });
}

/**
 * @param {string} id
 * @param {{action: string, reason?: string, follows_patient?: boolean}} action
 * @param {"no" | "optional" | "required"} commander Whether to ask what the commander said.
 */
export async function act(id, action, commander) {
  if (commander === "no") return queueAction(id, action);
  const choices =
    commander === "optional" ? { ...wording.commander, app: "Ask the IC in the app" } : wording.commander;
  const how = await ask("What did the incident commander say?", [], choices);
  return how && queueAction(id, { ...action, ...(how !== "app" && { commander: { how } }) });
}

/** What already stands against this patient's own refusal. A cancellation never waits for the rules to arrive. @param {View} view */
async function againstRefusing({ request }) {
  /** @type {HTMLElement | undefined} */
  const sheet = await Promise.race([filledSheet("refusal"), new Promise((done) => setTimeout(done))]);
  const rules = sheet?.querySelector("form")?.dataset.rules;
  return rules ? objectionsSoFar(JSON.parse(rules), {}, request.facts ?? {}) : [];
}

/** @param {View} view */
export async function cancel(view) {
  const { id, name, status, refusal } = view;
  const { patient_refused, ...withoutRefusal } = wording.cancel_reasons;
  const against = refusal ? [] : await againstRefusing(view);
  const reasons = refusal?.valid === false || against.length ? withoutRefusal : wording.cancel_reasons;
  const doubt =
    against.length > 0 &&
    make(
      "p.muted",
      `To cancel for a refusal, record it first under Patient refuses. ${against.join(" · ")}.`,
    );
  const reason = await ask("Why cancel?", [make("p", name), doubt], reasons, "Do not cancel");
  if (!reason) return;
  const withDispatch = status && status.state !== "awaiting_approval";
  const consults = policy.requests.cancel_through_commander && withDispatch && reason !== "scene_unsafe";
  const isQueued = await act(
    id,
    { action: "cancel", reason, follows_patient: true },
    consults ? "optional" : "no",
  );
  // Asked once the cancellation is on its way, and never over the words for a wave-off.
  if (!isQueued || !withDispatch || consults || reason === "scene_unsafe") return;
  for (const step of /** @type {any} */ (policy.dispatch).steps)
    if (step.moment === "cancellation" && isForMe(step)) await doStep(id, step);
}

/** @param {string} label @param {() => unknown} onTap */
const prominent = (label, onTap) => action(undefined, label, onTap, "btn-primary");

/** For an item that will not go without the medic's word. @param {Item} item @param {Item[]} items */
export function waitingChoices(item, items) {
  const drop = async () =>
    (await ask("Dispatch will never get this", [], { drop: "Discard it" })) && discard(item);
  if (item.rejection) return [button("Try again", () => release(item)), button("Discard", drop)];
  if (!isHeld(item, items)) return [];
  const { id, type } = item;
  const sendLate = async () => {
    const words = `It was asked for ${timeSince(item.queuedAt)} ago. An aircraft would go to that place, for that patient.`;
    const note = make("p.banner.warn", words);
    if (await ask("Launch for this old request?", [note], { send: "Yes, launch" })) release(item);
  };
  const sendNow = isFresh(item.queuedAt)
    ? prominent("Send now", () => release(item))
    : button("Send now", sendLate);
  if (type === "action")
    return [sendNow, button("Already radioed, or no longer needed", () => discard(item))];
  return [
    sendNow,
    button("Already radioed", () => queueAction(id, { action: "amend", already_radioed: true })),
    button("No longer needed", () => queueAction(id, { action: "cancel", reason: "other" })),
  ];
}

/** For a request that the server once had. @param {View} view */
export function lostChoices({ id, request, status, cancellation, wish }) {
  const isApproved = ["in_person", "radio"].includes(request.commander?.how);
  const body = {
    ...request,
    kind: wish === "upgrade" ? "launch" : request.kind,
    commander: isApproved ? request.commander : undefined,
    // An aircraft that is already flying must not be launched twice.
    already_radioed: request.kind === "launch" && Boolean(status?.aircraft),
    preferred_aircraft: status?.aircraft ?? request.preferred_aircraft,
    created_at: new Date().toISOString(),
  };
  const sendAgain = async () => {
    await queueAgain(id, body);
    if (cancellation) await queueAction(id, { action: "cancel", reason: cancellation.reason });
  };
  const drop = async () =>
    (await ask("Dispatch will have no record of this", [], { drop: "Remove it" })) && forgetRequest(id);
  return [prominent("Send it again", sendAgain), button("Handled by radio", drop)];
}
