// J and K move between requests, and W goes to one that is waiting. A digit picks from the list just opened.
// Any other letter works the [data-key] control of the focused request, or the page's.
import { part } from "./page.js";

const SWITCHED_OFF = "letter-keys-off";
const enabled = /** @type {HTMLInputElement} */ (part("letter-keys"));

// Speech input and screen readers send letters too, so they can be switched off (WCAG 2.1.4).
try {
  enabled.checked = !localStorage.getItem(SWITCHED_OFF);
  enabled.addEventListener("change", () => localStorage.setItem(SWITCHED_OFF, enabled.checked ? "" : "yes"));
} catch {
  // With storage blocked, the choice lasts as long as the page.
}

/** @param {Element | null | undefined} card */
function goTo(card) {
  if (!(card instanceof HTMLElement)) return;
  card.focus({ preventScroll: true });
  card.scrollIntoView({ block: card.offsetHeight > innerHeight ? "start" : "nearest" });
}

export const goToWaiting = () => goTo(document.querySelector("[data-alarm]"));

/** @param {HTMLElement} control */
function work(control) {
  control.focus();
  if (control instanceof HTMLInputElement) return;
  control.click();
  if (control.matches("details[open] > summary")) {
    control.parentElement?.scrollIntoView({ block: "nearest" });
    /** @type {HTMLElement | null | undefined} */ (
      control.parentElement?.querySelector("[data-first]")
    )?.focus();
  }
}

/** @param {string} key @param {HTMLElement} focused */
function controlFor(key, focused) {
  if (/\d/.test(key)) return focused.closest("details[open]")?.querySelector(`[data-choice="${key}"]`);
  const selector = `[data-key="${key}"]`;
  return focused.closest("article")?.querySelector(selector) ?? part("tools").querySelector(selector);
}

document.addEventListener("keydown", (event) => {
  const { target } = event;
  if (!(target instanceof HTMLElement) || event.ctrlKey || event.metaKey || event.altKey || event.repeat)
    return;
  const current = target.closest("article");
  if (event.key === "Escape") {
    target.closest("details")?.removeAttribute("open");
    return current?.focus({ preventScroll: true });
  }
  const key = event.key.toLowerCase();
  if (!enabled.checked || target.matches("input, select, textarea") || !/^[a-z1-9]$/.test(key)) return;

  const cards = [...document.querySelectorAll("article")];
  if (key === "w") return goToWaiting();
  if (key === "j" || key === "k")
    return goTo(cards[current ? cards.indexOf(current) + (key === "j" ? 1 : -1) : 0]);
  const control = controlFor(key, target);
  // With no request chosen, a key only shows which one it would work.
  if (!(control instanceof HTMLElement)) return current ? undefined : goTo(cards[0]);
  event.preventDefault();
  work(control);
});
