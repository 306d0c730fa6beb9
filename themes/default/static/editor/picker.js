// The field for a linked entity: it searches as you type, and can create what is missing.
import { combobox, getJson } from "../combobox.js";
import { h } from "./dom.js";
import { likelyClass } from "./model.js";
import * as tabs from "./tabs.js";

export function linkControl(editor, field, part, link, path) {
  const { words, routes, creatable, codes, parts } = editor.form;
  const input = h("input", { name: path, id: `link-${path}` });
  const hint = h("p", { class: "hint" });
  const identifiers = h("div");
  const wanted = () => likelyClass(part, editor.entity.class);
  const renderIdentifiers = () => identifiers.replaceChildren(editor.field(parts.Link[0], link, `${path}.identifiers`));
  input.value = link._target?.heading ?? link.label;

  function describe() {
    const target = link._target;
    if (!target) return hint.replaceChildren(link.label && wanted() ? words.unlinked : "");
    const address = h("a", { href: `${routes.edit}/${target.id}` }, target.id);
    hint.replaceChildren(`${words.linked} `, address, target.unpublished ? ` (${words.unpublished})` : "");
  }

  function point(values) {
    for (const key of Object.keys(link)) delete link[key];
    Object.assign(link, values);
    renderIdentifiers();
    describe();
  }

  async function find(q, signal) {
    if (!q.trim()) return [];
    const found = await getJson(routes.pick, { q, class: wanted() }, signal);
    const kinds = codes.class.filter(([code]) => creatable[code] && (code === wanted() || part.role === "related"));
    return [...found, ...kinds.map(([code, kind]) => ({ heading: `+ ${words.create}: ${q}`, kind, creates: code, name: q.trim() }))];
  }

  async function create({ creates, name }) {
    const [main, ...rest] = creates === "o" ? name.split(",") : [name];
    const designations = [{ main, secondary: rest.join(",").trim(), preferred: true }];
    const entity = { class: creates, subclass: creatable[creates], designations };
    const answer = await editor.post(routes.save, JSON.stringify({ entity, quiet: true }));
    if (!answer.ok) return void hint.replaceChildren(answer.message ?? Object.values(answer.faults).join(" "));
    tabs.open({ key: answer.id, url: answer.url, title: name }, { active: false });
    return { id: answer.id, heading: name, class: creates, unpublished: true };
  }

  async function choose(choice) {
    const target = choice.creates ? await create(choice) : choice;
    if (!target) return;
    const { id, heading, unpublished } = target;
    input.value = heading;
    point({ label: heading, entity_class: target.class, id, _target: { id, heading, unpublished } });
    editor.changed();
  }

  // A typed place or concept links by its name, as in imports. Other text could name a namesake, and stays text.
  input.addEventListener("input", () => point({ label: input.value, entity_class: ["g", "p"].includes(wanted()) ? wanted() : "" }));
  const box = h("div", { class: "combobox" }, input);
  combobox(input, { find, choose, listLabel: words.choices });
  renderIdentifiers();
  describe();
  const control = [h("label", { for: input.id }, h("span", {}, field.title)), box, hint];
  control.rare = identifiers;
  return control;
}
