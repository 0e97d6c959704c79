// Sends a form to the server, and puts the server's question, if it has one, to the person.

const PATIENCE_MS = 60000; // a large order takes long to split
export const STEADY_MS = 700; // a button that has just appeared takes no tap for this long
const NO_ANSWER = "No answer from the server. Look at the page before you try again.";

/**
 * Resolves to the server's answer, with `done`. With nothing `said`, the person answered no.
 * `stamp` may add to the form just before each sending.
 */
export async function post(path, form, stamp = () => {}) {
  let response, answer;
  try {
    const url = `${path}?units=${document.body.dataset.units}`;
    const stop = new AbortController();
    setTimeout(() => stop.abort(), PATIENCE_MS);
    stamp(form);
    response = await fetch(url, { method: "POST", body: form, signal: stop.signal });
    const isJson = response.headers.get("content-type") === "application/json";
    answer = isJson ? await response.json() : { said: await response.text() };
  } catch {
    return { done: false, said: NO_ANSWER };
  }
  if (!answer.question) return { done: response.ok, ...answer };
  if (!(await agrees(answer))) return { ...answer, done: false, seq: undefined };
  form.set(answer.field, "yes");
  form.set("seq", answer.seq);
  return post(path, form, stamp);
}

/** Shows the text in the element, or hides the element if there is none. */
export function tell(element, text) {
  element.textContent = text ?? "";
  element.hidden = !text;
}

/** A new element. Strings among its children stay text. */
export function element(name, ...children) {
  const made = document.createElement(name);
  made.append(...children);
  return made;
}

function table(rows) {
  const line = (cell, texts) => element("tr", ...texts.map((text) => element(cell, text)));
  const body = rows.map((row) => line("td", Object.values(row)));
  return element("div", element("table", line("th", Object.keys(rows[0])), ...body));
}

function agrees({ question, notes, tables, yes }) {
  const dialog = document.getElementById("question");
  const button = dialog.querySelector("[value=yes]");
  dialog.querySelector("h2").textContent = question;
  dialog.querySelector(".tables").replaceChildren(...tables.map(table));
  dialog.querySelector("ul").replaceChildren(...notes.map((note) => element("li", note)));
  tell(dialog.querySelector(".refusal"));
  button.textContent = yes;
  button.disabled = true;
  setTimeout(() => (button.disabled = false), STEADY_MS);
  dialog.returnValue = "no";
  dialog.showModal();
  dialog.scrollTop = 0;
  return new Promise((resolve) => (dialog.onclose = () => resolve(dialog.returnValue === "yes")));
}
