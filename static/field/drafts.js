// One unfinished form for each person who uses this device.
import { signedInUser } from "./server.js";
import { commit, read } from "./storage.js";

/** @returns {Promise<{values: any, savedAt: number} | null>} `savedAt` is in epoch milliseconds. */
export const loadDraft = async () => (await read("drafts")).get(signedInUser()) ?? null;

/** @param {object} values */
export const saveDraft = (values) => commit(["drafts", signedInUser(), { values, savedAt: Date.now() }]);

export const clearDraft = () => commit(["drafts", signedInUser()]);
