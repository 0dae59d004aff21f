// Sounds the board's alarm on a page that is not the board, and never disturbs what is being typed there.
import { abortAfter } from "../field/timeout.js";
import { heardFromServer, soundAlarms } from "./alarm.js";
import { part } from "./page.js";
import "./sending.js";
import { everySecond } from "./ticking.js";

const PATIENCE_MS = 8000;
const { url = "", ticker = "", build } = part("watch").dataset;
/** @type {string[]} */
let alarms = [];
let isAsking = false;

function show() {
  const words = alarms.length > 1 ? `${alarms[0]} (and ${alarms.length - 1} more)` : (alarms[0] ?? "");
  part("raised").hidden = !words;
  // Setting it again would make a screen reader repeat it.
  if (part("raised-text").textContent !== words) part("raised-text").textContent = words;
}

async function ask() {
  if (isAsking) return;
  isAsking = true;
  try {
    const response = await fetch(url, { redirect: "error", signal: abortAfter(PATIENCE_MS) });
    if (!response.headers.has("X-Console")) return;
    ({ alarms } = await response.json());
    part("upgraded").hidden = response.headers.get("X-Build") === build;
    heardFromServer();
    show();
  } catch {
    // The silence raises the stale banner.
  } finally {
    isAsking = false;
  }
}

everySecond(ticker, () => {
  soundAlarms(alarms.length);
  ask();
});
ask();
