// The device's records. Whatever IndexedDB will not take is kept in memory, so a fault never stops a send.
import { openDB } from "idb";

/** @typedef {"drafts" | "outbox" | "cases"} Store */
/** @typedef {[store: Store, key: string, value?: object]} Change No value deletes. */

/** @type {Store[]} */
const STORES = ["drafts", "outbox", "cases"];
const PATIENCE_MS = 1500;
/** @type {Map<string, Change>} */
const unsaved = new Map();
/** @type {Set<() => void>} */
const listeners = new Set();
const otherTabs = new BroadcastChannel("ems-field");
/** @type {Promise<import("idb").IDBPDatabase> | undefined} */
let connection;
let hasFailed = false;

/**
 * iOS closes the database behind a page's back, and sometimes never answers at all.
 * @template T
 * @param {(database: import("idb").IDBPDatabase) => Promise<T>} work
 * @returns {Promise<T | undefined>}
 */
async function attempt(work) {
  for (let tries = 0; tries < 2; tries++) {
    try {
      connection ??= openDB("ems-field", 1, {
        upgrade(database) {
          for (const store of STORES) database.createObjectStore(store);
        },
      });
      const silence = new Promise((_, reject) => setTimeout(reject, PATIENCE_MS));
      return await Promise.race([connection.then(work), silence]);
    } catch {
      connection = undefined;
    }
  }
}

/** Applies all the changes or none. @param {Change[]} changes */
export async function commit(...changes) {
  for (const change of changes) unsaved.set(`${change[0]}/${change[1]}`, change);
  const batch = [...unsaved];
  const matters = batch.some(([, [store]]) => store !== "drafts");
  const saved = await attempt(async (database) => {
    const transaction = database.transaction(STORES, "readwrite", {
      durability: matters ? "strict" : "default",
    });
    const writes = [...unsaved.values()].map(async ([name, key, value]) => {
      const store = transaction.objectStore(name);
      await (value ? store.put(value, key) : store.delete(key));
    });
    return Promise.all([...writes, transaction.done]);
  });
  if (saved) for (const [key, change] of batch) if (unsaved.get(key) === change) unsaved.delete(key);
  const isNews = matters || hasFailed || !saved;
  hasFailed = !saved;
  if (isNews) announce();
  if (matters) otherTabs.postMessage(null);
  return Boolean(saved);
}

/** @param {Store} store @returns {Promise<Map<string, any>>} */
export async function read(store) {
  const [keys, values] = (await attempt((database) => {
    const source = database.transaction(store).store;
    return Promise.all([source.getAllKeys(), source.getAll()]);
  })) ?? [[], []];
  const records = new Map(keys.map((key, index) => [String(key), values[index]]));
  for (const [name, key, value] of unsaved.values()) {
    if (name !== store) continue;
    if (value) records.set(key, value);
    else records.delete(key);
  }
  return records;
}

/** A write that is still under way is no fault. */
export const isNotSaving = () => hasFailed && unsaved.size > 0;

export function announce() {
  for (const listener of listeners) listener();
}
otherTabs.onmessage = announce;

/** Calls back when the outbox or a case changes, in any tab. @param {() => void} listener */
export function subscribe(listener) {
  listeners.add(listener);
  return () => listeners.delete(listener);
}
