// What came of each tap and scan. A refusal sounds, and stays in view until it is tapped away.

import { element, tell } from "./post.js";

const GOOD_NEWS_MS = 3000;
const A_LETTER_MS = 60; // longer, since it may end with what to put back
const MOST_KEPT = 6;

const toast = document.getElementById("said");
const history = document.getElementById("history");
let fading, speaker;

/** `undo`, if given, takes the tap back. Only the latest can be. */
export function announce({ done, said }, undo) {
  if (!said) return;
  const line = element("li", element("span", said));
  line.className = done ? "" : "refused";
  if (done) history.querySelector("button")?.remove();
  if (undo) line.append(undoButton(undo));
  history.querySelector("ol").prepend(line);
  history.querySelector(`li:nth-child(${MOST_KEPT + 1})`)?.remove();
  history.hidden = false;
  if (!done) alarm();
  const showsARefusal = !toast.hidden && toast.className === "refusal";
  if (done && showsARefusal) return;
  clearTimeout(fading);
  tell(toast, said);
  if (undo) toast.append(undoButton(undo));
  toast.className = done ? "" : "refusal";
  if (done) fading = setTimeout(dismiss, GOOD_NEWS_MS + A_LETTER_MS * said.length);
}

function undoButton(undo) {
  return Object.assign(element("button", "Take back"), { onclick: undo });
}

export function dismiss() {
  tell(toast);
}

/** Two low notes, which no scanner's beep is like. */
export function alarm() {
  navigator.vibrate?.([200, 100, 200]);
  speaker ??= new AudioContext();
  speaker.resume();
  for (const delayS of [0, 0.3]) {
    const note = new OscillatorNode(speaker, { type: "square", frequency: 220 });
    note.connect(speaker.destination);
    note.start(speaker.currentTime + delayS);
    note.stop(speaker.currentTime + delayS + 0.2);
  }
}

toast.addEventListener("click", dismiss);
