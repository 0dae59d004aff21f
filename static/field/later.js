// Fetches what the first screen does not need, trying until it has it. See scripts/later.mjs.

const RETRY_MS = 2000;
const FIRST_SCRIPT = /** @type {HTMLScriptElement} */ (document.querySelector("script[src]")).src;

/** Resolves as soon as the page has nothing more pressing to do, such as to paint. @returns {Promise<unknown>} */
export const spareMoment = () =>
  /** @type {any} */ (self).scheduler?.postTask(() => {}, { priority: "background" }) ??
  new Promise((done) => setTimeout(done));

/** Resolves once the first screen is on show, so that nothing competes with it. A hidden tab paints nothing. */
export const firstPaint = new Promise((painted) => {
  if (document.hidden) painted(undefined);
  else requestAnimationFrame(painted);
}).then(spareMoment);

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

/** @type {Promise<unknown> | undefined} */
let loaded;

/** @param {string} address Relative to the page's first script. */
export function loadScript(address) {
  loaded ??= persistently(
    () =>
      new Promise((done, failed) => {
        const script = Object.assign(document.createElement("script"), { onload: done, onerror: failed });
        script.src = new URL(address, FIRST_SCRIPT).href;
        document.head.append(script);
        script.remove();
      }),
  );
  return loaded;
}
