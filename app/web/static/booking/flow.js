// From the form to an offer to a booking. Passengers and dispatchers use the same steps.

import { fill, h, moveFocusTo, randomId } from "../shared/dom.js";
import { clear, load } from "../shared/states.js";
import { contactFields } from "./contact-fields.js";
import { bookOffer, findOffers } from "./journeys.js";
import { offerButtons, offerCard, rejection } from "./offers.js";
import { rideForm } from "./ride-form.js";
import { segmentsOf } from "./segments.js";
import { t } from "./texts.js";
import { t as transferText } from "./transfer-texts.js";

/** `onShow` hears what a map should show: the chosen stops, and the offer's segments. */
export function bookingFlow(network, { onBooked, onShow = () => {}, forSelf = true }) {
  const results = h("div.stack.slot.results");
  const contact = contactFields(network, { forSelf }); // kept, so that no offer needs retyping
  let ends = [];

  function onChange(stops) {
    ends = stops;
    clear(results);
    onShow(ends, []);
  }

  async function onSubmit(wanted) {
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
    async function onBook() {
      const booking = await bookOffer(network, wanted, offer, { key, contact: contact.read() });
      if (booking.status === "rejected") reveal(answer(wanted, booking));
      else onBooked(booking);
    }
    onShow(ends, segmentsOf(network, offer));
    const others = all.filter((other) => other !== offer);
    const onOther = (other) => reveal(offered(wanted, other, all));
    return [
      offerCard(network, offer, contact.element, onBook),
      offerButtons(network, t("otherOffers"), others, onOther),
    ];
  }

  function reveal(content) {
    if (content) fill(results, content);
    moveFocusTo(results);
    results.scrollIntoView({ block: "nearest" });
    if (contact.read()?.customer) results.querySelector(".offer [type=submit]")?.focus();
  }

  const { element, pick, prefill } = rideForm(network, { onChange, onSubmit });

  /** Fills in a customer's contact and usual ride. Null empties the contact. */
  function useCustomer(record) {
    contact.prefill(record ? { ...record, customer: record.id } : {});
    if (record) prefill(record);
  }
  return { element: h("div.stack", element, results), pick, useCustomer };
}
