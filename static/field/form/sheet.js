// A dialog of choices that stays open for several taps.
import { button, make } from "../dom.js";

/** @param {string} label @param {() => void} onTap @param {boolean} isChosen */
export const chip = (label, onTap, isChosen) =>
  Object.assign(button(label, onTap, isChosen), { className: "chip" });

/** @param {string} title @param {import("../dom.js").Child[]} contents */
export function openSheet(title, ...contents) {
  const sheet = /** @type {HTMLDialogElement} */ (
    make("dialog.choosing", make("div.stack", make("h2", title), ...contents))
  );
  sheet.setAttribute("aria-label", title);
  sheet.addEventListener("close", () => sheet.remove());
  document.body.append(sheet);
  sheet.showModal();
  return sheet;
}
