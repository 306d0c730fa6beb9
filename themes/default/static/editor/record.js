// The record in its form: drawing, keeping unsaved work, and saving.
import { debounced, h } from "./dom.js";
import { reveal, showFaults } from "./faults.js";
import { at, heading, prune, withoutFormKeys } from "./model.js";
import { addPart, renderField, renderGroups, sectionsOf } from "./render.js";
import * as tabs from "./tabs.js";

const byId = (id) => document.getElementById(id);

export class RecordEditor {
  #similar = h("div", { id: "similar", class: "notice", role: "status" });
  #askSimilar = debounced(() => this.#warnOfDuplicates(), 300);
  #saving = false;

  constructor(data) {
    Object.assign(this, { data, form: data.form, entity: data.entity, revision: data.revision });
    for (const [path, target] of Object.entries(data.targets)) at(this.entity, path)._target = target;
    if (!data.id) {
      this.#offerUsualParts();
      if (!location.hash.startsWith("#new-")) history.replaceState(null, "", `#new-${Date.now().toString(36)}`);
    }
    this.key = data.id || location.hash.slice(1);
    this.url = data.id ? byId("record").dataset.url : location.pathname + location.hash;
    this.opened = this.#content();
    const draft = tabs.draftOf(this.key);
    if (draft) this.#restore(draft);
    this.#draw();
    if (!draft) showFaults(byId("groups"), data.faults, { warnings: true });
    this.#listen();
    this.#showState();
    if (!data.id) byId("groups").querySelector('[name="designations.0.main"]')?.focus();
  }

  field(field, owner, path) {
    return renderField(this, field, owner, path);
  }

  /** Draws the form again and moves the cursor to a named control, or into the part at a path. */
  redraw(where, isPath = false) {
    const unfolded = [...byId("groups").querySelectorAll(".part:has(> details[open])")].map((part) => part.dataset.path);
    this.#draw();
    for (const path of unfolded) byId("groups").querySelector(`[data-path="${path}"] > details`)?.toggleAttribute("open", true);
    const control = byId("groups").querySelector(isPath ? `[data-path="${where}"] :is(input, select, textarea)` : `[name="${where}"]`);
    if (control) reveal(control);
    control?.focus();
    this.changed();
  }

  changed() {
    const draft = this.#content() === this.opened ? null : { revision: this.revision, entity: this.entity };
    if (!tabs.keepDraft(this.key, draft)) this.#say("error", this.form.words.no_storage);
    this.#showState();
  }

  async post(address, body) {
    const headers = { Accept: "application/json", "Content-Type": "application/octet-stream", "X-CSRF-Token": byId("form").dataset.csrf };
    try {
      const response = await fetch(address, { method: "POST", headers, body });
      const answer = await response.json();
      return Object.assign(answer, { ok: response.ok, status: response.status });
    } catch {
      return { ok: false, status: 0, message: this.form.words.offline };
    }
  }

  async save(submit) {
    if (this.#saving || !this.data.editable) return;
    this.#saving = true;
    prune(this.form, this.entity);
    const asked = { id: this.data.id, revision: this.revision, entity: this.entity, submit };
    byId("form").inert = true; // what is typed during the save would be lost with the page
    const answer = await this.post(this.form.routes.save, JSON.stringify(asked, withoutFormKeys));
    if (answer.ok) {
      tabs.keepDraft(this.key, null);
      tabs.open({ key: answer.id, url: answer.url, title: heading(this.entity) }, { replacing: this.key });
      return location.pathname === answer.url ? location.reload() : location.replace(answer.url);
    }
    byId("form").inert = this.#saving = false;
    if (!this.data.id) this.#offerUsualParts();
    this.#draw();
    this.#explain(answer);
    byId("messages").focus();
    byId("messages").scrollIntoView();
  }

  #offerUsualParts() {
    for (const [i, section] of sectionsOf(this.form).entries()) {
      if (section.starts_open && !this.entity[section.field]?.some((part) => part._section === i)) addPart(this, section);
    }
  }

  #explain(answer) {
    const { words, routes } = this.form;
    if (answer.faults) return this.#say("error", `${words.faults}:`, showFaults(byId("groups"), answer.faults));
    if (answer.changes) {
      const changes = Object.assign(h("div"), { innerHTML: answer.changes }); // escaped by the server's template
      return this.#say("error", answer.message, changes, this.#button(words.rebase, () => this.#rebase(answer)));
    }
    const way = answer.status === 401
      ? h("a", { href: `${routes.login}?${new URLSearchParams({ next: this.url })}` }, words.login)
      : this.#button(words.reload, () => location.reload());
    this.#say("error", answer.status ? `${answer.message} ${words.kept}` : answer.message, way);
  }

  #rebase({ revision, entity }) {
    Object.assign(this, { revision, entity, opened: null });
    this.redraw("");
    this.#say("", this.form.words.rebased);
  }

  #restore(draft) {
    Object.assign(this, draft);
    this.#say("", this.form.words.restored, this.#button(this.form.words.drop, () => {
      tabs.keepDraft(this.key, null);
      location.reload();
    }));
    this.#askSimilar();
  }

  #content() {
    const entity = structuredClone(this.entity);
    prune(this.form, entity);
    const isDefault = (value) => value === "" || value === false || value?.length === 0;
    return JSON.stringify(entity, (key, value) => (isDefault(value) ? undefined : withoutFormKeys(key, value)));
  }

  #draw() {
    byId("groups").replaceChildren(...renderGroups(this, this.data.editable));
    byId("group-0").append(this.#similar);
    const entry = (group, i) => {
      const onclick = (event) => {
        event.preventDefault();
        byId(`group-${i}`).scrollIntoView();
        byId(`group-${i}`).querySelector("input, select, textarea, button").focus({ preventScroll: true });
      };
      const count = byId(`group-${i}`).querySelectorAll(".section > .part").length;
      return h("li", {}, h("a", { href: `#group-${i}`, onclick }, h("span", {}, group.title), h("span", { class: "count" }, count || "")));
    };
    byId("outline").replaceChildren(h("ul", { class: "options" }, this.form.groups.map(entry)));
  }

  #listen() {
    for (const kind of ["input", "change"]) byId("form").addEventListener(kind, () => this.changed());
    byId("form").addEventListener("input", ({ target }) => /^(designations|identifiers|events)/.test(target.name) && this.#askSimilar());
    byId("form").addEventListener("submit", (event) => event.preventDefault());
    byId("save")?.addEventListener("click", () => this.save(false));
    byId("submit")?.addEventListener("click", () => this.save(true));
    // Two new records of one form differ only after the "#", and a page restored by Back may be out of date.
    addEventListener("hashchange", () => location.hash.startsWith("#new-") && location.reload());
    addEventListener("pageshow", (event) => event.persisted && location.reload());
  }

  #showState() {
    tabs.open({ key: this.key, url: this.url, title: heading(this.entity) || document.querySelector("h1").textContent });
    if (byId("dirty")) byId("dirty").hidden = !tabs.draftOf(this.key);
  }

  async #warnOfDuplicates() {
    const asked = this.#content();
    const answer = await this.post(this.form.routes.similar, JSON.stringify({ id: this.data.id, entity: this.entity }, withoutFormKeys));
    if (!answer.ok || asked !== this.#content()) return;
    const item = (found) => h("li", {}, h("a", { href: found.url }, found.heading), " ", h("span", { class: "meta" }, found.note));
    this.#similar.replaceChildren(...(answer.length ? [h("b", {}, `${this.form.words.similar}:`), h("ul", { class: "plain" }, answer.map(item))] : []));
  }

  #button(title, onclick) {
    return h("button", { type: "button", class: "quiet small", onclick }, title);
  }

  #say(kind, text, ...more) {
    byId("messages").replaceChildren(h("div", { class: `notice ${kind}` }, h("p", {}, text), more));
  }
}
