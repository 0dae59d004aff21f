// The last known state of each request made on this device.
import { isReceipt } from "./sender.js";
import { call } from "./server.js";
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
 * @property {string} [takesOverFrom] The state of the medic's own request, if this one has its patient.
 * @property {Record<string, any>} [body] As it was queued; gone once the case is closed.
 * @property {Record<string, any>} [status] The server's answer.
 */

// Browsers allow six connections, and the outbox must always find one free.
const ASKED_AT_ONCE = 3;
const CLOSED_KEPT_MS = 30 * 60_000;
const UNHEARD_KEPT_MS = 12 * 3_600_000;
const NOT_ABOUT_THE_PATIENT = `id region kind state state_label is_live drill aircraft eta_min frequency
  incident_id incident_name location county hazards landing_zone alerts declines
  actions continued_as author author_agency author_phone default_frequency`.split(/\s+/);

/** When this tab last heard that nothing had changed. @type {Map<string, number>} */
const confirmedAt = new Map();
/** @type {Map<string, number>} */
const askedAt = new Map();

/** @param {Case} record */
export const isLive = ({ status }) => status?.is_live ?? true;

/** @param {Case} record */
export const lastHeard = ({ id, heardAt = 0 }) => Math.max(heardAt, confirmedAt.get(id) ?? 0);

/** Newest first. @returns {Promise<Case[]>} */
export const myCases = async () =>
  [...(await read("cases")).values()]
    .filter((record) => record.openedAt && isMine(record))
    .sort((first, second) => second.openedAt - first.openedAt);

/** The case on this device that has taken over this one's patient. @param {Case} record @param {Case[]} records */
export const successorOf = ({ status }, records) => records.find(({ id }) => id === status?.continued_as);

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
  // Of a closed case only this is news, and the patient must not come back to the device.
  const news = isLive(current)
    ? { status: reply.json, heardAt: Date.now(), isLost }
    : { status: { ...current.status, continued_as: reply.json.continued_as } };
  await commit(["cases", id, { ...current, ...news, etag: reply.etag }]);
}

/** Takes up the request that this one was linked to, or asked again as. @param {Case} record */
async function follow({ author, openedAt, status = {} }) {
  const id = status.continued_as;
  const reply = await call("GET", `/api/v1/requests/${id}`, { author });
  if (!isReceipt(reply, id)) return;
  const heard = { status: reply.json, etag: reply.etag, heardAt: Date.now(), receivedAt: Date.now() };
  await commit(["cases", id, { id, author, openedAt, takesOverFrom: status.state, ...heard }]);
}

/** @param {Case} record */
function askAfter(record) {
  askedAt.set(record.id, Date.now());
  return record.status?.continued_as ? follow(record) : refresh(record);
}

/** @param {Case} record @param {Case[]} records */
const mayChange = (record, records) =>
  record.status?.continued_as
    ? !successorOf(record, records)
    : record.status?.is_live || record.status?.actions?.includes("ask_again");

/** @param {Case} record */
function withoutPatient({ body, status = {}, ...record }) {
  const kept = Object.fromEntries(NOT_ABOUT_THE_PATIENT.map((name) => [name, status[name]]));
  const events = status.events.map((/** @type {any} */ { edits, ...event }) => ({
    ...event,
    text: event.text.split(":")[0],
  }));
  return { ...record, status: { ...kept, events } };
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

/** Asks after the open requests in turn, every second, for as long as the page lives. */
export async function watchCases() {
  try {
    const open = (await myCases()).filter((record, _, records) => mayChange(record, records));
    open.sort((first, second) => (askedAt.get(first.id) ?? 0) - (askedAt.get(second.id) ?? 0));
    await Promise.all(open.slice(0, ASKED_AT_ONCE).map(askAfter));
    await forgetPatients();
  } finally {
    setTimeout(watchCases, 1000);
  }
}
