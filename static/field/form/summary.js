// What is about to be sent, and what dispatch will still ask for.
import { policy } from "../boot.js";
import { drawnLines, linesOf } from "../briefing.js";
import { button, byId, fill, make } from "../dom.js";
import { get, inputFor, labelOf, names, pointOf, problemWith } from "./answers.js";
import { inputOf } from "./wanted.js";
import "./last-well.js";
import { requestAsEdited } from "./session.js";
import { showInput } from "./steps.js";

// Through this module, since each `import()` adds to the first script.
export { drawCaveats, heedsRefusal, ifTrapped, shownVerdict } from "./caveats.js";

/** The lines that the briefing may fill by itself. @type {Record<string, string>} */
const TOLD_AS = {
  callback: "callback",
  "landing_zone.frequency": "frequency",
  "landing_zone.name": "lz_name",
};

/** @param {import("../../briefing/lines.js").Line[]} lines @returns {string[]} Input names. */
function stillWanted(lines) {
  const hasPoint = pointOf("location") ?? pointOf("landing_zone");
  const asks = policy.requests.asks.filter(
    (ask) =>
      !(hasPoint && /^location$|latitude$/.test(ask)) && !lines.some(({ code }) => code === TOLD_AS[ask]),
  );
  // An empty list of chips may well mean "none", so it is not chased.
  return asks.map(inputOf).filter((name) => inputFor(name)?.type.match(/text|select|radio/) && !get(name));
}

/** @param {string} title @param {string[]} inputs */
const shortcuts = (title, inputs) =>
  inputs.length > 0 &&
  make(
    "div.chips",
    make("h3.eyebrow", title),
    ...inputs.map((name) => button(labelOf(name), () => showInput(name))),
  );

export function drawSummary() {
  const request = requestAsEdited();
  const lines = linesOf(request);
  fill(byId("summary"), make("h3.eyebrow", "What dispatch is told"), drawnLines(lines, request));
  fill(
    byId("still-wanted"),
    shortcuts("Not read, so sent as typed", names.filter(problemWith)),
    shortcuts(`${policy.dispatch.name} will ask. These can follow`, stillWanted(lines)),
  );
}
