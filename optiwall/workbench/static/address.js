// The form's state lives in the address, so that a reload or a bookmark loses nothing.
const job = document.body.dataset.job;

export function stateOf(form) {
  return new URLSearchParams([...new FormData(form)].filter(([, value]) => value.trim()));
}

export function saveState(state) {
  // An address with no query at all would bring back the starting form.
  const address = `/${job}?${state.toString() || "empty="}`;
  history.replaceState(null, "", address);
  sessionStorage.setItem(job, address);
}

// For a change that the server must draw into the form: a file, or a pinned wall.
export function openState(state, focus) {
  saveState(state);
  history.replaceState(null, "", `#${focus}`);
  location.reload();
}

// Each tab leads back to that job as it was left.
export function rememberJobs() {
  for (const link of document.querySelectorAll("nav a")) {
    const leadBack = () => (link.href = sessionStorage.getItem(link.dataset.job) ?? link.href);
    link.addEventListener("click", leadBack);
    leadBack();
  }
}

function holds(condition, form) {
  const [, name, not, values] = condition.match(/^(\w+)(!?)=(.*)$/);
  if (form.querySelector(`[data-field="${name}"]`)?.hidden) return false;
  return values.split("|").includes(new FormData(form).get(name) ?? "") !== Boolean(not);
}

// data-when holds conditions such as "framing=none channels!=|0". A hidden field is not in the state.
export function showFieldsThatApply(form) {
  for (const field of form.querySelectorAll('[data-when*="="]')) {
    field.hidden = !field.dataset.when.trim().split(" ").every((each) => holds(each, form));
    for (const control of field.querySelectorAll("input, select")) control.disabled = field.hidden;
  }
}
