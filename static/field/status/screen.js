// One request's status. It claims only what the server has said, and says how long ago that was.
import { asksForRescue } from "../../briefing/lines.js";
import { describeFrom } from "../../geo/point.js";
import { showFlight } from "../../tracking/flight.js";
import { boot, sites, wording } from "../boot.js";
import { briefingCard } from "../briefing.js";
import { button, byId, fill, make } from "../dom.js";
import { serverNow, signedInPerson } from "../server.js";
import { isHeld } from "../unsent.js";
import { board } from "./board.js";
import { cancel, lostChoices, mayCancel, waitingChoices } from "./choices.js";
import { aircraftOn, drawFlight, isTrackedLate } from "./flight.js";
import { openHandOver } from "./hand-over.js";
import { leave } from "./joining.js";
import { compose, thread } from "./messages.js";
import { COMING, factRows, refusalWords, SOUGHT, timeOf } from "./parts.js";
import { radioCard } from "./radio.js";
import { drawnTasks, isPastUseful } from "./tasks.js";
import { mayBeTrapped } from "./view.js";

/** @import {Moves} from "../device.js" */
/** @import {View} from "./view.js" */

const ROWS_ABOVE_MAP = 3;
const LZ_POINT = ["landing_zone.latitude", "landing_zone.longitude"];
const BY_RADIO = ["no_console", "unanswered", "wave_off", "no_safe_landing"];
/** By the state of the request that it took the patient from. @type {Record<string, string>} */
const TAKEOVERS = {
  linked:
    "Dispatch already had this call, and linked your request to it. This is that call. If yours is another patient, tell dispatch by radio.",
  no_aircraft: "This is a new request for the same patient. The last one found no aircraft.",
  aborted: "This is a new request for the same patient. The last flight was aborted.",
};

/** @param {View} view */
function refusalNotice(view) {
  const { refusal } = view;
  if (!refusal) return null;
  const advice = refusal.valid
    ? mayCancel(view) && " It does not cancel this request."
    : " Call the base physician.";
  return make(refusal.valid ? "p.banner.info" : "p.banner.danger", `${refusalWords(refusal)}.`, advice);
}

/** A crew must not wait in one field while the pilot is sent to another. @param {View} view */
function placedByAnother({ status }) {
  if (!SOUGHT.includes(status?.state) || status?.lz_status === "ready") return null;
  const change = status?.events.findLast(
    (/** @type {any} */ { lz_change, edits = [] }) =>
      lz_change || edits.some((/** @type {any} */ { field }) => LZ_POINT.includes(field)),
  );
  if (!status || !change || change.actor_id === signedInPerson().person_id) return null;
  const { location, landing_zone: zone } = status;
  const isMeasured = location.latitude != null && zone.latitude != null;
  const did =
    change.lz_change === "set"
      ? `set the LZ${isMeasured ? ` ${describeFrom(zone, "the scene", location)}` : ""}`
      : "changed the LZ's position";
  return make("p.banner.warn", `${change.actor} ${did} at ${timeOf(change.at)}. Check where it is now.`);
}

/** @param {View} view */
function notices(view) {
  const { status, unsent, takesOverFrom, cancellation, isLost, joined, wish } = view;
  if (isLost) return [];
  /** @type {{code?: string, text: string}[]} */
  const raised = status?.alerts ?? [];
  /** @type {Record<string, boolean>} */
  const isLeftOut = {
    message: true,
    must_ask: true,
    cancel_unconfirmed: wish === "continue",
    tracked_late: !isTrackedLate(view),
    // Something louder says it, or the latest change has not reached dispatch at all.
    changes_unseen:
      raised.some(({ code }) => code === "unanswered") || unsent.some(({ body }) => body.action === "amend"),
  };
  const proviso = mayBeTrapped(view) ? " This counts no time for extrication." : "";
  const alerts = raised
    .filter(({ code = "" }) => !isLeftOut[code])
    .map((alert) => (alert.code === "tracked_late" ? { ...alert, text: alert.text + proviso } : alert));
  if (isPastUseful(view) && !alerts.some(({ code }) => code === "ground_is_better")) {
    alerts.push({
      text: `The latest useful ETA has passed. If speed is the only reason to fly, the ambulance may now be the better choice.${proviso}`,
    });
  }
  if (wish === "continue" && status?.state === "cancel_requested") {
    alerts.push({ text: "Dispatch still has your cancellation, and may turn the aircraft back." });
  }
  const isUnsafe =
    cancellation?.reason === "scene_unsafe" || unsent.some(({ body }) => body.facts?.scene === "unsafe");
  if (isUnsafe && !alerts.some(({ code }) => code === "wave_off")) {
    const isRescue = cancellation?.reason !== "scene_unsafe" && asksForRescue(wording.briefing, view.request);
    const text = isRescue
      ? "Tell the aircraft by radio now not to land."
      : "Wave the aircraft off by radio now.";
    alerts.unshift({ code: "wave_off", text });
  }
  return [
    ...alerts.map(({ code = "", text }) =>
      make(`p.banner.${BY_RADIO.includes(code) ? "danger" : code === "undone" ? "warn.loud" : "warn"}`, text),
    ),
    placedByAnother(view),
    refusalNotice(view),
    takesOverFrom &&
      !(joined && takesOverFrom === "linked") &&
      make("p.banner.info", TAKEOVERS[takesOverFrom]),
  ];
}

/** @param {import("../unsent.js").Item} item */
const changesPlace = ({ body }) =>
  body.action === "amend" && Boolean(body.landing_zone ?? body.hazards ?? body.location ?? body.facts?.scene);

/**
 * Words that are read aloud must not pass for all that the crew knows. An incident's requests share one LZ, so
 * wires entered under another patient count too.
 * @param {View} view @param {View[]} views
 */
function editsLeftOut(view, views) {
  const others = views
    .filter((other) => other !== view && other.incident === view.incident && other.live)
    .map(({ number, edits, unsent }) => ({
      number,
      edits: unsent.some(changesPlace) ? [...edits, "the scene or LZ"] : edits,
    }))
    .filter(({ edits }) => edits.length);
  const said = [
    view.edits.length > 0 && `These words lack your unsent changes: ${view.edits.join(", ")}.`,
    ...others.map(
      ({ number, edits }) => `Request ${number} at this scene has unsent changes: ${edits.join(", ")}.`,
    ),
  ].filter(Boolean);
  return said.length > 0 && make("p.banner.danger", said.join(" "));
}

/** @param {View} view */
function people({ status, request }) {
  const seen = status?.events.findLast((/** @type {any} */ { action }) =>
    ["acknowledge", "assign"].includes(action),
  );
  return factRows({
    Dispatcher: seen?.actor,
    Commander: status?.incident_commander || request.commander?.name,
  });
}

/** @param {View} view */
const timeline = ({ status }) =>
  (status?.events ?? [])
    .filter((/** @type {any} */ { action }) => action !== "read_messages")
    .reverse()
    .map((/** @type {any} */ { at, text, actor, is_undone }) =>
      make(
        "li",
        make("time", timeOf(at)),
        is_undone ? make("s", text) : text,
        is_undone && " (taken back)",
        make("span.muted", ` ${actor}`),
      ),
    );

/** The bar's buttons never move, so a thumb finds Cancel in the same place in every state. @param {View} view @param {Moves} moves */
function armActions(view, { onAmend, onAnotherPatient, onRefusal }) {
  const { id, request, live, isLost } = view;
  /** @type {Record<string, false | (() => unknown)>} */
  const actions = {
    update: live && !isLost && (() => onAmend(id, request)),
    patient: !isLost && (() => onAnotherPatient(request)),
    refusal: () => onRefusal(id),
    cancel: mayCancel(view) && (() => cancel(view)),
    message: live && !isLost && (() => compose(view)),
    summary: () => openHandOver(view),
  };
  for (const [name, onTap] of Object.entries(actions))
    Object.assign(byId(`status-${name}`), { disabled: !onTap, onclick: onTap || null });
}

/** @param {View} view */
function drawThread(view) {
  const [list, messages] = [byId("status-messages"), thread(view)];
  const hasGrown = messages.length > list.childElementCount;
  byId("status-thread").hidden = !messages.length;
  fill(list, ...messages);
  if (hasGrown) list.scrollTop = list.scrollHeight;
}

let isMapping = false;

/** Under the tasks while they leave it room, and otherwise under the briefing. */
function placeMap() {
  const [box, main] = [byId("status-map"), byId("status-main")];
  const rows = ["notices", "tasks", "board"].flatMap((part) => [...byId(`status-${part}`).children]);
  const fits = rows.length <= ROWS_ABOVE_MAP;
  if (fits === (box.parentElement === main)) return;
  if (fits) main.append(box);
  else byId("status-history").before(box);
}

/** @param {View} view */
async function drawMap(view) {
  if (isMapping) return;
  const [box, { request }] = [byId("status-map"), view];
  const flight = aircraftOn(view) ? request : { ...request, aircraft: null };
  if (!view.live) {
    box.hidden = true;
    return;
  }
  isMapping = true;
  placeMap();
  // The map measures its box, which must show first.
  if (request.location.latitude != null) box.hidden = false;
  try {
    box.hidden = !(await showFlight(box, flight, { ...boot.map, sites }, serverNow()));
  } finally {
    isMapping = false;
  }
}

/** @type {string | undefined} */
let drawnId;

/** @param {View} view @param {View[]} views All on this device. @param {Moves} moves */
export function drawStatus(view, views, moves) {
  // A press begun on one request's button must not end on another's.
  if (drawnId !== view.id) for (const id of ["status-tasks", "status-waiting"]) fill(byId(id));
  drawnId = view.id;
  const { status, unsent, overdue, request, isLost, live } = view;
  const stuck = unsent.find((item) => item.rejection || isHeld(item, unsent));
  const waiting = isLost ? lostChoices(view) : stuck ? waitingChoices(stuck, unsent) : [];
  const byRadio =
    overdue || isLost || status?.alerts.some((/** @type {any} */ { code }) => BY_RADIO.includes(code));
  const briefsPilot = live && (!byRadio || COMING.includes(status?.progress));
  const followed = views.filter(({ incident, live }) => incident === view.incident && live);
  const mayLeave = followed.length > 0 && followed.every(({ joined, unsent }) => joined && !unsent.length);

  drawFlight(view);
  fill(byId("status-waiting"), ...waiting);
  fill(byId("status-notices"), ...notices(view));
  fill(byId("status-tasks"), ...drawnTasks(view, moves, !byRadio && !waiting.length));
  fill(byId("status-board"), ...board(views, view, moves.show));
  fill(byId("status-radio"), ...(byRadio ? radioCard(view, !waiting.length, editsLeftOut(view, views)) : []));
  fill(byId("status-briefing"), ...(briefsPilot ? briefingCard(request, editsLeftOut(view, views)) : []));
  fill(byId("status-people"), ...people(view));
  fill(byId("status-timeline"), ...timeline(view));
  fill(byId("status-following"), mayLeave && button("Stop following this call", () => leave(followed)));
  byId("status-history").hidden = !status;
  drawThread(view);
  armActions(view, moves);
  drawMap(view);
}
