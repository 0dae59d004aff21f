// What the form knows of the region's roads. The later script's ../roads.js fills it in.

/**
 * @type {{held?: import("../../roads/keeping.js").Held | null,
 *   placeLine?: (point: import("../../geo/point.js").Point) => HTMLElement | undefined,
 *   driveNote?: (trip?: import("../../travel/hospitals.js").Trip) => string}}
 */
export const lookUps = {};
