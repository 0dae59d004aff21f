// Keeps the call sheet's advice current, and records steps on earlier calls without disturbing the sheet.
import { abortAfter } from "../field/timeout.js";

const PATIENCE_MS = 8000;
const sheet = /** @type {HTMLFormElement} */ (document.getElementById("sheet"));
const unreachable = /** @type {HTMLElement} */ (document.getElementById("unreachable"));
// Intervals are judged in seconds, so times come from the server's clock and not this computer's.
const skewMs = Number(sheet.dataset.now) * 1000 - Date.now();
const clock = new Intl.DateTimeFormat("en-GB", { timeStyle: "medium", timeZone: sheet.dataset.zone });
/** @type {Map<string, FormData>} */
const latest = new Map();

/**
 * Posts a form, and puts each element of the answer in place of the one with its id.
 * @param {string} url
 * @param {FormData} body
 */
async function refresh(url, body) {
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

sheet.addEventListener("input", () => refresh(String(sheet.dataset.advice), new FormData(sheet)));

sheet.addEventListener("click", ({ target }) => {
  const input = target instanceof HTMLElement && document.getElementById(target.dataset.stamp ?? "");
  if (input instanceof HTMLInputElement) input.value = clock.format(Date.now() + skewMs);
});

document.addEventListener("submit", (event) => {
  const { target: form, submitter } = event;
  if (!(form instanceof HTMLFormElement && "call" in form.dataset && submitter instanceof HTMLButtonElement))
    return;
  event.preventDefault();
  const body = new FormData(form);
  body.set("step", submitter.value);
  refresh(form.action, body);
});
