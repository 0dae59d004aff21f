// Sounds while any [data-alarm] is on the page. Browsers stay mute until a tap, so the page says when it is.
const audio = new AudioContext();
const muteBanner = /** @type {HTMLElement} */ (document.getElementById("mute"));
const quietTitle = document.title;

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

/** @param {boolean} isStale */
export function soundAlarms(isStale) {
  const waiting = document.querySelectorAll("[data-alarm]").length;
  muteBanner.hidden = audio.state === "running";
  document.title = waiting ? `(${waiting}) ${quietTitle}` : quietTitle;
  if (waiting) sound(NEEDS_AN_ANSWER);
  else if (isStale) sound(CONNECTION_LOST);
}

// After the click, not the press: hiding the banner moves whatever is under the finger.
for (const gesture of ["click", "keyup"]) document.addEventListener(gesture, () => audio.resume());
document.getElementById("test-alarm")?.addEventListener("click", async () => {
  await audio.resume();
  sound(NEEDS_AN_ANSWER);
});
