// From the form to an offer to a booking. Passengers and dispatchers use the same steps.

import { input } from "../shared/controls.js";
import { fill, h, moveFocusTo, randomId } from "../shared/dom.js";
import { clear, load } from "../shared/states.js";
import { offerCard, rejection, requestFor } from "./offers.js";
import { rideForm } from "./ride-form.js";
import { segmentsOf } from "./segments.js";
import { t } from "./texts.js";

/** A repeat with the same `key` books nothing twice, however often the answer is lost. */
export const book = (network, request, key) =>
  network.api.post("/bookings", request, { headers: { "Idempotency-Key": key } });

function contactFields(forSelf) {
  const hint = (kind) => (forSelf ? kind : "off");
  return h(
    "div.columns",
    input(t("name"), { name: "name", maxlength: 100, autocomplete: hint("name") }),
    input(t("phone"), { name: "phone", type: "tel", maxlength: 30, autocomplete: hint("tel") }),
  );
}

function contactIn(values) {
  const given = Object.entries(values).filter(([, value]) => value.trim());
  return given.length ? Object.fromEntries(given) : undefined;
}

/** `onShow` hears what a map should show: the chosen stops, and the offer's segments. */
export function bookingFlow(network, { onBooked, onShow = () => {}, forSelf = true }) {
  const results = h("div.slot");
  const contact = contactFields(forSelf); // kept, so that a second offer needs no retyping
  let ends = [];

  function onChange(stops) {
    ends = stops;
    clear(results);
    onShow(ends, []);
  }

  async function onSubmit(wanted) {
    const find = async () => answer(wanted, await network.api.post("/offers", wanted));
    await load(results, find, { text: t("finding") });
    reveal();
  }

  function answer(wanted, { offers = [], ...refusal }) {
    if (offers.length) return offered(wanted, offers[0]);
    const onChoose = (offer) => {
      fill(results, offered(wanted, offer));
      reveal();
    };
    return rejection(network, refusal, onChoose, t("choose"));
  }

  function offered(wanted, offer) {
    const key = randomId();
    onShow(ends, segmentsOf(network, offer));
    return offerCard(network, offer, contact, async (values) => {
      const request = { ...requestFor(wanted, offer), contact: contactIn(values) };
      const booking = await book(network, request, key);
      if (booking.status !== "rejected") return onBooked(booking);
      fill(results, answer(wanted, booking));
      reveal();
    });
  }

  function reveal() {
    moveFocusTo(results);
    results.scrollIntoView({ block: "nearest" });
  }

  const { element, pick } = rideForm(network, { onChange, onSubmit });
  return { element: h("div.stack", element, results), pick };
}
