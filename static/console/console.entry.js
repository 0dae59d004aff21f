// The live page of commanders and dispatchers: polling, actions, and saying so when either fails.
import htmx from "htmx.org";
import { heardFromServer, soundAlarms } from "./alarm.js";
import { chooseWaiting, chosenId, followAlarms, followPatient, isChoosing, openChosen } from "./choosing.js";
import { setServerTime, showClocks } from "./clocks.js";
import { closeListsAround } from "./keys.js";
import { csrfToken, part, showProblem } from "./page.js";
import { noteTap, pointToAlarm, refreshSteadily, releaseWhatIsLeft } from "./steady.js";
import { everySecond } from "./ticking.js";

const live = part("live");

// Why the next poll must fetch the board whatever has changed, and the same for the poll now on its way.
let wanted = { isOwn: false, isAfresh: false };
let asked = { ...wanted, chosen: "" };

// The last poll could not be sent at all. A slow one does not count, since a page may still open.
let isCutOff = false;

htmx.defineExtension("patch", {
  handleSwap(style, target, fragment) {
    if (style !== "patch") return false;
    // The person has chosen another request since, and a poll for that one follows.
    if (asked.chosen !== chosenId()) return [];
    const isOwn = asked.isOwn || isChoosing();
    const fresh = /** @type {DocumentFragment} */ (fragment);
    // First, since their words take room.
    showClocks(fresh);
    openChosen(fresh, () => refreshSteadily(fresh, isOwn));
    if (asked.isOwn) followPatient();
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
  else noteTap();
});

on("htmx:configRequest", ({ elt, parameters, headers }) => {
  if (elt !== live) {
    headers["X-CSRFToken"] = csrfToken();
    return;
  }
  asked = { ...wanted, chosen: chosenId() };
  wanted = { isOwn: false, isAfresh: false };
  parameters.shown = asked.isOwn || asked.isAfresh ? "" : part("board").dataset.shown;
  parameters.chosen = asked.chosen;
});

on("htmx:beforeSwap", (detail) => {
  // A proxy's or a captive portal's page also answers 200.
  if (detail.xhr.getResponseHeader("X-Console")) return;
  detail.shouldSwap = false;
  detail.isError = true;
});

// Another request may be open by the time that a tap is known to have had no answer.
/** @type {WeakMap<XMLHttpRequest, string | null | undefined>} */
const titles = new WeakMap();

on("htmx:beforeRequest", ({ elt, xhr }) => {
  titles.set(xhr, elt.closest("article")?.querySelector("h2")?.textContent);
});

on("htmx:afterRequest", ({ elt, xhr }) => {
  const isOurs = Boolean(xhr.getResponseHeader("X-Console"));
  if (elt === live) {
    if (!isOurs) return;
    isCutOff = false;
    heardFromServer();
    setServerTime(Number(xhr.getResponseHeader("X-Now")));
    return;
  }
  const about = titles.get(xhr) ? ` for “${titles.get(xhr)}”` : "";
  const refusal = isOurs
    ? xhr.status >= 400 && xhr.responseText
    : `No answer${about}: that may not have been recorded. Check the request, then try again or use the radio.`;
  showProblem(refusal || "");
  if (!refusal) {
    elt.reset?.();
    closeListsAround(elt);
    // Unless the person has already moved on to another control.
    if (
      elt.contains(document.activeElement) ||
      document.activeElement?.matches("body, details:not([open]) > summary")
    )
      elt.closest("article")?.focus({ preventScroll: true });
  }
  wanted.isOwn = true;
  htmx.trigger(live, "tick");
});

on("htmx:sendError", () => {
  isCutOff = true;
});

// The browser's own error page would take the place of the briefing and the alarm.
document.addEventListener("click", (event) => {
  const link = /** @type {Element} */ (event.target).closest(
    "a[href]:not([target], [href^='#'], [href^='tel:'])",
  );
  if (!link || !isCutOff || event.defaultPrevented) return;
  event.preventDefault();
  showProblem("No connection, so that page cannot open. Use the radio.");
});

part("dismiss").addEventListener("click", () => {
  part("problem").hidden = true;
});

part("waiting").addEventListener("click", chooseWaiting);

/** @param {Element} row */
function isInSight(row) {
  const { top, left, width, height } = row.getBoundingClientRect();
  const list = part("queue").getBoundingClientRect();
  const [x, y] = [left + width / 2, top + height / 2];
  return (
    x > list.left && x < list.right && y > Math.max(list.top, 0) && y < Math.min(list.bottom, innerHeight)
  );
}

everySecond(String(live.dataset.ticker), () => {
  const waiting = [...document.querySelectorAll("[data-sounds]")];
  part("waiting").hidden =
    !waiting.length || waiting.some((row) => row.hasAttribute("aria-current") || isInSight(row));
  showClocks();
  soundAlarms(waiting.length);
  if (releaseWhatIsLeft()) wanted.isAfresh = true;
  followAlarms();
  pointToAlarm();
  htmx.trigger(live, "tick");
});
setServerTime(Number(part("board").dataset.now));
showClocks();
