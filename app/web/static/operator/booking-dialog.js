// One booking in full, and booking for a caller.

import { eraseContact } from "../booking/erase-contact.js";
import { bookingFlow } from "../booking/flow.js";
import { itinerary, minutesLate, promiseFacts, statusBadge } from "../booking/itinerary.js";
import { readJourney } from "../booking/journeys.js";
import { rideActions, rideLink } from "../booking/ride-actions.js";
import { segmentsOf } from "../booking/segments.js";
import { t as bookingText } from "../booking/texts.js";
import { paymentControl } from "../money/payment-control.js";
import { priceSummary } from "../money/price.js";
import { path } from "../shared/api.js";
import { copyField, input, phoneLink } from "../shared/controls.js";
import { openDialog } from "../shared/dialog.js";
import { h } from "../shared/dom.js";
import { load, notice } from "../shared/states.js";
import { partyText, t as shared } from "../shared/texts.js";
import { routeText } from "./attention.js";
import { forPassengerField, saveAsRegular } from "./customers/booking-links.js";
import { customerSearch } from "./customers/customer-search.js";
import { bookingNotices } from "./notices/notice-list.js";
import { rideControl } from "./ride-control.js";
import { t } from "./texts.js";
import { trainDelayForm } from "./train-delay.js";

export const wantedAt = (booking) =>
  booking.legs[0]?.depart ?? booking.depart_after ?? booking.arrive_by;

function warnings(booking) {
  const count = minutesLate(booking);
  return [
    booking.attention && notice("bad", t(`attention.${booking.attention}`)),
    count > 0 && notice("warn", shared("late", { count })),
    booking.reason && notice("warn", bookingText(`reason.${booking.reason}`)),
    booking.cancellation?.reason && notice("info", booking.cancellation.reason),
  ];
}

/** `token` is known only just after booking; the dialog then offers the passenger's link. */
export function openBooking(desk, id, { token, onChanged: tell } = {}) {
  const { api, network } = desk;
  const area = h("div.stack");
  const cancelFields = () => [
    input(bookingText("cancel.reason"), { name: "reason", maxlength: 200 }),
    forPassengerField(),
  ];

  async function read() {
    const booking = await api.get(path`/v1/bookings/${id}`);
    return details(booking, await readJourney(network, api, booking));
  }

  function onChanged() {
    load(area, read, { quiet: true });
    tell?.();
  }

  function details(booking, journey) {
    const { name, phone, note, email } = booking.contact ?? {};
    const segments = segmentsOf(network, journey ?? booking, booking);
    return [
      h(
        "div.stack.tight",
        h("h3", routeText(network, booking)),
        h(
          "p.row.muted",
          statusBadge(booking.status),
          `${network.clock.dayAndTime(wantedAt(booking))} · ${partyText(booking)}`,
        ),
        (name || phone) && h("p.row", name, phone && phoneLink(phone)),
        email && h("p.address", email),
        note && h("p.fine", note),
        booking.contact &&
          h(
            "div.row",
            saveAsRegular(desk, booking, onChanged),
            eraseContact(api, booking, onChanged),
          ),
      ),
      warnings(booking),
      itinerary(network.clock, segments),
      promiseFacts(network.clock, booking, journey),
      priceSummary(booking, journey),
      paymentControl(network, booking, onChanged),
      journey && trainDelayForm(network, journey, onChanged),
      rideControl(desk, booking, onChanged),
      token && copyField(bookingText("privateLink"), rideLink({ id, token })),
      rideActions(network, api, booking, { journey, onChanged, cancelFields }),
      bookingNotices(network, booking),
    ];
  }
  openDialog(t("bookingNumber", { id: id.slice(0, 8) }), () => area);
  load(area, read);
}

export function bookForCaller(desk, customer) {
  let regulars;
  openDialog(t("bookForCaller"), (close) => {
    function onBooked({ id, token }) {
      close();
      openBooking(desk, id, { token });
    }
    const flow = bookingFlow(desk.network, { onBooked, forSelf: false });
    regulars = customerSearch(desk.network, flow.useCustomer);
    return [regulars.element, flow.element];
  });
  if (customer) regulars.choose(customer);
}
