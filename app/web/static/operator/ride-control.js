// What only a dispatcher can do with a ride: tie it to a bus, or mark a warning as handled.

import { path } from "../shared/api.js";
import { checkbox, field, form, select, submit } from "../shared/controls.js";
import { h } from "../shared/dom.js";
import { t as reportText } from "../shared/report-texts.js";
import { load } from "../shared/states.js";
import { vehicleLabel } from "../shared/texts.js";
import { evidence } from "./reports.js";
import { t } from "./texts.js";

// The other causes mean that the ride has no bus, which no click can mend.
const WARNINGS = ["connection_at_risk", "boarded_elsewhere", "trip_changed"];

async function pinForm({ api, network }, booking, onChanged) {
  const url = path`/v1/bookings/${booking.id}/pin`;
  const { vehicles } = await network.api.get("/fleet", { date: booking.service_date });
  const choices = vehicles
    .filter((each) => each.shifts.length)
    .map((each) => [each.id, vehicleLabel(each)]);
  const pin = ({ vehicle, force }) =>
    (vehicle ? api.put(url, { vehicle }, { query: { force } }) : api.delete(url)).then(onChanged);
  const choice = select({ name: "vehicle" }, [["", t("pin.none")], ...choices], booking.vehicle);
  return form(
    pin,
    h("div.columns", field(t("column.vehicle"), choice), submit("primary", t("save"))),
    checkbox(reportText("force"), { name: "force", value: "true" }),
  );
}

export function rideControl(desk, booking, onChanged) {
  const area = h("div");
  const ontoggle = ({ target }) =>
    target.open && load(area, () => pinForm(desk, booking, onChanged));
  const clearFlag = () =>
    desk.api.delete(path`/v1/bookings/${booking.id}/attention`).then(onChanged);
  const mayBeWaiting = booking.status === "accepted" || booking.pickup_basis === "assumed";
  return [
    evidence(booking),
    WARNINGS.includes(booking.attention) && form(clearFlag, submit("primary", t("handled"))),
    mayBeWaiting && h("details", { ontoggle }, h("summary", t("pin")), area),
  ];
}
