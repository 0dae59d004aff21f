// Taking a point from GPS or from typing. A doubtful one counts only once a person accepts it.
import { ddm, decimal, usng } from "../../geo/formats.js";
import { describeFrom, distanceMi } from "../../geo/point.js";
import { readCoordinates } from "../../geo/reading.js";
import { boot, clockTime, sites } from "../boot.js";
import { all, button, byId, fill, make } from "../dom.js";
import { answer, get, inputFor, pointOf, valueFor } from "./answers.js";

/** @typedef {import("../../geo/point.js").Point} Point */

const FEET_PER_METER = 3.28084;
const ROUGH_FIX_M = 100;
// The most that the server takes.
const ROUGHEST_FT = 100_000;
const OLD_FIX_MS = 60_000;
const FAR_ZONE_MI = 1;
const GPS_PATIENCE_MS = 20_000;

/** @template {Point} T @param {T[]} places @param {Point} point */
export const nearestFirst = (places, point) =>
  places
    .map((place) => ({ place, miles: distanceMi(point, place) }))
    .sort((one, other) => one.miles - other.miles)
    .map(({ place }) => place);

/** @param {Point} point */
export function fromKnownPlace(point) {
  const [nearest] = nearestFirst(sites, point);
  return nearest ? describeFrom(point, nearest.name, nearest) : "";
}

/** @param {string} owner @param {Partial<Point> & {accuracy_ft?: number}} point */
export const pointValues = (owner, { latitude, longitude, accuracy_ft }) => ({
  [`${owner}.accuracy_ft`]: accuracy_ft,
  [`${owner}.latitude`]: latitude,
  [`${owner}.longitude`]: longitude,
});

/** Why typed coordinates are not being used, if they are not. @param {string} owner */
export function unusedReading(owner) {
  const typed = get(`${owner}.typed`);
  return typed && !pointOf(owner) ? readCoordinates(typed, boot.area) : undefined;
}

/** @param {string} owner @param {GeolocationPosition} fix */
function doubtsAbout(owner, { coords, timestamp }) {
  const isOutside = readCoordinates(decimal(coords), boot.area).status !== "ok";
  return [
    coords.accuracy > ROUGH_FIX_M && "This fix is rough.",
    Date.now() - timestamp > OLD_FIX_MS && "This fix is old.",
    isOutside && "This is far outside the region.",
    owner === "location" && valueFor("minutes_from_scene") && "This is where you are, not the scene.",
  ].filter(Boolean);
}

/** @param {"location" | "landing_zone"} owner @param {() => void} openMap */
export function mountPosition(owner, openMap) {
  const [root, typedName] = [byId(`position-${owner}`), `${owner}.typed`];
  /** @type {{text: string, point?: Point, isDoubtful?: boolean} | undefined} */
  let gps;
  let attempt = 0;

  /** @param {Partial<Point>} point */
  const take = (point, others = {}) => answer({ ...pointValues(owner, point), ...others });

  /** @param {GeolocationPosition} fix */
  function receive(fix) {
    const feet = Math.round(fix.coords.accuracy * FEET_PER_METER);
    const [latitude, longitude] = [+fix.coords.latitude.toFixed(6), +fix.coords.longitude.toFixed(6)];
    const point = { latitude, longitude, accuracy_ft: Math.min(feet, ROUGHEST_FT) };
    const doubts = doubtsAbout(owner, fix);
    const age = Math.max(0, Math.round((Date.now() - fix.timestamp) / 1000));
    const quality = `GPS fix of ${clockTime(fix.timestamp)}, ${age} s old when taken, good to ${feet} ft.`;
    gps = { text: [...doubts, quality].join(" "), point, isDoubtful: doubts.length > 0 };
    if (!gps.isDoubtful) take(point, { [typedName]: "" });
  }

  function locate() {
    const mine = ++attempt;
    /** A late answer must not replace what was typed meanwhile. @param {() => void} work */
    const unlessOvertaken = (work) => {
      if (mine === attempt) work();
      draw();
    };
    const fail = () => {
      gps = { text: "No GPS position. Type coordinates or describe the place.", isDoubtful: true };
    };
    gps = { text: "Waiting for GPS…" };
    draw();
    navigator.geolocation.getCurrentPosition(
      (fix) => unlessOvertaken(() => receive(fix)),
      () => unlessOvertaken(fail),
      { enableHighAccuracy: true, maximumAge: 0, timeout: GPS_PATIENCE_MS },
    );
  }

  function forgetGps() {
    gps = undefined;
    attempt++;
  }

  function acceptDoubtful() {
    const reading = unusedReading(owner);
    if (gps?.point) {
      gps.isDoubtful = false;
      take(gps.point, { [typedName]: "" });
    } else if (reading?.status === "confirm") take(reading);
  }

  /** @param {string} text @param {Point} [offered] */
  const doubt = (text, offered) =>
    make(
      "div.banner.warn.stack",
      make("p", text),
      offered && make("p", `${ddm(offered)} · ${fromKnownPlace(offered)}`),
      offered && button("Use this point", acceptDoubtful),
    );

  /** @param {Point} point */
  function echo(point) {
    const scene = owner === "landing_zone" && pointOf("location");
    const isFar = scene && distanceMi(scene, point) > FAR_ZONE_MI && get("scene") !== "rendezvous";
    return make(
      `div.banner.${isFar ? "warn" : "go"}`,
      make("strong.point", ddm(point)),
      make("div", scene ? describeFrom(point, "the scene", scene) : fromKnownPlace(point)),
      isFar && make("div", "That is far from the scene. Check it, or mark it as a rendezvous under Place."),
      make("div.muted", `${decimal(point)} · USNG ${usng(point)}`),
    );
  }

  function draw() {
    const [point, reading] = [pointOf(owner), unusedReading(owner)];
    if (gps?.point && !gps.isDoubtful && (!point || distanceMi(point, gps.point))) gps = undefined;
    fill(
      root.querySelector("[data-echo]"),
      point && echo(point),
      gps && (gps.isDoubtful ? doubt(gps.text, gps.point) : make("p.muted", gps.text)),
      reading && !gps?.point && doubt(reading.message, reading.status === "confirm" ? reading : undefined),
    );
    all("[data-clear]", root)[0].hidden = !point;
  }

  inputFor(typedName)?.addEventListener("input", () => {
    forgetGps();
    const reading = readCoordinates(get(typedName) ?? "", boot.area);
    take(reading.status === "ok" ? reading : {});
  });
  all("[data-gps]", root)[0].onclick = locate;
  all("[data-map]", root)[0].onclick = openMap;
  all("[data-clear]", root)[0].onclick = () => {
    forgetGps();
    take({}, { [typedName]: "" });
  };
  return { draw, forgetGps };
}
