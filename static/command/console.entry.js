// The live page of commanders and dispatchers: polling, actions, and saying so when either fails.
import htmx from "htmx.org";
import { enablePush } from "../delivery/push.js";
import { soundAlarms } from "./alarm.js";
import { setServerTime, showClocks } from "./clocks.js";
import "./keys.js";
import { patchChildren } from "./patch.js";

const STALE_AFTER_MS = 4000;
/** @param {string} id */
const part = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
const live = part("live");
let heardAt = performance.now();

function readServerTime() {
  setServerTime(Number(part("board").dataset.now));
  showClocks();
}

htmx.defineExtension("patch", {
  handleSwap(style, target, fragment) {
    if (style !== "patch") return false;
    patchChildren(target, fragment);
    readServerTime();
    return [target];
  },
});

/** @param {string} name @param {(detail: any) => void} handle */
function on(name, handle) {
  document.addEventListener(name, (event) => handle(/** @type {CustomEvent} */ (event).detail));
}

on("htmx:configRequest", ({ elt, parameters, headers }) => {
  if (elt === live) parameters.shown = part("board").dataset.shown;
  // Read at send time: signing in again in another tab changes the token.
  else headers["X-CSRFToken"] = document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1] ?? "";
});

on("htmx:beforeSwap", (detail) => {
  // A proxy's or a captive portal's page also answers 200.
  if (detail.xhr.getResponseHeader("X-Console")) return;
  detail.shouldSwap = false;
  detail.isError = true;
});

on("htmx:afterRequest", ({ elt, xhr }) => {
  const isOurs = Boolean(xhr.getResponseHeader("X-Console"));
  if (elt === live) {
    if (isOurs) heardAt = performance.now();
    return;
  }
  const refusal = isOurs
    ? xhr.status >= 400 && xhr.responseText
    : "No answer: that may not have been recorded. Check the request, then try again or use the radio.";
  part("problem").hidden = !refusal;
  part("problem-text").textContent = refusal || "";
  if (!refusal) {
    elt.reset?.();
    elt.closest("details")?.removeAttribute("open");
    elt.closest("article")?.focus({ preventScroll: true });
  }
  part("board").dataset.shown = "";
  htmx.trigger(live, "tick");
});

part("dismiss").addEventListener("click", () => {
  part("problem").hidden = true;
});

part("push").addEventListener("click", async () => {
  part("push").textContent = (await enablePush()) ? "Notifications on" : "Notifications unavailable";
});

function tick() {
  const isStale = performance.now() - heardAt > STALE_AFTER_MS;
  part("stale").hidden = !isStale;
  showClocks();
  soundAlarms(isStale);
  htmx.trigger(live, "tick");
}

let tickedAt = 0;
new Worker(String(live.dataset.ticker), { type: "module" }).addEventListener("message", () => {
  tickedAt = performance.now();
  tick();
});
// In case the worker never loads.
setInterval(() => performance.now() - tickedAt > 1500 && tick(), 1000);
// Browsers do not freeze a tab that holds a lock.
navigator.locks?.request("console", { mode: "shared" }, () => new Promise(() => {}));
readServerTime();
