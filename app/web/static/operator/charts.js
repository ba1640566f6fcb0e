// Figures as tiles, bars and points. Each chart also says its values in words.

import { h, svg } from "../shared/dom.js";
import { formatNumber } from "../shared/i18n.js";

const [WIDTH, HEIGHT] = [520, 230];
const PLOT = { left: 46, right: WIDTH - 12, top: 10, bottom: HEIGHT - 40 };
const MOST_LABELS = 12;

/** `entries` are [name, value] pairs. */
export const tiles = (entries) =>
  h(
    "dl.tiles",
    entries.map(([name, value]) => h("div", h("dt", name), h("dd", value))),
  );

/** An axis from round number to round number, with `at` giving a value's place on it. */
function axis(values, from, to, smallestStep) {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const rough = Math.max((high - low) / 4, smallestStep);
  const step = [1, 2, 5, 10]
    .map((factor) => factor * 10 ** Math.floor(Math.log10(rough)))
    .find((each) => each >= rough);
  const first = Math.floor(low / step) * step;
  const steps = Math.max(1, Math.ceil((high - first) / step));
  const ticks = Array.from({ length: steps + 1 }, (_, index) => first + index * step);
  return { ticks, at: (value) => from + ((value - first) / (steps * step)) * (to - from) };
}

const gridLines = (y) =>
  y.ticks.map((tick) => [
    svg("line.grid", { x1: PLOT.left, x2: PLOT.right, y1: y.at(tick), y2: y.at(tick) }),
    svg(
      "text",
      { x: PLOT.left - 8, y: y.at(tick) + 4, "text-anchor": "end" },
      formatNumber(tick, 2),
    ),
  ]);

const labelBelow = (x, text, line = 1) =>
  svg("text", { x, y: PLOT.bottom + 17 * line, "text-anchor": "middle" }, text);

function figure(title, words, legend, ...shapes) {
  const attributes = {
    viewBox: `0 0 ${WIDTH} ${HEIGHT}`,
    role: "img",
    "aria-label": `${title}. ${words.join("; ")}`,
  };
  return h(
    "figure.chart",
    h("figcaption.row.apart", h("h2", title), legend),
    svg("svg", attributes, shapes),
  );
}

/** `bars` are { label, values }, with a value for each of `series`, stacked. */
export function barChart(title, series, bars) {
  const total = (values) => values.reduce((sum, value) => sum + value, 0);
  const y = axis([0, ...bars.map((bar) => total(bar.values))], PLOT.bottom, PLOT.top, 1);
  const slot = (PLOT.right - PLOT.left) / bars.length;
  const width = Math.min(slot * 0.7, 44);
  const words = bars.map(
    ({ label, values }) =>
      `${label}: ${values.map((value, i) => `${formatNumber(value)} ${series[i]}`).join(", ")}`,
  );

  function bar({ label, values }, index) {
    const middle = PLOT.left + slot * (index + 0.5);
    const part = (value, layer) => {
      const top = y.at(total(values.slice(0, layer + 1)));
      return svg(`rect.series-${layer}`, {
        x: middle - width / 2,
        width,
        y: top,
        height: PLOT.bottom - y.at(value),
        rx: 2,
      });
    };
    const isLabelled = index % Math.ceil(bars.length / MOST_LABELS) === 0;
    return svg(
      "g",
      svg("title", words[index]),
      values.map(part),
      isLabelled && labelBelow(middle, label),
    );
  }
  const legend =
    series.length > 1 &&
    h(
      "ul.row.fine.legend",
      series.map((name, index) => h(`li.series-${index}`, name)),
    );
  return figure(title, words, legend, gridLines(y), bars.map(bar));
}

/** `points` are { x, y, words, isChosen }, joined in their order. */
export function lineChart(title, xName, points, smallestXStep = 1) {
  const x = axis(
    points.map((point) => point.x),
    PLOT.left + 12,
    PLOT.right - 12,
    smallestXStep,
  );
  const y = axis(
    points.map((point) => point.y),
    PLOT.bottom,
    PLOT.top,
    1,
  );
  const dot = (point) =>
    svg(
      "circle.point",
      {
        class: point.isChosen && "chosen",
        cx: x.at(point.x),
        cy: y.at(point.y),
        r: point.isChosen ? 7 : 4,
      },
      svg("title", point.words),
    );
  return figure(
    title,
    points.map((point) => point.words),
    null,
    gridLines(y),
    x.ticks.map((tick) => labelBelow(x.at(tick), formatNumber(tick, 2))),
    labelBelow((PLOT.left + PLOT.right) / 2, xName, 2.1),
    svg("polyline.curve", {
      points: points.map((point) => `${x.at(point.x)},${y.at(point.y)}`).join(" "),
    }),
    points.map(dot),
  );
}
