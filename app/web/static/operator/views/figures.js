// The day's figures, beside those of the week that ends with it.

import { operatingTiles } from "../../money/figure-tiles.js";
import { h } from "../../shared/dom.js";
import { formatNumber, formatShare, locale } from "../../shared/i18n.js";
import { empty } from "../../shared/states.js";
import { t as shared } from "../../shared/texts.js";
import { barChart, tiles } from "../charts.js";
import { readBookings } from "../day.js";
import { t } from "../texts.js";
import { t as words } from "../texts/changes.js";

const DAY = 86_400_000;
const weekday = new Intl.DateTimeFormat(locale, {
  weekday: "short",
  day: "numeric",
  timeZone: "UTC",
});

const weekEnding = (date) =>
  Array.from({ length: 7 }, (_, index) =>
    new Date(Date.parse(date) - (6 - index) * DAY).toISOString().slice(0, 10),
  );

function headline(figures) {
  const minutes = (value) => shared("minutes", { count: formatNumber(value, 1) });
  return tiles([
    [t("figure.requests"), formatNumber(figures.requests)],
    [t("figure.acceptance"), formatShare(figures.acceptance)],
    [t("figure.passengers"), formatNumber(figures.passengers)],
    [t("figure.waiting"), minutes(figures.waiting_minutes)],
    [t("figure.rideTime"), minutes(figures.ride_minutes)],
    [t("figure.transfers"), formatNumber(figures.transfers, 2)],
    [t("figure.driven"), `${formatNumber(figures.driven_km)} km`],
    [t("figure.emptyShare"), formatShare(figures.empty_share)],
    [words("figure.taxis"), formatNumber(figures.taxis_sent)],
    [words("figure.unmet"), formatNumber(figures.unmet_searches)],
  ]);
}

const decided = ({ requests, accepted }) => [accepted, requests - accepted];

function byLine(lines, bookings) {
  const bars = new Map(
    [...lines.values()].map((line) => [line.id, { label: line.label, values: [0] }]),
  );
  for (const { legs, passengers } of bookings) {
    for (const leg of legs.filter(({ line }) => bars.has(line)))
      bars.get(leg.line).values[0] += passengers;
  }
  return [...bars.values()];
}

export async function figures({ network, date }) {
  const week = weekEnding(date);
  const [{ days, currency }, { hours }, bookings] = await Promise.all([
    network.api.get("/figures", { from: week[0], to: date }),
    network.api.get("/figures", { from: date }),
    readBookings(network.api, { date }),
  ]);
  const on = (wanted) => days.find((day) => day.date === wanted);
  const byDay = (values) =>
    week.map((day) => ({
      label: weekday.format(new Date(day)),
      values: on(day) ? values(on(day)) : [0, 0],
    }));
  const decisions = [t("figure.accepted"), t("figure.rejected")];
  const ofDay = on(date) && [
    barChart(
      t("chart.byHour"),
      decisions,
      hours.map((row) => ({ label: String(row.hour), values: decided(row) })),
    ),
    barChart(t("chart.byLine"), [t("figure.passengers")], byLine(network.lines, bookings)),
  ];
  const ofWeek = days.length > 0 && [
    barChart(t("chart.week"), decisions, byDay(decided)),
    barChart(
      t("chart.km"),
      [t("figure.loaded"), t("figure.empty")],
      byDay((day) => [day.driven_km - day.empty_km, day.empty_km]),
    ),
  ];
  return [
    on(date) ? headline(on(date)) : h("div.card", empty(t("noFigures"), "chart-column")),
    on(date) && operatingTiles(on(date), currency),
    h(
      "div.cards",
      [ofDay, ofWeek]
        .flat()
        .filter(Boolean)
        .map((chart) => h("div.card", chart)),
    ),
  ];
}
