// @ts-check
// Who may book and until when, what a ride is promised, and how rides are planned.

import { amountAttributes, parseAmount, typedAmount } from "../../../money/amounts.js";
import { input } from "../../../shared/controls.js";
import { h } from "../../../shared/dom.js";
import { t as changeWords } from "../../texts/changes.js";
import {
  choice,
  choiceField,
  flagField,
  fold,
  grid,
  minutesField,
  numberField,
  part,
  word,
} from "../fields.js";
import { optionsOf } from "../network-file.js";
import { t } from "../texts.js";
import { deadlineLists } from "./deadlines.js";

/**
 * @typedef {import("../fields.js").Editor} Editor
 * @typedef {import("../network-file.js").Terms} Terms
 */

/** @param {string[]} values */
const optionsFor = (values) => values.map((value) => [value, changeWords(`choice.${value}`)]);

/** The whole network's terms or one line's, and the control to choose. @param {Editor} editor @returns {[Terms, unknown]} */
export function scopeChoice({ file, shown, redraw }) {
  const line = file.lines.find(({ id }) => id === shown.scope);
  const options = [["", t("scope.network")], ...optionsOf(file.lines)];
  const control = choice(
    t("scope"),
    options,
    line?.id ?? "",
    (id) => ((shown.scope = id), redraw()),
  );
  return [line ?? file.rules, grid(control)];
}

/** @param {Editor} editor */
function promises({ file: { rules }, redraw }) {
  const limit = rules.ride_limit;
  const kinds = optionsFor(["logarithmic", "proportional", "fixed"]);
  return [
    h("p.fine", t("rules.promises.help")),
    grid(
      minutesField(rules, "pickup_window_seconds", { max: 240 }),
      minutesField(rules, "firm_pickup_minutes", { max: 1440 }),
      minutesField(rules, "firm_window_seconds", { max: 60 }),
      minutesField(rules, "max_trip_delay_seconds", { max: 60 }),
      numberField(rules, "extra_transfers", { max: 3 }),
    ),
    flagField(rules, "no_new_transfers", t("rule.noNewTransfers")),
    h("p.fine", t("rules.limit.help")),
    grid(
      choice(word("ride_limit"), kinds, limit.kind, (kind) => ((limit.kind = kind), redraw())),
      limit.kind === "fixed"
        ? minutesField(limit, "seconds", { max: 240 })
        : numberField(limit, "factor", { max: 10, isWhole: false }),
      limit.kind === "logarithmic" &&
        numberField(limit, "base", { min: 1.05, max: 100, isWhole: false }),
    ),
  ];
}

/** @param {Editor} editor */
const timesAndRoom = ({ file: { rules, travel } }) => [
  grid(
    minutesField(rules, "dwell_seconds", { min: 0.01, max: 240 }),
    minutesField(rules, "wheelchair_seconds", { max: 30 }),
    minutesField(rules, "transfer_seconds", { min: 0.01, max: 240, required: false }),
    minutesField(rules, "transfer_buffer_seconds", { max: 60 }),
    numberField(travel, "speed_kmh", { min: 1, max: 300, isWhole: false }),
    numberField(travel, "detour_factor", { min: 1, max: 5, isWhole: false }),
  ),
  part(
    word("baggage"),
    null,
    Object.entries(rules.baggage).map(([kind, room]) =>
      grid(
        numberField(room, "seats", { label: `${word(kind)}: ${word("seats")}`, max: 10 }),
        numberField(room, "wheelchairs", {
          label: `${word(kind)}: ${word("wheelchairs")}`,
          max: 2,
        }),
      )
    ),
  ),
];

/** @param {Editor} editor */
function planning({ file: { rules, currency }, redraw }) {
  /** @param {string} key */
  function priceField(key) {
    const oninput = (/** @type {{ target: HTMLInputElement }} */ { target }) =>
      target.validity.valid && (rules.prices[key] = parseAmount(target.value, currency));
    const value = typedAmount(rules.prices[key], currency);
    return input(`${word(key)} (${currency})`, { ...amountAttributes(currency), value, oninput });
  }
  return [
    grid(
      choiceField(
        rules,
        "objective",
        [...optionsFor(["price", "load_time"]), ["distance", t("fewestKm")]],
        redraw,
      ),
    ),
    rules.objective === "price" && grid(Object.keys(rules.prices).map(priceField)),
    flagField(rules, "anticipation"),
  ];
}

/** @param {Editor} editor */
export function rulesStep(editor) {
  const { rules } = editor.file;
  const [terms, scope] = scopeChoice(editor);
  return [
    h(
      "div.stack.tight",
      flagField(rules, "public_booking", t("rule.public")),
      flagField(rules, "confirmed_booking", t("rule.confirmed")),
    ),
    grid(
      minutesField(rules, "notice_minutes", { max: 10_080 }),
      numberField(rules, "horizon_days", { min: 1, max: 3660 }),
      minutesField(rules, "late_cancellation_minutes", { max: 10_080 }),
    ),
    h("p.fine", t("rules.notice.help")),
    part(t("deadlines"), t("deadlines.help"), scope, deadlineLists(editor, terms)),
    fold(editor, t("rules.promises"), () => promises(editor)),
    fold(editor, t("rules.times"), () => timesAndRoom(editor)),
    fold(editor, t("rules.planning"), () => planning(editor)),
  ];
}
