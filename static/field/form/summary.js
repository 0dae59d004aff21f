// What is about to be sent, and what dispatch will still ask for.
import { policy } from "../boot.js";
import { drawnLines, linesOf } from "../briefing.js";
import { button, byId, fill, make } from "../dom.js";
import { get, inputFor, labelOf, names, pointOf, problemWith } from "./answers.js";
import { requestAsEdited } from "./session.js";
import { showInput } from "./steps.js";

/** @typedef {import("./body.js").Body} Body */

/** @param {Body} body @returns {string[]} Input names. */
function stillWanted({ location }) {
  const isPlaced = location.description || location.latitude !== undefined;
  const needsZone = !pointOf("location") && !pointOf("landing_zone");
  // An empty list of chips may well mean "none", so it is not chased.
  const blank = policy.requests.asks.filter(
    (name) => inputFor(name)?.type.match(/text|select|radio/) && !get(name),
  );
  const wantsZone = needsZone && policy.requests.asks.includes("landing_zone.latitude");
  return [...(isPlaced ? [] : ["location.typed"]), ...(wantsZone ? ["landing_zone.typed"] : []), ...blank];
}

/** @param {string} title @param {string[]} inputs */
const shortcuts = (title, inputs) =>
  inputs.length > 0 &&
  make("div.chips", make("h3", title), ...inputs.map((name) => button(labelOf(name), () => showInput(name))));

/** @param {Body} body */
export function drawSummary(body) {
  const request = requestAsEdited();
  fill(
    byId("summary"),
    make("div.card", drawnLines(linesOf(request), request)),
    shortcuts("Unreadable, so left out", names.filter(problemWith)),
    shortcuts(`${policy.dispatch.name} will ask for these. They can follow.`, stillWanted(body)),
  );
}
