// One vehicle: its rides, and what a dispatcher can do about it.

import { path } from "../shared/api.js";
import { now } from "../shared/clock.js";
import { badge, button, flowingTable } from "../shared/controls.js";
import { confirmThen, openDialog } from "../shared/dialog.js";
import { h, icon } from "../shared/dom.js";
import { lineBadge } from "../shared/network.js";
import { t as reportText } from "../shared/report-texts.js";
import { empty } from "../shared/states.js";
import { partyText, vehicleLabel } from "../shared/texts.js";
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
  // A rider may get off, and be fetched again by the same bus on another line.
  const change = (key, other, own) =>
    badge("plain", t(other === own ? `${key}.same` : key, { bus: desk.network.vehicleName(other) }));
  const transfers = ({ vehicle, comesFrom, goesOn, seated }) =>
    h(
      "span.row",
      seated && badge("plain", sharingText("staysAboard")),
      comesFrom && change("fromBus", comesFrom, vehicle),
      goesOn && change("toBus", goesOn, vehicle),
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
    [
      t("sheet.riders"),
      ({ booking }) => [booking.contact?.name, partyText(booking)].filter(Boolean).join(" · "),
    ],
  ];
  return flowingTable(t("figure.rides"), columns, legs);
}

/** The rides to come, and those that are over folded away. */
function legsOfDay(desk, legs) {
  const past = legs.filter((leg) => leg.to < now());
  if ([0, legs.length].includes(past.length)) return legTable(desk, legs);
  return [
    h("details", h("summary", t("pastRides", { count: past.length })), legTable(desk, past)),
    legTable(desk, legs.filter((leg) => !past.includes(leg))),
  ];
}

export function openRun(desk, vehicle, run) {
  const title = `${vehicleName(vehicle)}, ${desk.network.clock.span(run.from, run.to)}`;
  openDialog(title, () => legTable(desk, run.legs)).classList.add("wide");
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
    legsOfDay(desk, legs),
  ]).classList.add("wide", "growing");
}
