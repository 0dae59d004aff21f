// All that the page needs only once the form works.
import { stayAwake } from "../awake.js";
import { linksToOtherCalls } from "./board.js";
import { newsOfOthers } from "./other-patients.js";
import { drawOverSheets } from "./over-sheets.js";
import { soundFor } from "./sound.js";

export { deviceNotices } from "../notices.js";
export { refusalDrafts } from "../refusal/drafts.js";
export { openShiftCheck } from "../shift-check.js";
export { openCalls } from "./joining.js";
export { drawStatus } from "./screen.js";
export { viewOf } from "./view.js";

/** @type {typeof linksToOtherCalls} */
export const requestLinks = (views, open, show) => [
  ...(open ? newsOfOthers(views, open, show) : []),
  ...linksToOtherCalls(views, open, show),
];

/** Reaches a medic who is not looking at the status screen. @param {import("./view.js").View[]} views */
export function alertTo(views) {
  stayAwake(views.some(({ live, unsent }) => live || unsent.length));
  soundFor(views);
  drawOverSheets(views);
}
