// Keeps the last known well true: it gains the time at which it was typed, and goes when the stroke does.
import { clockTime } from "../boot.js";
import { answer, form, inputFor, valueFor } from "./answers.js";
import * as session from "./session.js";

const LAST_WELL = "request.last_known_well";
const NEVER_AGES = /^\d\d?:?\d\d$|^[\d: ]+[ap]m$|^unk|\(as of /i;
// On a slow link the medic may be typing before this has arrived.
let isEdited = document.activeElement === inputFor(LAST_WELL);

/** "20 min ago" is read out, and handed over, long after it was typed. */
function stamp() {
  const typed = isEdited && valueFor(LAST_WELL);
  isEdited = false;
  if (typed && !NEVER_AGES.test(typed)) answer({ [LAST_WELL]: `${typed} (as of ${clockTime(Date.now())})` });
}

/** Kept for this patient alone, in case the stroke was unticked by a slip. @type {{of: string, typed: string} | undefined} */
let setAside;

/** @param {Event} event */
function followStroke({ target }) {
  const { name, value, checked } = /** @type {HTMLInputElement} */ (target);
  const isStroke = name === "findings" && value === "stroke";
  const [of, typed] = [`${session.subject.id} ${session.subject.requestId}`, valueFor(LAST_WELL)];
  if (typed && (isStroke ? !checked : name === "no_findings" && checked)) {
    setAside = { of, typed };
    answer({ [LAST_WELL]: undefined });
  } else if (isStroke && checked && !typed && setAside?.of === of) {
    answer({ [LAST_WELL]: setAside.typed });
    setAside = undefined;
  }
}

/** @param {Event} event */
const isInBox = ({ target }) => target === inputFor(LAST_WELL);

form.addEventListener("input", (event) => {
  isEdited ||= isInBox(event);
});
form.addEventListener("input", followStroke);
form.addEventListener("change", stamp);
// Safari leaves the focus in a box when a button is tapped, and so raises no change.
document.addEventListener("click", (event) => isInBox(event) || stamp(), true);
