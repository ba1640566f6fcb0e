// @ts-check
// The figures of how a day was run, and what it earned and cost.

import { tiles } from "../operator/charts.js";
import { formatNumber, formatShare } from "../shared/i18n.js";
import { formatMoney } from "./amounts.js";
import { t } from "./office-texts.js";

/** @param {Record<string, number | null>} figures @param {string} currency */
export function operatingTiles(figures, currency) {
  const money = (/** @type {number | null} */ amount) =>
    amount === null ? "–" : formatMoney(amount, currency);
  return tiles([
    [t("figure.punctuality"), formatShare(figures.punctuality)],
    [t("figure.vehicleHours"), formatNumber(figures.vehicle_hours, 1)],
    [t("figure.noShows"), formatNumber(figures.no_shows)],
    [t("figure.revenue"), money(figures.revenue)],
    [t("figure.costPerRide"), money(figures.cost_per_ride)],
  ]);
}
