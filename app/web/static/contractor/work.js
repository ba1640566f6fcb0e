// @ts-check
// A company's vehicles on one day, each with its shifts and its stops.

import { t } from "../money/office-texts.js";
import { path } from "../shared/api.js";
import { badge, button, table } from "../shared/controls.js";
import { clockText } from "../shared/dates.js";
import { fill, h, icon } from "../shared/dom.js";
import { repeat } from "../shared/live.js";
import { empty, load } from "../shared/states.js";
import { t as shared, vehicleLabel } from "../shared/texts.js";
import { giveShifts } from "./shifts.js";

/** @typedef {{ api: any, clock: any }} Network */

const POLL_MS = 30_000;

/** @param {any} clock @param {any} vehicle */
function visitTable(clock, vehicle) {
  const { visits } = vehicle;
  if (!visits.length) return h("p.muted", t("work.noVisits"));
  const wheelchairs = (/** @type {number} */ count) =>
    count > 0 && badge("info", shared("wheelchairs", { count }));
  /** @type {[string, (visit: any) => unknown][]} */
  const columns = [
    [t("work.time"), (visit) => h("time", clock.time(visit.arrive))],
    [t("work.stop"), (visit) => visit.stop_name],
    [t("work.on"), (visit) => [visit.boarding || "", " ", wheelchairs(visit.wheelchairs)]],
    [t("work.off"), (visit) => visit.alighting || ""],
  ];
  const times = clock.span(visits[0].arrive, visits.at(-1).depart);
  return [
    h("p.muted", t("work.visits", { count: visits.length, times })),
    table(vehicleLabel(vehicle), columns, visits),
  ];
}

/** @param {Network} network @param {any} work @param {any} vehicle @param {() => void} onChanged */
function vehicleCard(network, { company, date }, vehicle, onChanged) {
  const url = path`/companies/${company}/vehicles/${vehicle.id}/shifts/${date}`;
  const times = vehicle.shifts
    .map((/** @type {any} */ { start, end }) => `${clockText(start)}–${clockText(end)}`)
    .join(", ");
  const onclick = () => giveShifts(network.api, url, date, vehicle, onChanged);
  return h(
    "section.card.stack.tight",
    h("h2.row", vehicleLabel(vehicle), vehicle.plate && badge("plain", vehicle.plate)),
    h(
      "div.row.apart",
      h("p", times ? t("work.shifts", { times }) : t("work.dayOff")),
      date >= network.clock.today() &&
        button("small", onclick, icon("clock"), t("work.editShifts")),
    ),
    visitTable(network.clock, vehicle),
  );
}

/** @param {Network} network @param {any} today the work as first read @param {AbortSignal} signal */
export function workView(network, today, signal) {
  const area = h("div.cards.company-work");
  const day = h("input", {
    type: "date",
    value: today.date,
    required: true,
    min: "2000-01-01",
    "aria-label": t("work.day"),
    onchange: () => day.validity.valid && reload(),
  });
  /** @param {any} work */
  const cards = (work) =>
    work.vehicles.length
      ? work.vehicles.map((/** @type {any} */ one) => vehicleCard(network, work, one, reload))
      : h("div.card", empty(t("work.noVehicles"), "bus"));

  function reload() {
    const url = path`/companies/${today.company}/work`;
    load(area, () => network.api.get(url, { date: day.value }).then(cards), { quiet: true });
  }
  // Drawing again would take a list that is being read back to its top.
  const isBeingRead = () => [...area.querySelectorAll(".table")].some((list) => list.scrollTop);
  fill(area, cards(today));
  repeat(() => isBeingRead() || reload(), POLL_MS, signal);
  return [h("div.toolbar", h("h1", today.name), day), area];
}
