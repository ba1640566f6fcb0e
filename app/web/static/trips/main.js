// @ts-check
// The timetables to print: the list of lines and stops, or the one that the address names.

import { createApi } from "../shared/api.js";
import { button } from "../shared/controls.js";
import { fill, h } from "../shared/dom.js";
import { loadNetwork } from "../shared/network.js";
import { passengerInfo } from "../shared/passenger-info.js";
import { topBar } from "../shared/shell.js";
import { empty, load } from "../shared/states.js";
import { shortDate } from "./days.js";
import { timetableLink } from "./departures.js";
import { lineSheet, stopSheet } from "./sheets.js";
import { bookingTerms } from "./terms.js";
import { t } from "./texts.js";

const [api, wanted, main] = [createApi(), new URLSearchParams(location.search), h("main.timetable.stack")];

/** @param {any} network */
function contents(network) {
  const lines = [...network.lines.values()].filter((line) => line.printed);
  if (!lines.length) return empty(t("noTrips"), "bus");
  const stops = [...new Set(lines.flatMap((line) => line.stops))].map((id) => network.stops.get(id));
  stops.sort((a, b) => a.name.localeCompare(b.name));
  /** @type {(kind: string, entries: {id: string, name: string}[]) => any} */
  const links = (kind, entries) => [
    h("h2", t(`${kind}s`)),
    h("ul", entries.map(({ id, name }) => h("li", h("a", { href: timetableLink(network, { [kind]: id }) }, name)))),
  ];
  return [h("h1", t("timetables")), links("line", lines), links("stop", stops)];
}

async function view() {
  /** @type {any[]} */
  const networks = await api.get("/v1/networks");
  const summary = networks.find(({ id }) => id === wanted.get("network")) ?? networks[0];
  if (!summary) return empty(t("noTrips"), "bus");
  const network = await loadNetwork(api, summary);
  const [line, stop] = [wanted.get("line"), wanted.get("stop")];
  if (!line && !stop) return contents(network);
  /** @type {any[]} */
  const [tables, { phone }] = await Promise.all([
    network.api.get("/trips", stop ? { stop } : { line }),
    passengerInfo(network),
  ]);
  const name = stop ? network.stopName(stop) : t("line", { name: network.lines.get(line).name });
  const sheet = stop ? stopSheet(network, tables, stop) : lineSheet(network, tables);
  return [
    h("div.sheet-head", h("h1", name), button("primary", () => print(), t("print"))),
    tables.length > 0 && bookingTerms(network, tables, phone),
    sheet.flat().some(Boolean) ? sheet : empty(t("noTrips"), "bus"),
    h("p.fine", [network.name, t("asOf", { day: shortDate(network.clock.today()) })].filter(Boolean).join(" · ")),
  ];
}

const home = `/timetable?${new URLSearchParams({ network: wanted.get("network") ?? "" })}`;
fill(document.body, topBar(t("timetable"), home), main);
load(main, view);
