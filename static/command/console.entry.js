// The live page of commanders and dispatchers: polling, actions, and saying so when either fails.
import htmx from "htmx.org";
import { heardFromServer, soundAlarms } from "./alarm.js";
import { setServerTime, showClocks } from "./clocks.js";
import { goToWaiting } from "./keys.js";
import { part } from "./page.js";
import { patchChildren } from "./patch.js";
import { holdTaps, steadily } from "./taps.js";
import { everySecond } from "./ticking.js";

const live = part("live");

function readServerTime() {
  setServerTime(Number(part("board").dataset.now));
  showClocks();
}

htmx.defineExtension("patch", {
  handleSwap(style, target, fragment) {
    if (style !== "patch") return false;
    steadily(() => patchChildren(target, fragment));
    readServerTime();
    return [target];
  },
});

/** @param {string} name @param {(detail: any) => void} handle */
function on(name, handle) {
  document.addEventListener(name, (event) => handle(/** @type {CustomEvent} */ (event).detail));
}

document.addEventListener("htmx:confirm", (event) => {
  const { elt } = /** @type {CustomEvent} */ (event).detail;
  if (elt === live) return;
  // htmx would queue a second tap, then send it with a cleared form and against a board nobody has read.
  if (elt.classList.contains("htmx-request")) event.preventDefault();
  else holdTaps();
});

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
    if (isOurs) heardFromServer();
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
    // Unless the person has already moved on to another control.
    if (
      elt.contains(document.activeElement) ||
      document.activeElement?.matches("body, details:not([open]) > summary")
    )
      elt.closest("article")?.focus({ preventScroll: true });
  }
  part("board").dataset.shown = "";
  htmx.trigger(live, "tick");
});

part("dismiss").addEventListener("click", () => {
  part("problem").hidden = true;
});

part("waiting").addEventListener("click", goToWaiting);

/** @param {Element} card */
function isOutOfSight(card) {
  const { top } = card.getBoundingClientRect();
  return top < -card.clientHeight / 2 || top > innerHeight - 80;
}

everySecond(String(live.dataset.ticker), () => {
  const waiting = [...document.querySelectorAll("[data-alarm]")];
  part("waiting").hidden = !waiting.length || !waiting.every(isOutOfSight);
  showClocks();
  soundAlarms(waiting.length);
  htmx.trigger(live, "tick");
});
readServerTime();
