// Shows how far the server is with a download that the browser is saving.

import { ask } from "./forms.js";

const link = document.querySelector("[data-progress]");
const bar = document.querySelector("progress");

async function follow() {
  const { made = bar.value } = await ask(link.dataset.progress).catch(() => ({}));
  bar.value = document.querySelector("output").value = made;
  if (made < bar.max) setTimeout(follow, 500);
}

link.addEventListener("click", follow, { once: true });
