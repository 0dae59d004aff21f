/** A signal that aborts a fetch. `AbortSignal.timeout` needs Safari 16. @param {number} ms */
export function abortAfter(ms) {
  const controller = new AbortController();
  setTimeout(() => controller.abort(), ms);
  return controller.signal;
}
