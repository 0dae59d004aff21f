// Draws a region's roads and towns on a map, with as much detail as its view can take.
import * as L from "leaflet";
import { RANK, UNITS_PER_DEGREE } from "./network.js";

/** @import {Roads} from "./lookup.js" */
/** @import {Network} from "./network.js" */
/** @typedef {{at: L.LatLng, words: string, kind: string}} Label */

// By rank, from motorways to tracks.
const LOOKS = ["major", "major", "main", "main", "minor", "minor", "minor", "track"];
const FROM_ZOOM = [0, 0, 0, 7, 9, 11, 13, 12];
const TOWNS_FROM_ZOOM = [0, 7, 8.5, 11];
const MOST_STRETCHES = 6000;
const MOST_LABELS = 40;
// Just above the outline, or else under the tiles, where roads show only if those cannot be had.
const [OVER_OUTLINE, UNDER_TILES] = ["410", "150"];
const ABOVE_LINES = 100_000;
const LETTER_PX = 7;

/** @param {Network} network @param {number} corner */
const cornerAt = ({ columns: { x, y } }, corner) =>
  L.latLng(y[corner] / UNITS_PER_DEGREE, x[corner] / UNITS_PER_DEGREE);

/** @param {Network} network @param {number} stretch */
const lineOf = (network, stretch) =>
  Array.from({ length: network.columns.corners[stretch] }, (_, n) =>
    cornerAt(network, network.first[stretch] + n),
  );

/** The stretches in view, by rank. Lesser ranks give way where there are too many. @param {L.Map} map @param {Network} network */
function inView(map, network) {
  const view = map.getBounds().pad(0.2);
  const edges = [view.getWest(), view.getEast(), view.getSouth(), view.getNorth()];
  const ranks = LOOKS.map(() => /** @type {number[]} */ ([]));
  for (const stretch of network.within(...edges.map((degrees) => degrees * UNITS_PER_DEGREE))) {
    ranks[network.columns.traits[stretch] & RANK].push(stretch);
  }
  let count = 0;
  return ranks.map((stretches, rank) => {
    const isFirst = !count;
    count += stretches.length;
    return isFirst || (count <= MOST_STRETCHES && map.getZoom() >= FROM_ZOOM[rank]) ? stretches : [];
  });
}

/** Towns, then roads, each where it is first found to have room. @param {L.Map} map @param {Network} network @param {number[]} stretches */
function labelsFor(map, network, stretches) {
  const { header, columns } = network;
  const view = L.bounds([0, 0], map.getSize());
  const origin = map.getContainer().getBoundingClientRect();
  // A hospital, an aircraft and their names matter more than any road.
  const taken = [...map.getContainer().querySelectorAll(".leaflet-marker-pane *, .leaflet-tooltip")].map(
    (mark) => {
      const { left, top, right, bottom } = mark.getBoundingClientRect();
      return L.bounds([left - origin.left, top - origin.top], [right - origin.left, bottom - origin.top]);
    },
  );
  /** @type {Label[]} */
  const labels = [];
  /** @param {Label} label */
  function offer(label) {
    const [at, reach] = [
      map.latLngToContainerPoint(label.at),
      L.point((LETTER_PX * label.words.length) / 2 + 6, 12),
    ];
    const box = L.bounds(at.subtract(reach), at.add(reach));
    if (labels.length >= MOST_LABELS || !view.contains(box) || taken.some((other) => other.overlaps(box)))
      return false;
    taken.push(box);
    return labels.push(label);
  }
  for (const { name, rank, latitude, longitude } of header.towns) {
    if (map.getZoom() < TOWNS_FROM_ZOOM[rank]) continue;
    const at = map.latLngToContainerPoint([latitude, longitude]);
    [0, -26, 26].some((drop) =>
      offer({ at: map.containerPointToLatLng(at.add([0, drop])), words: name, kind: "map-town" }),
    );
  }
  const named = new Set([0]);
  for (const stretch of map.getZoom() >= FROM_ZOOM[3] ? stretches : []) {
    const name = columns.name[stretch];
    if (labels.length >= MOST_LABELS) break;
    if (named.has(name) || (map.getZoom() < 13 && (columns.traits[stretch] & RANK) > 3)) continue;
    const middle = network.first[stretch] + ((columns.corners[stretch] - 1) >> 1);
    const at = L.latLngBounds(cornerAt(network, middle), cornerAt(network, middle + 1)).getCenter();
    if (offer({ at, words: header.names[name], kind: "map-road-name" })) named.add(name);
  }
  return labels;
}

/** @param {L.Map} map @param {Roads} roads @param {boolean} hasTiles */
function drawRoads(map, { network, credit, isSchematic }, hasTiles) {
  const pane = "roads";
  map.createPane(pane).style.zIndex = hasTiles ? UNDER_TILES : OVER_OUTLINE;
  const lines = [...LOOKS]
    .reverse()
    .map((look) => L.polyline([], { pane, interactive: false, className: `map-road ${look}` }).addTo(map))
    .reverse();
  const names = L.layerGroup().addTo(map);
  const copyright = `<a href="https://www.openstreetmap.org/copyright" target="_blank" rel="noopener">${credit}</a>`;
  map.attributionControl.addAttribution(isSchematic ? credit : copyright);
  /** @type {number[]} */
  let stretches = [];
  function redraw() {
    const ranks = inView(map, network);
    for (const [rank, line] of lines.entries())
      line.setLatLngs(ranks[rank].map((each) => lineOf(network, each)));
    stretches = ranks.flat();
    rename();
  }
  function rename() {
    names.clearLayers();
    for (const { at, words, kind } of labelsFor(map, network, stretches)) {
      const html = Object.assign(document.createElement("span"), { textContent: words });
      const icon = L.divIcon({ html, className: kind, iconSize: [0, 0] });
      L.marker(at, { pane, icon, interactive: false, keyboard: false, zIndexOffset: ABOVE_LINES }).addTo(
        names,
      );
    }
  }
  map.on("moveend", redraw).on("marksmoved", rename).whenReady(redraw);
}

/** Draws them when they arrive. The map works without. @param {L.Map} map @param {import("./keeping.js").Source} source @param {boolean} hasTiles */
export async function addRoads(map, { script, url }, hasTiles) {
  let isGone = false;
  map.on("unload", () => {
    isGone = true;
  });
  /** @type {typeof import("./roads.entry.js") | null} */
  const code = await import(script).catch(() => null);
  const kept = await code?.keptRoads(url);
  // An older copy is drawn at once, and the newest is fetched for next time.
  const newest = code?.currentRoads(url);
  const held = kept ?? (await newest);
  if (held && !isGone) drawRoads(map, held.roads, hasTiles);
}
