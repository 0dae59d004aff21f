// A console's map: the region's incidents, aircraft and hospitals, or with `alone` only the chosen request's.
import { loadMap } from "../geo/loading.js";
import { boundFor, destinationOf, hospitalMarks, placeMarks } from "./marks.js";
import { fetchJson, Watching } from "./picture.js";
import { aircraftMark } from "./sightings.js";

/** @typedef {import("./picture.js").Picture} Picture */
/** @typedef {import("./picture.js").Request} Request */
/** @typedef {import("./marks.js").Hospital} Hospital */
/** @typedef {import("../geo/map/live.js").Mark} Mark */
/**
 * @typedef {import("../geo/loading.js").MapFiles & import("../geo/map/base.js").Background
 *   & {hospitals: Hospital[]}} Background
 */

const LEFT_BASE = ["en_route", "on_scene", "transporting"];
/** @type {Background | null} */
let background = null;

/**
 * @param {import("./picture.js").Aircraft} aircraft @param {Request | undefined} duty
 * @param {Hospital[]} hospitals @param {number} now @returns {Mark[]}
 */
function fleetMarks({ name, position, reported }, duty, hospitals, now) {
  const goal = duty && boundFor(duty, hospitals);
  if (position) {
    const mark = aircraftMark(name, position, now, goal);
    // An idle aircraft last seen far away must not pull the view there.
    const isFramed = Boolean(duty) || mark.look !== "stale";
    return [{ ...mark, look: mark.look ?? (duty ? "" : "quiet"), isFramed }];
  }
  if (!reported) return [];
  const hasLeft = duty && LEFT_BASE.includes(duty.progress);
  return [
    {
      id: `aircraft ${name}`,
      kind: "aircraft",
      point: reported,
      label: name,
      note: hasLeft ? "Not here; not tracked" : "",
      look: "untracked",
      boundFor: duty?.progress === "transporting" ? null : goal,
      isFramed: true,
    },
  ];
}

export class RegionMap extends Watching {
  static observedAttributes = ["chosen", "alone"];
  /** @type {import("../geo/map/live.js").LiveMap | null} */
  #map = null;
  #isOpening = false;

  /** @param {Picture} picture @param {number} now */
  draw(picture, now) {
    if (this.#map && background) this.#map.show(this.#marks(picture, background.hospitals, now));
    else if (!this.#isOpening && this.offsetHeight) this.#open();
  }

  disconnectedCallback() {
    super.disconnectedCallback();
    // Waits a tick, since a board that only moves this element reconnects it at once.
    setTimeout(() => {
      if (this.isConnected) return;
      this.#map?.remove();
      this.#map = null;
      this.root.querySelector(".map")?.remove();
    });
  }

  async #open() {
    this.#isOpening = true;
    background ??= await fetchJson("background");
    const code = background && (await loadMap(background, this.root));
    this.#isOpening = false;
    if (!code || !background || !this.isConnected) return;
    this.#map = new code.LiveMap(this.root.appendChild(document.createElement("div")), background);
    this.redraw();
  }

  /** @param {Picture} picture @param {Hospital[]} hospitals @param {number} now */
  #marks({ aircraft, requests }, hospitals, now) {
    const chosen = requests.find(({ id }) => id === this.getAttribute("chosen"));
    const isAlone = this.hasAttribute("alone");
    const shown = requests.filter(({ incident_id }) => !isAlone || incident_id === chosen?.incident_id);
    const incidents = shown.filter(
      (one) => one === shown.find(({ incident_id }) => incident_id === one.incident_id),
    );
    const places = incidents.flatMap((request) => {
      const choice = { detail: request.id, bubbles: true };
      const onClick = isAlone ? undefined : () => this.dispatchEvent(new CustomEvent("map-choose", choice));
      const marks = placeMarks(request, request.incident_id === chosen?.incident_id);
      return marks.map((mark) => ({ ...mark, onClick }));
    });
    const fleet = aircraft.flatMap((one) => {
      const duties = shown.filter(({ aircraft_id }) => aircraft_id === one.id);
      const duty = duties.find(({ progress }) => progress !== "standing_by") ?? duties[0];
      return duty || !isAlone ? fleetMarks(one, duty, hospitals, now) : [];
    });
    const destinations = shown.map((request) => destinationOf(request, hospitals));
    const named = hospitals.filter((hospital) => !isAlone || destinations.includes(hospital));
    const marks = [...places, ...fleet, ...hospitalMarks(named, destinations)];
    // With nothing going on, the view is the whole region.
    return shown.length ? marks : marks.map((mark) => ({ ...mark, isFramed: false }));
  }
}
