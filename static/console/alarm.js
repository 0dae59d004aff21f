// The alarm, and the banners that say when it cannot be trusted: browsers stay mute until a tap, and links fail.
import { stayAwake } from "../field/awake.js";
import { part } from "./page.js";

const STALE_AFTER_MS = 4000;
// iOS mutes Web Audio in silent mode, with the context still "running", unless it is declared as playback.
const { audioSession } = /** @type {{audioSession?: {type: string}}} */ (navigator);
if (audioSession) audioSession.type = "playback";
const isTouchScreen = matchMedia("(pointer: coarse)").matches;
part("may-be-silent").hidden = Boolean(audioSession) || !(isTouchScreen && "standalone" in navigator);

const audio = new AudioContext();
const quietTitle = document.title;
let heardAt = performance.now();

/** @param {number[]} pitches */
function sound(pitches) {
  if (audio.state !== "running") return;
  pitches.forEach((frequency, index) => {
    const tone = new OscillatorNode(audio, { type: "square", frequency });
    tone.connect(new GainNode(audio, { gain: 0.25 })).connect(audio.destination);
    tone.start(audio.currentTime + index * 0.2);
    tone.stop(audio.currentTime + index * 0.2 + 0.17);
  });
}

const NEEDS_AN_ANSWER = [880, 660, 880];
const CONNECTION_LOST = [330];

export function heardFromServer() {
  heardAt = performance.now();
}

/** @param {number} waiting How many requests need an answer. */
export function soundAlarms(waiting) {
  const isStale = performance.now() - heardAt > STALE_AFTER_MS;
  part("stale").hidden = !isStale;
  part("mute").hidden = audio.state === "running";
  stayAwake(true).then((isHeld) => {
    part("may-lock").hidden = isHeld || !isTouchScreen || document.hidden || audio.state !== "running";
  });
  document.title = waiting ? `(${waiting}) ${quietTitle}` : quietTitle;
  if (waiting) sound(NEEDS_AN_ANSWER);
  else if (isStale) sound(CONNECTION_LOST);
}

// iOS interrupts the context for a phone call or a locked screen.
document.addEventListener("visibilitychange", () => audio.resume());
// After the click, not the press: hiding the banner moves whatever is under the finger.
for (const gesture of ["click", "keyup"]) document.addEventListener(gesture, () => audio.resume());
document.getElementById("test-alarm")?.addEventListener("click", async () => {
  await audio.resume();
  sound(NEEDS_AN_ANSWER);
});
