// The start-of-shift check, and signing out.
import alert from "@tabler/icons/outline/alert-triangle.svg";
import tick from "@tabler/icons/outline/check.svg";
import { enablePush } from "../delivery/push.js";
import { FEET_PER_METER } from "../geo/point.js";
import { cookie } from "../ui/cookie.js";
import { icon } from "../ui/icon.js";
import { ask, button, byId, fill, make } from "./dom.js";
import { roadsCheck } from "./roads.js";
import { checkIn, link, signedInPerson, signedInUser } from "./server.js";
import { commit } from "./storage.js";
import { isReadMark, unsentItems } from "./unsent.js";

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
      ({ coords }) => resolve([true, `Within ${Math.round(coords.accuracy * FEET_PER_METER)} ft`]),
      () => resolve([false, "No fix. Type coordinates or a description"]),
      { enableHighAccuracy: true, timeout: 15_000 },
    ),
  );
}

async function signOut() {
  const { length } = (await unsentItems()).filter((item) => !isReadMark(item));
  const warning = `${length} NOT SENT. What is unsent waits on this device for its author, or the next crew.`;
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
    Roads: roadsCheck(),
    Storage: storage(),
    GPS: gps(),
    Notifications: enablePush()
      .catch(() => false)
      .then((on) => (on ? [true, "On"] : [false, "Off. Keep this page open"])),
  };
  const rows = Object.entries(checks).map(([name, check]) => {
    const [mark, words] = [make("span.badge", "Checking…"), make("span.muted")];
    check.then(([passed, text]) => {
      mark.classList.add(passed ? "go" : "warn");
      fill(mark, icon(passed ? tick : alert), passed ? " OK" : " Check");
      fill(words, text);
    });
    return make("li", make("strong", name), mark, words);
  });
  const { author, author_agency: agency } = signedInPerson();
  const who = make("p.muted", `Signed in as ${[author, agency].filter(Boolean).join(", ")}`);
  ask(
    "Shift check",
    [who, make("ul.checks", ...rows), button(`Sign out ${signedInUser()}`, signOut)],
    {},
    "Close",
  );
}
