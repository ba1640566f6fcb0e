// @ts-check
// Parts of a form that edits a draft: each input writes to its key, and lists can grow and shrink.

import { button, input } from "../shared/controls.js";
import { h, icon } from "../shared/dom.js";
import { t } from "./office-texts.js";

/**
 * @param {string} label
 * @param {any} draft
 * @param {string | number} key
 * @param {object} [attributes]
 */
export const boundInput = (label, draft, key, attributes = {}) =>
  input(label, {
    value: draft[key] ?? "",
    oninput: (/** @type {any} */ { target }) => (draft[key] = target.value),
    ...attributes,
  });

/**
 * @template Entry
 * @param {Entry[]} entries
 * @param {object} options
 * @param {string} options.addLabel
 * @param {() => Entry} options.create
 * @param {(entry: Entry, index: number) => unknown} options.fields
 * @param {() => void} options.redraw
 * @param {number} [options.min] how many entries must stay
 */
export function entryList(entries, { addLabel, create, fields, redraw, min = 0 }) {
  /** @param {Entry} entry @param {number} index */
  function shown(entry, index) {
    function onclick() {
      entries.splice(index, 1);
      redraw();
    }
    const remove = { type: "button", "aria-label": t("money.remove"), onclick };
    return h(
      "div.form-entry",
      h("div.stack.tight", fields(entry, index)),
      entries.length > min && h("button.quiet", remove, icon("x")),
    );
  }
  function add() {
    entries.push(create());
    redraw();
  }
  return [entries.map(shown), h("div", button("small", add, icon("plus"), addLabel))];
}

/** @param {string} title @param {string} help @param {...unknown} content */
export const formSection = (title, help, ...content) =>
  h("fieldset.plain-set.stack.tight", h("legend", title), h("p.fine", help), content);

/** An end that is not after its start is on the next day. @param {{ start: string, end: string }} times */
export const period = ({ start, end }) => ({
  start,
  end: end > start ? end : `${Number(end.slice(0, 2)) + 24}${end.slice(2)}`,
});

/** A readable id for something new. @param {string} name @param {string[]} taken */
export function idFrom(name, taken) {
  const words = name.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? ["id"];
  const stem = words.join("-").slice(0, 60);
  let id = stem;
  for (let number = 2; taken.includes(id); number++) id = `${stem}-${number}`;
  return id;
}
