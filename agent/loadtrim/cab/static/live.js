// Keeps the page's live part up to date. Green needs the class `live` on the body, which is there
// only while the server is heard.

import { patch } from "./patch.js";

const SILENCE_MS = 2500;
const RETRY_MS = 1000;

export const region = document.getElementById("live");
const notice = document.getElementById("no-server");

/** The server's own time in its latest answer. By it the server knows a tap that comes late. */
export let heard = "";

/** Calls `changed` after each update, and when the server is lost or found. */
export function follow(changed) {
  let version = "";
  let request, timer;

  function show(live) {
    document.body.classList.toggle("live", live);
    document.body.classList.toggle("cut-off", !live);
    notice.hidden = live;
    changed();
  }

  function after(ms, action) {
    clearTimeout(timer);
    timer = setTimeout(action, ms);
  }

  function lose() {
    request?.abort();
    version = "";
    show(false);
    after(RETRY_MS, ask);
  }

  async function ask() {
    request?.abort();
    if (document.hidden) return;
    const { signal } = (request = new AbortController());
    after(version ? SILENCE_MS : 2 * SILENCE_MS, lose);
    try {
      const response = await fetch(`${region.dataset.events}&has=${version}`, { signal, cache: "no-store" });
      if (response.status === 401) location.assign(`/login?back=${location.pathname}`);
      const news = await response.json();
      if (signal.aborted) return;
      ({ version, time: heard } = news);
      if (news.html !== null) {
        patch(region, news.html);
        show(true);
      }
    } catch {
      return signal.aborted || lose();
    }
    ask();
  }

  // A tablet that wakes must not show the green of before its sleep.
  document.addEventListener("visibilitychange", () => (document.hidden ? lose() : ask()));
  addEventListener("offline", lose);
  ask();
}
