// What this device has yet to get a receipt for. A body never changes once queued; corrections follow it.
import { inheritEdits } from "./drafts.js";
import { send } from "./sender.js";
import { signedInPerson, signedInUser } from "./server.js";
import { commit, read } from "./storage.js";
import { isHeld, unsentItems } from "./unsent.js";

/** @typedef {import("./unsent.js").Item} Item */
/** @typedef {import("./storage.js").Change} Change */

/** Browsers withhold `crypto.randomUUID` over plain HTTP. */
export function newId() {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  bytes[6] = (bytes[6] & 0x0f) | 0x40;
  bytes[8] = (bytes[8] & 0x3f) | 0x80;
  const hex = [...bytes].map((byte) => byte.toString(16).padStart(2, "0")).join("");
  return hex.replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

let lastPosition = 0;

/** @param {Pick<Item, "id" | "type" | "subject" | "body" | "isValid">} entry @param {Change[]} alongside */
async function queue(entry, ...alongside) {
  const [author, authorName, queuedAt] = [signedInUser(), signedInPerson().author, Date.now()];
  const waiting = await read("outbox");
  if (waiting.has(entry.id)) return;
  // Counted rather than timed, so that a corrected clock cannot reorder the queue.
  lastPosition = Math.max(lastPosition, ...[...waiting.values()].map((item) => item.position)) + 1;
  const body = { created_at: new Date(queuedAt).toISOString(), ...entry.body };
  const item = { ...entry, body, author, authorName, queuedAt, wantedAt: queuedAt, position: lastPosition };
  await commit(["outbox", entry.id, item], ...alongside);
  send();
}

/** Clears the draft in the same transaction. @param {string} id @param {Record<string, any>} body */
export function queueRequest(id, body) {
  const author = signedInUser();
  return queue(
    { id, type: "request", subject: id, body },
    ["drafts", author],
    ["cases", id, { id, author, body, openedAt: Date.now() }],
  );
}

/** @param {string} id @returns {Promise<Change[]>} */
const withoutItemsAbout = async (id) =>
  (await unsentItems()).filter(({ subject }) => subject === id).map((item) => ["outbox", item.id]);

/** For a request that the server has lost. What waited to follow it is in `body`. @param {string} id @param {Record<string, any>} body */
export async function queueAgain(id, body) {
  const { author, openedAt } = (await read("cases")).get(id);
  await queue({ id, type: "request", subject: id, body }, ...(await withoutItemsAbout(id)), [
    "cases",
    id,
    { id, author, openedAt, body },
  ]);
}

/** Takes along whatever waited behind it. @param {string} id */
export const forgetRequest = async (id) => commit(["cases", id], ...(await withoutItemsAbout(id)));

/** @param {string} requestId @param {{action: string} & Record<string, any>} action */
export async function queueAction(requestId, action) {
  const id = action.id ?? newId();
  await queue({ id, type: "action", subject: requestId, body: { ...action, id } });
  return id;
}

/** @param {string} id @param {Record<string, any>} body @param {boolean} isValid @param {Change[]} alongside */
export const queueRefusal = (id, body, isValid, ...alongside) =>
  queue({ id, type: "refusal", subject: id, body, isValid }, ...alongside);

/** @param {string} id @param {Record<string, any>} body */
export const queueGroundDecision = (id, body) => queue({ id, type: "ground-decision", subject: id, body });

/**
 * How far something that was queued here has got.
 * @param {string} id
 * @returns {Promise<{state: "unsent" | "held" | "rejected" | "sent", message?: string}>}
 */
export async function deliveryOf(id) {
  const items = await unsentItems();
  const item = items.find((candidate) => candidate.id === id);
  if (!item) return { state: (await read("cases")).get(id)?.receivedAt ? "sent" : "unsent" };
  if (item.rejection) return { state: "rejected", message: item.rejection };
  return { state: isHeld(item, items) ? "held" : "unsent" };
}

/** The medic still wants a held or rejected item to go. @param {Item} item */
export async function release(item) {
  await commit(["outbox", item.id, { ...item, wantedAt: Date.now(), rejection: undefined }]);
  send();
}

/**
 * Someone else's items about one record go under both names, with ids, bodies and ages unchanged.
 * @param {Item[]} items
 */
export async function takeOver(items) {
  const [author, authorName, [{ subject }]] = [signedInUser(), signedInPerson().author, items];
  const [record, waiting] = [(await read("cases")).get(subject), await read("outbox")];
  /** @type {Change[]} */
  const changes = items
    .filter(({ id }) => waiting.has(id))
    .map((item) => [
      "outbox",
      item.id,
      { ...item, author, authorName, writtenBy: item.writtenBy ?? item.author },
    ]);
  if (record) changes.push(["cases", subject, { ...record, author, etag: null }]);
  await commit(...changes);
  await inheritEdits(subject);
  send();
}

/** @param {Item} item */
export const discard = (item) =>
  item.type === "action" ? commit(["outbox", item.id]) : forgetRequest(item.id);
