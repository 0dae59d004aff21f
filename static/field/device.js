// Everything on the page that is about this device: what it has sent, what it has not, and whether it is ready.
import { drawBar, mountBar } from "./bar.js";
import { boot, policy } from "./boot.js";
import { around, watchCalls } from "./calls.js";
import { isLive, myCases, successorOf, watchCases } from "./cases.js";
import { all, ask, byId, fill, make } from "./dom.js";
import { loadDraft } from "./drafts.js";
import { firstPaint } from "./later.js";
import { send } from "./sender.js";
import { checkIn, link, SIGN_IN, signedInPerson, signedInUser } from "./server.js";
import { announce, subscribe } from "./storage.js";
import { hold, isMine, unsentItems } from "./unsent.js";
import { keepUpToDate } from "./updates.js";

/**
 * What the form does for the status screen.
 * @typedef {object} Hooks
 * @property {(id: string, body: Record<string, any>, where?: string) => void} onAmend `where` is a step or a field.
 * @property {(body: Record<string, any>, isSamePatient?: boolean) => void} onAnotherPatient
 * @property {(id?: string) => void} onRefusal
 * @property {(request: Record<string, any>) => void} onHeard
 * @property {() => void} onNewCall
 * @property {(fromId: string, request: Record<string, any>) => Promise<void>} onPassedOn
 * @property {(id: string) => Promise<string[]>} unsentEdits
 * @property {(id: string) => unknown} discardEdits
 * @property {() => import("./calls.js").Place | undefined} here
 */
/** @typedef {Hooks & {show: (id?: string) => void}} Moves */

const SCREENS_PATIENCE_MS = 1500;

/** An installed app has no Back button with which to leave a browser's error page. @param {MouseEvent} event */
async function leaveOnlyWithSignal(event) {
  event.preventDefault();
  if ((await checkIn()) || link.needsSignIn) location.assign("/");
  else await ask("No connection", [make("p", "Only this page works with no signal.")], {});
}

/** @param {boolean} isOpen */
function showStatusAlone(isOpen) {
  byId("status").hidden = !isOpen;
  document.body.classList.toggle("showing-status", isOpen);
}

/** @param {{id: string}} record @param {import("./unsent.js").Item[]} items */
const hasUnsent = ({ id }, items) => items.some(({ subject }) => subject === id);

async function isIdle() {
  const [draft, items, cases] = await Promise.all([loadDraft(), unsentItems(), myCases()]);
  return !draft && !items.some(isMine) && !cases.some(isLive);
}

/** A first visit can lose its signal between the form and the rest. @param {boolean} isUnsent @param {boolean} isOpen */
function sayScreensAreMissing(isUnsent, isOpen) {
  const news = isUnsent ? "NOT SENT. Still trying." : isOpen && "The server has your request.";
  const words = `${news} The status screen has not loaded yet: use the radio. ${boot.dispatchPhone}`;
  fill(byId("device-notices"), news && make("p.banner.loud.danger", words));
}

/** @param {Hooks} hooks */
export function mountDevice(hooks) {
  hold.afterMs = policy.requests.unsent_launch_hold_s * 1000;
  const moves = { ...hooks, show };
  /** @type {string | undefined} */
  let shown;
  /** @type {import("./calls.js").Place | undefined} */
  let scene;
  let drawings = 0;
  // On a slow tablet later drawings have always begun, so one gives way only to a later one that is shown.
  let oldestWanted = 0;
  let isAnythingShown = false;
  // The form works before this has loaded. It never fails, but waits for signal.
  const loading = import("./status/screens.js");
  /** @type {Promise<void>} */
  const patience = new Promise((lost) => setTimeout(lost, SCREENS_PATIENCE_MS));

  /** @returns {Promise<void>} */
  async function draw() {
    const drawing = ++drawings;
    const loaded = await Promise.race([loading, patience]);
    // In this order, a receipt that lands between the two reads is never shown early.
    const items = await unsentItems();
    const [records, unfinished] = await Promise.all([myCases(), loaded?.refusalDrafts() ?? []]);
    for (const record of records) {
      const status = successorOf(record, records)?.status;
      if (status?.is_live) await hooks.onPassedOn(record.id, status);
    }
    const current = records.filter((record) => !successorOf(record, records) || hasUnsent(record, items));
    const edits = await Promise.all(current.map(({ id }) => hooks.unsentEdits(id)));
    if (drawing < oldestWanted) return;
    oldestWanted = drawing;
    if (!loaded) return sayScreensAreMissing(items.some(isMine), records.some(isLive));
    const views = current.map((record, index) => loaded.viewOf(record, current, items, edits[index]));
    for (const { request } of views) hooks.onHeard(request);
    const passedOn = records.find((record) => record.id === shown && !current.includes(record));
    if (passedOn) return show(successorOf(passedOn, records)?.id);
    const open = views.find(({ id }) => id === shown);
    const joinable = around.calls.filter(({ id }) => !records.some((record) => record.id === id));
    scene = open?.request.location;
    showStatusAlone(Boolean(open));
    if (open) loaded.drawStatus(open, views, moves);
    const notices = loaded.deviceNotices(items, unfinished, open ? [] : joinable, moves);
    isAnythingShown = views.length + notices.length > 0;
    fill(byId("device-requests"), ...loaded.requestLinks(views, open, show));
    fill(byId("device-notices"), ...notices);
    drawBar(joinable.length, signedInPerson().author);
    loaded.alertTo(views);
  }

  /** @param {string} [id] */
  function show(id) {
    [shown, oldestWanted] = [id, drawings + 1];
    if (!id) showStatusAlone(false);
    scrollTo(0, 0);
    return draw();
  }

  async function start() {
    drawBar(0, signedInPerson().author);
    const [cases, items] = await Promise.all([myCases(), unsentItems()]);
    const live = cases.find(
      (record) => (isLive(record) && record.joined !== "alongside") || hasUnsent(record, items),
    );
    if (live && !shown && !(await loadDraft())) show(live.id);
    else draw();
    send();
    watchCases();
    navigator.storage?.persist?.();
    await checkIn();
    watchCalls(() => hooks.here() ?? scene, draw);
    if (link.needsSignIn && !signedInUser()) location.assign(SIGN_IN);
    keepUpToDate(boot.region, isIdle);
  }

  mountBar(async () => (await loading).openCalls(show));
  drawBar(0);
  all(".brand")[0].onclick = leaveOnlyWithSignal;
  byId("status-leave").onclick = hooks.onNewCall;
  byId("open-shift-check").onclick = async () => (await loading).openShiftCheck(boot.policyVersion);
  subscribe(draw);
  loading.then(draw);
  // Ages and countdowns move on with no event. With nothing to show, the battery is spared.
  setInterval(() => isAnythingShown && announce(), 500);
  addEventListener("online", send);
  document.addEventListener("visibilitychange", send);
  // Reading a cookie or opening the database keeps the page waiting on the browser.
  firstPaint.then(start);
  return { showStatus: (/** @type {string} */ id) => show(id), hide: () => show() };
}
