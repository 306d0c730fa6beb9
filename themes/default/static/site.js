// Improves pages that also work without scripts.
import { combobox, getJson } from "./combobox.js";

for (const input of document.querySelectorAll("[data-suggest]")) {
  combobox(input, {
    find: (q, signal) => getJson(input.dataset.suggest, { q }, signal),
    choose: (choice) => location.assign(choice.url),
    listLabel: input.dataset.listLabel,
  });
}

if (matchMedia("(max-width: 50rem)").matches) {
  for (const details of document.querySelectorAll("[data-closed-on-phones]")) details.open = false;
}

for (const form of document.querySelectorAll("form[data-confirm]")) {
  form.addEventListener("submit", (event) => confirm(form.dataset.confirm) || event.preventDefault());
}

for (const all of document.querySelectorAll("[data-check-all]")) {
  all.addEventListener("change", () => {
    for (const box of all.form.querySelectorAll("[type=checkbox]")) box.checked = all.checked;
  });
}

for (const part of document.querySelectorAll("[data-roles]")) {
  const role = part.closest("form").elements.role;
  const update = () => (part.hidden = !part.dataset.roles.split(" ").includes(role.value));
  role.addEventListener("change", update);
  update();
}
