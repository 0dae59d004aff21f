// Reads the outbox, and says which items are too late to go without the medic's word.
import { signedInUser } from "./server.js";
import { read } from "./storage.js";

/**
 * @typedef {object} Item
 * @property {string} id
 * @property {"request" | "action" | "refusal" | "ground-decision"} type
 * @property {string} subject The record whose id the receipt must echo.
 * @property {Record<string, any>} body
 * @property {string} author
 * @property {string} [authorName] As colleagues know the author. Release 1.0.0 kept none.
 * @property {string} [writtenBy] Who queued it, if `author` has since taken it over.
 * @property {boolean} [isValid] Of a refusal, as this device judged it.
 * @property {number} position
 * @property {number} queuedAt
 * @property {number} wantedAt When the medic last said that it should go.
 * @property {string} [rejection]
 */

/** Until the page gives its region's figure. */
export const hold = { afterMs: 120_000 };

/** @param {{author: string}} record */
export const isMine = ({ author }) => !author || author === signedInUser();

/** A record of its own, with no status to follow and no aircraft waiting on it. @param {Pick<Item, "type">} item */
export const isPaperwork = ({ type }) => type !== "request" && type !== "action";

/** It only tells dispatch that its message was read, so nobody need radio it or be warned of it. @param {Item} item */
export const isReadMark = ({ body }) => body.action === "read_messages";

/** Everyone's, oldest first. @returns {Promise<Item[]>} */
export const unsentItems = async () =>
  [...(await read("outbox")).values()].sort((first, second) => first.position - second.position);

/**
 * The later action that changes what an unsent request means. One that was radioed has a flight
 * to call off, so its cancellation must reach dispatch as a cancellation.
 * @param {Item} item
 * @param {Item[]} items
 */
export function overtakenBy(item, items) {
  if (item.type !== "request") return undefined;
  const later = items.filter(({ type, subject }) => type === "action" && subject === item.id);
  if (item.body.already_radioed) return undefined;
  return later.find(({ body }) => body.already_radioed) ?? later.find(({ body }) => body.action === "cancel");
}

/** @param {Item} item @param {Item[]} items */
export function isHeld(item, items) {
  const { type, body, wantedAt } = item;
  const launches =
    type === "request" ? body.kind === "launch" : ["upgrade", "send_now", "ask_again"].includes(body.action);
  // A clock that was set back leaves the age unknown, which counts as late.
  const late = Math.abs(Date.now() - wantedAt) >= hold.afterMs;
  return launches && late && !body.already_radioed && !overtakenBy(item, items);
}
