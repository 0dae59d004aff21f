// Hospitals and times worked out from the position. Each stays labelled until a person settles it.
import { distanceMi } from "../../geo/point.js";
import { isNight } from "../../geo/sun.js";
import { boot, policy, sites } from "../boot.js";
import { button, byId, fillFrom, make } from "../dom.js";
import { answer, confirmed, estimate, estimated, get, pointOf, settled, valueFor } from "./answers.js";
import { readyAircraft } from "./fleet.js";
import { nearestFirst } from "./position.js";

/** @typedef {import("../boot.js").Site} Site */
/** @typedef {import("../../geo/point.js").Point} Point */

const MPH_PER_KNOT = 1.150779;
const OFFERED = 3;
const LEVELS = ["", "I", "II", "III", "IV", "V"];
const DESTINATION = { ground: "ground_destination", air: "destination" };
const MODES = /** @type {const} */ (["ground", "air"]);
const rates = policy.estimates;
const hospitals = sites.filter(({ kind }) => kind === "hospital");

/** @type {Record<string, (site: Site) => unknown>} */
const SUITS = {
  trauma: (site) => site.trauma_level && site.trauma_level <= 2,
  any_trauma: (site) => site.trauma_level,
  pediatric: (site) => site.pediatric_level,
  burn: (site) => site.burn,
  stroke: (site) => site.stroke,
  stemi: (site) => site.stemi,
  any: () => true,
};

/** @param {"ground" | "air"} mode */
const startOf = (mode) =>
  mode === "air"
    ? (pointOf("landing_zone") ?? pointOf("location"))
    : (pointOf("location") ?? pointOf("landing_zone"));

/** @param {number} miles */
const driveMin = (miles) => Math.round((60 * miles * rates.road_factor) / rates.road_speed_mph);

/** @param {number} miles @param {number} [knots] */
const flightMin = (miles, knots) => Math.round((60 * miles) / ((knots ?? rates.air_speed_kt) * MPH_PER_KNOT));

const TRAVEL = { ground: driveMin, air: flightMin };

/** The nearest that meet the need. Where none is known to, the nearest of all. @param {"ground" | "air"} mode */
function offered(mode, need = get("need") ?? "any") {
  const start = startOf(mode);
  const nearest = start ? nearestFirst(hospitals, start) : [];
  const suitable = nearest.filter(SUITS[need]);
  const candidates = suitable.length ? suitable : nearest;
  const landable = candidates.filter(({ helipad }) => mode === "ground" || helipad !== false);
  const choices = (landable.length ? landable : candidates).slice(0, OFFERED);
  return { choices, isSuitable: suitable.length > 0 };
}

function likelyNeed() {
  if (get("category") === "trauma") return "trauma";
  if (get("findings")?.includes("stroke")) return "stroke";
  return get("category") && "any";
}

/** Until the need is known, the nearest hospital is no guide where a trauma patient would pass it by. @param {"ground" | "air"} mode */
function likelyHospital(mode) {
  const [first] = offered(mode).choices;
  return get("need") || first === offered(mode, "trauma").choices[0] ? first : undefined;
}

function aircraftEta() {
  const area = rates.response_areas.find(({ name }) => name === get("response_area"));
  if (area) return area.minutes;
  const start = startOf("air");
  if (!start) return undefined;
  const bases = readyAircraft(() => startOf("air") && answer({}));
  if (!bases.length) return undefined;
  return (
    rates.startup_min + Math.min(...bases.map((base) => flightMin(distanceMi(base, start), base.speed_kt)))
  );
}

/** An aircraft's time on scene includes the drive to a rendezvous. */
function rendezvousDrive() {
  const [scene, zone] = [pointOf("location"), pointOf("landing_zone")];
  return get("scene") === "rendezvous" && scene && zone ? driveMin(distanceMi(scene, zone)) : 0;
}

export function applyEstimates() {
  estimate("need", likelyNeed());
  for (const mode of MODES) {
    estimate(DESTINATION[mode], likelyHospital(mode)?.name);
    const [start, hospital] = [startOf(mode), hospitals.find(({ name }) => name === get(DESTINATION[mode]))];
    estimate(`${mode}_transport_min`, start && hospital && TRAVEL[mode](distanceMi(start, hospital)));
  }
  estimate("ground_eta_min", valueFor("minutes_from_scene") ?? 0);
  estimate("ground_scene_min", rates.ground_scene_min);
  estimate("air_eta_min", aircraftEta());
  estimate("air_scene_min", rates.air_scene_min + rendezvousDrive());
  const zone = startOf("air");
  estimate("landing_zone.night", zone && isNight(zone, new Date()));
}

export const estimatedTimes = () => [...estimated].filter((name) => name.endsWith("_min"));

export function confirmEstimates() {
  for (const name of estimated) if (!name.startsWith("landing_zone.")) confirmed.add(name);
  answer({});
}

/** @param {Site} site @param {Point} start */
function described(site, start) {
  const helipad = site.helipad === undefined ? "helipad unknown" : site.helipad ? "helipad" : "no helipad";
  const traits = [
    `${Math.round(distanceMi(start, site))} mi`,
    site.trauma_level && `trauma ${LEVELS[site.trauma_level]}`,
    site.pediatric_level && `pediatric ${LEVELS[site.pediatric_level]}`,
    site.burn && "burn",
    site.stroke && "stroke",
    site.stemi && "STEMI",
    helipad,
  ];
  return make("span", site.name, make("small", traits.filter(Boolean).join(" · ")));
}

/** @param {"ground" | "air"} mode */
function hospitalChoices(mode) {
  const [{ choices, isSuitable }, start] = [offered(mode), startOf(mode)];
  if (!start) return [make("p.muted", "Give coordinates under Place to see the nearest hospitals.")];
  /** @param {Site} site */
  const choose = (site) => {
    // A time confirmed for one hospital says nothing about another.
    if (site.name !== get(DESTINATION[mode])) settled.delete(`${mode}_transport_min`);
    answer({ [DESTINATION[mode]]: site.name });
  };
  return [
    make("h3", "Nearest hospitals"),
    !isSuitable && make("p.banner.warn", "No listed hospital is known to meet this need."),
    ...choices.map((site) =>
      button(described(site, start), () => choose(site), site.name === get(DESTINATION[mode])),
    ),
  ];
}

export function drawEstimates() {
  byId("estimates").hidden = !estimatedTimes().length;
  for (const mode of MODES) {
    const about = [startOf(mode), get("need"), get(DESTINATION[mode])];
    fillFrom(`${mode}-hospitals`, about, () => hospitalChoices(mode));
  }
}
