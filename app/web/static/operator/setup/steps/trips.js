// @ts-check
// A line's printed trips.

import { table } from "../../../shared/controls.js";
import { shortClock } from "../../../shared/dates.js";
import { h, randomId } from "../../../shared/dom.js";
import { empty } from "../../../shared/states.js";
import { daysField, daysText } from "../days.js";
import { driveSeconds } from "../drive-times.js";
import {
  addButton,
  adder,
  boxed,
  choice,
  chooser,
  clockField,
  clockInput,
  grid,
  memberBox,
  part,
  removeButton,
  textField,
} from "../fields.js";
import { clockOf, nameIn, secondsOf } from "../network-file.js";
import { removeCall, removeItem } from "../removals.js";
import { t } from "../texts.js";

/**
 * @typedef {import("../fields.js").Editor} Editor
 * @typedef {import("../network-file.js").NetworkFile} NetworkFile
 * @typedef {import("../network-file.js").Line} Line
 * @typedef {import("../network-file.js").Trip} Trip
 */

const newId = () => `trip-${randomId().slice(0, 8)}`;

/** A first guess from one departure to the next, in seconds of whole minutes. @param {NetworkFile} file @param {Line} line @param {string[]} ends */
const hopSeconds = (file, line, ends) =>
  60 * Math.ceil((driveSeconds(file, line, ends) + file.rules.dwell_seconds) / 60);

/** @param {NetworkFile} file @param {Line} line @param {Trip} trip @param {string} stop */
function addCall(file, line, trip, stop) {
  const last = trip.stops.length - 1;
  const time = clockOf(
    secondsOf(trip.times[last]) + hopSeconds(file, line, [trip.stops[last], stop]),
  );
  trip.stops.push(stop);
  trip.times.push(time);
  trip.arrivals?.push(time);
}

/** @param {Editor} editor @param {Line} line @param {Trip} trip */
function callsTable(editor, line, trip) {
  const { file } = editor;
  const name = (/** @type {number} */ call) => nameIn(file.stops, trip.stops[call]);
  /** @param {string} key @param {string[]} times */
  const timeColumn = (key, times) => [
    t(key),
    (/** @type {number} */ call) =>
      clockInput(times, call, { "aria-label": `${t(key)}: ${name(call)}` }),
  ];
  /** @param {string} key @param {number[]} calls */
  function banColumn(key, calls) {
    /** @param {number} call */
    function cell(call) {
      const box = memberBox(h("span.cell-label", t(key)), calls, call);
      box.firstChild.ariaLabel = `${t(key)}: ${name(call)}`;
      return box;
    }
    return [t(key), cell];
  }
  const remove = (/** @type {number} */ call) =>
    trip.stops.length > 2 && removeButton(editor, name(call), () => removeCall(trip, call));
  const columns = [
    [t("trip.stop"), name],
    ...(trip.arrivals ? [timeColumn("trip.arrival", trip.arrivals)] : []),
    timeColumn("trip.departure", trip.times),
    banColumn("trip.noBoarding", trip.no_boarding),
    banColumn("trip.noAlighting", trip.no_alighting),
    [h("span.unseen", t("trip.skip")), remove],
  ];
  const onLine = file.stops.filter(({ id }) => line.stops.includes(id));
  return [
    h("div.calls", table(t("trip.times"), columns, [...trip.stops.keys()])),
    adder(editor, t("line.nextStop"), onLine, (stop) => addCall(file, line, trip, stop)),
    !trip.arrivals &&
    h("div", addButton(editor, t("trip.addArrivals"), () => (trip.arrivals = [...trip.times]))),
  ];
}

/** @param {Editor} editor @param {Line} line @param {Trip | undefined} chosen */
function newTrip(editor, line, chosen) {
  const { file, shown } = editor;
  shown.departure ??= "08:00:00";
  /** @param {string[]} course */
  function along(course) {
    const [first, ...rest] = line.circular ? [...course, course[0]] : course;
    const trip = {
      id: shown.trip = newId(),
      stops: [first],
      times: [shown.departure],
      no_boarding: [],
      no_alighting: [],
    };
    for (const stop of rest) addCall(file, line, trip, stop);
    line.trips.push(trip);
  }
  /** @param {Trip} trip */
  function copy(trip) {
    const later = secondsOf(shown.departure) - secondsOf(trip.times[0]);
    const moved = (/** @type {string} */ time) => clockOf(Math.max(0, secondsOf(time) + later));
    const times = { times: trip.times.map(moved), arrivals: trip.arrivals?.map(moved) };
    line.trips.push({ ...structuredClone(trip), ...times, id: shown.trip = newId() });
  }
  const from = (/** @type {string[]} */ course) =>
    addButton(editor, t("trip.from", { name: nameIn(file.stops, course[0]) }), () => along(course));
  return part(
    t("trip.new"),
    null,
    h(
      "div.adding",
      clockField(shown, "departure", { label: t("trip.leavesAt") }),
      from(line.stops),
      !line.one_way && from(line.stops.toReversed()),
      chosen && addButton(editor, t("trip.copy"), () => copy(chosen)),
    ),
  );
}

/** @param {Editor} editor */
export function tripsStep(editor) {
  const { file, shown, redraw } = editor;
  const [line, buttons] = chooser(
    editor,
    "line",
    file.lines.filter(({ stops }) => stops.length > 1),
  );
  if (!line) return empty(t("gap.lines"), "route");
  const trips = line.trips.toSorted((one, other) => one.times[0].localeCompare(other.times[0]));
  const trip = trips.find(({ id }) => id === shown.trip) ?? trips[0];
  /** @param {Trip} trip */
  const title = ({ times, stops }) =>
    `${shortClock(times[0])} ${nameIn(file.stops, stops[0])} → ${
      nameIn(file.stops, stops[stops.length - 1])
    }`;
  const options = trips.map((
    each,
  ) => [each.id, `${title(each)} (${daysText(file, each.calendar)})`]);
  return [
    buttons,
    newTrip(editor, line, trip),
    trip
      ? [
        choice(
          t("trips.count", { count: trips.length }),
          options,
          trip.id,
          (id) => ((shown.trip = id), redraw()),
        ),
        boxed(
          editor,
          title(trip),
          () => removeItem(line.trips, trip),
          grid(textField(trip, "headsign")),
          daysField(editor, trip),
          callsTable(editor, line, trip),
        ),
      ]
      : h("p.fine", t("trips.none")),
  ];
}
