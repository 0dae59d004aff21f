// Refusals begun and not yet recorded: one for each request, and one for a patient with none.
import { signedInUser } from "../server.js";
import { commit, read } from "../storage.js";

/** @typedef {{key: string, id: string, requestId: string | null, given: Record<string, any>,
 *   signedOver?: import("./form.js").Signed, savedAt: number}} Draft */

const prefix = () => `${signedInUser()}/refusal`;

/** @param {string} id The refusal's. */
export const draftKey = (id) => `${prefix()}/${id}`;

/** @returns {Promise<Draft[]>} */
export const refusalDrafts = async () =>
  [...(await read("drafts"))]
    .filter(([key]) => key.startsWith(prefix()))
    .map(([key, draft]) => ({ ...draft, key }));

/** @param {Omit<Draft, "savedAt">} draft */
export const saveDraft = ({ key, ...draft }) => commit(["drafts", key, { ...draft, savedAt: Date.now() }]);

/** @param {string} key */
export const dropDraft = (key) => commit(["drafts", key]);
