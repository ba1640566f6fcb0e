// From the form to an offer to a booking.

import { fill, h, moveFocusTo, randomId } from "../shared/dom.js";
import { clear, load } from "../shared/states.js";
import { contactFields } from "./contact-fields.js";
import { bookOffer, findOffers } from "./journeys.js";
import { offerButtons, offerCard, rejection } from "./offers.js";
import { orderOffer } from "./order-offer.js";
import { rideForm } from "./ride-form.js";
import { segmentsOf } from "./segments.js";
import { t } from "./texts.js";
import { t as transferText } from "./transfer-texts.js";

/**
 * `onShow` hears what a map should show: the chosen stops, and the offer's segments. `onBooked`
 * gets the booking or the order, and the contact.
 */
export function bookingFlow(network, { onBooked, onShow = () => {} }) {
  const results = h("div.stack.slot.results");
  const contact = contactFields(network, { forSelf: true }); // kept for every offer
  let [ends, order] = [[], null];

  function onChange(stops) {
    ends = stops;
    clear(results);
    onShow(ends, []);
  }

  async function onSubmit(wanted, more) {
    order = more;
    const find = async () => answer(wanted, await findOffers(network, wanted));
    await load(results, find, { text: t("finding") });
    reveal();
  }

  function answer(wanted, { offers = [], ...refusal }) {
    if (offers.length) return offered(wanted, offers[0], offers);
    const onChoose = (offer) => reveal(offered(wanted, offer, refusal.alternatives));
    const isLimited =
      "max_transfers" in wanted && ["no_connection", "no_vehicle_free"].includes(refusal.reason);
    return [
      rejection(network, refusal, onChoose),
      isLimited && h("p.fine", transferText("maxTransfers.hint")),
    ];
  }

  function offered(wanted, offer, all) {
    const key = randomId();
    const more = order && orderOffer(network, wanted, order);
    async function onBook() {
      const options = { key, contact: contact.read() };
      const booking = await (more?.book(offer, options) ?? bookOffer(network, wanted, offer, options));
      if (booking.status === "rejected") reveal(answer(wanted, booking));
      else onBooked(booking, options.contact);
    }
    onShow(ends, segmentsOf(network, offer));
    const others = all.filter((other) => other !== offer);
    const onOther = (other) => reveal(offered(wanted, other, all));
    return [
      offerCard(network, offer, [more?.element, contact.element], onBook, more?.label),
      offerButtons(network, t("otherOffers"), others, onOther),
    ];
  }

  function reveal(content) {
    if (content) fill(results, content);
    moveFocusTo(results);
    results.scrollIntoView({ block: "nearest" });
  }

  const form = rideForm(network, { onChange, onSubmit });

  /** Begins with the stops, party and contact of an earlier ride. */
  function useRide(ride) {
    if (ride.contact) contact.prefill(ride.contact);
    form.useRide(ride);
  }
  return { element: h("div.stack", form.element, results), pick: form.pick, useRide };
}
