// @ts-check
// The dialog in which a contractor gives a vehicle's shifts for one day.

import { boundInput, entryList, period } from "../money/form-parts.js";
import { t } from "../money/office-texts.js";
import { form, submit } from "../shared/controls.js";
import { clockText, dateText } from "../shared/dates.js";
import { openDialog } from "../shared/dialog.js";
import { fill, h } from "../shared/dom.js";
import { withoutPlace } from "../shared/explain.js";
import { vehicleLabel } from "../shared/texts.js";

/** @typedef {{ start: string, end: string }} Shift */

/** A shift that began after midnight stays on its service day. @param {Shift & { was?: Shift }} shift */
function stored({ start, end, was }) {
  if (!was || was.start < "24" || start >= "12") return period({ start, end });
  const late = (/** @type {string} */ time) => `${Number(time.slice(0, 2)) + 24}${time.slice(2)}`;
  return { start: late(start), end: late(end) };
}

/**
 * @param {any} api
 * @param {string} url
 * @param {string} date
 * @param {{ id: string, name: string, shifts: Shift[] }} vehicle
 * @param {() => void} onDone
 */
export function giveShifts(api, url, date, vehicle, onDone) {
  /** @type {(Shift & { was?: Shift })[]} */
  const shifts = vehicle.shifts.map((was) => ({
    start: clockText(was.start),
    end: clockText(was.end),
    was,
  }));
  const rows = h("div.stack.tight");
  const time = { type: "time", required: true };
  const fields = (/** @type {Shift} */ shift) =>
    h(
      "div.columns",
      boundInput(t("money.from"), shift, "start", time),
      boundInput(t("money.until"), shift, "end", time),
    );
  function redraw() {
    const create = () => ({ start: "", end: "" });
    fill(rows, entryList(shifts, { addLabel: t("shifts.add"), create, fields, redraw }));
  }
  redraw();
  const title = `${vehicleLabel(vehicle)}, ${dateText(date)}`;
  openDialog(title, (/** @type {() => void} */ close) => {
    function done() {
      close();
      onDone();
    }
    const save = () => api.put(url, { shifts: shifts.map(stored) }).then(done, withoutPlace);
    const reset = () => api.delete(url).then(done);
    return [
      form(save, h("p.fine", t("shifts.onlyThisDay")), rows, submit("primary", t("money.save"))),
      form(reset, h("div", submit("link", t("shifts.regular")))),
    ];
  });
}
