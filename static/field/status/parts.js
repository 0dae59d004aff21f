// Small pieces that the status screen's modules share.
import { icon } from "../../ui/icon.js";
import { clockTime } from "../boot.js";
import { ask, button, make } from "../dom.js";

/** @import {Child} from "../dom.js" */

export const COMING = ["assigned", "en_route"];
export const UNSERVED = ["no_aircraft", "aborted", "denied"];
export const SOUGHT = ["awaiting_approval", "submitted", "acknowledged", "standing_by", ...COMING];

/** @param {string} at */
export const timeOf = (at) => clockTime(Date.parse(at));

/** @type {Record<string, string>} */
const REFUSED = { aircraft: "the aircraft", transport: "all transport", care: "all care" };

/** @param {{refused: string, valid: boolean}} refusal */
export const refusalWords = ({ refused, valid }) =>
  `Refusal of ${REFUSED[refused]} recorded${valid ? "" : ", but it is not valid"}`;

/** @param {unknown[]} parts */
export const joined = (parts, between = " · ") => parts.filter(Boolean).join(between);

/** @param {string | undefined} drawing @param {string} label @param {() => unknown} onTap @param {string[]} classes */
export function action(drawing, label, onTap, ...classes) {
  const element = button(label, onTap);
  if (drawing) element.prepend(icon(drawing));
  element.classList.add(...classes);
  return element;
}

/** @param {Record<string, Child>} rows Those with no value are left out. */
export const factRows = (rows) =>
  Object.entries(rows).flatMap(([name, value]) => (value ? [make("dt", name), make("dd", value)] : []));

/**
 * A wide dialog whose own content may close it.
 * @param {string} title @param {(close: () => void) => Child[]} content @param {Record<string, string>} [choices]
 */
export function sheet(title, content, choices = {}) {
  const body = make("div.stack.status-sheet", ...content(() => body.closest("dialog")?.close()));
  const answer = ask(title, [body], choices, "Close");
  const dialog = body.closest("dialog");
  dialog?.classList.add("wide");
  // Focus would otherwise go to the first button, and scroll a long sheet to its end.
  const heading = dialog?.querySelector("h2");
  heading?.setAttribute("tabindex", "-1");
  heading?.focus();
  return answer;
}
