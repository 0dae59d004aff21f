// The other requests on this device: the patients of the open incident as a board, and the rest as links.
import { linesOf } from "../briefing.js";
import { button, make } from "../dom.js";
import { aircraftOn, countdown, isStale } from "./flight.js";
import { joined, UNSERVED } from "./parts.js";
import { headline } from "./view.js";

/** @import {View} from "./view.js" */

const CLOSED_LISTED_MS = 5 * 60_000;

/** @param {View} view @param {View} open @param {(id: string) => void} show */
function boardRow(view, open, show) {
  const [{ text, tone }, eta] = [headline(view), countdown(view)];
  const said = Object.fromEntries(linesOf(view.request).map(({ code, words }) => [code, words]));
  const closed = UNSERVED.includes(view.status?.state) ? "No aircraft is coming" : "Closed";
  const injury =
    joined([said.flight_dangers, said.patient], "; ") || (view.live ? "No findings given" : closed);
  const row = button(make("strong.number", String(view.number)), () => show(view.id));
  row.append(
    make("span.injury", injury, view.askedBy && make("small.muted", ` (${view.askedBy})`)),
    make(
      "span",
      make("strong", aircraftOn(view) || (view.status?.state === "completed" && view.status.aircraft) || "—"),
      make(`small.${tone}`, text),
      view.edits.length > 0 && make("small.danger", "Changes not sent"),
    ),
    make(
      "span.eta",
      eta && make("strong", `${eta.minutes} ${eta.unit}`),
      eta && make("small.muted", isStale(view) ? "last known" : eta.when),
    ),
  );
  row.dataset.request = view.id;
  if (view === open) row.setAttribute("aria-current", "true");
  return row;
}

/** @param {View[]} views @param {View} open @param {(id: string) => void} show */
export function board(views, open, show) {
  const patients = views
    .filter(({ incident }) => incident === open.incident)
    .sort((one, other) => one.number - other.number);
  if (patients.length < 2) return [];
  const title = joined([`${patients.length} requests at this incident`, open.status?.mci && "MCI"]);
  return [make("h2.eyebrow", title), ...patients.map((view) => boardRow(view, open, show))];
}

/** @param {View} view */
export const isWorthListing = ({ live, unsent, closedMs, status }) =>
  live || unsent.length || closedMs < CLOSED_LISTED_MS || status?.actions?.includes("ask_again");

/** @param {View[]} views @param {View | undefined} open @param {(id: string) => void} show */
export const linksToOtherCalls = (views, open, show) =>
  views
    .filter((view) => view.incident !== open?.incident && isWorthListing(view))
    .map((view) => {
      const [{ text, tone }, eta] = [headline(view), countdown(view)];
      const news = joined([
        text,
        isStale(view) ? "no contact" : eta && `${eta.minutes} ${eta.unit}, ${eta.when}`,
        view.status?.undone && "corrected by dispatch",
        view.edits.length > 0 && "CHANGES NOT SENT",
        view.unread.length > 0 && "NEW MESSAGE",
      ]);
      const link = button(`${view.request.drill ? "DRILL · " : ""}${view.name}: ${news}`, () =>
        show(view.id),
      );
      link.dataset.request = view.id;
      const needsLook = view.unread.length || view.edits.length || isStale(view);
      link.classList.add(tone === "danger" ? "btn-danger" : needsLook ? "warn" : tone);
      return link;
    });
