// J and K move between requests, and W goes to one that is waiting. A digit picks from the list just opened.
// Any other letter activates the [data-key] control of the chosen request, or the page's.
import { chooseNext, chooseWaiting, isChoosing } from "./choosing.js";
import { part } from "./page.js";
import { briefly, letGo } from "./steady.js";

const PAUSE_IN_TYPING_MS = 2000;
const SWITCHED_OFF = "letter-keys-off";
const enabled = /** @type {HTMLInputElement} */ (part("letter-keys"));

// Speech input and screen readers send letters too, so they can be switched off (WCAG 2.1.4).
try {
  enabled.checked = !localStorage.getItem(SWITCHED_OFF);
  enabled.addEventListener("change", () => localStorage.setItem(SWITCHED_OFF, enabled.checked ? "" : "yes"));
} catch {
  // With storage blocked, the choice lasts as long as the page.
}

/** @param {string} name */
const boardIs = (name) => part("live").classList.contains(name);

/** @param {Element} element @returns {HTMLDetailsElement[]} */
function listsAround(element) {
  const list = element.parentElement?.closest("details");
  return list ? [list, ...listsAround(list)] : [];
}

/** @param {Element} element */
export function closeListsAround(element) {
  for (const list of listsAround(element)) list.open = false;
}

/**
 * True if the question that `control` answers has not been on screen. The key then only scrolls to it.
 * @param {HTMLElement} control
 */
function mustBeReadFirst(control) {
  if (!control.hasAttribute("data-answers")) return false;
  if (boardIs("unread")) return true;
  const sheet = part("sheet");
  // Once this has scrolled down to the control, all that stands above it has been shown.
  if (boardIs("hiding") || (sheet.scrollTop > 0 && document.activeElement !== control)) {
    letGo();
    sheet.scrollTop = 0;
    return true;
  }
  const { top, bottom } = control.getBoundingClientRect();
  if (top >= 0 && bottom <= Math.min(sheet.getBoundingClientRect().bottom, innerHeight) + 1) return false;
  control.focus();
  return true;
}

/** @param {HTMLElement} control */
function activate(control) {
  if (mustBeReadFirst(control)) return;
  const opens = control.matches("summary") ? control.parentElement : null;
  for (const list of listsAround(control)) if (list !== opens) list.open = true;
  control.focus();
  if (control instanceof HTMLInputElement) return;
  control.click();
  if (opens?.hasAttribute("open")) {
    opens.scrollIntoView({ block: "nearest" });
    /** @type {HTMLElement | null} */ (opens.querySelector("[data-first]"))?.focus();
  }
}

/** @param {string} key @param {HTMLElement} focused */
function controlFor(key, focused) {
  const choice = `:scope > :not(.answers) [data-choice="${key}"]`;
  if (/\d/.test(key)) return focused.closest("details[open]")?.querySelector(choice);
  // While another request is on its way, the one on screen is no longer the one meant.
  return document.querySelector(`[data-key="${key}"]${isChoosing() ? ":not(article *)" : ""}`);
}

document.addEventListener("click", ({ target }) => {
  // A click outside closes floating menus only. Closing an inline one would move what was just tapped.
  for (const menu of document.querySelectorAll("details.menu[open]")) {
    const floats = getComputedStyle(menu.children[1]).position === "absolute";
    if (floats && !menu.contains(/** @type {Node} */ (target))) menu.removeAttribute("open");
  }
});

document.addEventListener("keydown", (event) => {
  const { target } = event;
  if (!(target instanceof HTMLElement) || event.ctrlKey || event.metaKey || event.altKey || event.repeat)
    return;
  if (event.key === "Escape") {
    closeListsAround(target);
    part("live").classList.remove("interrupted");
    return document.querySelector("article")?.focus({ preventScroll: true });
  }
  const key = event.key.toLowerCase();
  if (!enabled.checked || target.matches("input, select, textarea") || !/^[a-z1-9]$/.test(key)) return;
  if (boardIs("interrupted")) return briefly("interrupted", PAUSE_IN_TYPING_MS);

  if (key === "w") return chooseWaiting();
  if (key === "j" || key === "k") return chooseNext(key === "j" ? 1 : -1);
  const control = controlFor(key, target);
  if (!(control instanceof HTMLElement)) return;
  event.preventDefault();
  activate(control);
});
