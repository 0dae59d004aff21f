// Fetches what the first screen does not need, trying until it has it. See scripts/later.mjs.
import { boot } from "./boot.js";
import { byId } from "./dom.js";
import { abortAfter } from "./timeout.js";

const RETRY_MS = 2000;
const PATIENCE_MS = 60_000;
const FIRST_SCRIPT = /** @type {HTMLScriptElement} */ (document.querySelector("script[src]")).src;

/** Resolves as soon as the page has nothing more pressing to do, such as to paint. @returns {Promise<unknown>} */
const spareMoment = () =>
  /** @type {any} */ (self).scheduler?.postTask(() => {}, { priority: "background" }) ??
  new Promise((done) => setTimeout(done));

/** Resolves once what has just changed is on show, so that nothing competes with it. A hidden tab paints nothing. */
export const nextPaint = () =>
  new Promise((painted) => {
    if (document.hidden) painted(undefined);
    else requestAnimationFrame(painted);
  }).then(spareMoment);

export const firstPaint = nextPaint();

/** @template T @param {() => Promise<T>} attempt @returns {Promise<T>} */
export async function persistently(attempt) {
  await firstPaint;
  for (;;) {
    try {
      return await attempt();
    } catch {
      await new Promise((again) => setTimeout(again, RETRY_MS));
    }
  }
}

/** @param {string} tag @param {object} properties */
const fetchedBy = (tag, properties) =>
  persistently(
    () =>
      new Promise((onload, failed) => {
        const element = Object.assign(document.createElement(tag), properties, { onload });
        element.onerror = () => failed(element.remove());
        document.head.append(element);
      }),
  );

/** @param {string} path A file that is made for each region, and names it. */
export const regionsFile = (path) =>
  persistently(async () => {
    const file = await (await fetch(path, { signal: abortAfter(PATIENCE_MS) })).json();
    if (file.region !== boot.region) throw new Error(`${path} is another region's.`);
    return file;
  });

/** @type {Promise<unknown> | undefined} */
let loaded;

/** With the styles of what it draws. @param {string} address Relative to the page's first script. */
export function loadScript(address) {
  loaded ??= Promise.all([
    fetchedBy("script", { src: new URL(address, FIRST_SCRIPT).href }),
    fetchedBy("link", { rel: "stylesheet", href: byId("device").dataset.laterStyles }),
  ]);
  return loaded;
}
