// @ts-check
// Vehicles with their lines, their owner and their weekly shifts.

import { amountAttributes, parseAmount, typedAmount } from "../../../money/amounts.js";
import { RATES } from "../../../money/company-dialog.js";
import { t as moneyWords } from "../../../money/office-texts.js";
import { checkbox, input } from "../../../shared/controls.js";
import { h } from "../../../shared/dom.js";
import { load, notice } from "../../../shared/states.js";
import { vehicleLabel } from "../../../shared/texts.js";
import { shiftWarnings } from "../../changes/upload-results.js";
import { daysField } from "../days.js";
import {
  addButton,
  boxed,
  choiceField,
  chooser,
  clockField,
  fold,
  grid,
  numberField,
  part,
  removeButton,
  textField,
  word,
} from "../fields.js";
import { shiftGap } from "../gaps.js";
import { clockOf, nameOf, nextNumber, optionsOf, secondsOf } from "../network-file.js";
import { removeItem } from "../removals.js";
import { t } from "../texts.js";

/**
 * @typedef {import("../fields.js").Editor} Editor
 * @typedef {import("../network-file.js").Vehicle} Vehicle
 * @typedef {import("../network-file.js").Shift} Shift
 */

const [HOUR, HALF_HOUR] = [3600, 1800];

/** @param {Editor} editor @param {Vehicle} vehicle */
function servedLines({ file, redraw }, vehicle) {
  const servesAll = vehicle.lines === "all";
  const served = [...new Set([vehicle.line ?? [], vehicle.lines ?? []].flat())];
  /** @param {string[] | "all"} lines */
  function serve(lines) {
    if (lines !== "all" && !lines.includes(vehicle.line)) delete vehicle.line;
    if (lines.length) vehicle.lines = lines;
    else delete vehicle.lines;
    redraw();
  }
  /** @param {import("../network-file.js").Line} line */
  function box(line) {
    const checked = served.includes(line.id);
    const onchange = () =>
      serve(checked ? served.filter((id) => id !== line.id) : [...served, line.id]);
    return checkbox(nameOf(line), { checked, onchange });
  }
  const onchange = () => serve(servesAll ? file.lines.map(({ id }) => id) : "all");
  const all = checkbox(t("vehicle.allLines"), { checked: servesAll, onchange });
  return part(word("lines"), null, h("div.row.weekdays", all, !servesAll && file.lines.map(box)));
}

/** @param {Editor} editor @param {Vehicle} vehicle @param {Shift} shift @param {number} index */
function shiftForm(editor, vehicle, shift, index) {
  const warnings = h("div.slot");
  function check() {
    const ask = () => editor.desk.api.post("/v1/working-time", { shifts: [shift] });
    const gap = shiftGap(shift);
    const judge = async () =>
      gap ? notice("warn", t(`${gap}.here`)) : shiftWarnings((await ask()).warnings);
    load(warnings, judge, { quiet: true });
  }
  function addBreak() {
    const after = secondsOf(shift.breaks.at(-1)?.end ?? shift.start);
    const start = HALF_HOUR * Math.floor((after + secondsOf(shift.end)) / 2 / HALF_HOUR);
    shift.breaks.push({ start: clockOf(start), end: clockOf(start + HALF_HOUR) });
  }
  const breakRow = (/** @type {import("../network-file.js").Entry} */ pause) =>
    h(
      "div.adding",
      clockField(pause, "start", { label: t("break.from") }),
      clockField(pause, "end", { label: t("break.until") }),
      removeButton(editor, word("breaks"), () => removeItem(shift.breaks, pause)),
    );
  const element = boxed(
    editor,
    t("shift.numbered", { number: index + 1 }),
    () => removeItem(vehicle.shifts, shift),
    h(
      "div.adding",
      clockField(shift, "start"),
      clockField(shift, "end"),
      addButton(editor, t("break.add"), addBreak),
    ),
    shift.breaks.map(breakRow),
    daysField(editor, shift),
    warnings,
  );
  element.addEventListener("change", check);
  check();
  return element;
}

/** @param {Vehicle} vehicle @param {string} currency */
function rateFields(vehicle, currency) {
  /** @param {string} key */
  function rateField(key) {
    /** @param {{ target: HTMLInputElement }} event */
    function oninput({ target }) {
      if (!target.validity.valid) return;
      vehicle.rates = { ...vehicle.rates, [key]: parseAmount(target.value, currency) };
      if (!Object.values(vehicle.rates).some(Boolean)) delete vehicle.rates;
    }
    const value = vehicle.rates?.[key] ? typedAmount(vehicle.rates[key], currency) : "";
    return input(moneyWords(`rate.${key}`), { ...amountAttributes(currency), value, oninput });
  }
  return part(
    moneyWords("rates", { currency }),
    t("vehicle.rates.help"),
    grid(RATES.map(rateField)),
  );
}

/** @param {Editor} editor @param {Vehicle} vehicle */
function vehicleForm(editor, vehicle) {
  const { file } = editor;
  function addShift() {
    const last = vehicle.shifts.at(-1);
    const start = last ? Math.min(secondsOf(last.end), 42 * HOUR) : 6 * HOUR;
    vehicle.shifts.push({
      start: clockOf(start),
      end: clockOf(start + 6 * HOUR),
      calendar: last?.calendar,
      breaks: [],
    });
  }
  const depots = [
    ["", t("vehicle.firstStop")],
    ...optionsOf(file.depots),
    ...optionsOf(file.stops),
  ];
  const companies = [["", t("vehicle.own")], ...optionsOf(file.companies)];
  return boxed(
    editor,
    vehicleLabel(vehicle),
    () => removeItem(file.vehicles, vehicle),
    grid(
      textField(vehicle, "name"),
      numberField(vehicle, "seats", { min: 1, max: 200 }),
      numberField(vehicle, "wheelchairs", { max: 20, required: false, placeholder: 0 }),
      choiceField(vehicle, "depot", depots),
    ),
    servedLines(editor, vehicle),
    part(
      word("shifts"),
      t("clock.help"),
      vehicle.shifts.map((shift, index) => shiftForm(editor, vehicle, shift, index)),
      h("div", addButton(editor, t("shift.add"), addShift)),
    ),
    fold(editor, t("vehicle.owner"), () => [
      grid(choiceField(vehicle, "company", companies), textField(vehicle, "plate")),
      rateFields(vehicle, file.currency),
    ]),
  );
}

/** @param {Editor} editor */
export function vehiclesStep(editor) {
  const { file, shown } = editor;
  const [vehicle, buttons] = chooser(editor, "vehicle", file.vehicles, vehicleLabel);
  function add() {
    const shift = {
      start: "07:00:00",
      end: "15:00:00",
      breaks: [{ start: "11:00:00", end: "11:30:00" }],
    };
    const first = {
      seats: 8,
      wheelchairs: 1,
      lines: /** @type {const} */ ("all"),
      shifts: [shift],
    };
    const like = structuredClone(vehicle ?? first);
    const id = (shown.vehicle = nextNumber(file.vehicles));
    file.vehicles.push({ ...like, id, name: "", plate: null, dates: {} });
  }
  buttons.append(addButton(editor, t("vehicle.add"), add));
  return [buttons, vehicle && vehicleForm(editor, vehicle)];
}
