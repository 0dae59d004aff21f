// The last known state of each request made or joined on this device.
import { policy, wording } from "./boot.js";
import { inheritEdits } from "./drafts.js";
import { isReceipt } from "./sender.js";
import { call, link, signedInUser } from "./server.js";
import { commit, read } from "./storage.js";
import { isMine, unsentItems } from "./unsent.js";

/**
 * @typedef {object} Case
 * @property {string} id
 * @property {string} author
 * @property {number} [openedAt] A refusal's receipt has none.
 * @property {number} [receivedAt]
 * @property {number} [heardAt]
 * @property {string | null} [etag]
 * @property {boolean} [isLost] The server had it, and now says that it has not.
 * @property {"asked" | "alongside"} [joined] Not made here: the medic joined it, or it shares an incident with one of theirs.
 * @property {string} [takesOverFrom] The state of the medic's own request, if this one has its patient.
 * @property {string} [takenFrom] The id of that request.
 * @property {Record<string, any>} [body] As it was queued; gone once the case is closed.
 * @property {Record<string, any>} [status] The server's answer.
 */

// Browsers allow six connections, and the outbox must always find one free.
const ASKED_AT_ONCE = 3;
const CLOSED_KEPT_MS = 30 * 60_000;
const UNHEARD_KEPT_MS = 12 * 3_600_000;
const NOT_ABOUT_THE_PATIENT =
  `id number region kind state state_label state_at is_live drill aircraft eta_min frequency
  incident_id incident_name location county hazards landing_zone declines
  actions continued_as undone refusal ground_destination author author_agency author_phone default_frequency`.split(
    /\s+/,
  );

/** When this tab last heard that nothing had changed. @type {Map<string, number>} */
const confirmedAt = new Map();
/** @type {Map<string, number>} */
const askedAt = new Map();

/** @param {Case} record */
export const isLive = ({ status }) => status?.is_live ?? true;

/** @param {{role: string, seen_by: string[]}} message */
export const awaitsCrew = ({ role, seen_by }) => ![role, ...seen_by].includes("medic");

/** @param {Case} record */
export const lastHeard = ({ id, heardAt = 0 }) => Math.max(heardAt, confirmedAt.get(id) ?? 0);

/** Newest first. @returns {Promise<Case[]>} */
export async function myCases() {
  const records = [...(await read("cases")).values()].filter(({ openedAt }) => openedAt);
  // Someone else may have joined a call here while this person's items about it still wait.
  const waiting = records.every(isMine) ? [] : (await unsentItems()).filter(isMine);
  return records
    .filter((record) => isMine(record) || waiting.some(({ subject }) => subject === record.id))
    .map((record) => ({ ...record, author: signedInUser() }))
    .sort((first, second) => second.openedAt - first.openedAt);
}

/** The medic's own request, once dispatch has undone its link to this one. @param {Case} record @param {Case[]} records */
const handedBackTo = ({ takenFrom }, records) => records.find((one) => one.id === takenFrom && isLive(one));

/** The case on this device that has taken over this one's patient. @param {Case} record @param {Case[]} records */
export const successorOf = (record, records) =>
  handedBackTo(record, records) ?? records.find(({ id }) => id === record.status?.continued_as);

/** @param {Case} record */
async function refresh({ id, author, etag, heardAt }) {
  const reply = await call("GET", `/api/v1/requests/${id}`, { author, etag });
  if (reply.status === 304) confirmedAt.set(id, Date.now());
  const isLost = reply.status === 404 && reply.json?.code === "not_found";
  if (!isReceipt(reply, id) && !isLost) return;
  const current = (await read("cases")).get(id);
  // A receipt that came in meanwhile may be newer than this answer.
  if (!current || current.heardAt !== heardAt) return;
  if (isLost) {
    if (isLive(current) && !current.isLost) await commit(["cases", id, { ...current, isLost, etag: null }]);
    return;
  }
  confirmedAt.set(id, Date.now());
  const told = { ...current, status: reply.json, etag: reply.etag };
  // The patient comes back to the device only if dispatch has reopened the request.
  const staysClosed = !isLive(current) && !isLive(told);
  await commit(["cases", id, staysClosed ? withoutPatient(told) : { ...told, heardAt: Date.now(), isLost }]);
}

/** Puts a request that the server has on this device. Resolves to whether it could. @param {string} id @param {Partial<Case>} about */
export async function join(id, about) {
  const author = signedInUser();
  const reply = await call("GET", `/api/v1/requests/${id}`, { author });
  if (!isReceipt(reply, id)) return false;
  const heard = { status: reply.json, etag: reply.etag, heardAt: Date.now(), receivedAt: Date.now() };
  const openedAt = Date.parse(reply.json.created_at) + link.skewMs;
  await inheritEdits(id);
  await commit(["cases", id, { id, author, openedAt, ...about, ...heard }]);
  return true;
}

/** Takes up the request that this one was linked to, or asked again as. @param {Case} record */
const follow = ({ id, openedAt, joined, status = {} }) =>
  join(status.continued_as, { openedAt, joined, takesOverFrom: status.state, takenFrom: id });

/** Another live patient of an incident that is open here. @param {Case[]} records @returns {string | undefined} */
function missingCompanion(records) {
  const known = records.flatMap(({ id, status }) => [id, status?.continued_as]);
  return records
    .filter((record) => isLive(record) && !record.isLost && record.joined !== "alongside")
    .flatMap(({ status }) => status?.other_requests ?? [])
    .find(({ id, state }) => wording.live_states.includes(state) && !known.includes(id))?.id;
}

/** @param {Case} record @param {Case[]} records */
function askAfter(record, records) {
  askedAt.set(record.id, Date.now());
  return record.status?.continued_as && !successorOf(record, records) ? follow(record) : refresh(record);
}

/** Until the server has been heard after dispatch's time to undo ran out. @param {Case} record */
const mayReopen = (record) =>
  record.heardAt &&
  lastHeard(record) < record.heardAt + /** @type {any} */ (policy.dispatch).undo_min * 60_000;

/** @param {Case} record @param {Case[]} records */
const mayChange = (record, records) =>
  record.status?.continued_as
    ? !successorOf(record, records) || (record.status.state === "linked" && mayReopen(record))
    : record.status?.is_live || record.status?.actions?.includes("ask_again") || mayReopen(record);

/** @param {Case} record */
function withoutPatient({ body, status = {}, ...record }) {
  const kept = Object.fromEntries(NOT_ABOUT_THE_PATIENT.map((name) => [name, status[name]]));
  const events = status.events.map((/** @type {any} */ { edits, ...event }) => ({
    ...event,
    text: event.title ?? "",
  }));
  // Dispatch's last word may be why the request closed, so it stays until it is read.
  const messages = status.messages?.filter(awaitsCrew);
  const alerts = status.alerts.filter((/** @type {any} */ { code }) => code !== "message");
  // Other reasons speak of the patient. This one keeps the ground plan on the screen.
  const cancellation = status.cancellation?.reason === "ground_more_appropriate" ? status.cancellation : null;
  return { ...record, status: { ...kept, events, messages, alerts, cancellation } };
}

async function forgetPatients() {
  const waiting = new Set((await unsentItems()).map(({ subject }) => subject));
  for (const [id, record] of await read("cases")) {
    if (!record.receivedAt || waiting.has(id)) continue;
    const age = Date.now() - (record.heardAt ?? record.receivedAt);
    if (age > (isLive(record) ? UNHEARD_KEPT_MS : CLOSED_KEPT_MS)) await commit(["cases", id]);
    else if (!isLive(record) && record.status.facts) await commit(["cases", id, withoutPatient(record)]);
  }
}

/** After a link is undone, the call that it led to is another crew's patient. @param {Case[]} records */
async function forgetWrongLinks(records) {
  for (const { id } of records.filter((record) => handedBackTo(record, records)))
    if (!(await unsentItems()).some(({ subject }) => subject === id)) await commit(["cases", id]);
}

/** Asks after the open requests in turn, every second, for as long as the page lives. */
export async function watchCases() {
  try {
    const records = await myCases();
    // A round after the undo was heard, by when the screen has moved to the medic's own request.
    await forgetWrongLinks(records);
    const open = records.filter((record) => mayChange(record, records));
    open.sort((first, second) => (askedAt.get(first.id) ?? 0) - (askedAt.get(second.id) ?? 0));
    await Promise.all(open.slice(0, ASKED_AT_ONCE).map((record) => askAfter(record, records)));
    const companion = missingCompanion(await myCases());
    if (companion) await join(companion, { joined: "alongside" });
    await forgetPatients();
  } finally {
    setTimeout(watchCases, 1000);
  }
}
