// The form for a new trip. A refusal brings the fields that could settle it right below itself.

import { post, tell } from "./post.js";

const MOST_VEHICLES = 32;

const form = document.getElementById("trip");
const submit = form.querySelector(".main");
const vehicles = form.querySelector(".trucks");
const columns = [...form.querySelectorAll("select[name^='column:']")];

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  submit.disabled = true;
  tell(form.querySelector(".refusal"));
  const { done, go, said, headers, fields = [] } = await post("/new", new FormData(form));
  submit.disabled = false;
  if (done) return location.assign(go);
  if (headers) offer(headers);
  tell(form.querySelector(".refusal"), said);
  const labels = fields.map((name) => form.elements[name]?.closest("details label"));
  form.querySelector(".asked").append(...labels.filter(Boolean));
  if (said) form.querySelector(".refusal").scrollIntoView({ block: "center" });
});

function offer(headers) {
  for (const select of columns) {
    const chosen = select.value;
    select.length = 2; // the reader's own choice, and no column
    select.append(...headers.map((header) => new Option(header, header)));
    select.value = chosen === "-" || headers.includes(chosen) ? chosen : "";
  }
}

// Another list has other columns, and a choice that was right for the last may be wrong for it.
form.elements.list.addEventListener("change", () => {
  for (const select of columns) select.value = "";
  offer([]);
});

document.getElementById("another").addEventListener("click", ({ target }) => {
  const row = vehicles.firstElementChild.cloneNode(true);
  const number = vehicles.children.length + 1;
  for (const field of row.querySelectorAll("[name]")) field.name += number;
  Object.assign(row.querySelector("input"), { value: "", required: false });
  row.querySelector("select").value = vehicles.lastElementChild.querySelector("select").value;
  vehicles.append(row);
  row.querySelector("input").focus();
  target.hidden = number === MOST_VEHICLES;
});
