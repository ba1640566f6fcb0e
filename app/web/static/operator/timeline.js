// A row per vehicle: its shifts, its runs with the load as their height, and the transfers.

import { HOUR, now } from "../shared/clock.js";
import { fill, h, setChildren, svg } from "../shared/dom.js";
import { empty } from "../shared/states.js";
import { t as shared, vehicleLabel } from "../shared/texts.js";
import { t } from "./texts.js";
import { linesBadge, servesAll } from "./vehicle-lines.js";
import { vehicleState } from "./vehicle-state.js";
import { legsByVehicle, loadSteps, runsOf } from "./workload.js";

const [HOUR_WIDTH, ROW_HEIGHT, FLOOR, TALLEST, LOWEST] = [168, 30, 25, 22, 4];

function createScale(moments) {
  const start = Math.floor(Math.min(...moments) / HOUR) * HOUR;
  const hours = Math.ceil((Math.max(...moments) - start) / HOUR);
  return {
    start,
    hours,
    width: hours * HOUR_WIDTH,
    x: (moment) => ((moment - start) / HOUR) * HOUR_WIDTH,
  };
}

const shiftSpans = (vehicle) =>
  vehicle.shifts.map(({ start, end }) => [Date.parse(start), Date.parse(end)]);

export function createTimeline(network, { onRun, onVehicle }) {
  const element = h("div.timeline", { role: "group", "aria-label": t("timeline"), tabindex: 0 });
  const nowLine = h("div.now-line");
  const axisRow = h("div.timeline-row.timeline-axis");
  const sheet = h("div.timeline-rows", { style: { "--hour": `${HOUR_WIDTH}px` } });
  const rows = new Map();
  let scale = null;

  /** Draws again only the rows whose rides or shifts differ. */
  function draw(vehicles, bookings) {
    const legs = legsByVehicle(bookings.values());
    const working = vehicles.filter((vehicle) => vehicle.shifts.length || legs.has(vehicle.id));
    working.sort((a, b) => (a.state === "off_duty") - (b.state === "off_duty"));
    if (!working.length) return fill(element, empty(t("noShifts"), "calendar-clock"));
    const runs = new Map(working.map(({ id }) => [id, runsOf(legs.get(id) ?? [])]));
    const allRuns = [...runs.values()].flat();
    const peak = Math.max(
      4,
      ...allRuns.flatMap((run) => loadSteps(run.legs).map((step) => step.people)),
    );
    const isFirst = !scale;
    scale = createScale(
      [...working.flatMap(shiftSpans), ...allRuns.map((run) => [run.from, run.to])].flat(),
    );
    const drawn = working.map((vehicle) => rowFor(vehicle, runs.get(vehicle.id), peak));
    fill(axisRow, h("div.timeline-name"), hourLabels(network.clock, scale));
    setChildren(sheet, [axisRow, ...drawn, nowLine]);
    setChildren(element, [sheet]);
    if (isFirst) element.scrollLeft = scale.x(firstLook(allRuns));
  }

  function firstLook(runs) {
    const isNow = now() > scale.start && scale.x(now()) < scale.width;
    return isNow
      ? now() - Math.min(1.5, element.clientWidth / 6 / HOUR_WIDTH) * HOUR
      : Math.min(scale.start + 24 * HOUR, ...runs.map((run) => run.from)) - HOUR / 2;
  }

  function rowFor(vehicle, runs, peak) {
    const rides = runs.flatMap((run) =>
      run.legs.map((leg) => [leg.booking.id, leg.line, leg.from, leg.to, isTroubled(leg)]),
    );
    const content = JSON.stringify([scale.start, scale.hours, peak, vehicle.shifts, rides]);
    if (rows.get(vehicle.id)?.content !== content) {
      const [line, state] = [network.lines.get(vehicle.line), h("span.vehicle-state")];
      const title = vehicleLabel(vehicle);
      const name = h("button.link", { onclick: () => onVehicle(vehicle.id), title }, title);
      const { clock, lines } = network;
      const lane = drawLane({ clock, lines, scale, peak, onRun }, vehicle, runs);
      const row = h(
        "div.timeline-row",
        { style: { "--line": line?.colour } },
        h("div.timeline-name", !servesAll(network, vehicle) && linesBadge(network, vehicle), name, state),
        h(
          "div.lane-frame",
          { style: { width: `${scale.width}px`, height: `${ROW_HEIGHT}px` } },
          lane,
        ),
      );
      rows.set(vehicle.id, { content, row, state });
    }
    return rows.get(vehicle.id).row;
  }

  function tick(vehicles) {
    if (!scale) return;
    const x = scale.x(now());
    nowLine.hidden = x < 0 || x > scale.width;
    nowLine.style.translate = `${x}px`;
    for (const vehicle of vehicles) {
      if (rows.has(vehicle.id))
        fill(rows.get(vehicle.id).state, vehicleState(vehicle, { troubleOnly: true }));
    }
  }
  return { element, draw, tick };
}

const isTroubled = ({ booking }) => Boolean(booking.attention || booking.estimate?.late);

const hourLabels = (clock, { start, hours }) =>
  Array.from({ length: hours }, (_, hour) => h("time", clock.time(start + hour * HOUR)));

function drawLane(context, vehicle, runs) {
  const { x, width } = context.scale;
  const shift = ([from, to]) =>
    svg("rect.shift", { x: x(from), width: x(to) - x(from), y: 2, height: FLOOR - 2, rx: 4 });
  // The keyboard reaches the same runs through the vehicle's name.
  const attributes = { width, height: ROW_HEIGHT, "aria-hidden": "true" };
  return svg(
    "svg.lane",
    attributes,
    shiftSpans(vehicle).map(shift),
    runs.map((run) => drawRun(context, vehicle, run)),
  );
}

function drawRun({ clock, lines, scale: { x }, peak, onRun }, vehicle, run) {
  const steps = loadSteps(run.legs);
  const line = lines.get(run.legs[0].line);
  const y = (people) => FLOOR - (people && LOWEST + (people / peak) * (TALLEST - LOWEST));
  const outline = steps.map(({ at, people }) => `H${x(at)}V${y(people)}`).join("");
  const transfers = run.legs
    .flatMap((leg) => [leg.comesFrom && leg.from, leg.goesOn && leg.to])
    .filter(Boolean);
  const diamond = (at) => `M${x(at)} ${FLOOR - 4}l4 4-4 4-4-4Z`;
  const count = Math.max(...steps.map((step) => step.people));
  const people = shared("people", { count });
  return svg(
    "g.run",
    {
      class: run.legs.some(isTroubled) && "troubled",
      style: { "--line": line?.colour },
      onclick: () => onRun(vehicle, run),
    },
    svg("title", [line?.name, clock.span(run.from, run.to), people].filter(Boolean).join(" · ")),
    svg("rect", {
      x: x(run.from),
      width: x(run.to) - x(run.from),
      height: ROW_HEIGHT,
      fill: "transparent",
    }),
    svg("path.load", { d: `M${x(run.from)} ${FLOOR}${outline}Z` }),
    transfers.length > 0 &&
      svg("path.transfer", { d: [...new Set(transfers)].map(diamond).join("") }),
  );
}
