// @ts-check
// The timetable of a line, and the one that hangs at a stop.

import { clockText } from "../shared/dates.js";
import { h } from "../shared/dom.js";
import { lineBadge } from "../shared/network.js";
import { byKindOfDay, footnotes } from "./days.js";
import { t as remark } from "./terms-texts.js";
import { t } from "./texts.js";

/** @typedef {{arrive: string, depart: string, boards: boolean, alights: boolean}} Call */
/** @typedef {{id: string, headsign: string, days: import("./days.js").Days, calls: (Call | null)[]}} Trip */
/** @typedef {{line: string, stops: string[], trips: Trip[]}} Table */

const TRIPS_ACROSS = 10; // so many fit on a sheet of A4

const nightRemark = (time = "") => (time >= "24" ? remark("afterMidnight") : "");

/** @type {(label: string, head: any, rows: any) => HTMLElement} */
const grid = (label, head, rows) =>
  h(
    "div.table.trip-table",
    { role: "group", "aria-label": label, tabindex: 0 },
    h("table", h("thead", h("tr", head)), h("tbody", rows)),
  );

const legend = (/** @type {string[]} */ texts) => texts.length > 0 && h("div", texts.map((text) => h("p.fine", text)));

/** @type {(trip: Trip, row: number) => string} */
function cell({ calls }, row) {
  const call = calls[row];
  const [first, last] = [calls.findIndex(Boolean), calls.findLastIndex(Boolean)];
  if (!call) return first < row && row < last ? "|" : "";
  if (!call.boards && !call.alights) return "|";
  if (!call.boards) return clockText(call.arrive) + (row === last ? "" : "◖");
  return clockText(call.depart) + (call.alights || row === first ? "" : "◗");
}

/** @type {(network: any, tables: Table[]) => any} */
export function lineSheet(network, tables) {
  const [notes, marks] = [footnotes(), new Set()];
  const sections = tables.map(({ stops, trips }) => {
    const title = `${network.stopName(stops[0])} → ${network.stopName(stops.at(-1))}`;
    const parts = byKindOfDay(trips).flatMap(({ name, trips }) => {
      const across = Map.groupBy(trips, (_, index) => Math.floor(index / TRIPS_ACROSS));
      return [...across.values()].map((part) => ({ name, part }));
    });
    const grids = parts.map(({ name, part }) => {
      const head = part.map(({ days, calls }) => {
        const numbers = notes.numbersOf(days, [nightRemark(calls.find(Boolean)?.depart)]);
        return h("th", { scope: "col" }, name, h("sup", numbers));
      });
      const rows = stops.map((stop, row) => {
        const cells = part.map((trip) => cell(trip, row));
        if (cells.join().includes("◖")) marks.add(t("mark.off"));
        if (cells.join().includes("◗")) marks.add(t("mark.on"));
        return h("tr", h("th", { scope: "row" }, network.stopName(stop)), cells.map((text) => h("td", text)));
      });
      return grid(title, [h("th", { scope: "col" }, t("stop")), head], rows);
    });
    return h("div.stack", h("h2", title), grids);
  });
  return [sections, legend([...marks, ...notes.listed()])];
}

/**
 * What someone who boards at that row must know, as the stop's sheet shows no later times.
 * @type {(names: string[], calls: (Call | null)[], row: number) => string[]}
 */
function remarksFrom(names, calls, row) {
  const last = calls.findLastIndex((call) => call?.alights);
  const skipped = names.filter((_, index) => row < index && index < last && !calls[index]);
  return [
    last < names.length - 1 ? remark("endsAt", { place: names[last] }) : "",
    skipped.length ? remark("skips", { places: skipped.join(" · ") }) : "",
    nightRemark(calls[row]?.depart),
  ];
}

/** @type {(network: any, tables: Table[], stop: string) => any} */
export function stopSheet(network, tables, stop) {
  const notes = footnotes();
  const sections = tables.map(({ line, stops, trips }) => {
    const names = stops.map((id) => String(network.stopName(id)));
    const leaving = trips
      .flatMap(({ days, calls }) =>
        calls.flatMap((call, row) =>
          stops[row] === stop && call?.boards ? [{ days, at: call.depart, remarks: remarksFrom(names, calls, row) }] : []
        ),
      )
      .sort((a, b) => a.at.localeCompare(b.at));
    if (!leaving.length) return null;
    const columns = byKindOfDay(leaving);
    const rows = [...Map.groupBy(leaving, ({ at }) => at.slice(0, 2))].map(([hour, own]) => {
      const minutes = (/** @type {typeof leaving} */ column) =>
        own
          .filter((departure) => column.includes(departure))
          .map(({ days, at, remarks }) => h("span.minute", at.slice(3, 5), h("sup", notes.numbersOf(days, remarks))));
      return h("tr", h("th", { scope: "row" }, clockText(hour)), columns.map(({ trips }) => h("td", minutes(trips))));
    });
    const title = t("towards", { place: network.stopName(stops.at(-1)) });
    const via = names.slice(stops.indexOf(stop) + 1, -1);
    return h(
      "div.stack.tight.stop-sheet",
      h("h2", lineBadge(network.lines.get(line)), " ", title),
      via.length > 0 && h("p.fine", t("via", { stops: via.join(" · ") })),
      grid(title, [t("hour"), ...columns.map(({ name }) => name)].map((text) => h("th", { scope: "col" }, text)), rows),
    );
  });
  return [sections.some(Boolean) && h("div.stop-sheets", sections), legend(notes.listed())];
}
