// The "Notify this device" button.
import { enablePush } from "./push.js";

const button = /** @type {HTMLElement} */ (document.getElementById("push"));
const fault = /** @type {HTMLElement} */ (document.getElementById("push-fault"));

function whyNot() {
  if (!("PushManager" in window))
    return "This browser takes no notifications here. On an iPad or iPhone, add this page to the Home Screen first.";
  return Notification.permission === "granted"
    ? "The browser could not subscribe. Check the connection, and try again."
    : "Notifications are blocked. Allow them in the browser's settings for this site, and try again.";
}

async function subscribe() {
  const isOn = await enablePush();
  button.textContent = isOn ? "Notifications on" : "Notify this device";
  fault.hidden = isOn;
  fault.textContent = isOn ? "" : whyNot();
}

button.addEventListener("click", subscribe);
// A device that was subscribed before passes to whoever is signed in now.
navigator.serviceWorker?.getRegistration("/push/").then(async (registration) => {
  if (await registration?.pushManager?.getSubscription()) subscribe();
});
