// One unfinished form for each person who uses this device.
import { clockTime } from "./boot.js";
import { ask, make } from "./dom.js";
import { signedInUser } from "./server.js";
import { commit, read } from "./storage.js";

const FRESH_MS = 30 * 60_000;

/** @returns {Promise<{values: any, savedAt: number} | null>} `savedAt` is in epoch milliseconds. */
export const loadDraft = async () => (await read("drafts")).get(signedInUser()) ?? null;

/** @param {object} values */
export const saveDraft = (values) => commit(["drafts", signedInUser(), { values, savedAt: Date.now() }]);

export const clearDraft = () => commit(["drafts", signedInUser()]);

/** @param {number} savedAt */
export const isFresh = (savedAt) => Math.abs(Date.now() - savedAt) < FRESH_MS;

/** An old draft is probably another patient's. @param {"form" | "refusal"} kind @param {number} savedAt */
export async function isStillWanted(kind, savedAt) {
  if (isFresh(savedAt)) return true;
  const minutes = Math.round((Date.now() - savedAt) / 60_000);
  const age = minutes < 120 ? `${minutes} minutes` : `${Math.round(minutes / 60)} hours`;
  const note = make(
    "p",
    `It was last changed at ${clockTime(savedAt)}, ${age} ago. Starting anew discards it.`,
  );
  const choices = { fresh: "Start a new patient", resume: `Continue that ${kind}` };
  let choice = null;
  while (!choice) choice = await ask(`There is an unsent ${kind} on this device`, [note], choices, "");
  return choice === "resume";
}
