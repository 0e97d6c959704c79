// A keyboard-wedge scanner types an id and then Enter or Tab, wherever the focus is.

const PAUSE_MS = 500; // after which the keys so far are forgotten
const SCANNER_MS = 60; // from one key to the next, on average. Nobody types a number that fast

/** Calls `scanned` with each id. What was scanned into a form's field is taken out again. */
export function onScan(scanned) {
  let keys = "";
  let firstAt = 0;
  let lastAt = 0;
  let typedBefore = "";

  document.addEventListener("keydown", (event) => {
    const { target, key, timeStamp } = event;
    if (target.matches("#scan input")) return; // that form sends it
    const isInAField = target.matches("input, select, textarea");
    const pauseMs = isInAField ? 3 * SCANNER_MS : PAUSE_MS;
    if (timeStamp - lastAt > pauseMs) keys = "";
    lastAt = timeStamp;
    const isShortcut = event.metaKey || (event.ctrlKey && !event.altKey);
    if (key.length === 1 && !isShortcut && (keys || key !== " ")) {
      if (!keys) [firstAt, typedBefore] = [timeStamp, target.value];
      keys += key;
      if (!isInAField) event.preventDefault();
    } else if (keys && ["Enter", "Tab"].includes(key)) {
      if (!isInAField || timeStamp - firstAt < SCANNER_MS * keys.length) {
        event.preventDefault(); // or it would send the form, or press the button with the focus
        if (isInAField) target.value = typedBefore;
        scanned(keys);
      }
      keys = "";
    }
  });
}
