// Form controls and small building blocks.

import { fill, h, icon, randomId } from "./dom.js";
import { failure } from "./states.js";
import { t } from "./texts.js";

export function field(label, control) {
  control.id ||= randomId();
  return h("div.field", h("label", { for: control.id }, label), control);
}

export const input = (label, attributes) => field(label, h("input", attributes));

/** `options` are [value, label] pairs. */
export const select = (attributes, options, chosen) =>
  h(
    "select",
    attributes,
    options.map(([value, label]) => h("option", { value, selected: value === chosen }, label)),
  );

export const checkbox = (label, attributes) =>
  h("label.checkbox", h("input", { type: "checkbox", ...attributes }), label);

export const segmented = (legend, name, options, chosen = options[0][0]) =>
  h(
    "fieldset.segmented",
    h("legend.unseen", legend),
    options.map(([value, label]) =>
      h("label", h("input", { type: "radio", name, value, checked: value === chosen }), label),
    ),
  );

export function stepper(label, attributes) {
  const number = h("input", { type: "number", id: randomId(), required: true, ...attributes });
  const step = (symbol, name, by) => {
    const onclick = () => {
      number.stepUp(by);
      number.dispatchEvent(new Event("input", { bubbles: true }));
    };
    // The arrow keys do the same in the input, so the keyboard passes these by.
    const unseenLabel = t(name, { what: label });
    return h(
      "button",
      { type: "button", tabindex: -1, "aria-label": unseenLabel, onclick },
      icon(symbol),
    );
  };
  return h(
    "div.field",
    h("label", { for: number.id }, label),
    h("div.stepper", step("minus", "fewer", -1), number, step("plus", "more", 1)),
  );
}

export const button = (style, onclick, ...content) =>
  h(style ? `button.${style}` : "button", { type: "button", onclick }, content);

export const submit = (style, ...content) => h(`button.${style}`, { type: "submit" }, content);

export const badge = (tone, ...content) => h(`span.badge.${tone}`, content);

export const card = (title, ...content) => h("section.card", h("h2", title), content);

/** A form that sends once at a time, and shows a refusal below itself. */
export function form(onSubmit, ...content) {
  const refusal = h("div.slot");
  const element = h("form.stack", { onsubmit }, content, refusal);

  async function onsubmit(event) {
    event.preventDefault();
    if (element.ariaBusy === "true") return;
    element.ariaBusy = "true";
    fill(refusal);
    try {
      await onSubmit(Object.fromEntries(new FormData(element)));
    } catch (error) {
      fill(refusal, failure(error)).scrollIntoView({ block: "nearest" }); // a form can be long
    } finally {
      element.ariaBusy = "false";
    }
  }
  return element;
}

export function copyField(label, text) {
  const shown = h("input", { id: randomId(), readonly: true, value: text });
  const copy = button("", onCopy, icon("copy"), t("copy"));

  async function onCopy() {
    shown.select(); // where there is no clipboard API, as on plain http, this is the help we give
    if (!navigator.clipboard) return;
    await navigator.clipboard.writeText(text);
    fill(copy, icon("check"), t("copied"));
  }
  return h("div.field", h("label", { for: shown.id }, label), h("div.joined", shown, copy));
}

export const phoneLink = (phone) =>
  h("a.phone", { href: `tel:${phone.replace(/[^\d+]/g, "")}` }, icon("phone"), phone);

/** `columns` are [heading, cell of a row] pairs. */
export function table(label, columns, rows) {
  const head = h(
    "tr",
    columns.map(([heading]) => h("th", { scope: "col" }, heading)),
  );
  const body = rows.map((row) =>
    h(
      "tr",
      columns.map(([, cell]) => h("td", cell(row))),
    ),
  );
  return h(
    "div.table",
    { role: "group", "aria-label": label, tabindex: 0 },
    h("table", h("thead", head), h("tbody", body)),
  );
}

/** A table whose cells make sense without their headings, so that it can do without on a phone. */
export function flowingTable(label, columns, rows) {
  const element = table(label, columns, rows);
  element.classList.add("flowing");
  return element;
}
