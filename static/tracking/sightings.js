// An aircraft's last position, in words and as a mark. Times are the server's, in ms since 1970.

/** @typedef {import("../geo/point.js").Point} Point */
/** @typedef {import("../geo/map/live.js").Mark} Mark */
/**
 * @typedef {Point & {at: string, stale_at: string, is_stale: boolean, speed_kt: number | null,
 *   track_deg: number | null, is_on_ground: boolean}} Position
 */

/** Checks the clock too, since a screen that is offline gets no new `is_stale`. @param {Position} position @param {number} now */
export const isStale = (position, now) => position.is_stale || now >= Date.parse(position.stale_at);

/** @param {Position} position @param {number} now */
export function age(position, now) {
  const seconds = Math.max(0, Math.floor((now - Date.parse(position.at)) / 1000));
  if (seconds < 60) return `${seconds} s`;
  if (seconds < 2 * 3600) return `${Math.floor(seconds / 60)} min`;
  return seconds < 48 * 3600 ? `${Math.floor(seconds / 3600)} h` : `${Math.floor(seconds / 86400)} days`;
}

/** @param {Position} position @param {number} now */
export function seenWords(position, now) {
  if (isStale(position, now)) return `No position for ${age(position, now)}`;
  if (position.is_on_ground) return `On the ground, seen ${age(position, now)} ago`;
  const speed = position.speed_kt === null ? "" : `, ${Math.round(position.speed_kt)} kt`;
  return `Seen ${age(position, now)} ago${speed}`;
}

/**
 * @param {string} name @param {Position} position @param {number} now @param {Point | null} [boundFor]
 * @returns {Mark}
 */
export function aircraftMark(name, position, now, boundFor) {
  const mark = /** @type {const} */ ({
    id: `aircraft ${name}`,
    kind: "aircraft",
    point: position,
    label: name,
  });
  if (isStale(position, now)) return { ...mark, look: "stale", note: `${age(position, now)} ago` };
  return { ...mark, heading: position.is_on_ground ? null : position.track_deg, boundFor };
}
