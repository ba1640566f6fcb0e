// @ts-check
// What the driver collects from a party, and the tick for it. A tick waits for a signal.

import { formatMoney } from "../money/amounts.js";
import { itemText } from "../money/price.js";
import { t } from "../money/texts.js";
import { path } from "../shared/api.js";
import { badge } from "../shared/controls.js";
import { h } from "../shared/dom.js";
import { createOutbox } from "./outbox.js";

/**
 * @typedef {{ booking: string, amount: number | null }} Tick null takes a tick back
 * @typedef {import("../money/price.js").Priced & { origin: string }} Party
 * @typedef {{ bookings: Record<string, Party>, visits: { stop: string, board: string[] }[] }} Schedule
 */

/**
 * @param {{ api: any, network: string, vehicle: string }} session
 * @param {(error: Error) => void} onRefused
 */
export function createTicks({ api, network, vehicle }, onRefused) {
  /** @param {Tick} tick */
  function post({ booking, amount }) {
    const url = path`/v1/networks/${network}/vehicles/${vehicle}/payments/${booking}`;
    return amount === null ? api.delete(url) : api.put(url, { amount });
  }
  const outbox = createOutbox(`payments.${network}.${vehicle}`, { post, onRefused });

  /** The schedule with the ticks that it does not show yet. @param {Schedule} schedule */
  function shownIn(schedule) {
    const bookings = { ...schedule.bookings };
    for (const { booking, amount } of outbox.events()) {
      if (bookings[booking]) bookings[booking] = { ...bookings[booking], collected: amount };
    }
    return { ...schedule, bookings };
  }
  return { add: outbox.add, send: outbox.send, waiting: outbox.waiting, shownIn };
}

/**
 * Only the first driver of a ride collects, where the party gets on or else where it gets off.
 * @param {{ schedule: Schedule, onTick: (tick: Tick) => void }} context
 * @param {string} booking
 * @param {boolean} isBoarding
 */
export function fareControl({ schedule, onTick }, booking, isBoarding) {
  const { price, collected = null, origin } = schedule.bookings[booking] ?? {};
  const startsHere = schedule.visits.some((v) => v.stop === origin && v.board.includes(booking));
  if (!price || !startsHere) return null;
  const due = price.amount - (collected ?? 0);
  const passes = price.items.filter(({ kind }) => kind === "pass").map(itemText);
  const [words, shown] = due ? [due > 0 ? "collect" : "refund", due] : ["collected", price.amount];
  const box = h("input", {
    type: "checkbox",
    checked: due === 0,
    "data-key": `fare ${booking} ${isBoarding}`,
    onchange: () => onTick({ booking, amount: due ? price.amount : null }),
  });
  const amount = formatMoney(Math.abs(shown), price.currency);
  return h(
    "div.fare.row.slot",
    price.amount || collected
      ? h("label.checkbox.fare-tick", box, t(words, { amount }))
      : isBoarding && badge("plain", t("price.free")),
    isBoarding && passes.length > 0 && h("p.fine", t("checkPass", { passes: passes.join(", ") })),
  );
}
