// A sheet hides the status screen, and a refusal takes minutes, so what cannot wait is repeated at its top.
import { all, fill, make } from "../dom.js";
import { isWorthListing } from "./board.js";
import { joined } from "./parts.js";
import { headline, mustAsk } from "./view.js";

/** @import {View} from "./view.js" */

const NONE_COMING = "No aircraft is coming";

/** @param {View} view */
export function pressingNews(view) {
  const { status, live, takesOverFrom, unread, name } = view;
  const { text, tone } = headline(view);
  const isAskedAgain = live && !status?.aircraft && ["aborted", "no_aircraft"].includes(takesOverFrom ?? "");
  const news = joined([
    tone === "danger" && text,
    ((tone === "danger" && !live) || mustAsk(view)) && NONE_COMING,
    isAskedAgain && `${NONE_COMING} yet: another was asked for`,
    live && status?.undone && "Corrected by dispatch",
    unread.length > 0 && "NEW MESSAGE",
  ]);
  return news && `${name}: ${news}`;
}

/** @param {View[]} views */
export function drawOverSheets(views) {
  const news = views.filter((view) => view.joined !== "alongside" && isWorthListing(view)).map(pressingNews);
  for (const top of all("dialog.sheet > form")) {
    let banner = top.querySelector(".sheet-news");
    if (!banner) {
      banner = top.appendChild(make("p.banner.danger.sheet-news"));
      banner.setAttribute("role", "status");
    }
    fill(banner, top.closest("[open]") && joined(news, ". "));
  }
}
