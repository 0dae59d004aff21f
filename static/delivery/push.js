// Subscribes this browser to the signed-in person's notifications.
import { abortAfter } from "../field/timeout.js";
import { cookie } from "../ui/cookie.js";

const ROUTE = "/api/v1/push";
const TIMEOUT_MS = 10_000;

/** @param {RequestInit} [options] */
async function call(options) {
  const response = await fetch(ROUTE, {
    ...options,
    headers: { "Content-Type": "application/json", "X-CSRFToken": cookie("csrftoken") },
    signal: abortAfter(TIMEOUT_MS),
  });
  if (!response.ok) throw new Error(`The server answered ${response.status}.`);
  return response.json();
}

/** @param {PushManager} pushManager @param {string} applicationServerKey */
async function subscribeWith(pushManager, applicationServerKey) {
  const subscribe = () => pushManager.subscribe({ userVisibleOnly: true, applicationServerKey });
  try {
    return await subscribe();
  } catch (error) {
    // A browser holds one subscription, and refuses another while it has one made for the server's earlier key.
    const earlier = await pushManager.getSubscription();
    if (!earlier || /** @type {Error} */ (error).name !== "InvalidStateError") throw error;
    await earlier.unsubscribe();
    return subscribe();
  }
}

/**
 * Call it from a tap, since browsers ask for permission only then.
 * @returns {Promise<boolean>} whether the server now holds this browser's subscription
 */
export async function enablePush() {
  if (!("serviceWorker" in navigator && "PushManager" in window)) return false;
  try {
    if ((await Notification.requestPermission()) !== "granted") return false;
    const registration = await navigator.serviceWorker.register("/push-worker.js", { scope: "/push/" });
    const starting = registration.installing ?? registration.waiting;
    while (starting && !registration.active && starting.state !== "redundant") {
      await new Promise((changed) => starting.addEventListener("statechange", changed, { once: true }));
    }
    const subscription = await subscribeWith(registration.pushManager, (await call()).public_key);
    await call({ method: "PUT", body: JSON.stringify(subscription) });
    return true;
  } catch {
    return false;
  }
}
