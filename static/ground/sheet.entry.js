// Keeps the call sheet's advice current, and records steps on earlier calls without disturbing the sheet.
import { refresh } from "../console/refresh.js";

const sheet = /** @type {HTMLFormElement} */ (document.getElementById("sheet"));
const unreachable = /** @type {HTMLElement} */ (document.getElementById("unreachable"));
// Intervals are judged in seconds, so times come from the server's clock and not this computer's.
const skewMs = Number(sheet.dataset.now) * 1000 - Date.now();
const clock = new Intl.DateTimeFormat("en-GB", { timeStyle: "medium", timeZone: sheet.dataset.zone });

sheet.addEventListener("input", () =>
  refresh(String(sheet.dataset.advice), new FormData(sheet), unreachable),
);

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
  refresh(form.action, body, unreachable);
});
