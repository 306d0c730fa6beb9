// Shows faults beside their fields.
import { h } from "./dom.js";

export function reveal(element) {
  for (let parent = element; (parent = parent.parentElement.closest("details")); ) parent.open = true;
}

/** The nearest drawn box for a path such as `events.0.dating`. */
function boxFor(root, path) {
  for (const keys = path.split("."); keys.length; keys.pop()) {
    const box = root.querySelector(`[data-path="${keys.join(".")}"]`);
    if (box) return box;
  }
  return root;
}

/** Returns a list of the faults, each a link to its field. */
export function showFaults(root, faults, { warnings = false } = {}) {
  return h("ul", {}, Object.entries(faults).map(([path, messages], i) => {
    const box = boxFor(root, path);
    const control = box.querySelector("input, select, textarea, button");
    const note = h("p", { class: warnings ? "fault warning" : "fault", id: `fault-${i}` }, messages.join(" "));
    box.append(note);
    reveal(note);
    control.setAttribute("aria-describedby", note.id);
    if (!warnings && box.matches(".field")) control.setAttribute("aria-invalid", "true");
    const place = [box.closest(".group")?.querySelector("h2"), box.matches(".field") && box.querySelector("label span")];
    const onclick = (event) => {
      event.preventDefault();
      control.focus();
    };
    return h("li", {}, h("a", { href: `#${note.id}`, onclick }, place.filter(Boolean).map((each) => each.textContent).join(" › ")), ` ${note.textContent}`);
  }));
}
