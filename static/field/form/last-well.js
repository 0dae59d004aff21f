// "20 min ago" is read out, and handed over, long after it was typed, so it is given the time at which it was true.
import { clockTime } from "../boot.js";
import { answer, form, inputFor, valueFor } from "./answers.js";

const LAST_WELL = "request.last_known_well";
const NEVER_AGES = /^\d\d?:?\d\d$|^[\d: ]+[ap]m$|^unk|\(as of /i;
// On a slow link the medic may be typing before this has arrived.
let isEdited = document.activeElement === inputFor(LAST_WELL);

function stamp() {
  const typed = isEdited && valueFor(LAST_WELL);
  isEdited = false;
  if (typed && !NEVER_AGES.test(typed)) answer({ [LAST_WELL]: `${typed} (as of ${clockTime(Date.now())})` });
}

/** @param {Event} event */
const isInBox = ({ target }) => target === inputFor(LAST_WELL);

form.addEventListener("input", (event) => {
  isEdited ||= isInBox(event);
});
form.addEventListener("change", stamp);
// Safari leaves the focus in a box when a button is tapped, and so raises no change.
document.addEventListener("click", (event) => isInBox(event) || stamp(), true);
