// A second tap must never land on whichever button has moved under the finger since the first.
import { part } from "./page.js";

const SETTLES_IN_MS = 600;
let timer = 0;

export function holdTaps() {
  part("live").classList.add("settling");
  clearTimeout(timer);
  timer = window.setTimeout(() => part("live").classList.remove("settling"), SETTLES_IN_MS);
}

const cardOrder = () => [...document.querySelectorAll("article")].map(({ id }) => id).join();

/** Runs a refresh. If it moves the cards, taps wait, and one being worked from the keyboard stays put. @param {() => void} refresh */
export function steadily(refresh) {
  const order = cardOrder();
  const worked = document.querySelector("article:focus-visible, article :focus-visible")?.closest("article");
  const top = worked?.getBoundingClientRect().top ?? 0;
  refresh();
  if (cardOrder().startsWith(order)) return;
  holdTaps();
  if (worked?.isConnected) scrollBy(0, worked.getBoundingClientRect().top - top);
}
