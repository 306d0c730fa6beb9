// The entity as the form holds it: the server's JSON, changed in place.
// Keys that start with "_" belong to the form and are never sent: `_new` marks a part added here,
// `_section` remembers where it is shown, and `_target` is where a link leads.

const TYPED = ["text", "long", "lines", "image"];
const PLACE_ROLES = ["place", "seat", "location", "country", "area"];
const PERSON_ROLES = ["father", "mother", "brother", "sister", "husband", "wife", "ancestor", "relative", "other-identity", "family-member", "colleague", "author"];
const BODY_ROLES = ["employer", "school", "workplace", "parent-body", "member-body"];

export const withoutFormKeys = (key, value) => (key.startsWith("_") ? undefined : value);
export const at = (entity, path) => path.split(".").reduce((value, key) => value?.[key], entity);

/** A new part with its required fields. `preset` gives their first values. */
export function blank(form, kind, preset = {}) {
  const part = { _new: true };
  for (const field of form.parts[kind]) {
    if (field.kind === "link") part.link = { label: "" };
    else if (field.required) part[field.name] = { code: form.codes[field.of]?.[0][0], lines: [], number: 1 }[field.kind] ?? "";
  }
  if (kind === "PlaceLevel") part.level = 1;
  if (kind === "Coordinates") part.system = "WGS84";
  return Object.assign(part, preset);
}

const isEmptyLink = (link) => !link.label.trim() && !link.id && !link.identifiers?.length;

function isUntouched(form, kind, part) {
  return part._new && form.parts[kind].every(({ name, kind }) => {
    if (kind === "link") return isEmptyLink(part.link);
    if (kind === "dating") return !part[name];
    return ![...TYPED, "list", "links"].includes(kind) || !part[name]?.length;
  });
}

/** Drops what was added and then left empty. */
export function prune(form, owner, fields = Object.values(form.entity)) {
  for (const { name, kind, of } of fields) {
    if (!owner[name]) continue;
    if (kind === "link") prune(form, owner[name], form.parts.Link);
    if (kind === "links") owner[name] = owner[name].filter((link) => !isEmptyLink(link));
    if (kind !== "list") continue;
    for (const part of owner[name]) prune(form, part, form.parts[of]);
    owner[name] = owner[name].filter((part) => !isUntouched(form, of, part));
  }
}

/** The class that a link most likely leads to, judging by the part that holds it. */
export function likelyClass(part, entityClass) {
  const code = part.role ?? part.type;
  if (part.level || PLACE_ROLES.includes(code)) return "g";
  if (PERSON_ROLES.includes(code) || "text" in part && !part.link) return "o";
  if (BODY_ROLES.includes(code)) return "k";
  if (["sex", "language"].includes(code)) return "";
  return part.role ? entityClass : "p";
}

export function heading(entity) {
  const name = entity.designations.find((each) => each.preferred) ?? entity.designations[0];
  return name ? [name.main, name.secondary].filter(Boolean).join(", ") : "";
}
