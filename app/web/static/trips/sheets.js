// @ts-check
// The timetable of a line, and the one that hangs at a stop.

import { h } from "../shared/dom.js";
import { lineBadge } from "../shared/network.js";
import { footnotes, weekText } from "./days.js";
import { t } from "./texts.js";

/** @typedef {{arrive: string, depart: string, boards: boolean, alights: boolean}} Call */
/** @typedef {{id: string, headsign: string, days: import("./days.js").Days, calls: (Call | null)[]}} Trip */
/** @typedef {{line: string, stops: string[], trips: Trip[]}} Table */

const TRIPS_ACROSS = 10; // so many fit on a sheet of A4

const hourOf = (/** @type {string} */ clock) => String(Number(clock.slice(0, 2)) % 24).padStart(2, "0");
const shown = (/** @type {string} */ clock) => hourOf(clock) + clock.slice(2, 5);

/** @type {(label: string, head: any, rows: any) => HTMLElement} */
const grid = (label, head, rows) =>
  h(
    "div.table.trip-table",
    { role: "group", "aria-label": label, tabindex: 0 },
    h("table", h("thead", h("tr", head)), h("tbody", rows)),
  );

/** @type {(trip: Trip, row: number) => string} */
function cell({ calls }, row) {
  const call = calls[row];
  const [first, last] = [calls.findIndex(Boolean), calls.findLastIndex(Boolean)];
  if (!call) return first < row && row < last ? "|" : "";
  if (row === last) return shown(call.arrive);
  return shown(call.depart) + (call.boards ? "" : "◖") + (call.alights || row === first ? "" : "◗");
}

/** @type {(network: any, tables: Table[]) => any} */
export function lineSheet(network, tables) {
  const [notes, marks] = [footnotes(), new Set()];
  const sections = tables.map(({ stops, trips }) => {
    const title = `${network.stopName(stops[0])} → ${network.stopName(stops.at(-1))}`;
    const byDays = [...Map.groupBy(trips, (trip) => weekText(trip.days)).values()].flat();
    const parts = Map.groupBy(byDays, (_, index) => Math.floor(index / TRIPS_ACROSS));
    const grids = [...parts.values()].map((part) => {
      const head = part.map(({ days }) => h("th", { scope: "col" }, weekText(days), h("sup", notes.numberOf(days))));
      const rows = stops.map((stop, row) => {
        const cells = part.map((trip) => cell(trip, row));
        if (cells.join().includes("◖")) marks.add(t("mark.off"));
        if (cells.join().includes("◗")) marks.add(t("mark.on"));
        return h("tr", h("th", { scope: "row" }, network.stopName(stop)), cells.map((text) => h("td", text)));
      });
      return grid(title, [h("th", { scope: "col" }, t("stop")), head], rows);
    });
    return h("div.stack.tight", h("h2", title), grids);
  });
  return [sections, [...marks, ...notes.listed()].map((text) => h("p.fine", text))];
}

/** @type {(network: any, tables: Table[], stop: string) => any} */
export function stopSheet(network, tables, stop) {
  const notes = footnotes();
  const sections = tables.map(({ line, stops, trips }) => {
    const leaving = trips
      .flatMap(({ days, calls }) =>
        calls.flatMap((call, row) => (stops[row] === stop && call?.boards ? [{ days, at: call.depart }] : [])),
      )
      .sort((a, b) => a.at.localeCompare(b.at));
    if (!leaving.length) return null;
    const columns = [...new Set(leaving.map(({ days }) => weekText(days)))];
    const rows = [...Map.groupBy(leaving, ({ at }) => at.slice(0, 2))].map(([hour, own]) => {
      const minutes = (/** @type {string} */ column) =>
        own
          .filter(({ days }) => weekText(days) === column)
          .map(({ days, at }) => h("span.minute", at.slice(3, 5), h("sup", notes.numberOf(days))));
      return h("tr", h("th", { scope: "row" }, hourOf(hour)), columns.map((column) => h("td", minutes(column))));
    });
    const title = t("towards", { place: network.stopName(stops.at(-1)) });
    const via = stops.slice(stops.indexOf(stop) + 1, -1).map(network.stopName);
    return h(
      "div.stack.tight.stop-sheet",
      h("h2", lineBadge(network.lines.get(line)), " ", title),
      via.length > 0 && h("p.fine", t("via", { stops: via.join(" · ") })),
      grid(title, [t("hour"), ...columns].map((text) => h("th", { scope: "col" }, text)), rows),
    );
  });
  return [sections, notes.listed().map((text) => h("p.fine", text))];
}
