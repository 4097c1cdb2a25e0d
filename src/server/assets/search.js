// Completes words as one types, as an ARIA combobox. The page works without this script.
const form = document.querySelector("form.search");
const input = form.elements.q;
const list = document.getElementById("completions");
const TYPING_PAUSE = 60;

let timer;
let request;
let selected = -1;

function select(position) {
  selected = position;
  for (const [each, option] of [...list.children].entries()) option.setAttribute("aria-selected", each === position);
  if (position < 0) input.removeAttribute("aria-activedescendant");
  else input.setAttribute("aria-activedescendant", list.children[position].id);
}

function show(queries) {
  const options = queries.map((query, position) => {
    const option = document.createElement("li");
    option.id = `completion-${position}`;
    option.setAttribute("role", "option");
    option.textContent = query;
    return option;
  });
  list.replaceChildren(...options);
  list.hidden = options.length === 0;
  input.setAttribute("aria-expanded", !list.hidden);
  select(-1);
}

function cancel() {
  clearTimeout(timer);
  request?.abort();
}

function close() {
  cancel();
  show([]);
}

async function complete() {
  const parameters = new URLSearchParams({ q: input.value });
  const { field } = form.elements.in.selectedOptions[0].dataset;
  if (field) parameters.set("field", field);
  for (const { value } of form.querySelectorAll("[name=index]:checked")) parameters.append("index", value);
  request = new AbortController();
  try {
    const response = await fetch(`${form.dataset.suggest}?${parameters}`, { signal: request.signal });
    const { suggestions = [] } = await response.json();
    show(suggestions.map(({ query }) => query));
  } catch (error) {
    if (error.name !== "AbortError") show([]);
  }
}

function searchFor(option) {
  input.value = option.textContent;
  close();
  form.requestSubmit();
}

input.addEventListener("input", () => {
  cancel();
  select(-1);
  timer = setTimeout(complete, TYPING_PAUSE);
});

input.addEventListener("keydown", (event) => {
  if (list.hidden || event.isComposing) return;
  const count = list.children.length;
  if (event.key === "ArrowDown") select(selected === count - 1 ? -1 : selected + 1);
  else if (event.key === "ArrowUp") select(selected < 0 ? count - 1 : selected - 1);
  else if (event.key === "Escape") close();
  else if (event.key === "Enter" && selected >= 0) searchFor(list.children[selected]);
  else if (event.key === "Tab" && selected >= 0) {
    input.value = `${list.children[selected].textContent} `;
    close();
  } else return;
  event.preventDefault();
});

input.addEventListener("blur", close);

// A press would take the focus from the box, and so close the list before the click arrived.
list.addEventListener("mousedown", (event) => event.preventDefault());
list.addEventListener("click", ({ target }) => {
  if (target !== list) searchFor(target);
});

// Leaves the options that were not touched out of the address.
form.addEventListener("formdata", ({ formData }) => {
  for (const [name, value] of [...formData]) if (value === "") formData.delete(name);
  if (form.querySelector("[name=index]:not(:checked)") === null) formData.delete("index");
});

input.setAttribute("role", "combobox");
input.setAttribute("aria-autocomplete", "list");
input.setAttribute("aria-controls", list.id);
input.autocomplete = "off";
show([]);
