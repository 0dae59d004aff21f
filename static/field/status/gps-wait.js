// Adding a patient and starting anew both wait for GPS first. The button that was tapped says so.
import { byId } from "../dom.js";
import { announce } from "../storage.js";

const CHECKING = "Checking GPS…";
/** @type {"add" | "anew" | undefined} */
let waiting;

export const startAnewLabel = () => (waiting === "anew" ? CHECKING : "Start a new request");

/**
 * Resolves to null for a second tap meanwhile, on either button.
 * @template T @param {"add" | "anew"} tapped @param {() => Promise<T>} check
 */
export async function whileChecking(tapped, check) {
  if (waiting) return null;
  const words = /** @type {Text} */ (byId("status-patient").lastChild);
  const usual = words.data;
  waiting = tapped;
  if (tapped === "add") words.data = CHECKING;
  announce();
  try {
    return await check();
  } finally {
    [waiting, words.data] = [undefined, usual];
    announce();
  }
}
