// A point in degrees. Apart from formats.js, so that the form can start without the grid's library.

/** @typedef {import("./point.js").Point} Point */

/** @param {number} angle @param {string} positive @param {string} negative */
function axis(angle, positive, negative) {
  // Rounded before it is split, so that 59.996′ carries into the degree.
  const hundredths = Math.round(Math.abs(angle) * 6000);
  return {
    whole: Math.floor(hundredths / 6000),
    minutes: ((hundredths % 6000) / 100).toFixed(2).padStart(5, "0"),
    side: angle < 0 ? negative : positive,
  };
}

/** @param {Point} point */
const axes = (point) => [axis(point.latitude, "north", "south"), axis(point.longitude, "east", "west")];

/** Degrees and decimal minutes, which pilots use: 35° 26.05′ N, 119° 03.40′ W. @param {Point} point */
export function ddm(point) {
  return axes(point)
    .map(({ whole, minutes, side }) => `${whole}° ${minutes}′ ${side[0].toUpperCase()}`)
    .join(", ");
}

/** For the radio, with every unit named. @param {Point} point */
export function spoken(point) {
  return axes(point)
    .map(({ whole, minutes, side }) => `${whole} degrees ${minutes} minutes ${side}`)
    .join(", ");
}

/** @param {Point} point */
export function decimal({ latitude, longitude }) {
  return [latitude, longitude].map((angle) => (Math.round(angle * 1e5) / 1e5).toFixed(5)).join(", ");
}
