// Subscribes this browser to the signed-in person's notifications.

const ROUTE = "/api/v1/push";
const TIMEOUT_MS = 10_000;

/** @param {RequestInit} [options] */
async function call(options) {
  const token = document.cookie.match(/(?:^|; )csrftoken=([^;]*)/)?.[1] ?? "";
  const response = await fetch(ROUTE, {
    ...options,
    headers: { "Content-Type": "application/json", "X-CSRFToken": token },
    signal: AbortSignal.timeout(TIMEOUT_MS),
  });
  if (!response.ok) throw new Error(`The server answered ${response.status}.`);
  return response.json();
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
    const applicationServerKey = (await call()).public_key;
    const subscription = await registration.pushManager.subscribe({
      userVisibleOnly: true,
      applicationServerKey,
    });
    await call({ method: "PUT", body: JSON.stringify(subscription) });
    return true;
  } catch {
    return false;
  }
}
