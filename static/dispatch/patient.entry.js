// Keeps the hospital, times and verdict current while a dispatcher takes a request.
import { part } from "../console/page.js";
import { refresh } from "../console/refresh.js";

const QUIET_MS = 200;
const advice = part("advice-panel");
const form = /** @type {HTMLFormElement} */ (advice.closest("form"));
let pending = 0;

function ask() {
  clearTimeout(pending);
  pending = setTimeout(
    () => refresh(String(advice.dataset.url), new FormData(form), part("unreachable")),
    QUIET_MS,
  );
}

form.addEventListener("input", ask);
ask();
