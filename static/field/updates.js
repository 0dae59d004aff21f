// Installs the offline copy, and changes to a newer one only when nothing is under way.
import { cookie } from "../ui/cookie.js";

/** @param {string} region The region that this page was drawn for. @param {() => Promise<boolean>} isIdle */
export async function keepUpToDate(region, isIdle) {
  const workers = navigator.serviceWorker;
  if (!workers) return;
  const wasControlled = Boolean(workers.controller);
  let touched = false;
  for (const type of ["pointerdown", "keydown"])
    addEventListener(type, () => (touched = true), { once: true });
  const wrongRegion = ![region, ""].includes(cookie("ems_region"));
  const mayRestart = async () => wrongRegion || ((document.hidden || !touched) && (await isIdle()));
  workers.oncontrollerchange = async () => wasControlled && (await mayRestart()) && location.reload();

  const registration = await workers.register("/field/worker.js").catch(() => workers.getRegistration());
  if (!registration) return;
  const offer = async () => (await mayRestart()) && registration.waiting?.postMessage("activate");
  const follow = () => registration.installing?.addEventListener("statechange", offer);
  // With no signal the check fails, and the installed copy stays.
  const check = () => registration.update().then(offer, offer);
  registration.onupdatefound = follow;
  document.addEventListener("visibilitychange", check);
  follow();
  check();
}
