// @ts-check
// A company's monthly statement. The operator and the contractor see the same one.

import { tiles } from "../operator/charts.js";
import { downloadButton } from "../operator/download.js";
import { path } from "../shared/api.js";
import { badge, button, field, select, table } from "../shared/controls.js";
import { formatDate } from "../shared/dates.js";
import { confirmThen } from "../shared/dialog.js";
import { h } from "../shared/dom.js";
import { formatNumber, language } from "../shared/i18n.js";
import { empty, load } from "../shared/states.js";
import { vehicleLabel } from "../shared/texts.js";
import { formatMoney } from "./amounts.js";
import { t } from "./office-texts.js";

/**
 * @typedef {{ kind: string, quantity: number, rate: number, amount: number }} Charge
 * @typedef {(amount: number) => string} Money
 */

const MONTHS_OFFERED = 36;
const KINDS = ["runs", "loaded_metres", "empty_metres", "working_minutes", "shift_minutes"];

/** @param {string} month */
const monthText = (month) => formatDate(month, { month: "long", year: "numeric" });

/** @param {string} date It may have a time. */
const dayText = (date) =>
  formatDate(date.slice(0, 10), { weekday: "short", day: "numeric", month: "short" });

/** @param {string} kind @param {number} quantity */
function quantityText(kind, quantity) {
  if (kind.endsWith("metres")) return `${formatNumber(quantity / 1000, 3)} km`;
  if (!kind.endsWith("minutes")) return formatNumber(quantity);
  return `${Math.floor(quantity / 60)}:${String(quantity % 60).padStart(2, "0")} h`;
}

/** @param {any} vehicle @param {Money} money */
function vehicleCharges({ id, name, plate, charges, amount, cash }, money) {
  const title = [vehicleLabel({ id, name }), plate].filter(Boolean).join(" · ");
  const rows = [
    ...charges.map((/** @type {Charge} */ charge) => [
      t(`work.${charge.kind}`),
      quantityText(charge.kind, charge.quantity),
      charge.rate ? money(charge.rate) : "–",
      charge.rate ? money(charge.amount) : "–",
    ]),
    [h("strong", t("statement.earned")), "", "", h("strong", money(amount))],
    [t("statement.cash"), "", "", money(cash)],
  ];
  const columns = ["item", "quantity", "rate", "amount"].map((heading, index) => [
    t(`statement.${heading}`),
    (/** @type {unknown[]} */ row) => row[index],
  ]);
  return h("section.amounts", h("h3", title), table(title, columns, rows));
}

/** @param {{ days: any[], vehicles: any[] }} statement @param {Money} money */
function dayTable({ days, vehicles }, money) {
  const labels = new Map(vehicles.map((vehicle) => [vehicle.id, vehicleLabel(vehicle)]));
  /** @type {[string, (day: any) => string][]} */
  const columns = [
    [t("statement.day"), (day) => dayText(day.date)],
    [t("statement.vehicle"), (day) => labels.get(day.vehicle) ?? day.vehicle],
  ];
  for (const kind of KINDS) {
    columns.push([t(`work.${kind}`), (day) => quantityText(kind, day.work[kind])]);
  }
  columns.push([t("statement.cash"), (day) => money(day.cash)]);
  const title = t("statement.days");
  return h("details.amounts", h("summary", title), table(title, columns, days));
}

/** @param {{ closed_at: string | null, until: string | null }} statement */
function stateBadge({ closed_at: closedAt, until }) {
  if (closedAt) return badge("good", t("statement.closed", { day: dayText(closedAt) }));
  return badge("info", until ? t("statement.until", { day: dayText(until) }) : t("statement.open"));
}

/**
 * @param {{ api: any, clock: { today: () => string } }} network
 * @param {{ id: string, name: string }} company
 * @param {boolean} mayClose
 */
export function statementCard({ api, clock }, company, mayClose) {
  const area = h("div.stack");
  const [year, current] = clock.today().split("-").map(Number);
  const months = Array.from(
    { length: MONTHS_OFFERED },
    (_, back) => new Date(Date.UTC(year, current - 1 - back)).toISOString().slice(0, 7),
  );

  /** @param {string} month */
  async function shown(month) {
    const url = path`/companies/${company.id}/statements/${month}`;
    const statement = await api.get(url);
    if (!statement.vehicles.length) return empty(t("statement.none"));
    /** @type {Money} */
    const money = (amount) => formatMoney(amount, statement.currency);
    const separator = language === "de" ? "semicolon" : "comma";
    const download = (/** @type {string} */ label, /** @type {string} */ by) =>
      downloadButton(
        label,
        `${company.id}-${month}-${by}.csv`,
        () => api.send("GET", `${url}/table.csv`, { query: { by, separator } }),
      );
    const question = { title: t("statement.close"), text: t("statement.close.question") };
    const close = () => api.post(`${url}/close`).then(() => show(month));
    const onClose = () => confirmThen(close, { ...question, fields: null });
    const canBeClosed = mayClose && statement.is_over && !statement.closed_at;
    return [
      h("p.row", h("strong", monthText(month)), stateBadge(statement)),
      tiles([
        [t("statement.earned"), money(statement.amount)],
        [t("statement.cash"), money(statement.cash)],
        [t("statement.balance"), money(statement.balance)],
      ]),
      h(
        "div.row.not-printed",
        download(t("statement.byVehicle"), "vehicle"),
        download(t("statement.byDay"), "day"),
        canBeClosed && button("small.primary", onClose, t("statement.close")),
      ),
      h(
        "div.cards",
        statement.vehicles.map((/** @type {any} */ vehicle) => vehicleCharges(vehicle, money)),
      ),
      dayTable(statement, money),
    ];
  }
  const show = (/** @type {string} */ month) => load(area, () => shown(month));
  const onchange = (/** @type {any} */ { target }) => show(target.value);
  const options = months.map((month) => [month, monthText(month)]);
  show(months[0]);
  return h(
    "section.card.stack.statement",
    h("h2", t("statement.of", { name: company.name || company.id })),
    h(
      "div.month-choice.not-printed",
      field(t("statement.month"), select({ onchange }, options, months[0])),
    ),
    area,
  );
}
