// What is wrong with a landing zone. The twin of ems_field/policy/landing.py.

import { exact, spoken } from "./chart.js";

/** @import {BrowserPolicy} from "./types.js" */

const say = (/** @type {number} */ number) => spoken(exact(number));

/**
 * Only what is known to fail: an item left blank is unknown, and raises no warning.
 * @param {BrowserPolicy} policy
 * @param {Record<string, any> | null | undefined} landingZone
 * @param {boolean | null | undefined} night
 * @returns {string[]}
 */
export function lzWarnings(policy, landingZone, night) {
  const limits = policy.landing_zone;
  const zone = landingZone ?? {};
  const warnings = limits.checklist
    .filter((item) => zone.checklist?.[item.id] === false && (night || item.when === "always"))
    .map((item) => `Not met: ${item.label}`);
  const least = night ? limits.min_size_night_ft : limits.min_size_day_ft;
  const narrowest = Math.min(...[zone.length_ft, zone.width_ft].filter(Number.isFinite));
  if (narrowest < least) {
    const wanted = `${say(least)} × ${say(least)} ft wanted ${night ? "at night" : "by day"}`;
    warnings.push(`Too small: ${say(narrowest)} ft across, under the ${wanted}`);
  }
  if (Number.isFinite(zone.slope_deg) && zone.slope_deg > limits.max_slope_deg) {
    warnings.push(`Too steep: ${say(zone.slope_deg)}°, over the ${say(limits.max_slope_deg)}° limit`);
  }
  return warnings;
}
