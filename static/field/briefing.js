// The landing zone in words for the pilot.
import { spoken } from "../geo/formats.js";
import { lzWarnings } from "../policy/assess.js";
import { policy } from "./boot.js";
import { button, make } from "./dom.js";

/** @typedef {import("./form/body.js").Body} Body */

/** @param {Body} zone */
export const zoneWarnings = (zone) => lzWarnings(policy, zone, zone.night);

/** @param {Body} request @returns {string[]} */
export const hazardsIn = ({ landing_zone: zone, hazards }) => [
  ...(zone?.hazards ?? []).map((/** @type {Body} */ { kind, direction }) =>
    direction ? `${kind} to the ${direction}` : `${kind} nearby`,
  ),
  ...(hazards ?? []),
];

/** Says only what was entered: a hazard nobody looked for is not reported absent. @param {Body} request */
function briefing(request) {
  const { landing_zone: zone, location } = request;
  const point = [zone, location].find(({ latitude }) => latitude != null);
  /** @param {string} key @param {string} words */
  const say = (key, words) => zone[key] != null && words.replace("#", () => zone[key]);
  const dangers = hazardsIn(request);
  const wind = [say("wind_from", "from the #"), say("wind_mph", "at # miles an hour")].filter(Boolean);
  const sentences = [
    `${zone.name ?? "The landing zone"} is at ${point ? spoken(point) : location.description || "a place not yet given"}`,
    zone.rendezvous && "This is a rendezvous, away from the scene",
    zone.width_ft != null && say("length_ft", `Size # by ${zone.width_ft} feet`),
    say("surface", "Surface: #"),
    say("slope_deg", "Slope # degrees"),
    say("elevation_ft", "Elevation # feet"),
    dangers.length ? `Hazards: ${dangers.join(", ").toLowerCase()}` : "No hazards reported",
    ...zoneWarnings(zone).map((warning) => `Caution: ${warning.replace(/\.$/, "")}`),
    wind.length > 0 && `Wind ${wind.join(" ")}`,
    say("visibility_mi", "Visibility # miles"),
    say("ceiling_ft", "Ceiling # feet"),
    say("temperature_f", "Temperature # Fahrenheit"),
    say("weather", "Weather: #"),
    say("contact", "Your contact is #"),
    say("frequency", "Frequency #"),
  ];
  return `${sentences.filter(Boolean).join(". ")}.`;
}

/** @param {Body} request */
export function briefingCard(request) {
  const words = briefing(request);
  const speak = () => {
    speechSynthesis.cancel();
    speechSynthesis.speak(new SpeechSynthesisUtterance(words));
  };
  return [
    make("h2", "Say to the pilot"),
    make("p.script", words),
    "speechSynthesis" in window && button("Read aloud", speak),
  ];
}
