// Downloads a region's roads and keeps them on the device, so that they work with no signal.
import { Roads } from "./lookup.js";

/** What a page is told of its region's roads. The URL changes with them. @typedef {{script: string, url: string}} Source */
/** @typedef {{roads: Roads, url: string, isKept: boolean}} Held */

const CACHE = "ems-field-roads";
const PATIENCE_MS = 15 * 60_000;
/** The form and its map share one copy. @type {Map<string, Held>} */
const held = new Map();
/** @type {Map<string, Promise<Held | null>>} */
const arriving = new Map();
/** @type {AbortController | undefined} */
let downloading;

/** A region has one path, and its versions differ only after the question mark. @param {string} url */
const pathOf = (url) => url.split("?")[0];

/** What this device has for the region, which may be an older build. @param {string} url @returns {Promise<Held | null>} */
export async function keptRoads(url) {
  const path = pathOf(url);
  try {
    const kept = held.has(path) ? undefined : await (await caches.open(CACHE)).match(path);
    if (kept) {
      const roads = new Roads(await kept.arrayBuffer());
      if (!held.has(path)) held.set(path, { roads, url: kept.headers.get("Location") ?? "", isKept: true });
    }
  } catch {
    // There is no cache over plain HTTP, and a damaged copy is downloaded again.
  }
  return held.get(path) ?? null;
}

export const stopDownloading = () => downloading?.abort();

/** @param {string} url */
async function download(url) {
  const attempt = new AbortController();
  downloading = attempt;
  setTimeout(() => attempt.abort(), PATIENCE_MS);
  const file = await (await fetch(url, { signal: attempt.signal, priority: "low" })).arrayBuffer();
  const fresh = { roads: new Roads(file), url, isKept: false };
  try {
    await (await caches.open(CACHE)).put(pathOf(url), new Response(file, { headers: { Location: url } }));
    fresh.isKept = true;
  } catch {
    // With storage full, the roads still serve while the page is open.
  }
  held.set(pathOf(url), fresh);
  return fresh;
}

/** The newest roads that can be had. A failed download leaves the older ones. @param {string} url */
export async function currentRoads(url) {
  const kept = await keptRoads(url);
  if (kept?.url === url) return kept;
  if (!arriving.has(url)) {
    const attempt = download(url).catch(() => null);
    arriving.set(url, attempt);
    attempt.then(() => arriving.delete(url));
  }
  return (await arriving.get(url)) ?? kept;
}
