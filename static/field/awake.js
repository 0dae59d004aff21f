// Keeps the screen on. The browser lets the lock go whenever the page is hidden, so callers ask again and again.

/** @type {WakeLockSentinel | undefined} */
let lock;
let turn = Promise.resolve();

/**
 * @param {boolean} wanted
 * @returns {Promise<boolean>} whether the screen is now held
 */
export async function stayAwake(wanted) {
  // One at a time, or two callers would each take a lock and only one would be released.
  turn = turn.then(async () => {
    if (!wanted) await lock?.release();
    else if (!lock || lock.released)
      lock = await navigator.wakeLock?.request("screen").catch(() => undefined);
  });
  await turn;
  return lock?.released === false;
}
