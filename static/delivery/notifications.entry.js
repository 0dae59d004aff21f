// The service worker that shows pushes. iOS revokes a subscription whose push shows nothing.

const worker = /** @type {any} */ (self);

worker.addEventListener("push", (/** @type {any} */ event) => {
  let notice = {
    title: "EMS Field",
    body: "Open the app for news of a request.",
    url: "/",
    tag: "ems-field",
  };
  try {
    notice = { ...notice, ...event.data.json() };
  } catch {
    // The general wording still gets the person to look.
  }
  const options = {
    body: notice.body,
    tag: notice.tag,
    data: notice.url,
    renotify: true,
    requireInteraction: true,
  };
  event.waitUntil(worker.registration.showNotification(notice.title, options));
});

worker.addEventListener("notificationclick", (/** @type {any} */ event) => {
  event.notification.close();
  event.waitUntil(worker.clients.openWindow(event.notification.data));
});
