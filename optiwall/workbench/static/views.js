// Fetches the page's views in turn. Each edit cancels the last, so a slow answer never shows late.
import { piecesOf } from "./answers.js";
import { clearProblems, showProblems } from "./problems.js";

const TYPING_MS = 350; // half a number is no mistake yet
const results = document.getElementById("results");
const banner = document.getElementById("banner");
const status = document.querySelector("#status span");
const views = [...results.querySelectorAll(".view")];
let latest = new AbortController();

const pause = (ms) => ms && new Promise((resolve) => setTimeout(resolve, ms));

// What the reader has opened or closed stays so, and a late figure until its successor comes.
function fill(view, html) {
  const folds = [...view.querySelectorAll("details")].map(({ id, open }) => [id, open]);
  const late = view.querySelector(".late");
  view.innerHTML = html;
  if (late) view.querySelector(".late").replaceWith(late);
  for (const [id, open] of folds) document.getElementById(id)?.toggleAttribute("open", open);
  if (view !== views[0]) return;
  clearProblems();
  for (const each of views) each.classList.remove("stale");
  status.textContent = view.querySelector("[data-status]").dataset.status;
}

function refuse(view, problems) {
  if (view !== views[0]) {
    const message = Object.assign(document.createElement("p"), { className: "banner" });
    message.textContent = problems.map((problem) => problem.message).join("\n");
    view.replaceChildren(message);
    return;
  }
  if (!showProblems(problems)) {
    const lead = problems[0].asks ? problems[0].message : "See the message in the form.";
    banner.textContent = view.firstElementChild ? `${lead} What follows is from before that change.` : lead;
    banner.hidden = false;
  }
  status.textContent = problems[0].message;
  for (const each of views) each.classList.add("stale");
}

export async function refresh(state, isFirst) {
  latest.abort();
  const { signal } = (latest = new AbortController());
  const wanted = views.filter(({ dataset }) => !dataset.needs || state.has(dataset.needs));
  for (const view of views) {
    view.ariaBusy = wanted.includes(view);
    if (!wanted.includes(view)) view.replaceChildren();
  }
  results.ariaBusy = true;
  for (const view of wanted) {
    // A view that the user has just asked for lies under the others.
    const reveal = !isFirst && view !== views[0] && !view.firstElementChild ? () => view.scrollIntoView() : null;
    reveal?.();
    await pause(isFirst ? 0 : Number(view.dataset.pause));
    for await (const { html, late, problems } of piecesOf(view, state, signal)) {
      if (problems && !isFirst) await pause(TYPING_MS);
      if (signal.aborted) return;
      view.ariaBusy = false;
      if (problems) refuse(view, problems);
      else if (late === undefined) fill(view, html);
      else view.querySelector(".late").innerHTML = late;
    }
    if (signal.aborted) return;
    reveal?.();
    if (views[0].matches(".stale")) break;
  }
  for (const each of [results, ...views]) each.ariaBusy = false;
}

for (const type of ["pointerover", "focusin"]) {
  results.addEventListener(type, ({ target }) => {
    const point = target.closest(".point");
    const readout = point?.closest("figure").querySelector(".readout");
    if (readout) readout.textContent = point.querySelector("title").textContent;
  });
}
