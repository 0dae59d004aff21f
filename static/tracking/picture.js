// Polls the positions of aircraft and requests. It is separate from the board's poll, so a move redraws no board.
import { abortAfter } from "../field/timeout.js";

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
/** @typedef {(picture: Picture, now: number) => void} Watcher */

const POLL_MS = 2000;
const GIVE_UP_MS = 8000;
/** @type {Set<Watcher>} */
const watchers = new Set();
/** @type {Picture | null} */
let picture = null;
let clockBehindMs = 0;

const setting = (/** @type {string} */ name) =>
  document.querySelector("meta[name=tracking]")?.getAttribute(`data-${name}`) ?? "";

/** Null on any failure, a redirect to sign in included. @param {"picture" | "background"} name */
export async function fetchJson(name) {
  try {
    const response = await fetch(setting(name), { signal: abortAfter(GIVE_UP_MS), redirect: "manual" });
    return response.ok ? await response.json() : null;
  } catch {
    return null;
  }
}

/** @param {Watcher} watcher */
function tell(watcher) {
  if (picture) watcher(picture, Date.now() + clockBehindMs);
}

/** Calls `watcher` now and every second, until the returned function is called. @param {Watcher} watcher */
function watch(watcher) {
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
  /** @type {Watcher} */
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
