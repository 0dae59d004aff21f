// Everything on the page that is about this device: what it has sent, what it has not, and whether it is ready.
import { stayAwake } from "./awake.js";
import { boot, policy } from "./boot.js";
import { isLive, myCases, successorOf, watchCases } from "./cases.js";
import { all, ask, button, byId, fill, make } from "./dom.js";
import { loadDraft } from "./drafts.js";
import { deviceNotices, SIGN_IN } from "./notices.js";
import { refusalDrafts } from "./refusal/drafts.js";
import { send } from "./sender.js";
import { checkIn, link, signedInUser } from "./server.js";
import { openShiftCheck } from "./shift-check.js";
import { drawStatus } from "./status/screen.js";
import { headline, viewOf } from "./status/view.js";
import { announce, subscribe } from "./storage.js";
import { hold, isMine, unsentItems } from "./unsent.js";
import { keepUpToDate } from "./updates.js";

/**
 * @typedef {object} Hooks
 * @property {(id: string, body: Record<string, any>) => void} onAmend
 * @property {(body: Record<string, any>) => void} onAnotherPatient
 * @property {(id?: string) => void} onRefusal
 */

const CLOSED_LISTED_MS = 5 * 60_000;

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

/** @param {Hooks} hooks */
export function mountDevice(hooks) {
  hold.afterMs = policy.requests.unsent_launch_hold_s * 1000;
  /** @type {string | undefined} */
  let shown;
  let drawings = 0;
  let isAnythingShown = false;

  /** @returns {Promise<void>} */
  async function draw() {
    const drawing = ++drawings;
    // In this order, a receipt that lands between the two reads is never shown early.
    const items = await unsentItems();
    const [records, unfinished] = await Promise.all([myCases(), refusalDrafts()]);
    if (drawing < drawings - 1) return;
    const current = records.filter((record) => !successorOf(record, records) || hasUnsent(record, items));
    const views = current.map((record) => viewOf(record, current, items));
    const passedOn = records.find((record) => record.id === shown && !current.includes(record));
    if (passedOn) return show(passedOn.status?.continued_as);
    const open = views.find(({ id }) => id === shown);
    if (open) drawStatus(open, hooks);
    showStatusAlone(Boolean(open));
    const notices = deviceNotices(items, unfinished, hooks);
    isAnythingShown = views.length + notices.length > 0;
    const links = views
      .filter(
        (view) => view !== open && (view.live || view.unsent.length || view.silentMs < CLOSED_LISTED_MS),
      )
      .map((view) => {
        const { text, tone } = headline(view);
        const label = `${view.request.drill ? "DRILL · " : ""}${view.name}: ${text}`;
        const chip = button(label, () => show(view.id));
        chip.dataset.request = view.id;
        if (tone === "danger") chip.classList.add("btn-danger");
        return chip;
      });
    fill(byId("device-requests"), ...links);
    fill(byId("device-notices"), ...notices);
    stayAwake(views.some(({ live, unsent }) => live || unsent.length));
  }

  /** @param {string} [id] */
  function show(id) {
    shown = id;
    if (!id) showStatusAlone(false);
    scrollTo(0, 0);
    return draw();
  }

  async function start() {
    const [cases, items] = await Promise.all([myCases(), unsentItems()]);
    const live = cases.find((record) => isLive(record) || hasUnsent(record, items));
    if (live && !shown && !(await loadDraft())) show(live.id);
    send();
    watchCases();
    navigator.storage?.persist?.();
    await checkIn();
    draw();
    if (link.needsSignIn && !signedInUser()) location.assign(SIGN_IN);
    keepUpToDate(boot.region, isIdle);
  }

  all(".brand")[0].onclick = leaveOnlyWithSignal;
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
