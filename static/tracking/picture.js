// A console's one poll of where everything is. It is apart from the board's, so that a position rebuilds nothing.

/** @typedef {import("../geo/point.js").Point} Point */
/**
 * @typedef {object} Aircraft
 * @property {number} id
 * @property {string} name
 * @property {import("./sightings.js").Position | null} position
 * @property {Point | null} reported Its base, or where dispatch said it is. Null while another region has it.
 */
/**
 * @typedef {import("./marks.js").Call & {id: string, aircraft_id: number | null, tracked_eta: string | null,
 *   latest_useful: string | null, is_late: boolean, seems_airborne: boolean}} Request
 */
/** @typedef {{now: string, aircraft: Aircraft[], requests: Request[]}} Picture */

const POLL_MS = 2000;
const GIVE_UP_MS = 8000;
/** @type {Set<(picture: Picture, now: number) => void>} */
const watchers = new Set();
/** @type {Picture | null} */
let picture = null;
let clockBehindMs = 0;

const setting = (/** @type {string} */ name) =>
  document.querySelector("meta[name=tracking]")?.getAttribute(`data-${name}`) ?? "";

/** Null if the server did not answer as itself. @param {"picture" | "background"} name */
export async function fetchJson(name) {
  const stop = new AbortController();
  const timer = setTimeout(() => stop.abort(), GIVE_UP_MS);
  try {
    const response = await fetch(setting(name), { signal: stop.signal, redirect: "manual" });
    return response.ok ? await response.json() : null;
  } catch {
    return null;
  } finally {
    clearTimeout(timer);
  }
}

/** @param {(picture: Picture, now: number) => void} watcher */
export function tell(watcher) {
  if (picture) watcher(picture, Date.now() + clockBehindMs);
}

/** Calls `watcher` now and every second, until the returned function is called. @param {(picture: Picture, now: number) => void} watcher */
export function watch(watcher) {
  watchers.add(watcher);
  tell(watcher);
  return () => watchers.delete(watcher);
}

async function poll() {
  const fresh = watchers.size && !document.hidden ? await fetchJson("picture") : null;
  setTimeout(poll, watchers.size ? POLL_MS : POLL_MS / 4);
  if (!fresh?.aircraft) return;
  picture = fresh;
  clockBehindMs = Date.parse(fresh.now) - Date.now();
  watchers.forEach(tell);
}

export function startWatching() {
  poll();
  setInterval(() => document.hidden || watchers.forEach(tell), 1000);
}

/** An element that redraws itself in a shadow root, which a refresh of the board around it leaves alone. */
export class Watching extends HTMLElement {
  root = this.attachShadow({ mode: "open" });
  /** @type {(picture: Picture, now: number) => void} */
  #watcher = (picture, now) => this.draw(picture, now);
  /** @type {(() => void) | undefined} */
  #stop;

  /** @param {Picture} _picture @param {number} _now */
  draw(_picture, _now) {}

  redraw() {
    if (this.isConnected) tell(this.#watcher);
  }

  connectedCallback() {
    this.#stop = watch(this.#watcher);
  }

  disconnectedCallback() {
    this.#stop?.();
  }

  attributeChangedCallback() {
    this.redraw();
  }
}
