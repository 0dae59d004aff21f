// What the server put in the page: the region and its policy.
import { byId } from "./dom.js";

/**
 * @typedef {import("../geo/point.js").Point & {name: string, kind: string, trauma_level?: number,
 *   pediatric_level?: number, burn?: boolean, stroke?: boolean, stemi?: boolean, helipad?: boolean,
 *   elevation_ft?: number, county?: string, notes?: string}} Site
 */

export const boot = JSON.parse(byId("boot").textContent ?? "");

/** @type {import("../policy/types.js").BrowserPolicy} */
export const policy = boot.policy;

/**
 * Labels and reasons, which the server defines.
 * @type {{briefing: import("../briefing/lines.js").Wording, cancel_reasons: Record<string, string>,
 *   commander: Record<string, string>, phrases: Record<string, string[]>, wanted: Record<string, string>,
 *   ask_another: string, not_judged: string,
 *   live_states: string[]}}
 */
export const wording = boot.wording;

/** Empty until form/sites.js has fetched them. @type {Site[]} */
export const sites = [];

/** @type {Intl.DateTimeFormat | undefined} */
let clock;

/** The region's 24-hour time. Making the format is slow, so start-up does not. @param {number} epochMs */
export function clockTime(epochMs) {
  clock ??= new Intl.DateTimeFormat("en-GB", { timeStyle: "short", timeZone: boot.timeZone });
  return clock.format(epochMs);
}

/** How long ago it was, by this device's clock. @param {number} epochMs */
export function timeSince(epochMs) {
  const minutes = Math.round(Math.abs(Date.now() - epochMs) / 60_000);
  if (minutes < 2) return "a minute or so";
  return minutes < 120 ? `${minutes} minutes` : `${Math.round(minutes / 60)} hours`;
}
