// For each person who uses this device: one unsent request, and the unsent edits to each call.
import { clockTime, timeSince } from "./boot.js";
import { ask, make } from "./dom.js";
import { signedInUser } from "./server.js";
import { commit, read } from "./storage.js";

const FRESH_MS = 30 * 60_000;

const callPrefix = () => `${signedInUser()}/call/`;

/** @param {string} [requestId] Without one, the draft is of a new request. */
const keyOf = (requestId) => (requestId ? callPrefix() + requestId : signedInUser());

/** @param {string} [requestId] @returns {Promise<{values: any, savedAt: number} | null>} `savedAt` is in epoch milliseconds. */
export const loadDraft = async (requestId) => (await read("drafts")).get(keyOf(requestId)) ?? null;

/** @param {object} values @param {string} [requestId] */
export const saveDraft = (values, requestId) =>
  commit(["drafts", keyOf(requestId), { values, savedAt: Date.now() }]);

/** @param {string} [requestId] */
export const clearDraft = (requestId) => commit(["drafts", keyOf(requestId)]);

/** What the last crew on this device left unsent in a call passes to whoever joins it. @param {string} requestId */
export async function inheritEdits(requestId) {
  const drafts = await read("drafts");
  const left = [...drafts.keys()].find((key) => key.endsWith(`/call/${requestId}`));
  if (left && !drafts.has(keyOf(requestId)))
    await commit(["drafts", keyOf(requestId), drafts.get(left)], ["drafts", left]);
}

/** Edits describe a patient, so they go when the device forgets their call. */
export async function clearOrphanedEdits() {
  const [drafts, cases] = [await read("drafts"), await read("cases")];
  for (const [key, { savedAt }] of drafts) {
    const isOrphaned = key.includes("/call/") && !cases.has(key.split("/call/")[1]);
    if (isOrphaned && !isFresh(savedAt)) await commit(["drafts", key]);
  }
}

/** @param {number} savedAt */
export const isFresh = (savedAt) => Math.abs(Date.now() - savedAt) < FRESH_MS;

/** An old draft is probably another patient's. @param {"form" | "refusal"} kind @param {number} savedAt */
export async function isStillWanted(kind, savedAt) {
  if (isFresh(savedAt)) return true;
  const note = make(
    "p",
    `It was last changed at ${clockTime(savedAt)}, ${timeSince(savedAt)} ago. Starting anew discards it.`,
  );
  const choices = { fresh: "Start a new patient", resume: `Continue that ${kind}` };
  let choice = null;
  while (!choice) choice = await ask(`There is an unsent ${kind} on this device`, [note], choices, "");
  return choice === "resume";
}
