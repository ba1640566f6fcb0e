// The vehicles with their shifts, and closures of stops and lines.

import { card, flowingTable } from "../../shared/controls.js";
import { h } from "../../shared/dom.js";
import { repeat } from "../../shared/live.js";
import { t as reportText } from "../../shared/report-texts.js";
import { empty, load } from "../../shared/states.js";
import { closures } from "../closures.js";
import { lastHeard } from "../reports.js";
import { t } from "../texts.js";
import { vehicleActions, vehicleName } from "../vehicle-dialog.js";
import { linesBadge } from "../vehicle-lines.js";
import { vehicleState } from "../vehicle-state.js";

const POLL_MS = 4000;

async function vehicleTable(desk, onDone) {
  const { api, clock } = desk.network;
  const { vehicles } = await api.get("/fleet", { date: desk.date });
  if (!vehicles.length) return empty(t("noVehicles"), "bus");
  const shifts = (vehicle) =>
    vehicle.shifts.length
      ? vehicle.shifts.map(({ start, end }) => h("time", clock.span(start, end)))
      : t("dayOff");
  const labelled = (heading, cell) => [
    heading,
    (vehicle) => h("span.row", h("span.fine.cell-label", heading), cell(vehicle)),
  ];
  const columns = [
    [
      t("column.vehicle"),
      (vehicle) =>
        h("span.row", linesBadge(desk.network, vehicle), h("strong", vehicleName(vehicle))),
    ],
    [t("column.status"), (vehicle) => h("span.row", vehicleState(vehicle))],
    labelled(reportText("lastHeard"), (vehicle) => lastHeard(clock, vehicle)),
    labelled(t("shifts"), shifts),
    labelled(t("column.nextStop"), ({ next_visit: next }) =>
      next ? `${clock.time(next.arrive)} ${next.stop_name}` : "–",
    ),
    [t("column.actions"), (vehicle) => vehicleActions(desk, vehicle, onDone)],
  ];
  const shown = flowingTable(t("view.vehicles"), columns, vehicles);
  // Every row has the same buttons; the key keeps the keyboard in its row through a refresh.
  shown.querySelectorAll("button").forEach((button, index) => (button.dataset.key = index));
  return shown;
}

export function vehicles(desk) {
  const list = h("section.card");
  const reload = (quiet = true) => load(list, () => vehicleTable(desk, () => reload()), { quiet });
  const isBeingRead = () => document.querySelector("dialog") || list.firstChild?.scrollLeft;
  reload(false);
  repeat(() => isBeingRead() || reload(), POLL_MS, desk.signal);
  return [list, card(t("closures"), closures(desk))];
}
