// Keeps whatever is under a pointer or a typing hand where it is while the board refreshes, and makes taps
// wait a moment whenever something has moved, so that none lands on a button that has just arrived.
import { part, showProblem } from "./page.js";
import { patchChildren } from "./patch.js";

const SETTLES_IN_MS = 600;
// A pointer left on the board must not hold it out of date for good.
const RESTS_AFTER_MS = 5000;
const CONTROLS = "a, button, summary, input, select, label";
const live = part("live");

/** @type {{x: number, y: number} | null} */
let pointer = null;
let handAt = 0;
let pointerAt = 0;
/** @type {Record<string, number>} */
const timers = {};
/** @type {Element[]} */
let frozen = [];
let scrolledBy = 0;
/** @type {string | undefined} */
let stateAtTap;

for (const name of /** @type {const} */ (["pointermove", "pointerdown"])) {
  document.addEventListener(name, ({ clientX, clientY }) => {
    pointer = { x: clientX, y: clientY };
    handAt = pointerAt = performance.now();
  });
}
document.addEventListener("keydown", () => {
  handAt = performance.now();
});
document.documentElement.addEventListener("mouseleave", () => {
  pointer = null;
});

/** Gives the board a class for a moment. @param {string} name */
export function briefly(name, milliseconds = SETTLES_IN_MS) {
  live.classList.add(name);
  clearTimeout(timers[name]);
  timers[name] = window.setTimeout(() => live.classList.remove(name), milliseconds);
}

const holdTaps = () => briefly("settling");

const typedIn = () => document.querySelector("article :is(input, select):focus");

export const isIdle = () => !typedIn() && performance.now() - handAt > RESTS_AFTER_MS;

/** By position, since a control that is settling takes no pointer events. @param {Element} element */
function isUnderPointer(element) {
  if (!pointer || performance.now() - pointerAt > RESTS_AFTER_MS) return false;
  const { left, right, top, bottom } = element.getBoundingClientRect();
  return left <= pointer.x && pointer.x < right && top <= pointer.y && pointer.y < bottom;
}

/** @param {Element} list */
const isInHand = (list) => isUnderPointer(list) || list.contains(typedIn());

/** @param {string} selector */
const shown = (selector) =>
  [...live.querySelectorAll(selector)].filter((one) => !one.closest("details:not([open]) > :not(summary)"));

/** @param {string} selector */
const layoutOf = (selector) =>
  shown(selector)
    .map((one) => `${one.id}${one.getAttribute("value")}@${Math.round(one.getBoundingClientRect().top)}`)
    .join();

/** On a desk the request scrolls in its own pane. Elsewhere the page does. */
function scroller() {
  const sheet = document.getElementById("sheet");
  return sheet && getComputedStyle(sheet).overflowY === "auto" ? sheet : document.documentElement;
}

/** @param {string} side @param {number} pixels */
function addRoom(side, pixels) {
  const [name, { style }] = [`--room-${side}`, document.documentElement];
  style.setProperty(name, `${(Number.parseFloat(style.getPropertyValue(name)) || 0) + pixels}px`);
}

/** Scrolls, adding room if it must, until `control` is back at `top`. @param {Element} control @param {number} top */
function putBack(control, top) {
  const drift = () => Math.round(control.getBoundingClientRect().top - top);
  const pane = scroller();
  if (!drift() || !pane.contains(control)) return;
  const before = pane.scrollTop;
  if (drift() > 0) addRoom("below", drift() + pane.clientHeight);
  pane.scrollTop += drift();
  if (drift() < 0) addRoom("above", -drift());
  scrolledBy += pane.scrollTop - before;
  live.classList.add("held");
  live.classList.toggle("hiding", scrolledBy > 0);
}

/** Undoes the scrolling and the added room of `putBack`. */
export function letGo() {
  if (!live.classList.contains("held")) return;
  scroller().scrollTop -= scrolledBy;
  scrolledBy = 0;
  live.classList.remove("held", "hiding");
  for (const side of ["above", "below"]) document.documentElement.style.removeProperty(`--room-${side}`);
  holdTaps();
}

/** @param {string} selector */
const isAboveTheScreen = (selector) =>
  (live.querySelector(selector)?.getBoundingClientRect().bottom ?? 0) < 0;

const openState = () => live.querySelector("article")?.dataset.state;

/** Noted at the tap, since an ordinary poll may bring its result before the one that it asks for. */
export function noteTap() {
  stateAtTap = openState();
  holdTaps();
}

/** On a phone the buttons are screens below the words that say where the request now stands. */
function showWhatCameOfTap() {
  if (stateAtTap && stateAtTap !== openState() && isAboveTheScreen("article header"))
    live.querySelector("article")?.scrollIntoView();
  stateAtTap = undefined;
}

/** Says so at the top of the screen when the page has been scrolled past the open request's alarm. */
export function pointToAlarm() {
  const answers = "article [data-answers]";
  live.classList.toggle("past", isAboveTheScreen(live.querySelector(answers) ? answers : "article header"));
}

const controlInHand = () => typedIn() ?? shown(`article :is(${CONTROLS})`).find(isUnderPointer);

/**
 * @param {Node} fresh The board as it now stands.
 * @param {boolean} isOwn It follows this person's own action or choice, which they expect to see at once.
 */
export function refreshSteadily(fresh, isOwn) {
  const digest = () => live.querySelector("article")?.getAttribute("data-waiting");
  const before = { pane: layoutOf("article button"), rows: layoutOf(".entry-row"), digest: digest() };
  const input = typedIn();
  if (isOwn && !input) letGo();
  const control = isOwn ? input : controlInHand();
  const top = control?.getBoundingClientRect().top ?? 0;
  frozen = shown("[data-steady]").filter((list) => !(isOwn && list.closest("article")) && isInHand(list));
  patchChildren(live, fresh, frozen);
  if (control?.isConnected) putBack(control, top);
  // A person's own action can raise a new alarm, which is shown at the top.
  if (isOwn && !input && digest() !== before.digest && live.querySelector("article[data-alarm]"))
    scroller().scrollTop = 0;
  if (isOwn && !input) showWhatCameOfTap();
  if (layoutOf("article button") !== before.pane) holdTaps();
  if (!layoutOf(".entry-row").startsWith(before.rows)) briefly("shuffling");
  if (!isOwn && digest() !== before.digest) briefly("unread");
  if (!input || input.isConnected || isOwn) return;
  // The rest of a sentence must not be taken for letter keys.
  briefly("interrupted", RESTS_AFTER_MS);
  const isBeingSent = input.closest(".htmx-request");
  if (input instanceof HTMLInputElement && input.type === "text" && input.value && !isBeingSent)
    showProblem(`Not recorded: “${input.value}”. The request or its aircraft changed as you typed.`);
}

/** Unfreezes what the pointer and the keyboard have left. True if a list now needs sorting. */
export function releaseWhatIsLeft() {
  if (!controlInHand()) letGo();
  const held = frozen.length;
  frozen = frozen.filter(isInHand);
  return frozen.length < held;
}
