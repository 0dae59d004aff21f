// One request's status. It claims only what the server has said, and says how long ago that was.
import { boot, clockTime } from "../boot.js";
import { briefingCard } from "../briefing.js";
import { byId, fill, make } from "../dom.js";
import { link } from "../server.js";
import { isHeld } from "../unsent.js";
import { lostChoices, requestChoices, waitingChoices } from "./choices.js";
import { radioCard } from "./radio.js";
import { headline, QUIET_MS } from "./view.js";

/** @import {Hooks} from "../device.js" */
/** @import {View} from "./view.js" */

const BY_RADIO = ["no_console", "unanswered", "wave_off", "no_safe_landing"];
const COMING = ["assigned", "en_route"];
const SOUGHT = ["awaiting_approval", "submitted", "acknowledged", "standing_by", ...COMING];
const NONE_COMING = "No aircraft is coming on this request.";
const ASKED_AGAIN = "The server has a new request. Until it shows here, check by radio that dispatch has it.";
/** What each state means for the crew. @type {Record<string, string>} */
const MEANINGS = {
  awaiting_approval: "The server has it. Dispatch will not see it until the IC approves.",
  submitted: "The server has it. Nobody at dispatch has answered yet.",
  acknowledged: "Dispatch is finding an aircraft. None is coming yet.",
  standing_by: "It will not launch until it is asked to.",
  assigned: "It has not lifted off yet.",
  en_route: "The aircraft is in the air.",
  on_scene: "The aircraft has landed.",
  transporting: "The aircraft has left with the patient.",
  cancel_requested: "The server has the cancellation.",
  denied: NONE_COMING,
  no_aircraft: NONE_COMING,
  aborted: NONE_COMING,
  linked: "Dispatch already had this call, and is working that one. Until it shows here, follow it by radio.",
};
/** By the state of the request that it took the patient from. @type {Record<string, string>} */
const TAKEOVERS = {
  linked: "Dispatch already had this call, and linked your request to it. This is that call.",
  no_aircraft: "This is a new request for the same patient. The last one found no aircraft.",
  aborted: "This is a new request for the same patient. The last flight was aborted.",
};

/** @param {number} ms */
function span(ms) {
  const [minutes, seconds] = [Math.floor(ms / 60_000), Math.floor(ms / 1000) % 60];
  return minutes ? `${minutes} min ${seconds} s` : `${seconds} s`;
}

/** @param {string} at */
const timeOf = (at) => clockTime(Date.parse(at));

/** @param {View} view */
function explanation({ unsent, overdue, status, silentMs, live, isLost }) {
  if (isLost)
    return "The server has lost this request, perhaps in a restore. Use the radio, then send it again.";
  const rejected = unsent.find((item) => item.rejection);
  if (rejected) return `The server turned it down: ${rejected.rejection}`;
  if (unsent.some((item) => isHeld(item, unsent))) return "Too old to go by itself. Is it still wanted?";
  if (overdue) return `Use the radio. Still trying after ${span(Math.abs(Date.now() - unsent[0].queuedAt))}.`;
  if (!status || unsent.length) return "No receipt yet.";
  const isAskedAgain = status.continued_as && status.state !== "linked";
  const meaning = isAskedAgain ? ASKED_AGAIN : (MEANINGS[status.state] ?? "");
  if (!live) return `${meaning} Patient details are removed from this device.`.trim();
  return silentMs < QUIET_MS ? meaning : `No contact: this status is ${span(silentMs)} old.`;
}

/** @param {View} view */
function notices({ status, unsent, takesOverFrom, cancellation, isLost }) {
  if (isLost) return [];
  const alerts = [...(status?.alerts ?? [])];
  const useful = status?.comparison?.latest_useful_at;
  // The server compares again as time passes; with no signal the device must.
  const tooLate = useful && SOUGHT.includes(status.state) && Date.now() - link.skewMs > Date.parse(useful);
  if (tooLate && !alerts.some(({ code }) => code === "ground_is_better")) {
    alerts.push({ text: "The latest useful ETA has passed. The ambulance may now be the better choice." });
  }
  const isUnsafe =
    cancellation?.reason === "scene_unsafe" || unsent.some(({ body }) => body.facts?.scene === "unsafe");
  if (isUnsafe && !alerts.some(({ code }) => code === "wave_off")) {
    alerts.unshift({ code: "wave_off", text: "Wave the aircraft off by radio now." });
  }
  return [
    ...alerts.map(({ code, text }) => make(`p.banner.${BY_RADIO.includes(code) ? "danger" : "warn"}`, text)),
    takesOverFrom && make("p.banner.info", TAKEOVERS[takesOverFrom]),
  ];
}

/** @param {View} view */
function details({ status, request }) {
  const useful = SOUGHT.includes(status?.state) && status?.comparison.latest_useful_at;
  const coming = COMING.includes(status?.progress) && status?.eta_at;
  const left = coming && Date.parse(coming) - (Date.now() - link.skewMs);
  const seen = status?.events.findLast((/** @type {any} */ { action }) =>
    ["acknowledge", "assign"].includes(action),
  );
  const rows = {
    Aircraft:
      status?.aircraft &&
      make(
        "span",
        make("span.figure", status.aircraft),
        status.is_live && status.aircraft_from && ` ${status.aircraft_from}`,
      ),
    ETA: coming
      ? make(
          "span",
          make("span.figure", timeOf(coming)),
          left > 0 ? ` in ${Math.ceil(left / 60_000)} min` : " overdue",
        )
      : request.kind !== "launch" && status?.eta_min != null && `${status.eta_min} min if launched`,
    "Worth flying": useful && `if it lands by ${timeOf(useful)}`,
    Frequency: request.landing_zone?.frequency || status?.frequency || boot.frequency,
    Dispatcher: seen?.actor,
    Commander: status?.incident_commander || request.commander?.name,
    Scene: request.location.description,
    Destination: request.destination,
    Refusal: status?.refusal && (status.refusal.valid ? "Recorded" : "Recorded, but not valid"),
    "Also flying": status?.other_aircraft?.join(", "),
  };
  return Object.entries(rows).flatMap(([name, value]) =>
    value ? [make("dt", name), make("dd", value)] : [],
  );
}

/** @type {string | undefined} */
let drawnId;

/** @param {View} view @param {Hooks} hooks */
export function drawStatus(view, hooks) {
  // A press begun on one request's button must not end on another's.
  if (drawnId !== view.id) for (const id of ["status-choices", "status-waiting"]) fill(byId(id));
  drawnId = view.id;
  const { status, unsent, overdue, request } = view;
  const { text, tone } = headline(view);
  const stale = status && view.live && view.silentMs >= QUIET_MS;
  byId("status-banner").className =
    `banner ${stale && tone !== "danger" ? "warn" : tone}${overdue ? " loud" : ""}`;
  fill(byId("status-name"), view.name);
  fill(byId("status-headline"), request.drill && "DRILL · ", text);
  fill(
    byId("status-explanation"),
    explanation(view),
    unsent.length > 0 && status && ` Last known: ${status.state_label}.`,
  );
  fill(byId("status-notices"), ...notices(view));
  const stuck = unsent.find((item) => item.rejection || isHeld(item, unsent));
  fill(
    byId("status-waiting"),
    ...(view.isLost ? lostChoices(view) : stuck ? waitingChoices(stuck, unsent) : []),
  );
  const byRadio =
    overdue || view.isLost || status?.alerts.some((/** @type {any} */ { code }) => BY_RADIO.includes(code));
  fill(byId("status-radio"), byRadio && radioCard(view));
  fill(byId("status-details"), ...(view.isLost ? [] : details(view)));
  fill(byId("status-choices"), ...(view.isLost ? [] : requestChoices(view, hooks)));
  fill(
    byId("status-briefing"),
    ...(view.live && COMING.includes(status?.progress) ? briefingCard(request) : []),
  );
  const events = [...(status?.events ?? [])].reverse();
  fill(
    byId("status-timeline"),
    ...events.map((/** @type {any} */ { at, text, actor }) =>
      make("li", make("time", timeOf(at)), `${text} `, make("span.muted", actor)),
    ),
  );
}
