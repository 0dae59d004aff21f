// Bad news of another patient at this incident. Their row on the board is small, and may be scrolled out of sight.
import { button } from "../dom.js";
import { isWorthListing } from "./board.js";
import { pressingNews } from "./over-sheets.js";
import { UNSERVED } from "./parts.js";
import { mustAsk } from "./view.js";

/** @import {View} from "./view.js" */

/** Requests that the medic has had open since they were left with no aircraft. @type {Set<string>} */
const seen = new Set();

/** @param {View} view */
const isUnserved = ({ status }) => UNSERVED.includes(status?.state);

/** @param {View} view */
const needsLook = (view) =>
  view.overdue ||
  view.isLost ||
  mustAsk(view) ||
  (view.live && view.status?.undone) ||
  (isUnserved(view) && !seen.has(view.id));

/** @param {View[]} views @param {View} open @param {(id: string) => void} show */
export function newsOfOthers(views, open, show) {
  for (const view of views) {
    if (!isUnserved(view)) seen.delete(view.id);
    else if (view === open) seen.add(view.id);
  }
  return views
    .filter((view) => view !== open && view.incident === open.incident && view.joined !== "alongside")
    .filter((view) => isWorthListing(view) && needsLook(view))
    .map((view) => {
      const link = button(pressingNews(view), () => show(view.id));
      link.dataset.request = view.id;
      link.classList.add("btn-danger");
      return link;
    });
}
