// What is known of one request: the server's last answer, with what is still unsent laid over it.
import { ageWords } from "../../briefing/lines.js";
import { amended } from "../../briefing/place.js";
import { assess } from "../../policy/assess.js";
import { mayBuyTime, turnsOnExtrication } from "../../policy/extrication.js";
import { clockTime, policy } from "../boot.js";
import { awaitsCrew, isLive, lastHeard } from "../cases.js";
import { advisesGround } from "../form/verdict.js";
import { link, signedInPerson } from "../server.js";
import { isReadMark } from "../unsent.js";

/** @import {Case} from "../cases.js" */
/** @import {Item} from "../unsent.js" */
/** @typedef {ReturnType<typeof viewOf>} View */
/** @typedef {{id: string, from: string, role: string, note: string, at: string, seen_by: string[]}} Message */

export const QUIET_MS = 5000;
/** @type {Record<string, string>} */
const NAMES = {
  cancel: "CANCELLATION",
  amend: "CHANGE",
  upgrade: "LAUNCH",
  send_now: "LAUNCH",
  continue: "CONTINUE",
  ask_again: "NEW REQUEST",
  message: "MESSAGE",
  step: "NOTE",
  approve: "APPROVAL",
  dispute: "OBJECTION",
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

/** @param {number} epochMs */
const byServersClock = (epochMs) => new Date(epochMs - link.skewMs).toISOString();

const WISHES = ["cancel", "continue", "upgrade", "send_now", "ask_again"];

/** @param {Record<string, any>} request @param {Item} item */
function withAmendment(request, { body: { id, action, created_at, ...changes } }) {
  if (action !== "amend") return request;
  if (changes.times_at) changes.times_at = byServersClock(Date.parse(changes.times_at));
  return amended(request, changes, policy.landing_zone);
}

/** @param {Case} record */
const incidentOf = ({ id, status, body }) => (status ?? body)?.incident_id ?? id;

/**
 * Dispatch's number for it, since it is said on the radio. One that the server has not numbered gets the next free.
 * @param {Case} record @param {Case[]} onIncident Newest first. @returns {number}
 */
function numberOf(record, onIncident) {
  if (record.status?.number) return record.status.number;
  const taken = onIncident.map(({ status }) =>
    status?.number ? Math.max(status.number, (status.other_requests?.length ?? 0) + 1) : 0,
  );
  const waiting = onIncident.slice(onIncident.indexOf(record)).filter(({ status }) => !status?.number);
  return Math.max(...taken) + waiting.length;
}

/** Those from dispatch or the IC that no medic has marked read, here or elsewhere. @param {Case["status"]} status @param {Item[]} items @returns {Message[]} */
function unreadMessages(status, items) {
  /** @type {Message[]} */
  const messages = status?.actions?.includes("read_messages") ? (status.messages ?? []) : [];
  const lastRead = messages.findLastIndex(({ id }) => items.some(({ body }) => body.event_id === id));
  return messages.slice(lastRead + 1).filter(awaitsCrew);
}

/**
 * @param {Case} record @param {Case[]} records Newest first. @param {Item[]} items
 * @param {string[]} edits The names of what was changed in the form, and not sent.
 */
export function viewOf(record, records, items, edits = []) {
  const { id, status, body, takesOverFrom } = record;
  const unsent = items.filter((item) => item.subject === id && !isReadMark(item));
  // Once the server has answered, the body may hold what has since been amended away.
  const request = unsent.reduce(
    withAmendment,
    status ?? { id, times_at: byServersClock(record.openedAt ?? Date.now()), ...body },
  );
  const wished = unsent.findLast((item) => WISHES.includes(item.body.action))?.body;
  const confirming = status?.state === "cancel_requested" && !status.conflict && status.cancellation;
  const refused = items.findLast(
    ({ body, isValid }) => isValid !== undefined && [id, record.takenFrom ?? id].includes(body.request_id),
  );
  const overdue = unsent.some((item) => item.rejection || Math.abs(Date.now() - item.queuedAt) >= QUIET_MS);
  const onIncident = records.filter((other) => incidentOf(other) === incidentOf(record));
  const earlier = onIncident.slice(onIncident.indexOf(record) + 1);
  const number = numberOf(record, onIncident);
  return {
    id,
    status,
    request,
    unsent,
    edits,
    overdue,
    takesOverFrom,
    joined: record.joined,
    /** Who asked, if that was someone else. @type {string} */
    askedBy:
      record.joined && status?.author !== signedInPerson().author ? status?.caller || status?.author : "",
    incident: incidentOf(record),
    number,
    /** The latest, whether or not the server has it. @type {{refused: string, valid: boolean} | undefined} */
    refusal: refused ? { refused: refused.body.refused, valid: refused.isValid } : status?.refusal,
    unread: unreadMessages(status, items),
    isLost: Boolean(record.isLost) && !unsent.some(({ type }) => type === "request"),
    /** What the medic last asked for and the server does not yet have. @type {string | undefined} */
    wish: wished?.action,
    cancellation: wished ? wished.action === "cancel" && wished : confirming,
    // Two patients of one crash must be told apart before either aircraft is cancelled.
    name: [
      request.incident_name ||
        request.nature ||
        request.location.description ||
        `Call of ${clockTime(record.openedAt ?? 0)}`,
      onIncident.length > 1 && `request ${number}`,
      typeof request.facts?.age_years === "number" && ageWords(request.facts.age_years),
    ]
      .filter(Boolean)
      .join(", "),
    silentMs: Date.now() - lastHeard(record),
    live: isLive(record),
    closedMs: isLive(record) ? 0 : Date.now() - (record.heardAt ?? 0),
    isAdditional: earlier.some(isLive),
  };
}

/** The policy's advice to drive, where no ETA, however short, would turn it. @param {View} view */
export function caseAgainstFlying({ request: { facts }, live }) {
  if (!live || !facts || !advisesGround(assess(policy, facts).verdict)) return undefined;
  const atOnce = assess(policy, { ...facts, air_eta_min: 0 });
  const isSettled =
    advisesGround(atOnce.verdict) &&
    !turnsOnExtrication(policy, { ...facts, air_eta_min: 0 }, atOnce.verdict);
  return isSettled ? atOnce : undefined;
}

/** Whether the latest useful ETA would be later for a trapped patient, and nobody has said. @param {View} view */
export const mayBeTrapped = ({ request: { facts }, live }) =>
  live && Boolean(facts) && mayBuyTime(policy, facts);

/** The verdict on which an aircraft was first asked for, as the form showed it. @param {View} view @returns {string} */
export const firstAdvice = ({ status }) =>
  status?.verdicts?.first_depended_on_extrication ? "open" : status?.verdicts?.at_first_request;

/** Whether dispatch, after a decline, waits for the crew's word before it asks another aircraft. @param {View} view */
export const mustAsk = ({ status }) =>
  Boolean(status?.alerts.some((/** @type {any} */ { code }) => code === "must_ask"));

/** The medic asked to keep the aircraft, but dispatch had already confirmed the cancellation. @param {View} view */
export const isTooLateToKeep = ({ wish, status }) => wish === "continue" && status?.state === "cancelled";

/** @param {View} view */
export function headline(view) {
  const { status, request, unsent, overdue, wish, isLost, live } = view;
  if (isLost) return { text: "DISPATCH NO LONGER HAS THIS", tone: "danger" };
  if (isTooLateToKeep(view)) return { text: "CANCELLED: NO AIRCRAFT IS COMING", tone: "danger" };
  if (unsent.length && !overdue) return { text: "Sending…", tone: "warn" };
  if (unsent.length) {
    return { text: `${NAMES[wish ?? unsent[0].body.action] ?? ""} NOT SENT`.trim(), tone: "danger" };
  }
  const text = status?.state_label ?? "NOT SENT";
  const isUnsafe =
    live &&
    request.facts?.scene === "unsafe" &&
    !["cancel_requested", "transporting"].includes(status?.state);
  if (isUnsafe) return { text: `NO SAFE LANDING · ${text}`, tone: "danger" };
  const tone = TONES[status?.state] ?? "info";
  return {
    text,
    tone:
      tone === "go" && status?.alerts.some((/** @type {any} */ { code }) => code !== "message")
        ? "warn"
        : tone,
  };
}
