// The region's sites, fetched after the first screen, and what they say about a point.
import { describeFrom, distanceMi } from "../../geo/point.js";
import { boot, sites } from "../boot.js";
import { regionsFile } from "../later.js";
import { inputFor } from "./answers.js";

/** @import {Point} from "../../geo/point.js" */

const ROADS_PATIENCE_MS = 3000;
// Farther than this, a site says nothing of which county a point is in.
const COUNTY_REACH_MI = 15;

export let areSitesKnown = false;

/** Or a tablet that has the roads would first give a verdict by straight lines. */
async function keptRoadsOpened() {
  if (
    !boot.map.roads ||
    !(await self.caches?.match(boot.map.roads.url, { ignoreSearch: true }).catch(() => {}))
  )
    return;
  const opening = import("../roads.js").then((roads) => roads.openKeptRoads());
  await Promise.race([opening.catch(() => {}), new Promise((done) => setTimeout(done, ROADS_PATIENCE_MS))]);
}

export const sitesArrived = regionsFile("/field/sites.json").then(async (file) => {
  await keptRoadsOpened();
  for (const site of file.sites) sites.push(site);
  areSitesKnown = true;
});

/** @type {{key?: string, near: {site: import("../boot.js").Site, miles: number}[]}} */
let measured = { near: [] };

/** Nearest first. @param {Point} point */
export function sitesNear(point) {
  const key = [point.latitude, point.longitude, sites.length].join();
  if (key !== measured.key) {
    const near = sites.map((site) => ({ site, miles: distanceMi(point, site) }));
    measured = { key, near: near.sort((one, other) => one.miles - other.miles) };
  }
  return measured.near;
}

/** @param {Point} point */
export function fromKnownPlace(point) {
  const [nearest] = sitesNear(point);
  return nearest ? describeFrom(point, nearest.site.name, nearest.site) : "";
}

/** Counts the edges that a line due east crosses. @param {Point} point @param {{type: string, coordinates: any[]}} outline */
function isWithin({ latitude: y, longitude: x }, { type, coordinates }) {
  /** @type {number[][][]} */
  const rings = type === "Polygon" ? coordinates : coordinates.flat();
  const crossed = rings.flatMap((ring) =>
    ring.slice(1).filter(([x2, y2], index) => {
      const [x1, y1] = ring[index];
      return y1 > y !== y2 > y && x < x1 + ((y - y1) * (x2 - x1)) / (y2 - y1);
    }),
  );
  return crossed.length % 2 === 1;
}

/** @param {string} name */
const bare = (name) => name.toLowerCase().replace(/ county$/, "");

/** @param {Point} point @returns {{name: string, from?: string} | undefined} `from` is the site that it is only inferred from. */
function findCounty(point) {
  const [{ outline }, counties] = [boot.map, /** @type {string[]} */ (boot.counties)];
  const isInside = outline?.coordinates && isWithin(point, outline);
  if (isInside && counties.length === 1) return { name: counties[0] };
  const { site, miles } = sitesNear(point).find((each) => each.site.county) ?? {};
  if (!site?.county || Number(miles) > COUNTY_REACH_MI) return undefined;
  const listed = counties.find((county) => bare(county) === bare(site.county ?? ""));
  // The outline knows better than a site across the line.
  if (outline?.coordinates && counties.length && Boolean(listed) !== isInside) return undefined;
  const name = listed ?? (inputFor("county")?.type === "text" ? site.county : undefined);
  return name ? { name, from: site.name } : undefined;
}

/** @type {{key?: string, county?: ReturnType<typeof findCounty>}} */
let found = {};

/** @param {Point} point */
export function countyOf(point) {
  const key = [point.latitude, point.longitude, sites.length].join();
  if (key !== found.key) found = { key, county: findCounty(point) };
  return found.county;
}
