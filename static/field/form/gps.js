// This tablet's own position.
import { FEET_PER_METER } from "../../geo/point.js";
import { firstPaint } from "../later.js";

/** @typedef {import("../../geo/point.js").Point & {accuracy_ft: number}} Fix */

// The most that the server takes.
const ROUGHEST_FT = 100_000;
const FRESH_MS = 60_000;
const PRECISE = { enableHighAccuracy: true, timeout: 20_000 };

/** @type {{fix: Fix, at: number} | undefined} */
let latest;

/** @param {GeolocationPosition} position @returns {Fix} */
function remember({ coords, timestamp }) {
  const fix = {
    latitude: +coords.latitude.toFixed(6),
    longitude: +coords.longitude.toFixed(6),
    accuracy_ft: Math.min(Math.round(coords.accuracy * FEET_PER_METER), ROUGHEST_FT),
  };
  latest = { fix, at: timestamp };
  return fix;
}

/** @param {number} at */
export const isOld = (at) => Date.now() - at > FRESH_MS;

/** Where the tablet last knew itself to be. */
export const here = () => latest?.fix;

/**
 * Returns a way to stop.
 * @param {(fix: Fix, at: number) => void} onFix @param {() => void} onFailure
 * @param {boolean} mayStartFromLast A tablet that is standing still may give no new fix.
 */
export function watch(onFix, onFailure, mayStartFromLast) {
  const options = { ...PRECISE, maximumAge: mayStartFromLast ? FRESH_MS / 2 : 0 };
  const { geolocation } = navigator;
  let isWanted = true;
  // A prompt answer from the browser would have the form drawn again before it is first shown.
  const watching = firstPaint.then(
    () =>
      isWanted && geolocation.watchPosition((at) => onFix(remember(at), at.timestamp), onFailure, options),
  );
  return () => {
    isWanted = false;
    watching.then((id) => id === false || geolocation.clearWatch(id));
  };
}

/** Or else the last one: a tablet that is standing still may give no new fix. @param {number} patienceMs @returns {Promise<Fix | undefined>} */
export const fixWithin = (patienceMs) =>
  new Promise((done) => {
    // The browser's own timeout does not run while it asks for permission.
    setTimeout(() => done(here()), patienceMs);
    navigator.geolocation.getCurrentPosition(
      (position) => done(remember(position)),
      () => done(here()),
      { maximumAge: 0 },
    );
  });
