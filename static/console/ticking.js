/**
 * Calls `tick` once a second, in a hidden tab too.
 * @param {string} workerUrl The address of the ticker bundle.
 * @param {() => void} tick
 */
export function everySecond(workerUrl, tick) {
  let tickedAt = 0;
  new Worker(workerUrl).addEventListener("message", () => {
    tickedAt = performance.now();
    tick();
  });
  // In case the worker never loads.
  setInterval(() => performance.now() - tickedAt > 1500 && tick(), 1000);
  // Browsers do not freeze a tab that holds a lock.
  navigator.locks?.request("console", { mode: "shared" }, () => new Promise(() => {}));
}
