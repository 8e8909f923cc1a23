// Chosen or dropped files go to the server, and their tickets into the address.
import { openState, stateOf } from "./address.js";
import { NO_SERVER, showProblems } from "./problems.js";

async function ticketFor(file, form) {
  if (file.size > Number(form.dataset.largest)) throw new Error(`${file.name}: ${form.dataset.tooLarge}`);
  const address = `/uploads?${new URLSearchParams({ name: file.name })}`;
  const response = await fetch(address, { method: "POST", body: file }).catch(() => {
    throw new Error(`${file.name}: could not be sent. If it is a file, and no folder: ${NO_SERVER}`);
  });
  if (!response.ok) throw new Error(await response.text());
  return (await response.json()).ticket;
}

// What was said of one file's columns does not hold for the next.
function forgetMeanings(state, upload) {
  for (const name of [...state.keys()]) if (name.startsWith(`${upload}_means_`)) state.delete(name);
}

async function take(form, input, files) {
  try {
    if (files.length > 1 && !input.multiple) throw new Error("Give one file here.");
    const tickets = await Promise.all([...files].map((file) => ticketFor(file, form)));
    const state = stateOf(form);
    // A study brings its own target.
    for (const name of input.id === "study" ? ["study", "target", "code"] : [input.id]) state.delete(name);
    forgetMeanings(state, input.id);
    if (state.get("analysis") === "rate") state.delete("analysis"); // the file will say which
    for (const ticket of tickets) state.append(input.id, ticket);
    openState(state, input.id);
  } catch (error) {
    showProblems([{ field: input.id, message: error.message }]);
    input.value = "";
  }
}

export function takeFiles(form) {
  for (const input of form.querySelectorAll("[type=file]")) {
    input.addEventListener("change", () => input.files.length && take(form, input, input.files));
  }
  for (const button of form.querySelectorAll(".kept .remove")) {
    button.addEventListener("click", () => {
      const { name } = button.parentElement.querySelector("input");
      button.parentElement.remove();
      const state = stateOf(form);
      forgetMeanings(state, name);
      openState(state, name);
    });
  }
  // A drop anywhere else is for the page's main file, if it has one.
  const inputAt = (event) =>
    event.target.closest?.(".drop")?.querySelector("input") ?? form.querySelector(".files-field input");
  const mark = (input) => {
    for (const zone of form.querySelectorAll(".drop")) zone.classList.toggle("over", zone.contains(input));
  };
  document.addEventListener("dragleave", () => mark(null));
  document.addEventListener("dragover", (event) => {
    event.preventDefault();
    event.dataTransfer.dropEffect = inputAt(event) ? "copy" : "none";
    mark(inputAt(event));
  });
  document.addEventListener("drop", (event) => {
    const [input, { files }] = [inputAt(event), event.dataTransfer];
    if (!files.length) return;
    event.preventDefault();
    mark(null);
    if (input) take(form, input, files);
  });
}
