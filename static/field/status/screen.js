// One request's status. It claims only what the server has said, and says how long ago that was.
import { isLive, lastHeard } from "../cases.js";
import { byId, fill, make } from "../form/dom.js";
import { link } from "../server.js";
import { isHeld } from "../unsent.js";
import { requestChoices, waitingChoices } from "./choices.js";
import { radioCard } from "./radio.js";

/** @import {Case} from "../cases.js" */
/** @import {Item} from "../unsent.js" */
/** @import {Options} from "../device.js" */
/** @typedef {ReturnType<typeof viewOf>} View */

const QUIET_MS = 5000;
const BY_RADIO = ["no_console", "unanswered", "wave_off"];
const SOUGHT = ["awaiting_approval", "submitted", "acknowledged", "standing_by", "assigned", "en_route"];
/** @type {Record<string, string>} */
const NAMES = {
  cancel: "CANCELLATION",
  amend: "CHANGE",
  upgrade: "LAUNCH",
  send_now: "LAUNCH",
  continue: "CONTINUE",
};
/** @type {Record<string, string>} */
const TONES = {
  awaiting_approval: "warn",
  submitted: "warn",
  assigned: "go",
  en_route: "go",
  on_scene: "go",
  cancel_requested: "danger",
  denied: "danger",
  no_aircraft: "danger",
  aborted: "danger",
};

/** @param {Record<string, any>} request @param {Item} item */
function amended(request, { body: { id, action, created_at, ...changes } }) {
  if (action !== "amend") return request;
  const merged = (/** @type {string} */ name) => ({ ...request[name], ...changes[name] });
  return { ...request, ...changes, facts: merged("facts"), landing_zone: merged("landing_zone") };
}

/** @param {Case} record @param {Item[]} items @param {Options} options */
export function viewOf(record, items, { boot, ...hooks }) {
  const { id, status, body } = record;
  const unsent = items.filter(({ subject }) => subject === id);
  const request = unsent.reduce(amended, { ...body, ...status });
  const overdue = unsent.some((item) => item.rejection || Math.abs(Date.now() - item.queuedAt) >= QUIET_MS);
  const silentMs = Date.now() - lastHeard(record);
  return { id, boot, hooks, status, request, unsent, overdue, silentMs, live: isLive(record) };
}

/** @param {View} view */
export function headline({ status, unsent, overdue }) {
  if (!unsent.length)
    return { text: status?.state_label ?? "NOT SENT", tone: TONES[status?.state] ?? "info" };
  if (!overdue) return { text: "Sending…", tone: "warn" };
  const { body } = unsent.find((item) => item.body.action === "cancel") ?? unsent[0];
  return { text: `${NAMES[body.action] ?? ""} NOT SENT`.trim(), tone: "danger" };
}

/** @param {number} ms */
const span = (ms) => `${Math.floor(ms / 60_000)} min ${Math.floor(ms / 1000) % 60} s`;

/** @type {Intl.DateTimeFormat | undefined} */
let clock;
/** @param {string} at @param {View} view */
function clockTime(at, { boot: { timeZone } }) {
  clock ??= new Intl.DateTimeFormat("en-GB", { timeZone, timeStyle: "short" });
  return clock.format(new Date(at));
}

/** @param {View} view */
function explanation({ unsent, overdue, status, silentMs, live }) {
  const rejected = unsent.find((item) => item.rejection);
  if (rejected) return `The server turned it down: ${rejected.rejection}`;
  if (unsent.some((item) => isHeld(item, unsent))) return "Too old to go by itself. Is it still wanted?";
  if (overdue) return `Use the radio. Still trying after ${span(Math.abs(Date.now() - unsent[0].queuedAt))}.`;
  if (!status || unsent.length) return "No receipt yet.";
  if (!live) return "Closed. Patient details are removed from this device.";
  return silentMs < QUIET_MS
    ? "The server has this request."
    : `No contact: this status is ${span(silentMs)} old.`;
}

/** @param {View} view */
function notices({ status, unsent }) {
  const alerts = [...(status?.alerts ?? [])];
  const useful = status?.comparison?.latest_useful_at;
  // The server compares again as time passes; with no signal the device must.
  const tooLate = useful && SOUGHT.includes(status.state) && Date.now() - link.skewMs > Date.parse(useful);
  if (tooLate && !alerts.some(({ code }) => code === "ground_is_better")) {
    alerts.push({ text: "The latest useful ETA has passed. The ambulance may now be the better choice." });
  }
  if (unsent.some(({ body }) => body.reason === "scene_unsafe")) {
    alerts.unshift({ code: "wave_off", text: "Wave the aircraft off by radio now." });
  }
  return alerts.map(({ code, text }) =>
    make(`p.banner.${BY_RADIO.includes(code) ? "danger" : "warn"}`, text),
  );
}

/** @param {View} view */
function details(view) {
  const { status, request, boot } = view;
  const useful = SOUGHT.includes(status?.state) && status?.comparison.latest_useful_at;
  const coming = ["assigned", "en_route"].includes(status?.progress) && status?.eta_at;
  const left = coming && Date.parse(coming) - (Date.now() - link.skewMs);
  const seen = status?.events.findLast((/** @type {any} */ { action }) =>
    ["acknowledge", "assign"].includes(action),
  );
  const rows = {
    Aircraft: status?.aircraft && make("span.figure", status.aircraft),
    ETA: coming
      ? make("span.figure", `${clockTime(coming, view)} · ${left > 0 ? `in ${span(left)}` : "overdue"}`)
      : request.kind !== "launch" && status?.eta_min != null && `${status.eta_min} min if launched`,
    "Worth flying": useful && `if it lands by ${clockTime(useful, view)}`,
    Frequency: request.landing_zone?.frequency || status?.frequency || boot.frequency,
    Dispatcher: seen?.actor,
    Commander: status?.incident_commander || request.commander?.name,
    Incident: request.incident_name || request.location.description,
    Destination: request.destination,
    "Also flying": status?.other_aircraft?.join(", "),
  };
  return Object.entries(rows).flatMap(([name, value]) =>
    value ? [make("dt", name), make("dd", value)] : [],
  );
}

/** @type {View} */
let current;

/** @param {View} view */
export function drawStatus(view) {
  const switched = current?.id !== view.id;
  current = view;
  if (switched) for (const id of ["status-choices", "status-waiting"]) byId(id).replaceChildren();
  const { status, unsent, overdue, request } = view;
  const { text, tone } = headline(view);
  const stale = status && view.live && view.silentMs >= QUIET_MS;
  byId("status-banner").className = `banner ${stale && !overdue ? "warn" : tone}${overdue ? " loud" : ""}`;
  fill(byId("status-headline"), request.drill && "DRILL · ", text);
  fill(
    byId("status-explanation"),
    explanation(view),
    unsent.length > 0 && status && ` Last known: ${status.state_label}.`,
  );
  fill(byId("status-notices"), ...notices(view));
  const stuck = unsent.find((item) => item.rejection || isHeld(item, unsent));
  fill(byId("status-waiting"), ...(stuck ? waitingChoices(stuck, unsent) : []));
  const byRadio = overdue || status?.alerts.some((/** @type {any} */ { code }) => BY_RADIO.includes(code));
  fill(byId("status-radio"), byRadio && radioCard(view));
  fill(byId("status-details"), ...details(view));
  fill(byId("status-choices"), ...requestChoices(view, () => current));
  const events = [...(status?.events ?? [])].reverse();
  fill(
    byId("status-timeline"),
    ...events.map((/** @type {any} */ { at, text, actor }) =>
      make("li", make("time", clockTime(at, view)), `${text} `, make("span.muted", actor)),
    ),
  );
}
