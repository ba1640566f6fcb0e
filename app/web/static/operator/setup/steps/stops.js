// @ts-check
// Stops on a map, and depots.

import { field } from "../../../shared/controls.js";
import { h, randomId } from "../../../shared/dom.js";
import { notes } from "../../uploads.js";
import {
  addButton,
  boxed,
  choice,
  fold,
  grid,
  minutesField,
  numberField,
  textField,
  word,
} from "../fields.js";
import { nameOf, optionsOf } from "../network-file.js";
import { removePlace } from "../removals.js";
import { createStopMap, isOnPlane } from "../stop-map.js";
import { t } from "../texts.js";

/**
 * @typedef {import("../fields.js").Editor} Editor
 * @typedef {import("../network-file.js").Named} Named
 */

const COORDINATE_PAIR = /^\s*(-?\d+[.,]\d+)°?(?:\s*[,;/]\s*|\s+)(-?\d+[.,]\d+)°?\s*$/;

/** Two people who add a place at the same time must not pick one id. @param {string} kind */
const newId = (kind) => `${kind}-${randomId().slice(0, 6)}`;

/** @param {Editor} editor @param {Named} place */
function positionFields({ file }, place) {
  const limits = isOnPlane(file) ? { x: 1e7, y: 1e7 } : { lat: 90, lon: 180 };
  const fields = Object.entries(limits).map(([key, max]) => {
    const required = Number.isFinite(place[key]);
    return numberField(place, key, { min: -max, max, isWhole: false, required });
  });
  /** Online maps give both numbers in one text. @param {Event} event */
  function splitPair(event) {
    const pair = COORDINATE_PAIR.exec(/** @type {HTMLInputElement} */ (event.target).value);
    if (!pair) return;
    for (const [index, control] of fields.map((one) => one.querySelector("input")).entries()) {
      control.value = pair[index + 1];
      control.dispatchEvent(new Event("input", { bubbles: true }));
    }
  }
  for (const one of fields) {
    one.addEventListener("change", splitPair);
    one.addEventListener("paste", (/** @type {Event} */ event) => setTimeout(splitPair, 0, event));
  }
  return fields;
}

/** @param {Named} stop */
function otherNames(stop) {
  const oninput = (
    /** @type {{ target: HTMLInputElement }} */ { target },
  ) => (stop.other_names = target.value.split(";").map((name) => name.trim()).filter(Boolean));
  return field(t("stop.otherNames"), h("input", { value: stop.other_names?.join("; "), oninput }));
}

/** @param {Editor} editor @param {Named} stop */
function stopForm(editor, stop) {
  const { file, shown } = editor;
  const lines = file.lines.filter((line) => line.stops.includes(stop.id)).map(nameOf);
  const element = boxed(
    editor,
    nameOf(stop),
    () => removePlace(file, stop.id),
    textField(stop, "name", { value: nameOf(stop), required: true, class: "stop-name" }),
    h("div.columns", positionFields(editor, stop)),
    !isOnPlane(file) && h("p.fine", t("stop.position.help")),
    otherNames(stop),
    minutesField(stop, "transfer_seconds", { required: false, min: 0.1, max: 240 }),
    h("p.fine", lines.length ? `${word("lines")}: ${lines.join(", ")}` : t("stop.noLine")),
  );
  element.addEventListener("change", () => shown.map.reveal(stop));
  element.addEventListener("input", () => {
    shown.map.draw(stop);
    const option = element.parentElement.querySelector("option:checked");
    option.textContent = element.querySelector("h3").textContent = nameOf(stop);
  });
  return element;
}

/** @param {Editor} editor */
function depots(editor) {
  const { file, shown } = editor;
  const add = () =>
    file.depots.push({ id: newId("depot"), name: word("depot"), ...shown.map.centre() });
  const depotForm = (/** @type {Named} */ depot) =>
    boxed(
      editor,
      nameOf(depot),
      () => removePlace(file, depot.id),
      grid(textField(depot, "name", { required: true, value: nameOf(depot) }), positionFields(editor, depot)),
    );
  return [
    h("p.fine", t("depots.help")),
    file.depots.map(depotForm),
    h("div", addButton(editor, t("depot.add"), add)),
  ];
}

/** @param {Editor} editor */
export function stopsStep(editor) {
  const { file, shown, redraw, isValid } = editor;
  /** @param {object} position */
  function add(position) {
    const name = t("stop.numbered", { number: file.stops.length + 1 });
    file.stops.push({ id: shown.stop = newId("stop"), name, ...position });
    // After the redraw, typing names the new stop.
    queueMicrotask(() => {
      const input = /** @type {HTMLInputElement | null} */ (document.querySelector(".stop-name"));
      input?.focus();
      input?.select();
    });
  }
  /** @param {string} id */
  function choose(id) {
    shown.stop = id;
    redraw();
  }
  shown.map ??= createStopMap(file, {
    onPlace: (position) => isValid() && (add(position), redraw()),
    onStop: ({ id }) => choose(id),
  });
  const stop = file.stops.find(({ id }) => id === shown.stop) ?? file.stops[0];
  shown.map.draw(stop);
  if (stop && shown.map.element.isConnected) shown.map.reveal(stop);
  return [
    notes(t("start.table.notes"), shown.notes),
    h(
      "div.setup-halves.with-map",
      h("div.stack.tight", shown.map.element, h("p.fine.without-tiles", t("map.blank"))),
      h(
        "div.stack",
        stop &&
          choice(
            t("stops.count", { count: file.stops.length }),
            optionsOf(file.stops),
            stop.id,
            choose,
          ),
        stop && stopForm(editor, stop),
        h("div", addButton(editor, t("stop.add"), () => add(shown.map.centre()))),
      ),
    ),
    fold(editor, word("depots"), () => depots(editor)),
  ];
}
