// What lies under every map: the agency's tiles or the region's outline, its roads, a scale, and range rings.

import * as L from "leaflet";
import { addRoads } from "../../roads/drawing.js";
import { METERS_PER_MI } from "../point.js";

/** @typedef {import("../point.js").Point} Point */
/**
 * @typedef {object} Background
 * @property {import("geojson").Geometry | null} [outline]
 * @property {string} [tileUrl]
 * @property {string} [tileAttribution]
 * @property {import("../../roads/keeping.js").Source | null} [roads]
 */

export const RINGS_MI = [5, 10, 25, 50];
const MI_PER_DEGREE = 69.09;

/** @param {Point} point */
export const latLng = (point) => L.latLng(point.latitude, point.longitude);

/** Leaflet takes a string as HTML, so words go to it as elements. @param {string} words */
export const text = (words, className = "") =>
  Object.assign(document.createElement("span"), { textContent: words, className });

/** @param {L.Map} map @param {Background} background */
function drawBackground(map, { outline, tileUrl, tileAttribution = "", roads }) {
  if (tileUrl) {
    // Public tile servers refuse requests with no referrer; the origin names no incident.
    const attribution = text(tileAttribution).innerHTML;
    L.tileLayer(tileUrl, { attribution, referrerPolicy: "origin" }).addTo(map);
  }
  if (outline) {
    const style = { className: "map-outline", fill: !tileUrl };
    L.geoJSON(outline, { interactive: false, style }).addTo(map);
  }
  if (roads) addRoads(map, roads, Boolean(tileUrl));
}

/**
 * A map with no view yet, that follows its element's size.
 * @param {HTMLElement} element @param {Background} background @param {L.MapOptions} [options]
 */
export function baseMap(element, background, options) {
  element.classList.add("map");
  // A zoom animation that outlives a redraw throws, and a wheel should scroll the page.
  const usual = { zoomAnimation: false, scrollWheelZoom: false, zoomSnap: 0.25, maxZoom: 18 };
  const map = L.map(element, { ...usual, ...options });
  const resizing = new ResizeObserver(() => map.invalidateSize());
  resizing.observe(element);
  map.on("unload", () => resizing.disconnect());
  map.attributionControl.setPrefix(false);
  L.control.scale({ metric: false, position: "bottomleft" }).addTo(map);
  drawBackground(map, background);
  return map;
}

/** @param {Point} center */
export function rangeRings(center, distancesMi = RINGS_MI) {
  const rings = L.layerGroup();
  for (const miles of distancesMi) {
    const radius = miles * METERS_PER_MI;
    L.circle(latLng(center), { radius, className: "map-ring", interactive: false }).addTo(rings);
    const icon = L.divIcon({ html: text(`${miles} mi`), className: "map-range", iconSize: [48, 18] });
    const below = L.latLng(center.latitude - miles / MI_PER_DEGREE, center.longitude);
    L.marker(below, { icon, interactive: false, keyboard: false, zIndexOffset: -1000 }).addTo(rings);
  }
  return rings;
}
