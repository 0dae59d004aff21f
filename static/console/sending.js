// Sends a page's form without leaving the page, so that lost signal costs neither what was typed nor the alarm.
import { abortAfter } from "../field/timeout.js";
import { part } from "./page.js";
import { patchChildren } from "./patch.js";

const PATIENCE_MS = 15_000;
const NO_ANSWER =
  "No answer: this may not have been recorded. What you typed is kept. Send it again, or use the radio.";

/** @param {string} url */
function goOn(url) {
  // An address that differs only after its # would scroll, and not load.
  if (new URL(url, location.href).pathname === location.pathname) history.replaceState(null, "", "?sent");
  location.replace(url);
}

/** @param {HTMLFormElement} form @param {string} page The server's, with what it refused. */
function showRefusal(form, page) {
  const fresh = new DOMParser().parseFromString(page, "text/html").getElementById("unsent")?.closest("form");
  if (!fresh) throw new Error("The answer holds no form");
  patchChildren(form, fresh, []);
  // A tick belongs to its value, and another value may now have its box.
  for (const box of form.querySelectorAll("input")) box.checked = box.defaultChecked;
  const faults = form.querySelectorAll("[aria-invalid=true]");
  for (const fault of faults) fault.closest("details")?.setAttribute("open", "");
  faults[0]?.scrollIntoView({ block: "center" });
  // The server's page has no advice for what was typed.
  form.dispatchEvent(new Event("input"));
}

/** @param {HTMLFormElement} form */
async function send(form) {
  const response = await fetch(location.pathname, {
    method: "POST",
    body: new FormData(form),
    headers: { "X-Console": "1" },
    redirect: "error",
    signal: abortAfter(PATIENCE_MS),
  });
  if (!response.headers.has("X-Console")) throw new Error("The answer is not this server's");
  const next = response.headers.get("Location");
  if (next) goOn(next);
  else showRefusal(form, await response.text());
}

/** @param {string} words @param {string} tone */
function say(words, tone) {
  Object.assign(part("unsent"), { textContent: words, className: `banner ${tone}`, hidden: false });
}

let isSending = false;

document.addEventListener("submit", async (event) => {
  const form = /** @type {HTMLFormElement} */ (event.target);
  if (!form.querySelector("#unsent")) return;
  event.preventDefault();
  if (isSending) return;
  isSending = true;
  say("Sending…", "info");
  await send(form).catch(() => say(NO_ANSWER, "danger"));
  isSending = false;
});
