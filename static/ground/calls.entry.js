// Runs the timers of recorded calls, alarms for a late unit, and shows what other desks have recorded.

import { everySecond } from "../console/ticking.js";
import { abortAfter } from "../field/timeout.js";

const ASK_EVERY_S = 4;
const PATIENCE_MS = 8000;
const list = /** @type {HTMLElement} */ (document.getElementById("calls"));
const banner = /** @type {HTMLAnchorElement} */ (document.getElementById("late"));
const { url = "", ticker = "", now = "" } = list.dataset;
const audio = new AudioContext();
let serverLeadS = Number(now) - Date.now() / 1000;
let ticks = 0;
let tappedAt = 0;

// One rising note, so that it is not taken for a request for an aircraft.
function sound() {
  if (audio.state !== "running") return;
  const note = new OscillatorNode(audio, { type: "sawtooth", frequency: 440 });
  note.frequency.linearRampToValueAtTime(740, audio.currentTime + 0.4);
  note.connect(new GainNode(audio, { gain: 0.25 })).connect(audio.destination);
  note.start();
  note.stop(audio.currentTime + 0.4);
}

/** @returns {Element[]} The late calls that nobody has silenced. */
function draw() {
  const second = Math.floor(Date.now() / 1000 + serverLeadS);
  for (const clock of list.querySelectorAll("[data-due]")) {
    const left = Number(clock.getAttribute("data-due")) - second;
    const span = `${Math.floor(Math.abs(left) / 60)}:${String(Math.abs(left) % 60).padStart(2, "0")}`;
    clock.textContent = `${span} ${left < 0 ? "over" : "left"}`;
    clock.closest("[data-timer]")?.classList.toggle("danger", left < 0);
  }
  const late = [...list.querySelectorAll("[data-late-after]")].filter((card) =>
    card.classList.toggle("danger", second > Number(card.getAttribute("data-late-after"))),
  );
  const alarming = late.filter((card) => !card.hasAttribute("data-silenced"));
  const words = `Running late: ${alarming.map((card) => card.getAttribute("data-call")).join("; ")}`;
  banner.hidden = !alarming.length;
  banner.href = `#${alarming[0]?.id ?? list.id}`;
  // Setting it again would make a screen reader repeat it.
  if (banner.textContent !== words) banner.textContent = words;
  return alarming;
}

/** @param {Element} card */
function isBeingTypedIn(card) {
  return [...card.querySelectorAll("input")].some((input) => input.value !== input.defaultValue);
}

/** Cards keep their places, so that no button moves from under a finger. @param {HTMLElement} fresh */
function merge(fresh) {
  const ids = new Set([...fresh.children].map((card) => card.id));
  for (const shown of [...list.children]) if (!ids.has(shown.id)) shown.remove();
  for (const card of [...fresh.children]) {
    const shown = document.getElementById(card.id);
    if (!shown) list.append(card);
    else if (
      shown.getAttribute("data-version") !== card.getAttribute("data-version") &&
      !isBeingTypedIn(shown)
    )
      shown.replaceWith(card);
  }
}

async function ask() {
  const askedAt = performance.now();
  try {
    const response = await fetch(url, { redirect: "error", signal: abortAfter(PATIENCE_MS) });
    const fresh = new DOMParser().parseFromString(await response.text(), "text/html").getElementById(list.id);
    if (!fresh || tappedAt > askedAt) return;
    serverLeadS = Number(fresh.dataset.now) - Date.now() / 1000;
    merge(fresh);
  } catch {
    // The timers run on, and the page's own watch says that the connection is lost.
  }
}

list.addEventListener("submit", () => {
  tappedAt = performance.now();
});
for (const gesture of ["click", "keyup", "visibilitychange"])
  document.addEventListener(gesture, () => audio.resume());
new MutationObserver(draw).observe(list, { childList: true });
everySecond(ticker, () => {
  ticks += 1;
  if (draw().length && ticks % 2) sound();
  if (ticks % ASK_EVERY_S === 0) ask();
});
draw();
