// @ts-check
// The fares as the form holds them, with amounts as typed, and the way to and from the network file.

import { ApiError } from "../shared/api.js";
import { clockText, WEEKDAYS } from "../shared/dates.js";
import { parseNumber, typedNumber } from "../shared/typed-values.js";
import { parseAmount, typedAmount } from "./amounts.js";
import { idFrom, period } from "./form-parts.js";
import { t } from "./office-texts.js";

/**
 * @typedef {{ id?: string, name: string, free: boolean, prices: string[], perKm: string }} TypeDraft
 * @typedef {{ name: string, stops: string[] }} ZoneDraft
 * @typedef {{ name: string, amount: string, start: string, end: string, days: string[] }} SurchargeDraft
 * @typedef {object} FaresDraft
 * @property {string} kind
 * @property {string} currency
 * @property {TypeDraft[]} types
 * @property {{ km: string }[]} stages
 * @property {ZoneDraft[]} zones
 * @property {SurchargeDraft[]} surcharges
 */

export const DAYS = [...WEEKDAYS, "holiday"];

/** @returns {TypeDraft} */
export const newType = (name = "") => ({ name, free: false, prices: [], perKm: "" });

/** @param {{ fares?: any, currency?: string }} file @returns {FaresDraft} */
export function draftOf({ fares, currency = "EUR" }) {
  const typed = (/** @type {number} */ amount) => typedAmount(amount, currency);
  const type = (/** @type {any} */ { id, name, free, prices, per_km: perKm }) => ({
    id,
    name: name || id,
    free,
    prices: prices.map(typed),
    perKm: perKm ? typed(perKm) : "",
  });
  const surcharge = (/** @type {any} */ { name, amount, start, end, days = [...DAYS] }) => ({
    name,
    days,
    amount: typed(amount),
    start: clockText(start),
    end: clockText(end),
  });
  return {
    currency,
    kind: fares?.kind ?? "none",
    types: fares?.passenger_types.map(type) ?? [newType(t("type.first"))],
    stages: fares?.stages_km.map((/** @type {number} */ km) => ({ km: typedNumber(km) })) ?? [],
    zones: structuredClone(fares?.zones ?? []),
    surcharges: fares?.surcharges.map(surcharge) ?? [],
  };
}

/** The label of each price that a passenger type has. @param {FaresDraft} draft */
export function stageLabels({ kind, stages, zones, types }) {
  if (kind === "zones") {
    const length = Math.max(zones.length + 1, ...types.map(({ prices }) => prices.length));
    return Array.from({ length }, (_, index) => t("stage.zones", { count: index + 1 }));
  }
  const last = stages.at(-1);
  if (kind !== "distance" || !last) return [t("stage.only")];
  return [...stages.map((stage) => t("stage.upTo", stage)), t("stage.over", last)];
}

/** The body of the call that stores a draft. @param {FaresDraft} draft */
export function faresBody(draft) {
  const { kind, currency } = draft;
  if (kind === "none") return { currency, fares: null };
  if (draft.surcharges.some(({ days }) => !days.length)) {
    throw new ApiError(422, t("surcharge.noDay"));
  }
  const amount = (/** @type {string} */ text) => parseAmount(text, currency);

  /** @param {TypeDraft} type */
  function storedType(type) {
    const taken = draft.types.map(({ id = "" }) => id);
    const named = { id: type.id ??= idFrom(type.name, taken), name: type.name };
    if (type.free) return { ...named, free: true };
    const typed = type.prices.slice(0, stageLabels(draft).length);
    const given = Array.from(typed.slice(0, typed.findLastIndex((text) => text?.trim()) + 1));
    let before = "";
    const prices = given.map((text) => amount(before = text?.trim() || before));
    return { ...named, prices, per_km: kind === "distance" ? amount(type.perKm) : 0 };
  }
  const fares = {
    kind,
    passenger_types: draft.types.map(storedType),
    stages_km: kind === "distance" ? draft.stages.map(({ km }) => parseNumber(km)) : [],
    zones: kind === "zones" ? draft.zones : [],
    surcharges: draft.surcharges.map((one) => ({
      ...one,
      ...period(one),
      amount: amount(one.amount),
    })),
  };
  return { currency, fares };
}
