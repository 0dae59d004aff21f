// Redraws the parts of a form's page that the server works out from what has been typed.
import { abortAfter } from "../field/timeout.js";

const PATIENCE_MS = 8000;
/** @type {Map<string, FormData>} */
const latest = new Map();

/**
 * Posts a form, and puts each element of the answer in place of the one with its id.
 * @param {string} url
 * @param {FormData} body
 * @param {HTMLElement} unreachable Shown while the server does not answer.
 */
export async function refresh(url, body, unreachable) {
  latest.set(url, body);
  try {
    const response = await fetch(url, {
      method: "POST",
      body,
      redirect: "error",
      signal: abortAfter(PATIENCE_MS),
    });
    if (!response.ok) throw new Error(response.statusText);
    const answer = new DOMParser().parseFromString(await response.text(), "text/html");
    if (latest.get(url) !== body) return;
    const focused = document.activeElement?.id;
    for (const part of [...answer.body.children]) {
      const shown = document.getElementById(part.id);
      if (!shown?.isEqualNode(part)) shown?.replaceWith(part);
    }
    if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
    unreachable.hidden = true;
  } catch {
    unreachable.hidden = false;
    unreachable.scrollIntoView({ block: "nearest" });
  }
}
