// @ts-check
// The rides that were booked together: a return trip or a weekly series.

import { beAtStop } from "../booking/be-at-stop.js";
import { eraseContact } from "../booking/erase-contact.js";
import { partyWithBaggage } from "../booking/party-fields.js";
import { rideLink } from "../booking/ride-actions.js";
import { path } from "../shared/api.js";
import { button, copyField } from "../shared/controls.js";
import { confirmThen } from "../shared/dialog.js";
import { fill, h, icon } from "../shared/dom.js";
import { repeat } from "../shared/live.js";
import { notice } from "../shared/states.js";
import { t as shared } from "../shared/texts.js";
import { keepRide } from "./my-rides.js";
import { t } from "./order-texts.js";
import { forgetContact } from "./ride-again.js";
import { rideEntry, rideTitle } from "./ride-list.js";
import { t as pageText } from "./texts.js";

const PENDING_POLL_MS = 2000;
const POLL_MS = 60_000;

/** @param {{ id: string, token: string }} order */
export const orderLink = ({ id, token }) =>
  `${location.origin}/#${new URLSearchParams({ order: id, token })}`;

/**
 * @param {{ network: any, stage: any, signal: AbortSignal }} page
 * @param {{ api: any, token: string, order: { id: string, bookings: any[] } }} opened
 */
export function orderView({ network, stage, signal }, { api, token, order }) {
  const url = path`/v1/orders/${order.id}`;
  const [connection, news, list] = [
    h("div.slot"),
    h("div.stack.tight.slot", { "aria-live": "polite" }),
    h("div.stack"),
  ];
  const [first] = order.bookings;
  const count = (/** @type {string} */ status) =>
    order.bookings.filter((ride) => ride.status === status).length;

  /** @param {any} ride */
  function item(ride) {
    const title = rideTitle(network, ride);
    keepRide(ride, token, title);
    const entry = rideEntry(network.clock, { at: beAtStop(ride), title, status: ride.status });
    return h("li", h("a", { href: rideLink({ id: ride.id, token }) }, entry));
  }

  /** @type {(status: string, tone: string, text: string) => any} */
  const tally = (status, tone, text) =>
    count(status) > 0 && notice(tone, t(text, { count: count(status) }));

  function draw(latest = order) {
    order = latest;
    const question = /** @type {any} */ ({ title: t("cancelAll"), text: t("cancelAll.question") });
    const cancel = async () => draw(await api.post(`${url}/cancel`, {}));
    const isOpen = count("accepted") + count("pending") > 0;
    fill(connection);
    fill(
      news,
      tally("rejected", "warn", "refused"),
      tally("pending", "info", "planning"),
      tally("accepted", "good", "booked"),
    );
    fill(
      list,
      isOpen && h("p.muted", t("timesAreAtStop")),
      h("ul.ride-list", order.bookings.map(item)),
      isOpen && button("caution", () => confirmThen(cancel, question), t("cancelAll")),
    );
  }

  const onError = () => fill(connection, notice("warn", shared("reconnecting")));
  const readAgain = () => api.get(url).then(draw, onError);
  repeat(() => count("pending") && readAgain(), PENDING_POLL_MS, signal);
  repeat(readAgain, POLL_MS, signal);
  draw();
  stage.show([first.origin, first.destination].map((id) => network.stops.get(id)), []);
  const home = `/?${new URLSearchParams({ network: network.id })}`;
  return h(
    "div.stack",
    connection,
    h("div.stack.tight", h("h1", rideTitle(network, first)), h("p.muted", partyWithBaggage(first))),
    news,
    list,
    copyField(t("orderLink"), orderLink({ id: order.id, token })),
    eraseContact(api, first, () => forgetContact(first)),
    h("a.button.link.back", { href: home }, icon("arrow-left"), pageText("another")),
  );
}
