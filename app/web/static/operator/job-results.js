// The result of a fleet job.

import { badge, table } from "../shared/controls.js";
import { h } from "../shared/dom.js";
import { formatNumber, formatShare } from "../shared/i18n.js";
import { lineBadge } from "../shared/network.js";
import { notice } from "../shared/states.js";
import { lineChart, tiles } from "./charts.js";
import { sizesSideBySide } from "./shared-fleet.js";
import { t } from "./texts.js";
import { t as sharingText } from "./texts/sharing.js";
import { notes } from "./uploads.js";

const km = (value) => `${formatNumber(value)} km`;
const hoursAndMinutes = (clock) => clock.replace(/:\d\d$/, "");

function tradeOff({ trade_off: points, objective }) {
  const name = t(objective === "cost" ? "result.cost" : "result.vehicles");
  const change = (point) => `${formatNumber(point.passenger_change_percent, 2)} %`;
  const dots = points.map((point) => {
    const y = objective === "cost" ? point.cost : point.vehicles;
    return {
      x: point.passenger_change_percent,
      y,
      isChosen: point.chosen,
      words: `${change(point)}: ${formatNumber(y)} ${name}`,
    };
  });
  const columns = [
    [
      t("result.vehicles"),
      (point) => [point.vehicles, " ", point.chosen && badge("good", t("result.chosen"))],
    ],
    [t("result.cost"), (point) => formatNumber(point.cost)],
    [t("result.passengerTime"), change],
    [t("result.moved"), (point) => formatNumber(point.moved_trips)],
  ];
  return h(
    "div.cards",
    lineChart(name, t("result.passengerTime"), dots, 0.01),
    table(t("result.tradeOff"), columns, points),
  );
}

function blocksResult(_, result) {
  const columns = [
    [t("result.block"), (block) => block.id],
    [
      t("column.time"),
      ({ trips }) => `${hoursAndMinutes(trips[0].depart)}–${hoursAndMinutes(trips.at(-1).arrive)}`,
    ],
    [t("result.trips"), (block) => block.trips.length],
    [t("column.lines"), (block) => [...new Set(block.trips.map((trip) => trip.line))].join(", ")],
    [t("figure.empty"), (block) => km(block.empty_km)],
  ];
  return [
    tiles([
      [t("result.vehicles"), formatNumber(result.vehicles)],
      [t("result.trips"), formatNumber(result.trips)],
      [t("result.serviceKm"), km(result.service_km)],
      [t("figure.empty"), km(result.empty_km)],
    ]),
    result.trade_off.length > 0 && tradeOff(result),
    notes(t("notes"), result.notes),
    h("details", h("summary", t("job.blocks")), table(t("job.blocks"), columns, result.blocks)),
  ];
}

function sizesResult(
  network,
  { sizes, smallest, present, scheduled, complete, target_percent: target, ...sharing },
) {
  const accepted = (size) => formatShare(size.accepted_percent / 100);
  const fleet = (size) => `${t("result.fleet", { count: size.vehicles })} · ${km(size.km)}`;
  const split = (size) =>
    h(
      "span.row",
      Object.entries(size.split).map(([id, count]) =>
        h("span", lineBadge(network.lines.get(id)) ?? id, ` ${count}`),
      ),
    );
  const dots = sizes.map((size) => ({
    x: size.vehicles,
    y: size.accepted_percent,
    isChosen: size.vehicles === smallest?.vehicles,
    words: `${fleet(size)}: ${accepted(size)}`,
  }));
  const columns = [
    [t("result.vehicles"), (size) => size.vehicles],
    [t("figure.acceptance"), accepted],
    [t("figure.driven"), (size) => km(size.km)],
    [t("result.split"), split],
  ];
  return [
    !complete && notice("warn", t("result.incomplete")),
    tiles(
      [
        [t("result.smallest", { target }), smallest ? fleet(smallest) : t("result.notReached")],
        sharing.smallest_shared && [
          sharingText("sizes.smallest", { target }),
          fleet(sharing.smallest_shared),
        ],
        present && [t("result.present", { share: accepted(present) }), fleet(present)],
        scheduled && [t("result.scheduled"), fleet(scheduled)],
      ].filter(Boolean),
    ),
    sizes.length > 0 &&
      h(
        "div.cards",
        lineChart(`${t("figure.acceptance")} (%)`, t("result.vehicles"), dots),
        table(t("job.size-fleet"), columns, sizes),
      ),
    sharing.shared_sizes?.length > 0 && sizesSideBySide(sizes, sharing.shared_sizes),
  ];
}

export const jobResult = (network, { kind, result }) =>
  (kind === "blocks" ? blocksResult : sizesResult)(network, result);
