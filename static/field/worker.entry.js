// The service worker: the form and its files, never anything from the API.
import { addPlugins, precacheAndRoute } from "workbox-precaching";

const worker = /** @type {any} */ (self);
/** @type {{url: string, revision: string | null}[]} */
const files = worker.OFFLINE_FILES;

/**
 * Over the air, the typeface must wait its turn. From this copy it costs nothing, and asking for it early saves laying
 * out the page twice.
 * @param {Response} page
 */
function withTypefaceFirst(page) {
  const headers = new Headers(page.headers);
  for (const { url } of files.filter(({ url }) => url.endsWith(".woff2"))) {
    headers.append("Link", `<${url}>; rel=preload; as=font; crossorigin`);
  }
  return new Response(page.body, { headers });
}

/** @param {{response: Response}} fetched */
async function cacheWillUpdate({ response }) {
  // A sign-in page must never be kept in place of the form.
  if (!response.ok || response.redirected) return null;
  return response.headers.get("Content-Type")?.startsWith("text/html")
    ? withTypefaceFirst(response)
    : response;
}

addPlugins([{ cacheWillUpdate }]);
precacheAndRoute(files, { ignoreURLParametersMatching: [/.*/] });

worker.addEventListener("activate", (/** @type {any} */ event) => event.waitUntil(worker.clients.claim()));
worker.addEventListener("message", () => worker.skipWaiting());
