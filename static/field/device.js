// Everything on the page that is about this device: what it has sent, what it has not, and whether it is ready.
import { isLive, myCases, watchCases } from "./cases.js";
import { loadDraft } from "./drafts.js";
import { button, byId, fill, make } from "./form/dom.js";
import { send } from "./sender.js";
import { checkIn, link, signedInUser } from "./server.js";
import { openShiftCheck } from "./shift-check.js";
import { waitingChoices } from "./status/choices.js";
import { drawStatus, headline, viewOf } from "./status/screen.js";
import { announce, holdsUnsaved, subscribe } from "./storage.js";
import { hold, isMine, unsentItems } from "./unsent.js";
import { keepUpToDate } from "./updates.js";

/**
 * @typedef {object} Options
 * @property {{region: string, timeZone: string, policyVersion: number, dispatchPhone: string,
 *   frequency: string, policy: import("../policy/types.js").BrowserPolicy}} boot
 * @property {(id: string, body: Record<string, any>) => void} onAmend
 * @property {(body: Record<string, any>) => void} onAnotherPatient
 * @property {(id: string) => void} onRefusal
 */

/** @type {Promise<WakeLockSentinel | undefined> | undefined} */
let wakeLock;

/** The browser lets the lock go whenever the page is hidden. @param {boolean} wanted */
async function stayAwake(wanted) {
  const held = await wakeLock;
  if (!wanted) await held?.release();
  else if (!held || held.released) wakeLock = navigator.wakeLock?.request("screen").catch(() => undefined);
}

/** @param {import("./unsent.js").Item[]} items */
function deviceNotices(items) {
  const signIn = make("a.btn", "Sign in");
  signIn.setAttribute("href", "/accounts/login/?next=/field/");
  const others = items.filter((item) => !isMine(item));
  const authors = [...new Set(others.map(({ author }) => author))].join(", ");
  const refusals = items.filter((item) => item.type === "refusal" && isMine(item));
  const notice = (/** @type {Parameters<typeof make>[1][]} */ ...parts) =>
    make("p.banner.warn.cluster.spread", ...parts);
  return [
    link.needsSignIn && notice("Nothing can be sent until you sign in. Your entries are kept.", signIn),
    !isSecureContext &&
      notice("No HTTPS: requests send, but GPS, notifications and opening offline do not work."),
    holdsUnsaved() && notice("This device is not saving. Keep this page open until everything is sent."),
    authors && notice(`${others.length} NOT SENT, waiting for ${authors} to sign in here.`),
    ...refusals.map((item) =>
      notice(`Refusal record not sent yet. ${item.rejection ?? ""}`, ...waitingChoices(item, items)),
    ),
  ];
}

/** @param {boolean} isOpen */
function showStatusAlone(isOpen) {
  byId("status").hidden = !isOpen;
  document.body.classList.toggle("showing-status", isOpen);
}

async function isIdle() {
  const [draft, items, cases] = await Promise.all([loadDraft(), unsentItems(), myCases()]);
  return !draft && !items.some(isMine) && !cases.some(isLive);
}

/** @param {HTMLElement} element Holds field/device.html. @param {Options} options */
export function mountDevice(element, options) {
  const { boot } = options;
  hold.afterMs = boot.policy.requests.unsent_launch_hold_s * 1000;
  /** @type {string | undefined} */
  let shown;
  let drawings = 0;
  let isAnythingShown = false;

  async function draw() {
    const drawing = ++drawings;
    // In this order, a receipt that lands between the two reads is never shown early.
    const items = await unsentItems();
    const views = (await myCases()).map((record) => viewOf(record, items, options));
    if (drawing < drawings - 1) return;
    const open = views.find(({ id }) => id === shown);
    if (open) drawStatus(open);
    showStatusAlone(Boolean(open));
    isAnythingShown = views.length + items.length > 0 || link.needsSignIn || holdsUnsaved();
    const links = views
      .filter((view) => view !== open && (view.live || view.unsent.length || view.silentMs < 300_000))
      .map((view) => {
        const { text, tone } = headline(view);
        const { drill, incident_name, nature } = view.request;
        const label = `${drill ? "DRILL · " : ""}${incident_name || nature || "Request"}: ${text}`;
        const chip = button(label, () => show(view.id));
        chip.dataset.request = view.id;
        if (tone === "danger") chip.classList.add("btn-danger");
        return chip;
      });
    fill(byId("device-requests"), ...links);
    fill(byId("device-notices"), ...deviceNotices(items));
    stayAwake(views.some(({ live }) => live));
  }

  /** @param {string} [id] */
  function show(id) {
    shown = id;
    if (!id) showStatusAlone(false);
    scrollTo(0, 0);
    return draw();
  }

  async function start() {
    const live = (await myCases()).find(isLive);
    if (live && !shown && !(await loadDraft())) show(live.id);
    send();
    watchCases();
    navigator.storage?.persist?.();
    await checkIn();
    draw();
    if (link.needsSignIn && !signedInUser()) location.assign("/accounts/login/?next=/field/");
    keepUpToDate(boot.region, isIdle);
  }

  element.hidden = false;
  byId("status-leave").onclick = () => show();
  byId("open-shift-check").onclick = () => openShiftCheck(boot.policyVersion);
  subscribe(draw);
  // Ages and countdowns move on with no event. With nothing to show, the battery is spared.
  setInterval(() => isAnythingShown && announce(), 500);
  addEventListener("online", send);
  document.addEventListener("visibilitychange", send);
  start();
  return { showStatus: (/** @type {string} */ id) => show(id), hide: () => show() };
}
