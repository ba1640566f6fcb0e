// @ts-check
// What a caller can be offered, with the warning of a double booking and the button that books.

import { beAtStopHeading } from "../../booking/be-at-stop.js";
import { itinerary, promiseFacts } from "../../booking/itinerary.js";
import { offerButtons } from "../../booking/offers.js";
import { refusalNotice } from "../../booking/refusal.js";
import { segmentsOf } from "../../booking/segments.js";
import { t as bookingText } from "../../booking/texts.js";
import { priceSummary } from "../../money/price.js";
import { button, form, submit } from "../../shared/controls.js";
import { dateText } from "../../shared/dates.js";
import { fill, h, icon, moveFocusTo, randomId } from "../../shared/dom.js";
import { clear, load, notice } from "../../shared/states.js";
import { routeText } from "../attention.js";
import { openBooking, wantedAt } from "../booking-dialog.js";
import { book, findDoubles, findWays } from "./call-requests.js";
import { t } from "./texts.js";

/**
 * @typedef {import("./call-form.js").Call} Call
 * @typedef {import("./call-requests.js").Way} Way
 */

const MAX_DOUBLES_SHOWN = 5;

/** @type {(desk: any, doubles: any[]) => any} */
function doublesWarning(desk, doubles) {
  const { network } = desk;
  const entry = (/** @type {any} */ booking) =>
    h(
      "li",
      h("time", network.clock.dayAndTime(wantedAt(booking))),
      " ",
      button("link", () => openBooking(desk, booking.id), routeText(network, booking)),
    );
  const shown = h("ul.doubles", doubles.slice(0, MAX_DOUBLES_SHOWN).map(entry));
  return doubles.length > 0 && notice("warn", h("p", t("doubles", { count: doubles.length })), shown);
}

/** @type {(network: any, way: Way, title: string, onChoose: (offer: any) => void) => any} */
function wayCard(network, { offer, choices, refusal }, title, onChoose) {
  const segments = offer && segmentsOf(network, offer);
  const others = choices.filter((other) => other !== offer);
  return h(
    "div.stack.tight",
    h("h3", title),
    offer
      ? [
        beAtStopHeading(network.clock, offer, segments[0].places[0].name),
        itinerary(network.clock, segments),
        promiseFacts(network.clock, offer, offer),
        priceSummary(offer, offer.key),
      ]
      : refusalNotice(network.clock, refusal),
    offerButtons(network, bookingText(offer ? "otherOffers" : "alternatives"), others, onChoose),
  );
}

/**
 * @param {any} desk
 * @param {() => any} readContact
 * @param {(booked: { bookings: any[], order?: string }) => void} onBooked
 */
export function callOffers(desk, readContact, onBooked) {
  const { network } = desk;
  const element = h("div.stack.call-offers");

  /** @param {Call} call @param {any} [refusal] Why the last try booked nothing. */
  async function find(call, refusal) {
    async function produce() {
      const ways = await findWays(network, call);
      return [refusal, offered(call, ways, await findDoubles(network, call, ways, readContact()))];
    }
    await load(element, produce, /** @type {any} */ ({ text: bookingText("finding") }));
    focusNextStep();
  }

  /** A warning takes the keyboard off the button, so that a hurried Enter books nothing. */
  function focusNextStep() {
    const warning = element.querySelector(".notice");
    if (warning) moveFocusTo(warning);
    else element.querySelector("[type=submit]")?.focus();
  }

  /** @type {(call: Call, ways: Way[], doubles: any[]) => any} */
  function offered(call, ways, doubles) {
    const key = randomId();

    /** @type {(ways: Way[], doubles: any[]) => void} */
    function redraw(ways, doubles) {
      fill(element, offered(call, ways, doubles));
      focusNextStep();
    }

    async function onBook() {
      const contact = readContact();
      // The name may have been typed, or a colleague may have booked, since the search.
      const found = await findDoubles(network, call, ways, contact);
      if (found.some(({ id }) => !doubles.some((seen) => seen.id === id))) return redraw(ways, found);
      const booked = await book(network, call, ways, { key, contact });
      if (booked.bookings.some(({ status }) => status !== "rejected")) return onBooked(booked);
      const why = bookingText(`reason.${booked.bookings[0].reason}`);
      await find(call, notice("bad", `${t("nothingBooked")} ${why}`));
    }

    /** @type {(way: Way, index: number) => any} */
    function card(way, index) {
      const title = t(ways.length > 1 ? ["wayThere", "wayBack"][index] : "offer");
      const onChoose = (/** @type {any} */ offer) => redraw(ways.with(index, { ...way, offer }), doubles);
      return wayCard(network, way, title, onChoose);
    }

    const { dates, weekly } = call;
    const isPossible = ways.every(({ offer }) => offer);
    const label = doubles.length ? "bookAnyway" : isPossible ? "bookRides" : "bookOtherDays";
    const [first, last] = [dates[0], dates[dates.length - 1]].map(dateText);
    return [
      ways.map(card),
      weekly && h("p.fine", t("series", { count: dates.length, first, last })),
      doublesWarning(desk, doubles),
      (isPossible || dates.length > 1) &&
      form(onBook, submit("primary", icon("check"), t(label, { count: dates.length * ways.length }))),
    ];
  }

  function reset() {
    clear(element);
    fill(element, h("h3", t("offer")), h("p.fine", t("keys")));
  }
  reset();
  return { element, find, reset };
}
