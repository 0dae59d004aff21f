// Empties the outbox. An item leaves only on JSON that echoes its record's id.
import { call, checkIn } from "./server.js";
import { announce, commit, read } from "./storage.js";
import { isHeld, isMine, isPaperwork, isReadMark, overtakenBy, unsentItems } from "./unsent.js";

/** @typedef {import("./unsent.js").Item} Item */
/** @typedef {import("./server.js").Reply} Reply */

const RETRY_MS = 1000;
const LOCK_PATIENCE_MS = 10_000;
const REJECTIONS = [400, 403, 404, 409, 413, 422];

/** @param {Reply} reply @param {string} id */
export const isReceipt = ({ status, json }, id) => (status === 200 || status === 201) && json?.id === id;

/** @param {Item} item @param {object} body */
async function transmit({ type, subject, author, writtenBy }, body) {
  const path = type === "action" ? `requests/${subject}/actions` : `${type}s/${subject}`;
  const once = () => call(type === "action" ? "POST" : "PUT", `/api/v1/${path}`, { body, author, writtenBy });
  const reply = await once();
  if (reply.status !== 403) return reply;
  // Perhaps only the CSRF cookie has expired; until that is ruled out, this is no rejection.
  return (await checkIn()) ? once() : { ...reply, status: 0 };
}

/** @param {Item} item @param {Reply} reply @param {Item[]} settled */
async function keepReceipt({ type, subject, author }, { json }, settled) {
  const known = (await read("cases")).get(subject);
  const receipt = { id: subject, ...known, author, receivedAt: known?.receivedAt ?? Date.now() };
  const status = isPaperwork({ type }) ? {} : { status: json, etag: null, heardAt: Date.now() };
  await commit(
    ["cases", subject, { ...receipt, ...status }],
    ...settled.map(({ id }) => /** @type {import("./storage.js").Change} */ (["outbox", id])),
  );
}

/** Resolves to whether what waits behind this item may go. @param {Item} item @param {Item[]} items */
async function deliver(item, items) {
  const { id, type, author } = item;
  const lookUp = async () => {
    const stored = await call("GET", `/api/v1/requests/${id}`, { author });
    if (isReceipt(stored, id)) await keepReceipt(item, stored, [item]);
    return isReceipt(stored, id);
  };
  if (item.rejection) return type === "action";
  // A held request may have arrived with only its receipt lost.
  if (isHeld(item, items)) return type === "action" || lookUp();

  const later = overtakenBy(item, items);
  const withdrawn = later?.body.action === "cancel";
  const meaning = withdrawn ? { withdrawn, reason: later.body.reason } : later && { already_radioed: true };
  const reply = await transmit(item, { ...item.body, ...meaning });
  if (isReceipt(reply, item.subject)) {
    await keepReceipt(item, reply, withdrawn ? [item, later] : [item]);
    return true;
  }
  // The first version did arrive, so the later action goes as itself.
  if (later && reply.status === 409) return lookUp();
  if (REJECTIONS.includes(reply.status) && reply.json?.detail) {
    const { detail } = reply.json;
    const rejection = Array.isArray(detail)
      ? detail.map(({ loc, msg }) => `${loc?.at(-1)}: ${msg}`).join("; ")
      : String(detail);
    await commit(["outbox", id, isReadMark(item) ? undefined : { ...item, rejection }]);
    return type === "action";
  }
  return false;
}

async function drain() {
  const [tried, blocked] = [new Set(), new Set()];
  for (;;) {
    const all = await unsentItems();
    const items = all.filter(isMine);
    const ready = items.filter(({ id, subject }) => !tried.has(id) && !blocked.has(subject));
    // A refusal's signatures are slow to send, and no aircraft waits on them.
    const next = ready.find((item) => !isPaperwork(item)) ?? ready[0];
    // Anyone's item keeps the timer going: its author may sign in from another tab.
    if (!next) return all.some((item) => isMine(item) || !isReadMark(item));
    tried.add(next.id);
    if (!(await deliver(next, items))) blocked.add(next.subject);
  }
}

/** A tab frozen with the lock must not stop this one. Replays are harmless, so it then goes without. */
async function drainAlone() {
  if (!navigator.locks) return drain();
  const patience = new AbortController();
  setTimeout(() => patience.abort(), LOCK_PATIENCE_MS);
  return navigator.locks.request("ems-field-sender", { signal: patience.signal }, drain).catch(drain);
}

let busy = false;
let askedAgain = false;
let timer = 0;

/** Sends now, and keeps trying while anything is left. */
export async function send() {
  askedAgain = busy;
  if (busy) return;
  busy = true;
  clearTimeout(timer);
  let remaining = true;
  try {
    remaining = await drainAlone();
  } finally {
    busy = false;
    if (remaining || askedAgain) timer = setTimeout(send, askedAgain ? 0 : RETRY_MS);
    announce();
  }
}
