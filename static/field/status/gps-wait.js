// Adding a patient and starting anew both wait for GPS first. The button that was tapped says so.
import { byId } from "../dom.js";
import { fixWithin } from "../form/gps.js";
import { announce } from "../storage.js";

const CHECKING = "Checking GPS…";
const PATIENCE_MS = 2500;
let [isStartingAnew, isWaiting] = [false, false];

export const startAnewLabel = () => (isStartingAnew && isWaiting ? CHECKING : "Start a new request");

/** It takes no second tap meanwhile. @param {() => unknown} start */
export async function startAnew(start) {
  if (isStartingAnew) return;
  isStartingAnew = true;
  try {
    await start();
  } finally {
    isStartingAnew = false;
  }
}

export async function fixForButton() {
  const addPatient = byId("status-patient");
  const words = /** @type {Text} */ (addPatient.lastChild);
  const usual = words.data;
  [words.data, addPatient.inert, isWaiting] = [isStartingAnew ? usual : CHECKING, true, true];
  announce();
  const fix = await fixWithin(PATIENCE_MS);
  [words.data, addPatient.inert, isWaiting] = [usual, false, false];
  announce();
  return fix;
}
