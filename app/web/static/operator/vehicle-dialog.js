// One vehicle: its rides, and what a dispatcher can do about it.

import { path } from "../shared/api.js";
import { badge, button, table } from "../shared/controls.js";
import { confirmThen, openDialog } from "../shared/dialog.js";
import { h, icon } from "../shared/dom.js";
import { lineBadge } from "../shared/network.js";
import { t as reportText } from "../shared/report-texts.js";
import { empty } from "../shared/states.js";
import { vehicleLabel } from "../shared/texts.js";
import { routeText } from "./attention.js";
import { openBooking } from "./booking-dialog.js";
import { lastHeard, openReports } from "./reports.js";
import { editShifts } from "./shift-editor.js";
import { t } from "./texts.js";
import { t as sharingText } from "./texts/sharing.js";
import { issueToken } from "./token-dialog.js";
import { linesBadge, linesText } from "./vehicle-lines.js";
import { vehicleState } from "./vehicle-state.js";
import { sheetAddress } from "./views/sheets.js";
import { legsByVehicle } from "./workload.js";

export const vehicleName = vehicleLabel;

function legTable(desk, legs) {
  if (!legs.length) return empty(t("noRides"));
  const transfers = ({ comesFrom, goesOn, seated }) =>
    h(
      "span.row",
      seated && badge("plain", sharingText("staysAboard")),
      comesFrom && badge("plain", t("fromBus", { bus: desk.network.vehicleName(comesFrom) })),
      goesOn && badge("plain", t("toBus", { bus: desk.network.vehicleName(goesOn) })),
    );
  const columns = [
    [t("column.time"), (leg) => h("time", desk.network.clock.span(leg.from, leg.to))],
    [t("column.lines"), (leg) => lineBadge(desk.network.lines.get(leg.line))],
    [
      t("column.ride"),
      (leg) => [
        button("link", () => openBooking(desk, leg.booking.id), routeText(desk.network, leg)),
        transfers(leg),
      ],
    ],
    [t("column.people"), (leg) => leg.booking.passengers],
  ];
  return table(t("figure.rides"), columns, legs);
}

export function openRun(desk, vehicle, run) {
  const title = `${vehicleName(vehicle)}, ${desk.network.clock.span(run.from, run.to)}`;
  openDialog(title, () => legTable(desk, run.legs));
}

export function vehicleActions(desk, vehicle, onDone) {
  const type = vehicle.state === "broken_down" ? "repaired" : "breakdown";
  async function report() {
    await desk.network.api.post(path`/vehicles/${vehicle.id}/events`, { type });
    onDone();
  }
  const question = {
    title: `${vehicleName(vehicle)}: ${t(type)}`,
    text: t(`${type}.question`),
    confirm: t(`${type}.confirm`),
  };
  const showReports = () => openReports(desk, vehicle.id, vehicleName(vehicle), onDone);
  const closeDialog = ({ target }) => target.closest("dialog")?.close();
  const driver = { role: "driver", vehicle: vehicle.id, label: vehicleName(vehicle) };
  return h(
    "div.row",
    button("small", () => editShifts(desk, vehicle, onDone), icon("calendar-clock"), t("shifts")),
    button("small", () => issueToken(desk, driver), icon("key-round"), t("driverLink")),
    h("a.button.small", { href: sheetAddress(vehicle.id), onclick: closeDialog }, t("sheet")),
    button("small", showReports, icon("inbox"), reportText("reports")),
    button("small", () => confirmThen(report, question), icon("wrench"), t(type)),
  );
}

export function openVehicle(desk, vehicle, bookings, onChanged) {
  const legs = legsByVehicle(bookings?.values() ?? []).get(vehicle.id) ?? [];
  openDialog(vehicleName(vehicle), (close) => [
    h(
      "p.row",
      linesBadge(desk.network, vehicle),
      linesText(desk.network, vehicle),
      vehicleState(vehicle),
    ),
    vehicle.last_heard_at &&
      h("p.row.fine", reportText("lastHeard"), lastHeard(desk.network.clock, vehicle)),
    vehicleActions(desk, vehicle, () => {
      close();
      onChanged();
    }),
    legTable(desk, legs),
  ]);
}
