// The start-of-shift check, and signing out.
import { enablePush } from "../delivery/push.js";
import { ask, button, byId, fill, make } from "./dom.js";
import { checkIn, cookie, link, signedInUser } from "./server.js";
import { commit } from "./storage.js";
import { unsentItems } from "./unsent.js";

/** @typedef {[passed: boolean, text: string]} Result */

const NEEDS_HTTPS = /** @type {Result} */ ([false, "Browsers allow this only over HTTPS"]);

/** @returns {Promise<Result>} */
async function offlineCopy() {
  if (!isSecureContext) return NEEDS_HTTPS;
  const kept = navigator.serviceWorker?.controller && (await caches.match("/field/", { ignoreSearch: true }));
  return kept ? [true, "Opens with no signal"] : [false, "Not stored yet. Stay connected and check again"];
}

/** @returns {Promise<Result>} */
async function storage() {
  if (!(await commit())) return [false, "Not working: entries last only while this page is open"];
  const lasting = await navigator.storage?.persist?.();
  return lasting ? [true, "Protected"] : [false, "Works, but may be cleared. Add the app to the home screen"];
}

/** @returns {Promise<Result>} */
async function gps() {
  if (!isSecureContext) return NEEDS_HTTPS;
  return new Promise((resolve) =>
    navigator.geolocation.getCurrentPosition(
      ({ coords }) => resolve([true, `Within ${Math.round(coords.accuracy * 3.281)} ft`]),
      () => resolve([false, "No fix. Type coordinates or a description"]),
      { enableHighAccuracy: true, timeout: 15_000 },
    ),
  );
}

async function signOut() {
  const { length } = await unsentItems();
  const warning = `${length} NOT SENT. They go only when their author signs in on this device again.`;
  if (length && !(await ask(warning, [], { out: "Sign out anyway" }, "Stay signed in"))) return;
  if (!(await checkIn())) return ask("Signing out needs a connection", [], {});
  const form = /** @type {HTMLFormElement} */ (byId("sign-out"));
  form.csrfmiddlewaretoken.value = cookie("csrftoken");
  form.submit();
}

/** @param {number} policyVersion */
export function openShiftCheck(policyVersion) {
  const reached = checkIn();
  /** @type {Record<string, Promise<Result>>} */
  const checks = {
    "Ready offline": offlineCopy(),
    Server: reached.then((up) =>
      up ? [true, "Reachable"] : [false, link.needsSignIn ? "Sign in again" : "No answer"],
    ),
    Policy: reached.then((up) => {
      if (!up) return [false, `Version ${policyVersion}; cannot tell if it is the latest`];
      const latest = link.policyVersion === policyVersion;
      return [
        latest,
        `Version ${policyVersion}${latest ? "" : "; a newer one loads when nothing is under way"}`,
      ];
    }),
    Clock: reached.then((up) => {
      const seconds = Math.round(Math.abs(link.skewMs) / 1000);
      return up ? [seconds < 60, `${seconds} s from the server's`] : [false, "Not compared"];
    }),
    Storage: storage(),
    GPS: gps(),
    Notifications: enablePush()
      .catch(() => false)
      .then((on) => (on ? [true, "On"] : [false, "Off. Keep this page open"])),
  };
  const rows = Object.entries(checks).flatMap(([name, check]) => {
    const result = make("dd", "Checking…");
    check.then(([passed, text]) =>
      fill(result, make(`span.badge.${passed ? "go" : "warn"}`, passed ? "OK" : "Check"), ` ${text}`),
    );
    return [make("dt", name), result];
  });
  ask("Shift check", [make("dl.facts", ...rows), button(`Sign out ${signedInUser()}`, signOut)], {}, "Close");
}
