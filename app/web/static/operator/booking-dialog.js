// One booking in full.

import { beAtStopHeading } from "../booking/be-at-stop.js";
import { eraseContact } from "../booking/erase-contact.js";
import { itinerary, minutesLate, promiseFacts, statusBadge } from "../booking/itinerary.js";
import { readJourney } from "../booking/journeys.js";
import { partyWithBaggage } from "../booking/party-fields.js";
import { refusalNotice } from "../booking/refusal.js";
import { rideActions } from "../booking/ride-actions.js";
import { segmentsOf } from "../booking/segments.js";
import { t as bookingText } from "../booking/texts.js";
import { paymentControl } from "../money/payment-control.js";
import { priceSummary } from "../money/price.js";
import { path } from "../shared/api.js";
import { button, input, phoneLink } from "../shared/controls.js";
import { openDialog } from "../shared/dialog.js";
import { h, moveFocusTo } from "../shared/dom.js";
import { load, notice } from "../shared/states.js";
import { t as shared } from "../shared/texts.js";
import { routeText } from "./attention.js";
import { editContact, editParty, passengerLink, taxiButton } from "./bookings/booking-edits.js";
import { bookingHistory } from "./bookings/history.js";
import { openOrder } from "./bookings/order-dialog.js";
import { t as editText } from "./bookings/texts.js";
import { forPassengerField, saveAsRegular } from "./customers/booking-links.js";
import { bookingNotices } from "./notices/notice-list.js";
import { rideControl } from "./ride-control.js";
import { t } from "./texts.js";
import { trainDelayForm } from "./train-delay.js";

export { bookForCaller } from "./calls/call-dialog.js";

export const PENDING_POLL_MS = 1500;

export const cancelFields = () => [
  input(bookingText("cancel.reason"), { name: "reason", maxlength: 200 }),
  forPassengerField(),
];

export const wantedAt = (booking) =>
  booking.be_at_stop ?? booking.legs[0]?.depart ?? booking.depart_after ?? booking.arrive_by;

function warnings(clock, booking) {
  const count = minutesLate(booking);
  return [
    booking.attention && notice("bad", t(`attention.${booking.attention}`)),
    count > 0 && notice("warn", shared("late", { count })),
    booking.change?.status === "pending" && notice("info", editText("changePending")),
    booking.reason && refusalNotice(clock, booking),
    booking.cancellation?.reason && notice("info", booking.cancellation.reason),
  ];
}

/** `token` is known only just after booking; the dialog then offers the passenger's link. */
export function openBooking(desk, id, { token, onChanged: tell } = {}) {
  const { api, network } = desk;
  const area = h("div.stack");
  const history = bookingHistory(desk, id);
  const link = passengerLink(desk, { id, token }, history.refresh);

  async function read() {
    const booking = await api.get(path`/v1/bookings/${id}`);
    const title = t("bookingNumber", { id: booking.number });
    dialog.ariaLabel = dialog.querySelector("h2").textContent = title;
    if ([booking.status, booking.change?.status].includes("pending"))
      setTimeout(() => dialog.open && onChanged(), PENDING_POLL_MS);
    return details(booking, await readJourney(network, api, booking));
  }

  function onChanged() {
    load(area, read, { quiet: true });
    history.refresh();
    tell?.();
  }

  function details(booking, journey) {
    const { name, phone, note, email } = booking.contact ?? {};
    const segments = segmentsOf(network, journey ?? booking, booking);
    const needsTaxi = ["accepted", "rejected"].includes(booking.status) || booking.attention;
    const isAhead = booking.status === "accepted";
    const when = !isAhead && network.clock.dayAndTime(wantedAt(booking));
    const showOrder = () => openOrder(desk, booking.order, onChanged);
    return [
      h(
        "div.stack.tight",
        h("h3", routeText(network, booking)),
        h(
          "p.row.muted",
          statusBadge(booking.status),
          [when, partyWithBaggage(booking)].filter(Boolean).join(" · "),
        ),
        (name || phone) && h("p.row", name, phone && phoneLink(phone)),
        email && h("p.address", email),
        note && h("p.fine", note),
        h(
          "div.row",
          editContact(desk, booking, onChanged),
          editParty(desk, booking, onChanged),
          needsTaxi && taxiButton(desk, { id, about: routeText(network, booking) }, onChanged),
          booking.order && !journey && button("small", showOrder, editText("order")),
        ),
      ),
      warnings(network.clock, booking),
      isAhead && beAtStopHeading(network.clock, booking, network.stopName(booking.origin)),
      itinerary(network.clock, segments),
      promiseFacts(network.clock, booking, journey),
      priceSummary(booking, journey),
      paymentControl(network, booking, onChanged),
      journey && trainDelayForm(network, journey, onChanged),
      rideControl(desk, booking, onChanged),
      link,
      rideActions(network, api, booking, { journey, onChanged, cancelFields }),
      booking.contact &&
        h("div.row", saveAsRegular(desk, booking, onChanged), eraseContact(api, booking, onChanged)),
      history.element,
      bookingNotices(network, booking),
    ];
  }
  const dialog = openDialog(editText("booking"), () => area);
  dialog.classList.add("growing");
  // Off the close button, so that one Enter too many does not take the number away.
  moveFocusTo(dialog.querySelector("h2"));
  load(area, read);
}
