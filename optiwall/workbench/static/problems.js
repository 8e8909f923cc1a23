// Messages go beside their fields, and always in as text.
export const NO_SERVER = "optiwall is not answering. Start it again with “optiwall app”, then reload.";

function say(place, message) {
  place.textContent += (place.textContent && "\n") + message;
  place.hidden = false;
}

export function clearProblems() {
  for (const place of document.querySelectorAll(".problem, #banner")) {
    [place.textContent, place.hidden] = ["", true];
  }
  for (const control of document.querySelectorAll("[aria-invalid]")) control.ariaInvalid = null;
}

// `elsewhere` takes the messages that are about no field in view. Returns how many it took.
export function showProblems(problems, elsewhere = document.getElementById("banner")) {
  clearProblems();
  let unplaced = 0;
  for (const { field: name, message, asks } of problems) {
    const field = document.querySelector(`[data-field="${name}"]:not([hidden])`);
    say(field ? document.getElementById(`${name}-problem`) : elsewhere, message);
    unplaced += !field;
    field?.closest("details")?.setAttribute("open", "");
    if (field) document.getElementById(`${name}-problem`).classList.toggle("asks", Boolean(asks));
    if (!asks) field?.querySelectorAll("input, select").forEach((control) => (control.ariaInvalid = "true"));
  }
  document.querySelector(".problem:not([hidden])")?.scrollIntoView({ block: "nearest" });
  return unplaced;
}
