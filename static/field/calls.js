// The live calls that this tablet could join, and whether dispatch is there to hear it.
import { call, checkIn, link, signedInUser } from "./server.js";

/**
 * @typedef {{id: string, tie: "account" | "here" | "agency" | "nearby", name: string, caller: string,
 *   kind: string, state_label: string, aircraft: string | null, miles: number | null, is_rolling: boolean,
 *   drill: boolean, created_at: string}} Call
 * @typedef {{latitude?: number | null, longitude?: number | null}} Place
 */

const EVERY_MS = 10_000;

/** The server's last answer. @type {{calls: Call[], console_is_open?: boolean, user?: string, position?: string}} */
export let around = { calls: [] };

/** To about half a mile: enough to find a call, and no exact trail in a server's log. @param {Place} [place] */
const query = ({ latitude, longitude } = {}) =>
  latitude == null || longitude == null
    ? ""
    : `?latitude=${latitude.toFixed(2)}&longitude=${longitude.toFixed(2)}`;

let askedAt = 0;

/** Has the next turn ask, however lately the last one did. */
export function askAgainSoon() {
  askedAt = 0;
}

/** @param {() => Place | undefined} here @param {() => void} onNews */
export function watchCalls(here, onNews) {
  let [asked, said, wasDown] = ["", "", false];
  async function turn() {
    try {
      const [user, position] = [signedInUser(), query(here())];
      const isBack = wasDown && link.answers;
      const isDue = Math.abs(Date.now() - askedAt) >= EVERY_MS || asked !== user + position || isBack;
      if (isDue && !document.hidden) {
        [askedAt, asked] = [Date.now(), user + position];
        const { json } = await call("GET", `/api/v1/calls${position}`);
        wasDown = !link.answers;
        // A page opened with no signal, or before this person signed in, has yet to learn their name and the time.
        if (json?.calls && (!link.policyVersion || user !== (around.user ?? user))) await checkIn();
        around = json?.calls ? { ...json, user, position } : { calls: [], user: around.user };
      }
      const news = JSON.stringify([around, link]);
      if (news !== said) onNews();
      said = news;
    } finally {
      setTimeout(turn, 1000);
    }
  }
  addEventListener("online", askAgainSoon);
  turn();
}
