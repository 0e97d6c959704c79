// Taps, scans and the forms of a vehicle's page. Each names the `seq` that was on the screen.

import { follow, heard, region } from "./live.js";
import { alarm, announce, dismiss } from "./news.js";
import { post, STEADY_MS, tell } from "./post.js";
import { onScan } from "./scanner.js";

// After these, the verdict and the next work are at the top of the page.
const ENDS_A_STEP = ["arrived", "all_delivered", "all_loaded", "finished", "ticket", "remedy", "afresh", "add"];

const shownSeq = () => document.getElementById("load")?.dataset.seq;
const isCutOff = () => document.body.classList.contains("cut-off");
const ticketButton = document.querySelector("[data-open=ticket]");

// Taps. After any change the buttons rest for a moment: the second half of a double tap, or a
// finger already on its way, would otherwise land on a piece that nobody has read.

let lastShown = null;
let resting = null;
let busy = 0;
const ledTo = new Map(); // from a `seq` to the one after this tablet's own change

function arm() {
  const ready = !isCutOff() && !resting && !busy;
  for (const button of region.querySelectorAll("button")) button.disabled = !ready;
  ticketButton.disabled = isCutOff() || !document.querySelector("#load:enabled #ticket-fields");
}

function rest() {
  clearTimeout(resting);
  resting = setTimeout(() => {
    resting = null;
    arm();
  }, STEADY_MS);
}

follow(() => {
  const buttons = [...region.querySelectorAll("[data-tap]")];
  const shown = JSON.stringify([shownSeq(), buttons.map((each) => ({ ...each.dataset }))]);
  if (lastShown && shown !== lastShown) rest();
  lastShown = shown;
  arm();
});

async function send(tap, fields) {
  busy += 1;
  arm();
  const path = `/vehicles/${region.dataset.vehicle}/${tap}`;
  const answer = await post(path, new URLSearchParams(fields), (form) => form.set("heard", heard));
  busy -= 1;
  if (answer.done) ledTo.set(Number(fields.seq), answer.seq);
  if (answer.done) rest();
  if (answer.done && ENDS_A_STEP.includes(tap)) scrollTo(0, 0);
  arm();
  return answer;
}

function report(answer) {
  const undo = async () => report(await send("restore", { seq: answer.seq, edit: answer.undo }));
  announce(answer, answer.undo && undo);
}

// A slow press means what was on the screen when it began.
let pressedAt;
document.addEventListener("pointerdown", () => (pressedAt = shownSeq()));

document.addEventListener("click", async ({ target, detail }) => {
  const button = target.closest("[data-tap], [data-open]");
  if (!button || button.disabled) return;
  const { tap, open, item = "", remedy = "" } = button.dataset;
  const seq = detail ? pressedAt : shownSeq(); // a key has no press
  const fields = { seq, item: decodeURIComponent(item), remedy };
  dismiss();
  if (open) openForm(document.getElementById(open), fields, "turned" in button.dataset);
  else report(await send(tap, fields));
});

// A refusal leaves its form open, with all that was typed.

function openForm(dialog, fields, isTurned) {
  const form = dialog.querySelector("form");
  const refusal = form.querySelector(".refusal");
  const submit = form.querySelector(".main");
  const own = document.getElementById(`${dialog.id}-fields`);
  for (const input of form.querySelectorAll("input:not([name=turned])")) input.value = "";
  if (form.elements.turned) form.elements.turned.checked = isTurned;
  tell(refusal);
  form.querySelector("h2 bdi")?.replaceChildren(fields.item);
  form.querySelector(".own")?.replaceChildren(own.content.cloneNode(true));
  form.querySelector("[data-close]").onclick = () => dialog.close();
  form.onsubmit = async (event) => {
    event.preventDefault();
    const typed = [...new FormData(form)].map(([name, text]) => [decodeURIComponent(name), text]);
    submit.disabled = true;
    const answer = await send(dialog.id, { ...fields, ...Object.fromEntries(typed) });
    submit.disabled = false;
    if (answer.done) {
      dialog.close();
      report(answer);
    } else {
      tell(refusal, answer.said);
      fields.seq = shownSeq();
    }
  };
  dialog.showModal();
}

// Scans. A quick one goes on from this tablet's last change, which the page may not show yet.

let scans = Promise.resolve();

function scan(item) {
  const seen = Number(shownSeq());
  if (isCutOff()) return announce({ said: `${item} was not recorded: the server is lost.` });
  const dialog = document.querySelector("dialog[open]");
  if (dialog) {
    const said = `${item} was scanned, and not recorded. Close this first, and scan it again.`;
    tell(dialog.querySelector(".refusal"), said);
    return alarm();
  }
  scans = scans.then(async () => {
    let seq = seen;
    while (ledTo.get(seq) > seq) seq = ledTo.get(seq);
    const answer = await send("scanned", { item, seq });
    report(answer.said || answer.done ? answer : { said: `${item} was not recorded.` });
  });
}

onScan(scan);

document.getElementById("scan").addEventListener("submit", (event) => {
  event.preventDefault();
  scan(event.target.elements.code.value);
  event.target.reset();
});

// The browser ends the lock whenever the page is hidden. It gives one only on HTTPS or localhost.

function stayAwake() {
  if (!document.hidden) navigator.wakeLock?.request("screen").catch(() => {});
}

document.addEventListener("visibilitychange", stayAwake);
stayAwake();
