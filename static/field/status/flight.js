// The top of the screen: where the request stands, how long until the aircraft lands, and how far it has got.
import { trackedEta, whereWords } from "../../tracking/flight.js";
import { clockTime, timeSince } from "../boot.js";
import { byId, fill, make } from "../dom.js";
import { serverNow } from "../server.js";
import { isHeld } from "../unsent.js";
import { COMING, joined, SOUGHT, timeOf } from "./parts.js";
import { caseAgainstFlying, headline, isTooLateToKeep, mayBeTrapped, mustAsk, QUIET_MS } from "./view.js";

/** @import {View} from "./view.js" */

const NONE_COMING = "No aircraft is coming on this request.";
const ASKED_AGAIN = "The server has a new request. Until it shows here, check by radio that dispatch has it.";
/** What each state means for the crew, where its name does not say. @type {Record<string, string>} */
const MEANINGS = {
  awaiting_approval: "The server has it. Dispatch will not launch until the IC approves.",
  submitted: "The server has it. Nobody at dispatch has answered yet.",
  acknowledged: "Dispatch is finding an aircraft. None is coming yet.",
  standing_by: "It will not launch until it is asked to.",
  assigned: "It has not lifted off yet.",
  on_scene: "The aircraft has landed.",
  transporting: "The aircraft has left with the patient.",
  cancel_requested: "The server has the cancellation.",
  cancelled: NONE_COMING,
  denied: NONE_COMING,
  no_aircraft: NONE_COMING,
  aborted: NONE_COMING,
  linked: "Dispatch already had this call, and is working that one. Until it shows here, follow it by radio.",
};
const PROGRESS = [...SOUGHT, "on_scene", "transporting"];
const APPROVALS = ["app", "in_person", "radio"];
/** Each stage's name, the progress that proves it, and the events that date it. @type {[string, string, string[]][]} */
const STAGES = [
  ["Seen", "acknowledged", ["acknowledge", "contact", "assign"]],
  ["Assigned", "standing_by", ["assign"]],
  ["Lifted off", "en_route", ["lift_off"]],
  ["Landed", "on_scene", ["land"]],
  ["Left", "transporting", ["depart"]],
];

/** @param {number} ms */
function span(ms) {
  const [minutes, seconds] = [Math.floor(ms / 60_000), Math.floor(ms / 1000) % 60];
  if (minutes >= 60) return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
  return minutes ? `${minutes} min ${seconds} s` : `${seconds} s`;
}

/** @param {View} view */
export const isStale = ({ status, live, silentMs }) => Boolean(status) && live && silentMs >= QUIET_MS;

/** The aircraft that is on this request now, as far as is known. @param {View} view @returns {string} */
export const aircraftOn = ({ status, live, isLost }) => (live && !isLost && status?.aircraft) || "";

/** The server's warning lasts only while the position behind it is fresh. @param {View} view */
export const isTrackedLate = ({ status }) =>
  Boolean(status?.tracked_is_late && trackedEta(status, serverNow()));

/** @param {View} view */
function explanation(view) {
  const { unsent, overdue, status, silentMs, live, isLost } = view;
  if (isLost)
    return "The server has lost this request, perhaps in a restore. Use the radio, then send it again.";
  if (isTooLateToKeep(view)) return "The request closed before your word to keep it arrived. Use the radio.";
  const rejected = unsent.find((item) => item.rejection);
  if (rejected) return `The server turned it down: ${rejected.rejection}`;
  const held = unsent.find((item) => isHeld(item, unsent));
  if (held) return `It is ${timeSince(held.queuedAt)} old, and will not go by itself. Is it still wanted?`;
  if (overdue) return `Use the radio. Still trying after ${span(Math.abs(Date.now() - unsent[0].queuedAt))}.`;
  if (!status || unsent.length) return "No receipt yet.";
  const isAskedAgain = status.continued_as && status.state !== "linked";
  const meaning = isAskedAgain ? ASKED_AGAIN : (MEANINGS[status.state] ?? "");
  if (!live) return `${meaning} Patient details are removed from this device.`.trim();
  if (isStale(view)) return `No contact: this status is ${span(silentMs)} old.`;
  return mustAsk(view) ? "No aircraft is coming, and dispatch is waiting for your word." : meaning;
}

/** The operator's ETA. @param {View} view @returns {{minutes: number, unit: string, when: string} | undefined} */
export function countdown(view) {
  const { status } = view;
  if (aircraftOn(view) && COMING.includes(status?.progress) && status?.eta_at) {
    const [left, at] = [(Date.parse(status.eta_at) - serverNow()) / 60_000, timeOf(status.eta_at)];
    return left > -1
      ? { minutes: Math.max(0, Math.ceil(left)), unit: "min", when: `ETA ${at}` }
      : // With no contact, it may have landed on time.
        {
          minutes: Math.floor(-left),
          unit: isStale(view) ? "min past ETA" : "min late",
          when: `ETA was ${at}`,
        };
  }
  const isAnswer = status?.kind === "status_check" && status.state === "completed";
  if ((isAnswer || (aircraftOn(view) && status?.progress === "standing_by")) && status?.eta_min != null)
    return { minutes: status.eta_min, unit: "min", when: "if launched" };
}

/** @param {View} view */
function drawnCountdown(view) {
  const eta = countdown(view);
  if (!eta || !view.status) return [];
  const tracked = trackedEta(view.status, serverNow());
  return [
    make("p", make("strong", String(eta.minutes)), ` ${eta.unit} `),
    make(
      "p.muted",
      joined([isStale(view) && "last known", eta.when]),
      tracked ? " · " : "",
      tracked ? make(isTrackedLate(view) ? "b.warn" : "span", `tracked ${clockTime(tracked)}`) : "",
    ),
  ];
}

/** @param {View} view @param {boolean} isNamedAbove */
function smallPrint(view, isNamedAbove) {
  const { status, isLost, live } = view;
  if (!status || isLost) return "";
  const aircraft = aircraftOn(view);
  const useful =
    SOUGHT.includes(status.state) && !caseAgainstFlying(view) && status.comparison.latest_useful_at;
  const isUnserved = !aircraft && (live || ["no_aircraft", "aborted"].includes(status.state));
  const turnedDown = (isUnserved ? (status.declines ?? []) : []).map(
    (/** @type {any} */ { aircraft, aborted, reason }) =>
      `${aircraft ?? "An aircraft"} ${aborted ? "aborted" : "declined"} (${reason.replaceAll("_", " ")})`,
  );
  return joined([
    !isNamedAbove && (aircraft || (status.state === "completed" && status.aircraft)),
    aircraft && whereWords(status, serverNow()),
    ...turnedDown,
    useful &&
      `Worth flying if it lands by ${timeOf(useful)}${mayBeTrapped(view) ? ", later if trapped" : ""}`,
  ]);
}

/** @param {View} view @returns {{name: string, isDone: boolean, at?: string}[]} */
export function stages({ status, request, live }) {
  /** @type {{action: string, at: string, happened_at?: string, is_undone?: boolean}[]} */
  const events = (status?.events ?? []).filter((/** @type {any} */ event) => !event.is_undone);
  // A stand-by that is launched goes to dispatch afresh.
  const launch = events.findLastIndex(({ action }) => ["upgrade", "send_now", "approve"].includes(action));
  const firstSeen = (/** @type {string[]} */ actions) =>
    events.find(({ action }, index) => index > launch && actions.includes(action));
  const latest = (/** @type {string[]} */ actions) =>
    events.findLast(({ action }) => actions.includes(action));
  const reached = PROGRESS.indexOf(status?.progress);
  const flight = STAGES.map(([name, proof, actions]) => {
    const event = name === "Seen" ? (firstSeen(actions) ?? latest(actions)) : latest(actions);
    const isDone = live ? reached >= PROGRESS.indexOf(proof) : Boolean(event);
    return { name, isDone, at: isDone ? (event?.happened_at ?? event?.at) : undefined };
  });
  const isApproved = live && APPROVALS.includes(status?.commander?.how);
  const approval = {
    name: "Approved",
    isDone: isApproved,
    at: isApproved ? events[Math.max(0, launch)]?.at : undefined,
  };
  const all = [
    { name: "Sent", isDone: Boolean(status), at: events[0]?.at },
    ...(isApproved || status?.state === "awaiting_approval" ? [approval] : []),
    ...(request.kind === "status_check" ? flight.slice(0, 1) : flight),
  ];
  return live ? all : all.filter(({ isDone }) => isDone);
}

/** @param {View} view */
function drawnStages(view) {
  const { status, live, isLost } = view;
  const steps = stages(view).map(({ name, isDone, at }) =>
    make(
      isDone ? "li.done" : "li",
      name,
      make("time", at ? timeOf(at) : make("span.visually-hidden", isDone ? "done" : "not yet")),
    ),
  );
  const ending =
    !live &&
    status &&
    make("li.ended", status.state_label, make("time", status.state_at && timeOf(status.state_at)));
  return isLost ? [] : [...steps, ending];
}

/** @param {View} view */
export function drawFlight(view) {
  const { status, unsent, overdue, request } = view;
  const { text, tone } = headline(view);
  // The aircraft's name leads only while nothing matters more.
  const leads = tone !== "danger" && !unsent.length && aircraftOn(view);
  // Once it is tracked in the air, where it is says more than where it was.
  const origin = !status?.aircraft_position && SOUGHT.includes(status?.progress) && status?.aircraft_from;
  byId("status-details").className = joined(
    [
      "card",
      isStale(view) && tone !== "danger" ? "warn" : tone,
      leads && "with-aircraft",
      (overdue || view.isLost) && "loud",
    ],
    " ",
  );
  fill(byId("status-name"), view.name, view.askedBy && ` · asked for by ${view.askedBy}`);
  fill(byId("status-headline"), request.drill && "DRILL · ", text);
  fill(byId("status-aircraft"), leads && joined([leads, origin], ", "));
  fill(
    byId("status-explanation"),
    explanation(view),
    unsent.length > 0 && status && ` Last known: ${status.state_label}.`,
  );
  fill(byId("status-small-print"), smallPrint(view, Boolean(leads)));
  fill(byId("status-countdown"), ...drawnCountdown(view));
  fill(byId("status-progress"), ...drawnStages(view));
}
