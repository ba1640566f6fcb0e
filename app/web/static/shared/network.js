// A network as the pages use it: its stops, its lines with their colours, and its clock.

import { createClock } from "./clock.js";
import { h } from "./dom.js";

// Each has a contrast of at least 4.5 to white, for the name on a line's badge.
const LINE_COLOURS = [
  "#0b7a66",
  "#2563c9",
  "#c2410c",
  "#8b3fc6",
  "#be185d",
  "#5b7411",
  "#0e7490",
  "#9a6700",
  "#4f46e5",
  "#b42318",
  "#7c5a43",
  "#475569",
];
const SHORT_ID = 4;

/** A short id is the line's number. A long one, as from a feed, means nothing to people. */
export const lineLabel = ({ id, name }) => (id.length <= SHORT_ID ? id : name || id);

export async function loadNetwork(rootApi, summary) {
  const api = rootApi.within(summary.id);
  const [stops, lines, timetable] = await Promise.all([
    api.get("/stops"),
    api.get("/lines"),
    api.find("/timetable"),
  ]);
  const stopsById = new Map(stops.map((stop) => [stop.id, { ...stop, lines: [] }]));
  lines.forEach((line, index) => {
    line.colour = LINE_COLOURS[index % LINE_COLOURS.length];
    line.label = lineLabel(line);
    for (const stop of new Set(line.stops)) stopsById.get(stop).lines.push(line);
  });
  return {
    ...summary,
    api,
    timetable,
    clock: createClock(summary.timezone),
    stops: stopsById,
    lines: new Map(lines.map((line) => [line.id, line])),
    stopName: (id) => stopsById.get(id)?.name || id,
  };
}

export const lineBadge = (line) =>
  line && h("span.line", { style: { "--line": line.colour }, title: line.name }, line.label);

/** The stops that a vehicle passes from one stop to another; on a ring, the shorter way. */
export function stopsBetween(line, origin, destination) {
  const [from, to] = [line.stops.indexOf(origin), line.stops.indexOf(destination)];
  if (from < 0 || to < 0) return [origin, destination];
  const size = line.stops.length;
  const ahead = (to - from + size) % size;
  const forward = line.circular ? line.one_way || ahead <= size / 2 : to >= from;
  const steps = forward ? ahead : size - ahead;
  const stopAt = (_, step) => line.stops[(from + (forward ? step : -step) + size) % size];
  return Array.from({ length: steps + 1 }, stopAt);
}
