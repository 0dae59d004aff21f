// The map on which a crew picks a point.
import * as L from "leaflet";
import { distanceMi, METERS_PER_MI } from "../point.js";
import { baseMap, latLng, RINGS_MI, rangeRings, text } from "./base.js";

/** @typedef {import("../point.js").Point} Point */
/** @typedef {Point & {name: string, kind?: string}} Site */
/**
 * @typedef {object} Places
 * @property {Site[]} [sites]
 * @property {Point | null} [scene]
 * @property {Point | null} [landingZone]
 * @property {(point: Point) => void} [onPick] Called with a tapped spot, or a tapped site's own position.
 */
/** @typedef {import("./base.js").Background & Places} MapOptions */

const COUNTY_ZOOM = 6;
/** @type {Record<string, string>} */
const SYMBOLS = { hospital: "H", landing_site: "L", base: "B" };
const LEGEND = "H hospital · L landing site · B aircraft base";
/** @type {WeakMap<HTMLElement, L.Map>} */
const shown = new WeakMap();

/** @param {Point} point @param {string} name @param {string} symbol @param {string} kind */
function pin(point, name, symbol, kind) {
  const icon = L.divIcon({ html: text(symbol), className: `map-pin ${kind}`, iconSize: [28, 28] });
  return L.marker(latLng(point), { icon, title: name, keyboard: false });
}

/** @param {Site[]} sites @param {Point} focus */
function nearestHospitals(sites, focus) {
  return sites
    .filter(({ kind }) => kind === "hospital")
    .sort((a, b) => distanceMi(focus, a) - distanceMi(focus, b))
    .slice(0, 2);
}

/** The scene with its nearest hospitals; without a scene, the region. @param {MapOptions} options */
function firstView({ outline, sites = [], scene, landingZone }) {
  const focus = scene ?? landingZone;
  if (!focus) return outline ? L.geoJSON(outline).getBounds() : L.latLngBounds(sites.map(latLng));
  const bounds = latLng(focus).toBounds(2 * RINGS_MI[1] * METERS_PER_MI);
  for (const place of [...nearestHospitals(sites, focus), landingZone ?? focus]) bounds.extend(latLng(place));
  return bounds;
}

/**
 * Draws into a visible element. Calling it again redraws, and keeps the view if the scene is still in it.
 * @param {HTMLElement} element @param {MapOptions} options
 */
export function showMap(element, options) {
  const { sites = [], scene, landingZone, onPick } = options;
  const focus = scene ?? landingZone;
  const before = shown.get(element);
  const isUseful =
    focus && before && before.getZoom() >= COUNTY_ZOOM && before.getBounds().contains(latLng(focus));
  const kept = isUseful && { at: before.getCenter(), zoom: before.getZoom() };
  before?.remove();

  const map = baseMap(element, options);
  shown.set(element, map);
  const bounds = firstView(options);
  if (kept) map.setView(kept.at, kept.zoom);
  else if (bounds.isValid()) map.fitBounds(bounds, { padding: [56, 56], maxZoom: 13 });
  else map.fitWorld();

  map.attributionControl.setPrefix(LEGEND);
  if (focus) rangeRings(focus).addTo(map);
  const named = focus ? nearestHospitals(sites, focus) : [];
  for (const site of sites) {
    const { name, kind = "landing_site", latitude, longitude } = site;
    // Two hospitals can be neighbours, so one name goes above and the other below.
    const isBelow = named.includes(site) && named.some((other) => other.latitude > latitude);
    pin({ latitude, longitude }, name, SYMBOLS[kind] ?? "L", kind)
      .bindTooltip(text(name), {
        permanent: named.includes(site),
        direction: isBelow ? "bottom" : "top",
        offset: [0, isBelow ? 14 : -14],
      })
      .on("click", () => onPick?.({ latitude, longitude }))
      .addTo(map);
  }
  /** @type {[Point | null | undefined, string, string, string, L.Direction][]} */
  const places = [
    [scene, "Scene", "✕", "scene", "left"],
    [landingZone, "Landing zone", "LZ", "landing-zone", "right"],
  ];
  for (const [point, name, symbol, kind, direction] of places) {
    if (!point) continue;
    pin(point, name, symbol, kind)
      .setZIndexOffset(1000)
      .bindTooltip(text(name), { permanent: true, direction, offset: [direction === "left" ? -14 : 14, 0] })
      .addTo(map);
  }
  map.on("click", ({ latlng }) => onPick?.({ latitude: latlng.lat, longitude: latlng.wrap().lng }));
  return map;
}
