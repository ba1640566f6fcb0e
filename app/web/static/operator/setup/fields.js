// @ts-check
// Controls that write straight into the draft, each to one key of one entry.

import { button, checkbox, field, input, select } from "../../shared/controls.js";
import { addDays, dateText, daysBetween, shortClock } from "../../shared/dates.js";
import { fill, h, icon } from "../../shared/dom.js";
import { checkedInput, numberInput, parseClock, typedNumber } from "../../shared/typed-values.js";
import { t as changeWords } from "../texts/changes.js";
import { clockOf, nameIn, nameOf, optionsOf } from "./network-file.js";
import { removeItem } from "./removals.js";
import { t } from "./texts.js";

/**
 * @typedef {import("./network-file.js").Entry} Entry
 * @typedef {import("./network-file.js").Named} Named
 * @typedef {object} Editor What a step is drawn with.
 * @property {import("./network-file.js").NetworkFile} file
 * @property {any} desk
 * @property {Entry} shown What is chosen or unfolded, which outlasts a redraw.
 * @property {() => void} redraw Call it after a change that the controls do not show yet.
 * @property {() => boolean} isValid Points at a control whose text cannot be taken.
 */

const MAX_NUMBER = 100_000;
const MAX_DAYS_AT_ONCE = 366;

/** The name of a field, as the preview has it too. @param {string} key */
export const word = (key) => changeWords(`field.${key}`);

/** Writes a value to `entry[key]`, and takes the key away for none. @param {Entry} entry @param {string | number} key @param {unknown} value */
function write(entry, key, value) {
  if (value === undefined) delete entry[key];
  else entry[key] = value;
}

/** `read` gives undefined for text that is refused with `help`. @param {Entry} entry @param {string} key @param {Entry} [options] */
export function textField(entry, key, options = {}) {
  const { label = word(key), read = String, help = "", ...attributes } = options;
  const usual = { value: entry[key], maxlength: 200, ...attributes };
  const trimmed = (/** @type {string} */ text) => read(text.trim());
  return field(label, checkedInput(usual, trimmed, help, (text) => write(entry, key, text)));
}

/** `scale` is how many stored units one typed unit is. @param {Entry} entry @param {string} key @param {Entry} [options] */
export function numberField(entry, key, { label = word(key), scale = 1, ...attributes } = {}) {
  const value = Number.isFinite(entry[key]) ? typedNumber(entry[key] / scale) : "";
  const usual = { value, min: 0, max: MAX_NUMBER, required: true, isWhole: scale === 1 };
  /** @param {number | undefined} typed */
  const store = (typed) => write(entry, key, typed && scale > 1 ? Math.round(typed * scale) : typed);
  return field(label, numberInput({ ...usual, ...attributes }, store));
}

/** Shows a key that counts seconds or minutes in minutes. @param {Entry} entry @param {string} key @param {Entry} [options] */
export const minutesField = (entry, key, { label = word(key), ...options } = {}) =>
  numberField(entry, key, {
    label: t("inMinutes", { label }),
    scale: key.endsWith("seconds") ? 60 : 1,
    ...options,
  });

/** A time of the service day, which may pass 24:00. @param {Entry} entry @param {string | number} key @param {Entry} [attributes] */
export function clockInput(entry, key, attributes) {
  const shown = () => shortClock(entry[key] ?? "");
  const onchange = () => control.validity.valid && (control.value = shown());
  const control = checkedInput(
    { value: shown(), required: true, class: "clock", onchange, ...attributes },
    parseClock,
    t("clock.help"),
    (seconds) => write(entry, key, seconds === undefined ? seconds : clockOf(seconds)),
  );
  return control;
}

/** @param {Entry} entry @param {string} key @param {Entry} [options] */
export const clockField = (entry, key, { label = word(key), ...attributes } = {}) =>
  field(label, clockInput(entry, key, attributes));

/** @param {Entry} entry @param {string} key @param {string} [label] */
export const flagField = (entry, key, label = word(key)) =>
  checkbox(label, {
    checked: Boolean(entry[key]),
    onchange: (/** @type {any} */ { target }) => (entry[key] = target.checked),
  });

/** @param {string} label @param {string[][]} options @param {string} chosen @param {(value: string) => void} onChoose */
export function choice(label, options, chosen, onChoose) {
  const onchange = (/** @type {any} */ { target }) => onChoose(target.value);
  return field(label, select({ onchange }, options, chosen));
}

/** The option "" takes the key away. @param {Entry} entry @param {string} key @param {string[][]} options @param {() => void} [then] */
export const choiceField = (entry, key, options, then) =>
  choice(word(key), options, entry[key] ?? "", (value) => {
    write(entry, key, value || undefined);
    then?.();
  });

/** A box that is ticked while `list` holds `item`. @template Item @param {unknown} label @param {Item[]} list @param {Item} item */
export const memberBox = (label, list, item) =>
  checkbox(label, {
    checked: list.includes(item),
    onchange: (
      /** @type {any} */ { target },
    ) => (target.checked ? list.push(item) : removeItem(list, item)),
  });

/** A button that changes the draft and draws it again. @param {Editor} editor @param {string} label @param {() => unknown} change */
export const addButton = ({ redraw, isValid }, label, change) =>
  button("small", () => isValid() && (change(), redraw()), icon("plus"), label);

/** @param {Editor} editor @param {string} name @param {() => unknown} remove */
export function removeButton({ redraw }, name, remove) {
  const [label, onclick] = [t("remove", { name }), () => (remove(), redraw())];
  return h(
    "button.quiet.small",
    { type: "button", "aria-label": label, title: label, onclick },
    icon("x"),
  );
}

/** @param {Editor} editor @param {string[]} list @param {(item: string) => string} name */
const chips = (editor, list, name) =>
  h(
    "ul.chips.slot",
    list.map((item) =>
      h("li", name(item), removeButton(editor, name(item), () => removeItem(list, item)))
    ),
  );

/** A select and a button, since arrow keys must not add each option that they pass. @param {Editor} editor @param {string} label @param {Named[]} entries @param {(id: string) => unknown} add */
export function adder(editor, label, entries, add) {
  const options = select({}, [["", ""], ...optionsOf(entries)], "");
  return addingRow(editor, field(label, options), label, () => options.value && add(options.value));
}

/** @param {Editor} editor @param {unknown} control @param {string} label @param {() => unknown} add */
function addingRow(editor, control, label, add) {
  const confirm = addButton(editor, t("add"), add);
  confirm.ariaLabel = `${t("add")}: ${label}`;
  return h("div.adding.pending", { onadd: add }, control, confirm);
}

/** Adds what was chosen or typed beside an "Add" button that was never pressed. @param {HTMLElement} area */
export function addPending(area) {
  for (const row of area.querySelectorAll(".pending")) row.dispatchEvent(new Event("add"));
}

/** Some of the `places`. @param {Editor} editor @param {string} label @param {string[]} list @param {Named[]} places */
export function placesField(editor, label, list, places) {
  const free = places.filter(({ id }) => !list.includes(id));
  return h(
    "div.stack.tight",
    adder(editor, label, free, (id) => list.push(id)),
    chips(editor, list, (id) => nameIn(places, id)),
  );
}

/** @param {string} first @param {string} last */
function datesFrom(first, last) {
  const length = Math.min(daysBetween(first, last) + 1, MAX_DAYS_AT_ONCE);
  return Array.from({ length }, (_, days) => addDays(first, days));
}

/** @param {string[]} days @param {string[]} more */
export const includeDates = (days, more) =>
  days.splice(0, days.length, ...[...new Set([...days, ...more])].sort());

/** Adds single days, or runs of them such as school holidays. @param {Editor} editor @param {string} label @param {string[]} days */
export function datesField(editor, label, days) {
  const date = { type: "date", min: "2000-01-01", max: "2999-12-31" };
  const fields = [
    input(label, date),
    input(t("dates.until"), { ...date, "aria-label": t("dates.last", { label }) }),
  ];
  function add() {
    const typed = fields.map((one) => one.querySelector("input").value).filter(Boolean).sort();
    if (typed.length) includeDates(days, datesFrom(typed[0], typed[typed.length - 1]));
  }
  return h("div.stack.tight", addingRow(editor, fields, label, add), chips(editor, days, dateText));
}

/** A part that is drawn once it is opened. @param {Editor} editor @param {string} title @param {() => unknown} content */
export function fold({ shown }, title, content) {
  const [key, body] = [`open ${title}`, h("div.stack")];
  function draw() {
    shown[key] = details.open;
    if (details.open && !body.firstChild) fill(body, content());
  }
  const details = h(
    "details",
    { open: Boolean(shown[key]), ontoggle: draw },
    h("summary", title),
    body,
  );
  details.addEventListener("invalid", () => (details.open = true), true);
  draw();
  return details;
}

/** @param {string} title @param {string | null} help @param {...unknown} content */
export const part = (title, help, ...content) =>
  h("fieldset.plain-set.stack.setup-part", h("legend", title), help && h("p.fine", help), content);

/** @param {...unknown} content */
export const grid = (...content) => h("div.setup-grid", content);

/** One of several like entries, framed, with its button to remove it. @param {Editor} editor @param {string} title @param {() => unknown} remove @param {...unknown} content */
export const boxed = (editor, title, remove, ...content) =>
  h(
    "div.setup-entry.stack",
    { role: "group", "aria-label": title },
    h("div.entry-head", h("h3", title), removeButton(editor, title, remove)),
    content,
  );

/**
 * Buttons to choose the entry that is edited below them.
 * @template {Named} Item
 * @param {Editor} editor
 * @param {string} key Where the choice is kept.
 * @param {Item[]} entries
 * @param {(entry: Item) => string} [name]
 * @returns {[Item | undefined, HTMLElement]}
 */
export function chooser({ shown, redraw, isValid }, key, entries, name = nameOf) {
  const chosen = entries.find(({ id }) => id === shown[key]) ?? entries[0];
  /** @param {Item} entry */
  function option(entry) {
    const onclick = () => isValid() && ((shown[key] = entry.id), redraw());
    const pressed = String(entry === chosen);
    return h("button.small", { type: "button", "aria-pressed": pressed, onclick }, name(entry));
  }
  return [chosen, h("div.row.chooser.slot", entries.map(option))];
}
