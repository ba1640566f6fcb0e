// @ts-check
// Where nobody may board or alight, and which rides may not be booked.

import { h, randomId } from "../../../shared/dom.js";
import {
  addButton,
  boxed,
  flagField,
  fold,
  grid,
  minutesField,
  part,
  placesField,
  textField,
  word,
} from "../fields.js";
import { nameOf } from "../network-file.js";
import { removeItem, removePlace } from "../removals.js";
import { t } from "../texts.js";
import { scopeChoice } from "./rules.js";

/** @typedef {import("../fields.js").Editor} Editor */

/** @param {Editor} editor */
function groups(editor) {
  const { file } = editor;
  function add() {
    const name = t("group.numbered", { number: file.stop_groups.length + 1 });
    file.stop_groups.push({ id: `group-${randomId().slice(0, 6)}`, name, stops: [] });
  }
  return [
    h("p.fine", t("groups.help")),
    file.stop_groups.map((group) =>
      boxed(
        editor,
        nameOf(group),
        () => removePlace(file, group.id),
        grid(textField(group, "name", { required: true, value: nameOf(group) })),
        placesField(editor, word("stops"), group.stops, file.stops),
      )
    ),
    h("div", addButton(editor, t("group.add"), add)),
  ];
}

/** @param {Editor} editor */
export function limitsStep(editor) {
  const { file } = editor;
  const [terms, scope] = scopeChoice(editor);
  const places = [...file.stop_groups, ...file.stops];
  /** @param {import("../network-file.js").Entry} owner @param {string} key */
  const placesOf = (owner, key) => placesField(editor, word(key), owner[key], places);
  const pairs = terms.forbidden_pairs;
  const addPair = () => pairs.push({ origins: [], destinations: [], both_ways: true });
  return [
    scope,
    h("div.setup-halves", placesOf(terms, "boarding_only"), placesOf(terms, "alighting_only")),
    part(
      word("forbidden_pairs"),
      t("pairs.help"),
      pairs.map((pair, index) =>
        boxed(
          editor,
          t("pair.numbered", { number: index + 1 }),
          () => removeItem(pairs, pair),
          h("div.setup-halves", placesOf(pair, "origins"), placesOf(pair, "destinations")),
          flagField(pair, "both_ways"),
        )
      ),
      h("div", addButton(editor, t("pair.add"), addPair)),
    ),
    fold(editor, word("stop_groups"), () => groups(editor)),
    fold(editor, t("parallel"), () => [
      h("p.fine", t("parallel.help")),
      grid(minutesField(file.rules, "parallel_service_minutes", { max: 240 })),
    ]),
  ];
}
