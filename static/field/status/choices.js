// What the medic can do about a request, and the questions that each choice asks first.
import { policy, wording } from "../boot.js";
import { ask, button, make } from "../dom.js";
import { discard, forgetRequest, queueAction, queueAgain, release } from "../outbox.js";
import { isHeld } from "../unsent.js";

/** @import {Item} from "../unsent.js" */
/** @import {View} from "./view.js" */
/** @import {Hooks} from "../device.js" */

/**
 * @param {string} id
 * @param {{action: string, reason?: string}} action
 * @param {"no" | "optional" | "required"} commander Whether to ask what the commander said.
 */
async function act(id, action, commander) {
  if (commander === "no") return queueAction(id, action);
  const choices =
    commander === "optional" ? { ...wording.commander, app: "Ask the IC in the app" } : wording.commander;
  const how = await ask("What did the incident commander say?", [], choices);
  return how && queueAction(id, { ...action, ...(how !== "app" && { commander: { how } }) });
}

/** @param {View} view */
async function cancel({ id, name, status }) {
  const { patient_refused, ...withoutRefusal } = wording.cancel_reasons;
  const reasons = status?.refusal?.valid === false ? withoutRefusal : wording.cancel_reasons;
  const reason = await ask("Why cancel?", [make("p", name)], reasons, "Do not cancel");
  if (!reason) return;
  const withDispatch = status && status.state !== "awaiting_approval";
  const consults = policy.requests.cancel_through_commander && withDispatch && reason !== "scene_unsafe";
  await act(id, { action: "cancel", reason }, consults ? "optional" : "no");
}

/** @param {string} tone @param {Parameters<typeof button>} parts */
function prominent(tone, ...parts) {
  const element = button(...parts);
  element.classList.add("btn-lg", `btn-${tone}`);
  return element;
}

/** For an item that will not go without the medic's word. @param {Item} item @param {Item[]} items */
export function waitingChoices(item, items) {
  const drop = async () =>
    (await ask("Dispatch will never get this", [], { drop: "Discard it" })) && discard(item);
  if (item.rejection) return [button("Try again", () => release(item)), button("Discard", drop)];
  if (!isHeld(item, items)) return [];
  const { id, type } = item;
  const sendNow = prominent("primary", "Send now", () => release(item));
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
  return [prominent("primary", "Send it again", sendAgain), button("Handled by radio", drop)];
}

/** @param {View} view @param {Hooks} hooks */
export function requestChoices(view, hooks) {
  const { id, status, request, unsent, live, wish } = view;
  const queued = (/** @type {string} */ name) =>
    unsent.some((item) => item.body.action === name && !item.rejection);
  const may = (/** @type {string} */ name) => status?.actions?.includes(name) && !queued(name);
  const approval = policy.requests.commander_approves ? "optional" : "no";
  const answer = (/** @type {string} */ action) => () => queueAction(id, { action });
  const decides = status?.commander_question && may("approve");
  const isWithDispatch = live && status && status.state !== "awaiting_approval";
  return [
    may("send_now") &&
      prominent("primary", "Send to dispatch now", () => act(id, { action: "send_now" }, "required")),
    may("upgrade") &&
      prominent("primary", "Launch the aircraft", () => act(id, { action: "upgrade" }, approval)),
    may("ask_again") &&
      !status?.continued_as &&
      prominent("primary", "Ask for another aircraft", () =>
        act(id, { action: "ask_again" }, request.kind === "launch" ? approval : "no"),
      ),
    decides && button("Approve", answer("approve")),
    (wish === "cancel" ? isWithDispatch : may("continue")) &&
      button("Keep the aircraft coming", answer("continue")),
    status?.state === "cancel_requested" &&
      !status.actions?.includes("continue") &&
      !status.conflict &&
      may("dispute") &&
      button("Still needed: ask the IC", answer("dispute")),
    live && button("Amend", () => hooks.onAmend(id, request)),
    button("Another patient", () => hooks.onAnotherPatient(request)),
    button("Patient refuses", () => hooks.onRefusal(id)),
    (wish === "continue" || (wish !== "cancel" && (!status || status.actions?.includes("cancel")))) &&
      prominent("danger", "Cancel request", () => cancel(view)),
  ];
}
