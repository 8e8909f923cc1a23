// Fetches the page's views in turn. Each edit cancels the last, so a slow answer never shows late.
import { NO_SERVER, clearProblems, showProblems } from "./problems.js";

const TYPING_MS = 350; // half a number is no mistake yet
const results = document.getElementById("results");
const banner = document.getElementById("banner");
const status = document.querySelector("#status span");
const views = [...results.querySelectorAll(".view")];
const narrowScreen = matchMedia("(max-width: 34rem)");
let latest = new AbortController();

const pause = (ms) => ms && new Promise((resolve) => setTimeout(resolve, ms));

async function answerFor(view, state, signal) {
  const headers = narrowScreen.matches ? { "Narrow-Screen": "yes" } : {};
  try {
    const address = `/${document.body.dataset.job}/${view.dataset.view}?${state}`;
    const response = await fetch(address, { signal, headers });
    return response.ok ? await response.json() : { problems: [{ message: await response.text() }] };
  } catch {
    return { problems: [{ message: NO_SERVER }] };
  }
}

// What the reader has opened or closed stays so.
function fill(view, html) {
  const folds = [...view.querySelectorAll("details")].map(({ id, open }) => [id, open]);
  view.innerHTML = html;
  for (const [id, open] of folds) document.getElementById(id)?.toggleAttribute("open", open);
}

function refuse(view, problems) {
  if (view !== views[0]) {
    const message = Object.assign(document.createElement("p"), { className: "banner" });
    message.textContent = problems.map((problem) => problem.message).join("\n");
    view.replaceChildren(message);
    return;
  }
  if (!showProblems(problems)) {
    banner.textContent = view.firstElementChild
      ? "See the message in the form. What follows is from before that change."
      : "See the message in the form.";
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
    await pause(isFirst ? 0 : Number(view.dataset.pause));
    const { html, problems } = await answerFor(view, state, signal);
    if (problems && !isFirst) await pause(TYPING_MS);
    if (signal.aborted) return;
    view.ariaBusy = false;
    problems ? refuse(view, problems) : fill(view, html);
    if (view !== views[0]) continue;
    if (problems) break;
    clearProblems();
    for (const each of views) each.classList.remove("stale");
    status.textContent = view.querySelector("[data-status]").dataset.status;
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
