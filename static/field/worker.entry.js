// The service worker: the form and its files, never anything from the API.
import { addPlugins, precacheAndRoute } from "workbox-precaching";

const worker = /** @type {any} */ (self);

/** A sign-in page must never be kept in place of the form. @param {{response: Response}} fetched */
const cacheWillUpdate = async ({ response }) => (response.ok && !response.redirected ? response : null);

addPlugins([{ cacheWillUpdate }]);
precacheAndRoute(worker.OFFLINE_FILES, { ignoreURLParametersMatching: [/.*/] });

worker.addEventListener("activate", (/** @type {any} */ event) => event.waitUntil(worker.clients.claim()));
worker.addEventListener("message", () => worker.skipWaiting());
