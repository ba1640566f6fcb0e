// A vehicle's shifts on one day.

import { path } from "../shared/api.js";
import { button, form, input, submit } from "../shared/controls.js";
import { dateText } from "../shared/dates.js";
import { openDialog } from "../shared/dialog.js";
import { h, icon } from "../shared/dom.js";
import { withoutPlace } from "../shared/explain.js";
import { vehicleLabel } from "../shared/texts.js";
import { reviewThenApply } from "./changes/review.js";
import { t } from "./texts.js";

const CLOCK = "([0-3]?[0-9]|4[0-8]):[0-5][0-9]";

/** As in the network file, a time after midnight counts on: 01:30 is 25:30. */
function serviceTime(clock, date, moment) {
  const [hours, minutes] = clock.time(moment).split(":");
  const days = (Date.parse(clock.isoDate(moment)) - Date.parse(date)) / 86_400_000;
  return `${String(Number(hours) + 24 * days).padStart(2, "0")}:${minutes}`;
}

function shiftRow(start = "", end = "") {
  const time = (label, value) =>
    input(label, { value, required: true, pattern: CLOCK, placeholder: "06:00" });
  const remove = h(
    "button.quiet",
    { type: "button", "aria-label": t("remove"), onclick: () => row.remove() },
    icon("x"),
  );
  const row = h("div.shift-row", time(t("start"), start), time(t("end"), end), remove);
  return row;
}

export function editShifts({ network, date }, vehicle, onDone) {
  const url = path`/vehicles/${vehicle.id}/shifts/${date}`;
  const shown = (moment) => serviceTime(network.clock, date, moment);
  // Asked for now, so that what someone else saves while the dialog is open is not overwritten.
  const opened = network.api.get("/revisions", { limit: 1 }).catch(() => null);
  const rows = h(
    "div.stack",
    vehicle.shifts.map(({ start, end }) => shiftRow(shown(start), shown(end))),
  );
  const read = (row) => {
    const [start, end] = [...row.querySelectorAll("input")].map((control) =>
      control.value.padStart(5, "0"),
    );
    return { start, end };
  };

  openDialog(`${vehicleLabel(vehicle)}: ${t("shiftsOn", { date: dateText(date) })}`, (close) => {
    const finish = () => {
      close();
      onDone();
    };
    const apply = async (edit) => {
      const revisions = await opened;
      const etag = revisions && `"${revisions.current}"`;
      await reviewThenApply(edit, finish, { etag }).catch(withoutPlace);
    };
    const save = () =>
      apply((options) => network.api.put(url, { shifts: [...rows.children].map(read) }, options));
    const reset = () => apply(({ query, headers }) => network.api.delete(url, query, headers));
    return [
      form(
        save,
        h("p.fine", t("shifts.help")),
        rows,
        h(
          "div.row.apart",
          button("", () => rows.append(shiftRow()), icon("plus"), t("addShift")),
          submit("primary", t("save")),
        ),
      ),
      form(reset, h("div", submit("link", t("regularShifts")))),
    ];
  });
}
