// The landing zone: known sites, warnings, and the words for the pilot.
import { spoken } from "../../geo/formats.js";
import { describeFrom, distanceMi } from "../../geo/point.js";
import { lzWarnings } from "../../policy/assess.js";
import { answer, get, pointOf } from "./answers.js";
import { policy, sites } from "./boot.js";
import { button, byId, fill, make } from "./dom.js";
import { nearestFirst, pointValues } from "./position.js";

/** @typedef {import("./body.js").Body} Body */

const OFFERED = 4;
const AT_SCENE_MI = 0.25;
const landable = sites.filter(({ kind, helipad }) => kind !== "hospital" || helipad);

const checklist = () =>
  policy.landing_zone.checklist.filter(
    (item) => item.when === "always" || get("landing_zone.night") === "true",
  );

/** Answers yes to what is still unanswered. A no stays. */
export function passRemainingChecks() {
  const open = checklist()
    .map(({ id }) => `landing_zone.checklist.${id}`)
    .filter((name) => !get(name));
  answer(Object.fromEntries(open.map((name) => [name, true])));
}

/** @param {Body} zone */
export const zoneWarnings = (zone) => lzWarnings(policy, zone, zone.night);

/** Says only what was entered: a hazard nobody looked for is not reported absent. @param {Body} body */
function briefing({ landing_zone: zone, location, hazards = [] }) {
  const point = pointOf("landing_zone") ?? pointOf("location");
  /** @param {string} key @param {string} words */
  const say = (key, words) => zone[key] !== undefined && words.replace("#", () => zone[key]);
  const dangers = [
    ...(zone.hazards ?? []).map((/** @type {Body} */ { kind, direction }) =>
      direction ? `${kind} to the ${direction}` : `${kind} nearby`,
    ),
    ...hazards,
  ];
  const wind = [say("wind_from", "from the #"), say("wind_mph", "at # miles an hour")].filter(Boolean);
  const sentences = [
    `${zone.name ?? "The landing zone"} is at ${point ? spoken(point) : (location.description ?? "a place not yet given")}`,
    zone.rendezvous && "This is a rendezvous, away from the scene",
    zone.width_ft !== undefined && say("length_ft", `Size # by ${zone.width_ft} feet`),
    say("surface", "Surface: #"),
    say("slope_deg", "Slope # degrees"),
    say("elevation_ft", "Elevation # feet"),
    dangers.length ? `Hazards: ${dangers.join(", ").toLowerCase()}` : "No hazards reported",
    ...zoneWarnings(zone).map((warning) => `Caution. ${warning}`),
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

/** @param {import("./boot.js").Site} site */
function landAt(site) {
  const scene = pointOf("location");
  answer({
    ...pointValues("landing_zone", site),
    "landing_zone.typed": "",
    "landing_zone.name": site.name,
    "landing_zone.elevation_ft": site.elevation_ft,
    ...(scene && distanceMi(scene, site) > AT_SCENE_MI && { scene: "rendezvous" }),
  });
}

function knownSites() {
  const [scene, zone] = [pointOf("location"), pointOf("landing_zone")];
  if (!scene) return [];
  const hospital = sites.find(({ name }) => name === get("destination"));
  return nearestFirst(landable, scene)
    .slice(0, OFFERED)
    .map((site) => {
      const isToward = hospital && distanceMi(site, hospital) < distanceMi(scene, hospital);
      const traits = [describeFrom(site, "the scene", scene), isToward && "toward the hospital", site.notes];
      const label = make("span", site.name, make("small", traits.filter(Boolean).join(" · ")));
      return button(label, () => landAt(site), Boolean(zone) && site.latitude === zone?.latitude);
    });
}

/** @param {Body} body */
export function drawZone(body) {
  byId("step-zone").classList.toggle("by-day", !body.landing_zone.night);
  const known = knownSites();
  fill(byId("known-sites"), known.length > 0 && make("h3", "Nearest known sites"), ...known);
  const words = briefing(body);
  const speak = () => {
    speechSynthesis.cancel();
    speechSynthesis.speak(new SpeechSynthesisUtterance(words));
  };
  fill(
    byId("briefing"),
    make("h3", "Say to the pilot"),
    make("p.script", words),
    "speechSynthesis" in window && button("Read aloud", speak),
  );
}
