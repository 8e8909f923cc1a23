// Ties the form to the address and to the results.
import { openState, rememberJobs, saveState, showFieldsThatApply, stateOf } from "./address.js";
import { editLayers } from "./layers.js";
import { linkSliders } from "./sliders.js";
import { takeFiles } from "./uploads.js";
import { refresh } from "./views.js";

const form = document.querySelector("form");
let shown = null;

function update() {
  showFieldsThatApply(form);
  const state = stateOf(form);
  if (state.toString() === shown) return;
  const isFirst = shown === null;
  shown = state.toString();
  saveState(state);
  return refresh(state, isFirst);
}

document.querySelectorAll(".layers-field").forEach(editLayers);
linkSliders(form);
takeFiles(form);
rememberJobs();
// A column's meaning decides which products are unknown, and the server draws those.
const redraws = (name) => /^catalogue_means_\d/.test(name);
form.addEventListener("input", ({ target }) => (redraws(target.name) ? openState(stateOf(form), target.name) : update()));
form.addEventListener("submit", (event) => event.preventDefault());

// After an upload or a pin, the keyboard and the eye go on from where the address says.
const place = document.getElementById(location.hash.slice(1));
place?.focus();
await update();
if (place?.matches(".view:focus")) place.scrollIntoView();
