// @ts-check
// The time from one stop of a line to the next: what is known, a guess, and the form to enter it.

import { table } from "../../shared/controls.js";
import { h } from "../../shared/dom.js";
import { numberInput, typedNumber } from "../../shared/typed-values.js";
import { nameIn } from "./network-file.js";
import { t } from "./texts.js";

/**
 * @typedef {import("./network-file.js").NetworkFile} NetworkFile
 * @typedef {import("./network-file.js").Line} Line
 */

const KM_PER_DEGREE = 111.2;
const MAX_MINUTES = 600;

/** @param {NetworkFile} file @param {Line} line @param {string[]} ends @returns {number | undefined} */
function knownSeconds(file, line, ends) {
  const matrix = line.matrix ?? file.matrix;
  const [row, column] = ends.map((id) => matrix?.places.indexOf(id));
  return matrix?.seconds[row]?.[column] ?? undefined;
}

/** @param {NetworkFile} file @param {string[]} ends */
function estimatedSeconds({ stops, travel }, ends) {
  const [from, to] = ends.map((id) => stops.find((stop) => stop.id === id) ?? { id });
  const east = (to.lon - from.lon) * Math.cos((from.lat * Math.PI) / 180);
  const km = Math.hypot(to.lat - from.lat, east) * KM_PER_DEGREE ||
    Math.hypot(to.x - from.x, to.y - from.y) * travel.km_per_unit || 0;
  return (3600 * km * travel.detour_factor) / travel.speed_kmh;
}

/** @param {NetworkFile} file @param {Line} line @param {string[]} ends */
export const driveSeconds = (file, line, ends) =>
  knownSeconds(file, line, ends) ?? estimatedSeconds(file, ends);

/** A line's own matrix replaces the network's, so it begins as its part of that. @param {NetworkFile} file @param {Line} line */
function ownMatrix({ matrix, vehicles }, line) {
  if (!matrix) return { places: [], seconds: [] };
  const needed = new Set([...line.stops, ...vehicles.map(({ depot }) => depot)]);
  /** @param {any[]} list */
  const picked = (list) => list.filter((_, index) => needed.has(matrix.places[index]));
  return {
    places: picked(matrix.places),
    seconds: picked(matrix.seconds).map(picked),
    metres: matrix.metres && picked(matrix.metres).map(picked),
  };
}

/** @param {NetworkFile} file @param {Line} line @param {string[]} ends @param {number | null} seconds */
function setSeconds(file, line, ends, seconds) {
  /** @type {import("./network-file.js").Matrix} */
  const matrix = (line.matrix ??= ownMatrix(file, line));
  const tables = matrix.metres ? [matrix.seconds, matrix.metres] : [matrix.seconds];
  for (const id of ends.filter((id) => !matrix.places.includes(id))) {
    matrix.places.push(id);
    for (const rows of tables) {
      for (const row of rows) row.push(null);
      rows.push(matrix.places.map(() => null));
    }
  }
  const [row, column] = ends.map((id) => matrix.places.indexOf(id));
  matrix.seconds[row][column] = seconds;
  if (tables.flat(2).every((cell) => cell === null)) delete line.matrix;
}

/** @param {import("./fields.js").Editor} editor @param {Line} line */
export function driveTimes({ file }, line) {
  const course = line.circular ? [...line.stops, line.stops[0]] : line.stops;
  const hops = course.slice(1).map((stop, index) => [course[index], stop]);
  const way = (/** @type {string[]} */ ends) => ends.map((id) => nameIn(file.stops, id)).join(" → ");
  const minutes = (/** @type {number} */ seconds) => typedNumber(Math.round(seconds / 6) / 10);
  /** @param {string[]} ends */
  function cell(ends) {
    const known = knownSeconds(file, line, ends);
    const attributes = {
      min: 0.1,
      max: MAX_MINUTES,
      class: "clock",
      value: known === undefined ? "" : minutes(known),
      placeholder: `≈ ${minutes(estimatedSeconds(file, ends))}`,
      "aria-label": t("inMinutes", { label: way(ends) }),
    };
    return numberInput(
      attributes,
      (value) => setSeconds(file, line, ends, value ? Math.round(value * 60) : null),
    );
  }
  const back = (/** @type {string[]} */ ends) => cell(ends.toReversed());
  const columns = [[t("drive.hop"), way], [t("drive.out"), cell], [t("drive.back"), back]];
  return [h("p.fine", t("drive.help")), table(t("drive"), columns, hops)];
}
