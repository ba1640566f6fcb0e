// @ts-check
// What a network still lacks before it can be saved, said by name and with the step that mends it.

import { shortClock } from "../../shared/dates.js";
import { explainCause } from "../../shared/explain.js";
import { vehicleLabel } from "../../shared/texts.js";
import { nameOf, secondsOf } from "./network-file.js";
import { t } from "./texts.js";

/** @typedef {{ step: string, text: string, shown?: Record<string, string> }} Gap */

/** @param {import("./network-file.js").Trip} trip */
function runsBackwards({ times, arrivals }) {
  const seconds = times.flatMap((time, call) => [arrivals?.[call] ?? time, time]).map(secondsOf);
  return seconds.some((time, index) => time < seconds[index - 1]);
}

/** @param {import("./network-file.js").Entry} period */
const endsFirst = ({ start, end }) => secondsOf(end) <= secondsOf(start);

/** The key of the text that says what is wrong. @param {import("./network-file.js").Shift} shift */
export function shiftGap({ start, end, breaks }) {
  if (endsFirst({ start, end })) return "gap.shift";
  const isStray = breaks.some((pause) => endsFirst(pause) || pause.start < start || pause.end > end);
  if (isStray) return "gap.break";
}

/** @param {import("./network-file.js").Vehicle} vehicle */
const vehicleGap = ({ line, lines, shifts }) =>
  line || lines ? shifts.map(shiftGap).find(Boolean) : "gap.vehicle";

/** @param {import("./network-file.js").NetworkFile} file @param {boolean} isNew @returns {Gap | undefined} */
export function firstGap(file, isNew) {
  if (file.stops.length < 2) return { step: "stops", text: t("gap.stops") };
  if (!file.lines.length) return { step: "lines", text: t("gap.lines") };
  for (const line of file.lines) {
    const [name, shown] = [nameOf(line), { line: line.id }];
    if (line.stops.length < 2) return { step: "lines", text: t("gap.line", { name }), shown };
    if (line.hours.some(endsFirst)) return { step: "lines", text: t("gap.hours", { name }), shown };
    const trip = line.trips.find(runsBackwards);
    if (!trip) continue;
    const text = t("gap.trip", { name, time: shortClock(trip.times[0]) });
    return { step: "trips", text, shown: { ...shown, trip: trip.id } };
  }
  const lists = [file.rules, ...file.lines];
  const unfinished = lists.find((terms) =>
    terms.forbidden_pairs.some((pair) => !pair.origins.length)
  );
  if (unfinished) return { step: "limits", text: t("gap.pair"), shown: { scope: unfinished.id } };
  if (isNew && !file.vehicles.length) return { step: "vehicles", text: t("gap.vehicles") };
  for (const vehicle of file.vehicles) {
    const gap = vehicleGap(vehicle);
    if (!gap) continue;
    const text = t(gap, { name: vehicleLabel(vehicle) });
    return { step: "vehicles", text, shown: { vehicle: vehicle.id } };
  }
  if (isNew && !file.name?.trim()) return { step: "company", text: t("gap.name") };
}

/**
 * The service names an entry by its position in the file, which nobody sees.
 * @param {import("./network-file.js").NetworkFile} file
 * @param {any} error
 * @returns {Gap | undefined}
 */
export function refusalGap(file, error) {
  const [, kind, index] = /^(stop|line|vehicle)s\[(\d+)\]/.exec(error.field ?? "") ?? [];
  const entry = kind && file[`${kind}s`][Number(index)];
  if (!entry) return;
  const name = kind === "vehicle" ? vehicleLabel(entry) : nameOf(entry);
  const step = error.field.includes(".trips") ? "trips" : `${kind}s`;
  return { step, text: `${name}: ${explainCause(error)}`, shown: { [kind]: entry.id } };
}
