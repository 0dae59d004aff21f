// What the medic can do about a request, and the questions that each choice asks first.
import { policy } from "../boot.js";
import { ask, button, make } from "../dom.js";
import { discard, queueAction, release } from "../outbox.js";
import { isHeld } from "../unsent.js";

/** @import {Item} from "../unsent.js" */
/** @import {View} from "./view.js" */
/** @import {Hooks} from "../device.js" */

const CANCEL_REASONS = {
  ground_more_appropriate: "Ground more appropriate",
  scene_unsafe: "Scene unsafe",
  patient_deceased: "Patient deceased",
  patient_refused: "Patient refused",
  no_patient: "No patient",
  other: "Other",
};
const COMMANDER = {
  in_person: "IC agreed in person",
  radio: "IC agreed by radio",
  unreachable: "IC cannot be reached",
  none_on_scene: "No IC on scene",
};

/**
 * @param {string} id
 * @param {{action: string, reason?: string}} action
 * @param {"no" | "optional" | "required"} commander Whether to ask what the commander said.
 */
async function act(id, action, commander) {
  if (commander === "no") return queueAction(id, action);
  const choices = commander === "optional" ? { ...COMMANDER, app: "Ask the IC in the app" } : COMMANDER;
  const how = await ask("What did the incident commander say?", [], choices);
  return how && queueAction(id, { ...action, ...(how !== "app" && { commander: { how } }) });
}

/** @param {View} view */
async function cancel({ id, name, status }) {
  const reason = await ask("Why cancel?", [make("p", name)], CANCEL_REASONS, "Do not cancel");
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

/** @param {View} view @param {Hooks} hooks */
export function requestChoices(view, hooks) {
  const { id, status, request, unsent, live } = view;
  const queued = (/** @type {string} */ name) =>
    unsent.some((item) => item.body.action === name && !item.rejection);
  const may = (/** @type {string} */ name) => status?.actions?.includes(name) && !queued(name);
  const approval = policy.requests.commander_approves ? "optional" : "no";
  const answer = (/** @type {string} */ action) => () => queueAction(id, { action });
  const decides = status?.commander_question && may("approve");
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
    may("continue") && button("Keep the aircraft coming", answer("continue")),
    status?.state === "cancel_requested" &&
      !status.actions?.includes("continue") &&
      !status.conflict &&
      may("dispute") &&
      button("Still needed: ask the IC", answer("dispute")),
    live && button("Amend", () => hooks.onAmend(id, request)),
    button("Another patient", () => hooks.onAnotherPatient(request)),
    button("Patient refuses", () => hooks.onRefusal(id)),
    (status ? may("cancel") : !queued("cancel")) && prominent("danger", "Cancel request", () => cancel(view)),
  ];
}
