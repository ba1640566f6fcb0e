// @ts-check
// Lines: their stops in order, and the hours in which they take passengers on.

import { h, icon } from "../../../shared/dom.js";
import { daysField } from "../days.js";
import { driveTimes } from "../drive-times.js";
import {
  addButton,
  adder,
  boxed,
  chooser,
  clockField,
  flagField,
  fold,
  grid,
  part,
  removeButton,
  textField,
  word,
} from "../fields.js";
import { completeLine, nameOf, nextNumber } from "../network-file.js";
import { removeFromLine, removeItem, removeLine } from "../removals.js";
import { t } from "../texts.js";

/**
 * @typedef {import("../fields.js").Editor} Editor
 * @typedef {import("../network-file.js").Line} Line
 */

/** @param {Editor} editor @param {Line} line */
function course(editor, line) {
  const { file, redraw } = editor;
  const names = new Map(file.stops.map((stop) => [stop.id, nameOf(stop)]));
  /** @param {string} id @param {number} index */
  function row(id, index) {
    const name = names.get(id) ?? id;
    /** @param {string} way @param {number} to */
    function move(way, to) {
      const isPossible = to >= 0 && to < line.stops.length;
      function onclick() {
        if (isPossible) line.stops.splice(to, 0, ...line.stops.splice(index, 1));
        redraw();
      }
      const attributes = {
        type: "button",
        "aria-label": t(`line.${way}`, { name }),
        "aria-disabled": String(!isPossible),
        onclick,
      };
      return h(
        "button.quiet.small.turned",
        attributes,
        icon(way === "up" ? "arrow-left" : "arrow-right"),
      );
    }
    const remove = removeButton(editor, name, () => removeFromLine(line, id));
    return h(
      "li",
      h("span", name),
      h("div", move("up", index - 1), move("down", index + 1), remove),
    );
  }
  const others = file.stops.filter(({ id }) => !line.stops.includes(id));
  return part(
    t("line.course"),
    null,
    h("ol.course.slot", line.stops.map(row)),
    others.length > 0 && adder(editor, t("line.nextStop"), others, (id) => line.stops.push(id)),
  );
}

/** @param {Editor} editor @param {Line} line */
const hours = (editor, line) => [
  h("p.fine", t("hours.help")),
  line.hours.map((period, index) =>
    boxed(
      editor,
      `${word("hours")} ${index + 1}`,
      () => removeItem(line.hours, period),
      h("div.adding", clockField(period, "start"), clockField(period, "end")),
      daysField(editor, period),
    )
  ),
  h(
    "div",
    addButton(
      editor,
      t("hours.add"),
      () => line.hours.push({ start: "06:00:00", end: "20:00:00" }),
    ),
  ),
];

/** @param {Editor} editor */
export function linesStep(editor) {
  const { file, shown } = editor;
  function add() {
    const id = (shown.line = nextNumber(file.lines));
    // A first line mostly runs through the stops as they were placed.
    const stops = file.lines.length ? [] : file.stops.map((stop) => stop.id);
    file.lines.push(completeLine({ id, name: `${word("line")} ${id}`, stops }));
  }
  const [line, buttons] = chooser(editor, "line", file.lines);
  buttons.append(addButton(editor, t("line.add"), add));
  const loop = line && flagField(line, "circular");
  loop?.addEventListener("change", editor.redraw); // a loop has one more drive time
  return [
    buttons,
    line && boxed(
      editor,
      nameOf(line),
      () => removeLine(file, line),
      grid(textField(line, "name"), loop, flagField(line, "one_way")),
      course(editor, line),
      line.stops.length > 1 && fold(editor, t("drive"), () => driveTimes(editor, line)),
      fold(editor, word("hours"), () => hours(editor, line)),
    ),
  ];
}
