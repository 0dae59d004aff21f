// Which request is open. It changes only when the person chooses, or when theirs has closed and they are idle.
import htmx from "htmx.org";
import { part } from "./page.js";
import { isIdle } from "./steady.js";

const READ_IN_MS = 5000;
const live = part("live");
const openId = () => live.querySelector("article")?.id.slice("r-".length) ?? "";
/** Requests that were left with text typed in them, restored when reopened. @type {Map<string, Element>} */
const shelved = new Map();
let chosen = openId();
let stayUntil = 0;

export const chosenId = () => chosen;
export const isChoosing = () => chosen !== openId();

const showItsRow = () =>
  document.getElementById(`q-${chosen}`)?.scrollIntoView({ block: "nearest", inline: "nearest" });

const alarming = () => [...live.querySelectorAll("#queue [data-sounds]")].map((row) => row.id).join();

function showChosen() {
  const article = live.querySelector("article");
  article?.focus({ preventScroll: true });
  showItsRow();
  if (article && article.getBoundingClientRect().top < 0) scrollTo(0, 0);
}

/** @param {string | null | undefined} id */
function choose(id) {
  if (!id) return;
  chosen = id;
  history.replaceState(null, "", `?chosen=${id}`);
  live.classList.toggle("choosing", isChoosing());
  if (isChoosing()) htmx.trigger(live, "tick");
  else showChosen();
}

export const chooseWaiting = () => choose(live.querySelector("[data-sounds]")?.getAttribute("data-request"));

/** @param {number} step */
export function chooseNext(step) {
  const ids = [...live.querySelectorAll("[data-request]")].map((row) => row.getAttribute("data-request"));
  choose(ids[ids.indexOf(chosen) + step] ?? chosen);
}

/** Opens the request that took over the patient, after a link or asking again closed this one. */
export const followPatient = () =>
  choose(live.querySelector("[data-continued]")?.getAttribute("data-continued"));

export function followAlarms() {
  // How it ended must be read first, and a problem's words are about the request that is open.
  const mayLeave = live.querySelector("article[data-closed]") && !isChoosing() && part("problem").hidden;
  if (!mayLeave) stayUntil = performance.now() + READ_IN_MS;
  else if (performance.now() > stayUntil && isIdle()) chooseWaiting();
}

/** @param {ParentNode} fresh The board that is about to be shown. @param {() => void} refresh Shows it. */
export function openChosen(fresh, refresh) {
  const old = live.querySelector("article");
  const freshId = fresh.querySelector("article")?.id ?? "";
  const wasChoosing = isChoosing();
  if (old && old.id !== freshId) {
    const boxes = /** @type {HTMLInputElement[]} */ ([...old.querySelectorAll("input.form-control")]);
    if (boxes.some((box) => box.value)) shelved.set(old.id, old);
    const returning = shelved.get(freshId);
    if (returning) old.replaceWith(returning);
    shelved.delete(freshId);
  }
  const alarmed = alarming();
  refresh();
  // On a phone the list scrolls sideways, and a new alarm at its start may be out of view.
  if (alarming() && alarming() !== alarmed) live.querySelector("#queue")?.scrollTo({ left: 0 });
  chosen = openId();
  live.classList.remove("choosing");
  if (wasChoosing) showChosen();
}

// Scrolls only to a row of the main list: on a phone the other lists are far down the page.
if (live.querySelector("#queue [aria-current]")) showItsRow();
live.addEventListener("click", (event) => {
  const row = /** @type {Element} */ (event.target).closest("[data-request]");
  if (!row || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  choose(row.getAttribute("data-request"));
});
live.addEventListener("map-choose", (event) => choose(/** @type {CustomEvent} */ (event).detail));
