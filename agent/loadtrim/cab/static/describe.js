import { post, tell } from "./post.js";

const form = document.getElementById("figures");

form?.addEventListener("submit", async (event) => {
  event.preventDefault();
  const { done, go, said } = await post("/describe", new URLSearchParams(new FormData(form)));
  if (done) location.assign(go);
  else tell(form.querySelector(".refusal"), said);
});
