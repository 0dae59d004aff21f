// Tells the server roughly where this commander is, if they ask it to, so that calls nearby alarm them.
import { csrfToken, part } from "../console/page.js";
import { abortAfter } from "../field/timeout.js";

const SHARED = "shares-whereabouts";
const EVERY_MS = 120_000;
const button = part("whereabouts");
const { url = "", miles } = button.dataset;
const NOT_SHARED = "You are alarmed for your own incidents, your agency's, and any that nobody answers.";
let isShared = false;

/** @param {string} words */
function say(words) {
  button.setAttribute("aria-pressed", String(isShared));
  if (part("whereabouts-status").textContent !== words) part("whereabouts-status").textContent = words;
}

/** @param {Record<string, string>} position Empty, to have it forgotten. @param {string} done */
async function send(position, done) {
  const answer = await fetch(url, {
    method: "POST",
    body: new URLSearchParams(position),
    headers: { "X-CSRFToken": csrfToken() },
    signal: abortAfter(10_000),
  }).catch(() => null);
  const isKept = answer?.ok && answer.headers.has("X-Console");
  say(isKept ? done : "The server did not take this device's position. Check the connection.");
}

function report() {
  if (!isShared) return;
  navigator.geolocation.getCurrentPosition(
    ({ coords }) => {
      const position = { latitude: coords.latitude.toFixed(2), longitude: coords.longitude.toFixed(2) };
      if (isShared) send(position, `You are also alarmed for new calls within ${miles} mi of this device.`);
    },
    () => say(`This device gave no position. ${NOT_SHARED}`),
    { maximumAge: EVERY_MS / 2, timeout: 30_000 },
  );
}

try {
  isShared = Boolean(localStorage.getItem(SHARED));
} catch {
  // With storage blocked, the choice lasts as long as the page.
}

button.addEventListener("click", () => {
  isShared = !isShared;
  say(isShared ? "Finding this device…" : NOT_SHARED);
  if (isShared) report();
  else send({}, NOT_SHARED);
  try {
    localStorage.setItem(SHARED, isShared ? "yes" : "");
  } catch {
    // As above.
  }
});
document.addEventListener("visibilitychange", () => document.hidden || report());
setInterval(report, EVERY_MS);
say(isShared ? "Finding this device…" : NOT_SHARED);
report();
