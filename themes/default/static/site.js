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
