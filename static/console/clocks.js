// Counts [data-due] down and [data-since] up, by the server's clock: the device's may be wrong.
let serverLeadMs = 0;

/** @param {number} serverSeconds */
export function setServerTime(serverSeconds) {
  serverLeadMs = serverSeconds * 1000 - Date.now();
}

/** @param {number} seconds */
function span(seconds) {
  const whole = Math.floor(Math.abs(seconds));
  const minutes = Math.floor(whole / 60);
  if (minutes >= 60) return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
  // Units, because "21:40" beside an ETA reads as a time of day.
  if (minutes >= 10) return `${minutes} min`;
  return minutes ? `${minutes} min ${String(whole % 60).padStart(2, "0")} s` : `${whole} s`;
}

const wallClock = document.getElementById("wall-clock");
const timeOfDay = new Intl.DateTimeFormat("en-GB", {
  timeStyle: "medium",
  timeZone: wallClock?.dataset.zone,
});

/** @param {ParentNode} board */
export function showClocks(board = document) {
  const now = (Date.now() + serverLeadMs) / 1000;
  if (wallClock) wallClock.textContent = timeOfDay.format(now * 1000);
  for (const clock of board.querySelectorAll("[data-due]")) {
    const left = Number(clock.getAttribute("data-due")) - now;
    clock.textContent = `${span(left)} ${left < 0 ? "over" : "left"}`;
  }
  for (const clock of board.querySelectorAll("[data-since]")) {
    clock.textContent = `${span(now - Number(clock.getAttribute("data-since")))} ago`;
  }
}
