// What is about to be sent, and what dispatch will still ask for.
import { ddm } from "../../geo/formats.js";
import { policy } from "../boot.js";
import { hazardsIn } from "../briefing.js";
import { button, byId, fill, make } from "../dom.js";
import { chosenLabel, get, inputFor, labelOf, names, pointOf, problemWith } from "./answers.js";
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
  const { facts, landing_zone: zone } = body;
  const [scene, touchdown] = [pointOf("location"), pointOf("landing_zone")];
  const vitals = Object.keys(facts).filter(
    (name) => policy.facts[name].group === "vitals" || name === "age_years",
  );
  const findings = facts.findings?.map((/** @type {string} */ name) => policy.labels[name]);
  const lines = {
    Scene: [scene && ddm(scene), body.location.description, body.nature],
    Patient: [
      facts.category && chosenLabel("category", facts.category),
      ...vitals.map((name) => `${policy.labels[name]} ${facts[name]}`),
    ],
    Findings: findings?.length === 0 ? ["None"] : (findings ?? []),
    "By air to": [body.destination],
    LZ: [zone.name, touchdown && ddm(touchdown), zone.contact, zone.frequency],
    Hazards: hazardsIn(body),
  };
  const rows = Object.entries(lines).flatMap(([term, parts]) => [
    make("dt", term),
    make("dd", parts.filter(Boolean).join(" · ") || "Not given"),
  ]);
  fill(
    byId("summary"),
    make("dl.facts.card", ...rows),
    shortcuts("Unreadable, so left out", names.filter(problemWith)),
    shortcuts(`${policy.dispatch.name} will ask for these. They can follow.`, stillWanted(body)),
  );
}
