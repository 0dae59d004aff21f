// A chime for a message, until it is read, and for a correction or a lost aircraft, once. The screen says the same.

import { UNSERVED } from "./parts.js";
import { mustAsk } from "./view.js";

/** @import {View} from "./view.js" */

const REPEAT_MS = 20_000;
/** @type {AudioContext | undefined} */
let audio;
/** @type {Set<string> | undefined} */
let heard;
let soundedAt = 0;

function chime() {
  soundedAt = Date.now();
  if (!audio) return;
  navigator.vibrate?.([200, 100, 200]);
  for (const [index, frequency] of [880, 1175].entries()) {
    const [tone, at] = [new OscillatorNode(audio, { frequency }), audio.currentTime + index * 0.25];
    tone.connect(new GainNode(audio, { gain: 0.3 })).connect(audio.destination);
    tone.start(at);
    tone.stop(at + 0.2);
  }
}

/** @param {View[]} views */
export function soundFor(views) {
  const own = views.filter(({ joined }) => joined !== "alongside");
  const news = own.flatMap((view) => {
    const { id, status, unread } = view;
    return [
      ...unread.map((message) => message.id),
      ...(status?.undone ? [id + status.undone] : []),
      ...(UNSERVED.includes(status?.state) || mustAsk(view) ? [id] : []),
    ];
  });
  const isOwed =
    own.some(({ live, unread }) => live && unread.length) && Math.abs(Date.now() - soundedAt) > REPEAT_MS;
  if (isOwed || news.some((each) => heard && !heard.has(each))) chime();
  heard = new Set(news);
}

// Browsers keep a page mute until it is tapped. Opening the speaker is slow, so the form's taps do not.
document.getElementById("status")?.addEventListener("click", wake);
document.getElementById("send")?.addEventListener("click", wake);

function wake() {
  audio ??= window.AudioContext && new AudioContext();
  audio?.resume().catch(() => {});
}
