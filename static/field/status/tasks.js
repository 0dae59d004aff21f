// What the crew should do next, most pressing first.
import ambulance from "@tabler/icons/outline/ambulance.svg";
import tick from "@tabler/icons/outline/check.svg";
import clipboard from "@tabler/icons/outline/clipboard-text.svg";
import target from "@tabler/icons/outline/current-location.svg";
import edit from "@tabler/icons/outline/edit.svg";
import helicopter from "@tabler/icons/outline/helicopter.svg";
import { asksForRescue } from "../../briefing/lines.js";
import { lzStatus, placeIn } from "../../briefing/place.js";
import { policy, wording } from "../boot.js";
import { linesOf } from "../briefing.js";
import { ask, button, make } from "../dom.js";
import { discard, queueAction } from "../outbox.js";
import { serverNow } from "../server.js";
import { act, doStep, isForMe, may } from "./choices.js";
import { isTrackedLate } from "./flight.js";
import { startAnewLabel } from "./gps-wait.js";
import { groundPlanWords, openGroundPlan } from "./ground-plan.js";
import { openHandOver } from "./hand-over.js";
import { compose, markRead } from "./messages.js";
import { action, joined, SOUGHT, UNSERVED } from "./parts.js";
import { caseAgainstFlying, firstAdvice, isTooLateToKeep, mayBeTrapped, mustAsk } from "./view.js";

/** @import {Moves} from "../device.js" */
/** @import {View} from "./view.js" */
/** @typedef {[label: string, onTap: () => unknown, drawing?: string]} Choice */
/** @typedef {{tone: string, title: string, why?: string, choices: Choice[], isOptional?: boolean}} Task */

/** By the LZ's status, or `rescue`: tone, title, why, the button and its step. @type {Record<string, string[]>} */
const LANDING = {
  unsafe: [
    "danger",
    "Nowhere to land",
    "Find another LZ or a rendezvous, or cancel.",
    "Find another LZ",
    "place",
  ],
  rescue: [
    "danger",
    "Nowhere to land",
    "You asked for a rescue without landing. Tell the pilot of wires and other hazards.",
    "Add a hazard",
    "zone",
  ],
  rendezvous_needed: [
    "danger",
    "No rendezvous yet",
    "The pilot has nowhere to meet you.",
    "Choose the place",
    "zone",
  ],
  not_set_up: ["warn", "No landing zone yet", "No place to land has been checked.", "Set up LZ", "zone"],
  being_set_up: [
    "warn",
    "The LZ is not ready yet",
    "Finish its checks, then say that it is ready.",
    "Finish LZ",
    "zone",
  ],
};

/** The server compares again as time passes; with no signal the device must. @param {View} view */
export function isPastUseful({ status }) {
  const useful = status?.comparison?.latest_useful_at;
  return Boolean(useful) && SOUGHT.includes(status?.state) && serverNow() > Date.parse(useful);
}

/** @param {View} view @returns {Task | false} */
function messageTask(view) {
  const { unread } = view;
  return (
    unread.length > 0 && {
      tone: "info",
      title: unread.map(({ note }) => `“${note}”`).join(" "),
      why: `From ${[...new Set(unread.map(({ from }) => from))].join(" and ")}`,
      choices: [
        ["Got it", () => markRead(view), tick],
        ...(view.live ? [/** @type {Choice} */ (["Reply", () => compose(view)])] : []),
      ],
    }
  );
}

/** @param {View} view @param {Moves} moves @returns {Task | false} */
function editsTask({ id, request, live, edits }, { onAmend, discardEdits }) {
  const drop = async () =>
    (await ask(
      "Discard these changes?",
      [make("p", edits.join(", "))],
      { drop: "Discard them" },
      "Keep them",
    )) && discardEdits(id);
  return (
    edits.length > 0 && {
      tone: live ? "danger" : "warn",
      title: "Changes not sent",
      why: `Dispatch${live ? " and the pilot do" : " does"} not have: ${edits.join(", ")}.`,
      choices: [
        ["Review and send", () => onAmend(id, request), edit],
        ["Discard", drop],
      ],
    }
  );
}

/** What waits on this person's word. @param {View} view @returns {(Task | false)[]} */
function decisions(view) {
  const { id, status, live, wish } = view;
  const approval = policy.requests.commander_approves ? "optional" : "no";
  const answer = (/** @type {string} */ action) => () => queueAction(id, { action });
  const isWithDispatch = live && status && status.state !== "awaiting_approval";
  const keep = () => queueAction(id, { action: "continue", follows_patient: true });
  const question = status?.commander_question;
  const isOthers =
    status?.state === "cancel_requested" && !status.actions?.includes("continue") && !status.conflict;
  const isCancelling = wish === "cancel";
  return [
    !isCancelling &&
      may(view, "send_now") && {
        tone: "warn",
        title: "Waiting for the IC",
        why: "If the IC has answered, or cannot, send it on.",
        choices: [["Send to dispatch now", () => act(id, { action: "send_now" }, "required"), helicopter]],
      },
    !isCancelling &&
      may(view, "approve") && {
        tone: "warn",
        title:
          question?.action === "cancel"
            ? `${question.by} asks to cancel`
            : "A launch waits for your approval",
        choices: [["Approve", answer("approve")]],
      },
    !isCancelling &&
      !question &&
      may(view, "upgrade") && {
        tone: "info",
        title: "This is only a stand-by",
        why: "Nothing launches until you ask.",
        choices: [["Launch the aircraft", () => act(id, { action: "upgrade" }, approval), helicopter]],
      },
    (isCancelling ? isWithDispatch : may(view, "continue")) && {
      tone: "",
      title: "Still needed after all?",
      choices: [[status?.aircraft ? "Keep the aircraft coming" : "Keep the request", keep]],
      isOptional: true,
    },
    isOthers &&
      may(view, "dispute") && {
        tone: "",
        title: `Cancelled by ${status?.cancellation?.by}`,
        why: status?.cancellation?.reason_label,
        choices: [["Still needed: ask the IC", answer("dispute")]],
        isOptional: true,
      },
  ];
}

/** What the patient's state has made of the verdict since the request. An unsafe scene has its own task. @param {View} view @returns {Task | false} */
function turnedVerdict(view) {
  const { status, request, cancellation } = view;
  const isOpen = !cancellation && [...SOUGHT, "on_scene"].includes(status?.state);
  const against = isOpen && request.facts?.scene !== "unsafe" && caseAgainstFlying(view);
  if (!against || against.verdict === firstAdvice(view)) return false;
  const isExcluded = against.verdict === "excluded";
  const reasons = against.reasons.filter(({ met }) => met === isExcluded).map(({ text }) => text);
  const why = reasons.length > 0 && `${isExcluded ? "" : "Not met: "}${reasons.join("; ")}.`;
  return {
    tone: isExcluded ? "danger" : "warn",
    title: `The advice is now: ${policy.verdicts[against.verdict]}`,
    why: joined([why, "Nothing is cancelled until you ask."], " "),
    choices: [["Ground plan", () => openGroundPlan(view), ambulance]],
  };
}

/** @param {View} view @param {Moves} moves @returns {Task | false} */
function afterCancelling(view, { onAnotherPatient }) {
  const askAnew = () => {
    view.unsent.filter(({ body }) => body.action === "continue").forEach(discard);
    return onAnotherPatient(view.request, true);
  };
  return (
    view.status?.state === "cancelled" && {
      tone: isTooLateToKeep(view) ? "danger" : "",
      title: "Need an aircraft after all?",
      why: "It takes a new request, with the same scene and LZ.",
      choices: [[startAnewLabel(), askAnew, helicopter]],
      isOptional: true,
    }
  );
}

/** @param {View} view @param {Moves} moves @returns {Task} */
const extricationTask = ({ id, request }, { onAmend }) => ({
  tone: "warn",
  title: "Is the patient trapped?",
  why: "If so, the aircraft may still be worth waiting for.",
  choices: [
    ["Give the minutes", () => onAmend(id, request, "ready_min"), edit],
    ["Not trapped", () => queueAction(id, { action: "amend", facts: { ready_min: 0 } })],
  ],
});

/** @param {View} view @param {Moves} moves @returns {(Task | false)[]} */
function withoutAircraft(view, moves) {
  const { id, status, request, wish, cancellation } = view;
  const isUnserved = UNSERVED.includes(status?.state) && !status?.continued_as && wish !== "ask_again";
  const isSlower =
    !cancellation && (status?.comparison?.ground_is_better || isPastUseful(view) || isTrackedLate(view));
  const isDriving = wish !== "continue" && status?.cancellation?.reason === "ground_more_appropriate";
  const approval = request.kind === "launch" && policy.requests.commander_approves ? "optional" : "no";
  const note = wording.ask_another;
  const isToAsk = mustAsk(view) && !cancellation && !view.unsent.some(({ body }) => body.note === note);
  return [
    isToAsk && {
      tone: "danger",
      title: "Still want to fly?",
      why: "Here dispatch asks another aircraft only if you request it.",
      choices: [["Ask for another aircraft", () => queueAction(id, { action: "message", note }), helicopter]],
    },
    isSlower && mayBeTrapped(view) && !caseAgainstFlying(view) && extricationTask(view, moves),
    turnedVerdict(view) ||
      ((isUnserved || isToAsk || isSlower || isDriving) && {
        tone: isDriving ? "info" : "warn",
        title: isUnserved ? "Make a ground plan" : isDriving ? "Going by ground" : "Have a ground plan",
        why: groundPlanWords(view),
        choices: [["Ground plan", () => openGroundPlan(view), ambulance]],
      }),
    isUnserved &&
      may(view, "ask_again") && {
        tone: "",
        title: "Still want to fly?",
        why: "Your findings go with it.",
        choices: [["Ask for another aircraft", () => act(id, { action: "ask_again" }, approval), helicopter]],
      },
  ];
}

/** What the policy asks for, and a pilot always does, that is still blank. @param {View["request"]} request */
function stillWanted(request) {
  const zone = request.landing_zone ?? {};
  // Until the LZ is ready, setting it up is the task.
  const asks = [...policy.requests.asks, "patient_weight_kg"].filter(
    (name) => zone.ready || !name.includes("."),
  );
  const said = Object.fromEntries(linesOf(request).map(({ code, words }) => [code, words]));
  /** @type {Record<string, unknown>} */
  const given = {
    ...request,
    location: request.location.latitude,
    callback: said.callback || null,
    nature: said.nature,
    "landing_zone.name": said.lz_name,
  };
  return asks.filter(
    (name) => wording.wanted[name] && [null, undefined, ""].includes(given[name] ?? zone[name.split(".")[1]]),
  );
}

/** @param {View} view @param {Moves} moves @returns {(Task | false)[]} */
function preparations({ id, status, request, live, cancellation }, { onAmend }) {
  const isSought = live && !cancellation && (!status || SOUGHT.includes(status.progress));
  if (!isSought || request.kind === "status_check") return [];
  const landing = lzStatus(placeIn(request));
  const isRescue = landing === "unsafe" && asksForRescue(wording.briefing, request);
  const [tone, title, why, label, step] = LANDING[isRescue ? "rescue" : landing] ?? [];
  const wanted = stillWanted(request);
  return [
    Boolean(title) && { tone, title, why, choices: [[label, () => onAmend(id, request, step), target]] },
    wanted.length > 0 && {
      tone: "",
      title: "Dispatch still needs",
      why: joined([...new Set(wanted.map((name) => wording.wanted[name]))], ", "),
      choices: [["Fill in", () => onAmend(id, request, wanted[0]), edit]],
    },
  ];
}

/** @param {View} view @returns {Task[]} */
const policySteps = ({ id, status, unsent }) =>
  (status?.steps ?? [])
    .filter(
      (/** @type {any} */ step) =>
        !step.done && isForMe(step) && !unsent.some(({ body }) => body.step === step.id),
    )
    .map((/** @type {any} */ step) => ({
      tone: "",
      title: step.text,
      why: step.clause,
      choices: [["Record it", () => doStep(id, step), tick]],
    }));

/** @param {View} view @returns {Task | false} */
function handOver(view) {
  const { status, request, cancellation } = view;
  const isReady = status?.state === "en_route" && lzStatus(placeIn(request)) === "ready";
  const hasLeft =
    status?.state === "transporting" || (status?.state === "completed" && request.kind === "launch");
  return (
    !cancellation &&
    (isReady || hasLeft || status?.state === "on_scene") && {
      tone: "go",
      title: hasLeft ? "Write up the call" : isReady ? "The LZ is ready" : "Hand over the patient",
      why: hasLeft ? "Copy the summary into your report." : "Have the summary ready for the flight crew.",
      choices: [["Show the summary", () => openHandOver(view), clipboard]],
    }
  );
}

/** Whether it leads to transport that the patient has validly refused. @param {Task} task @param {View} view */
function isRefused({ choices: [[, , drawing]] }, { refusal }) {
  if (!refusal?.valid) return false;
  return drawing === helicopter || (drawing === ambulance && refusal.refused !== "aircraft");
}

/**
 * @param {View} view @param {Moves} moves
 * @param {boolean} mayLead False while something else on the screen is the next thing to do.
 */
export function drawnTasks(view, moves, mayLead) {
  const pressing = [messageTask(view), editsTask(view, moves)];
  const rest = [
    ...decisions(view),
    ...withoutAircraft(view, moves),
    afterCancelling(view, moves),
    ...preparations(view, moves),
    ...policySteps(view),
    handOver(view),
  ];
  const tasks = /** @type {Task[]} */ ([...pressing, ...(view.isLost ? [] : rest)].filter(Boolean));
  const next = mayLead && tasks.find((task) => !task.isOptional && !isRefused(task, view));
  return tasks.map((task) => {
    const [[label, onTap, drawing], ...others] = task.choices;
    return make(
      joined(["div.banner.task", task.tone, task === next && "next"], "."),
      make("p", make("strong", task.title), task.why && make("span", task.why)),
      action(drawing, label, onTap, ...(task === next ? ["btn-primary"] : [])),
      ...others.map(([words, onOther]) => button(words, onOther)),
    );
  });
}
