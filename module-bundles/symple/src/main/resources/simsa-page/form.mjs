// Draws any Symple form, and writes what is typed back into it. Members that mean nothing here are kept.
import { element } from "../../page.mjs";

const isObject = (value) => typeof value === "object" && value !== null;
export const text = (value) => (isObject(value) ? JSON.stringify(value) : String(value ?? ""));
const childrenOf = (part) => (Array.isArray(part.elements) ? part.elements.filter(isObject) : []);
const isField = (part) => !Array.isArray(part.elements) && (part.id !== undefined || !["page", "section"].includes(part.type));
const isPage = (part) => part.type === "page" && !isField(part);

let lastId = 0;

export function draw(form) {
  const drawn = element("div", { className: "page" }, ...drawChildren(form));
  drawn.querySelector("[aria-invalid]")?.setAttribute("data-first-error", "");
  return drawn;
}

function drawChildren(parent) {
  const children = childrenOf(parent);
  // Symple's own examples put the values of a lone field on its page.
  const holders = (field) => (children.length === 1 && "values" in parent ? [parent, field] : [field]);
  const drawn = children.map((part) => (isField(part) ? drawField(part, holders(part)) : drawGroup(part)));
  const pages = children.flatMap((part, i) => (isPage(part) ? [{ label: text(part.label), node: drawn[i] }] : []));
  if (pages.length === 1) pages[0].node.prepend(element("h2", {}, pages[0].label));
  return pages.length > 1 ? [drawTabs(pages), ...drawn] : drawn;
}

function drawGroup(group) {
  const inside = [...drawRemarks(group), ...drawChildren(group)];
  return isPage(group)
    ? element("div", { className: "page" }, ...inside)
    : element("fieldset", {}, element("legend", {}, text(group.label)), ...inside);
}

/** Opens at the first page that has an error. */
function drawTabs(pages) {
  const show = (chosen) =>
    pages.forEach((page, i) => {
      page.node.hidden = page !== chosen;
      tabs[i].ariaPressed = String(page === chosen);
    });
  const hasError = (page) => page.node.querySelector(".problem") !== null;
  const tabs = pages.map((page, i) =>
    element("button", { type: "button", className: hasError(page) ? "problem" : "", onclick: () => show(page) }, page.label || `Page ${i + 1}`),
  );
  show(pages.find(hasError) ?? pages[0]);
  return element("div", { className: "row wrap" }, ...tabs);
}

function drawRemarks(part) {
  const remark = (words, className) => (words ? [element("p", { className, id: `remark-${++lastId}` }, text(words))] : []);
  return [...remark(part.hint, "muted"), ...remark(part.error, "problem")];
}

function drawField(field, holders) {
  const given = [holders[0].values ?? []].flat();
  const { node, read } = control(field, text(field.label ?? field.id), given);
  const remarks = drawRemarks(field);
  const input = node.querySelector("input, select, textarea");
  input?.setAttribute("aria-describedby", remarks.map((remark) => remark.id).join(" "));
  if (field.required) input?.setAttribute("aria-required", "true");
  if (field.error) input?.setAttribute("aria-invalid", "true");
  delete field.error;
  node.oninput = () => holders.forEach((holder) => (holder.values = read()));
  return element("div", { className: field.type === "custom" ? "field custom" : "field" }, node, ...remarks);
}

/** The field's control, and the way to read its values. */
function control(field, label, given) {
  const values = given.map(text);
  const options = isObject(field.options) ? Object.entries(field.options) : [];
  const labelled = (input, read, ...more) => ({ node: element("label", {}, label, input, ...more), read });
  const tick = (box, words) => element("label", { className: "tick" }, Object.assign(box, { type: "checkbox" }), words);

  if (field.type === "boolean") {
    const box = element("input", { checked: ["true", "1", "on"].includes(values[0]) });
    return { node: tick(box, label), read: () => [typeof given[0] === "boolean" ? box.checked : String(box.checked)] };
  }
  if (field.type === "list-multi") {
    const boxes = options.map(([value]) => element("input", { value, checked: values.includes(value) }));
    const node = element("fieldset", {}, element("legend", {}, label), ...boxes.map((box, i) => tick(box, text(options[i][1]))));
    return { node, read: () => boxes.filter((box) => box.checked).map((box) => box.value) };
  }
  if (field.type === "list" || options.length > 0) {
    if (!options.some(([value]) => value === values[0])) options.unshift([values[0] ?? "", values[0] ?? ""]);
    const choices = options.map(([value, shown]) => element("option", { value, selected: value === values[0] }, text(shown)));
    const select = element("select", {}, ...choices);
    return labelled(select, () => (select.value ? [select.value] : []));
  }
  if (field.type === "text-multi" || field.type === "custom") {
    const area = element("textarea", { rows: 3, value: values.join("\n") });
    const asGiven = (line) => (field.type === "custom" && given.some(isObject) ? parsed(line) : line);
    return labelled(area, () => (area.value ? area.value.split("\n").map(asGiven) : []));
  }
  const input = element("input", { type: field.type === "media" ? "url" : "text", value: values[0] ?? "" });
  // The page may load nothing from elsewhere, so media is offered as a link.
  const link = field.type === "media" && /^https?:\/\//i.test(input.value)
    ? [element("a", { href: input.value, target: "_blank", rel: "noreferrer" }, "Open")]
    : [];
  return labelled(input, () => [input.value], ...link);
}

function parsed(line) {
  try {
    return JSON.parse(line);
  } catch {
    return line;
  }
}
