// What the private link shows: one ride, kept up to date.

import { book } from "../booking/flow.js";
import { itinerary, minutesLate, promiseFacts, statusBadge } from "../booking/itinerary.js";
import { rejection, requestFor } from "../booking/offers.js";
import { rideActions, rideLink } from "../booking/ride-actions.js";
import { segmentsOf } from "../booking/segments.js";
import { t as bookingText } from "../booking/texts.js";
import { path } from "../shared/api.js";
import { copyField } from "../shared/controls.js";
import { fill, h, icon, randomId } from "../shared/dom.js";
import { listen } from "../shared/live.js";
import { load, notice } from "../shared/states.js";
import { partyText, t as shared } from "../shared/texts.js";
import { keepRide } from "./my-rides.js";
import { t } from "./texts.js";

function news(clock, booking) {
  const { status, estimate, cancellation } = booking;
  if (status === "cancelled") {
    const by = cancellation?.by ?? "passenger";
    return notice(
      "info",
      h("p", t(`news.cancelled.${by}`)),
      cancellation?.reason && h("p", cancellation.reason),
    );
  }
  if (!["accepted", "on_board"].includes(status)) return notice("info", t(`news.${status}`));
  if (booking.attention || !estimate) return notice("warn", t("news.attention"));
  const time = clock.time(status === "accepted" ? estimate.pickup : estimate.arrival);
  const expected = h("strong", t(`news.${status}`, { time }));
  const count = minutesLate(booking);
  if (count) return notice("warn", expected, h("p", t("news.late", { count })));
  const beThere = bookingText("beThere", { time: clock.time(booking.pickup_window.earliest) });
  return notice("good", expected, status === "accepted" && h("p", beThere));
}

function alternatives(network, booking) {
  const area = h("div");
  const onChoose = (offer) => {
    const key = randomId();
    const rebook = async () =>
      location.assign(rideLink(await book(network, requestFor(booking, offer), key)));
    load(area, rebook, { text: bookingText("booking") });
  };
  return fill(area, rejection(network, booking, onChoose));
}

export function rideView({ network, stage, signal }, { api, token, booking: first }) {
  const { clock } = network;
  const [details, connection] = [h("div.stack"), h("div.slot")];
  const headline = h("div", { "aria-live": "polite" });

  function show(booking) {
    const segments = segmentsOf(network, booking);
    const title = `${network.stopName(booking.origin)} → ${network.stopName(booking.destination)}`;
    const day = clock.day(segments[0]?.depart ?? booking.depart_after ?? booking.arrive_by);
    keepRide(booking, token, title);
    fill(
      headline,
      h(
        "div.stack",
        h(
          "div.stack.tight",
          h("h1", title),
          h("p.row.muted", statusBadge(booking.status), `${day} · ${partyText(booking)}`),
        ),
        booking.status === "rejected" ? alternatives(network, booking) : news(clock, booking),
      ),
    );
    fill(
      details,
      segments.length > 0 && itinerary(clock, segments),
      promiseFacts(clock, booking),
      rideActions(network, api, booking, { onChanged: show }),
    );
    stage.show(
      [booking.origin, booking.destination].map((id) => network.stops.get(id)),
      segments,
    );
  }

  show(first);
  listen(api, path`/v1/bookings/${first.id}/events`, {
    signal,
    onEvent({ data }) {
      fill(connection);
      show(data);
    },
    onError: () => fill(connection, notice("warn", shared("reconnecting"))),
  });
  const home = `/?${new URLSearchParams({ network: network.id })}`;
  return h(
    "div.stack",
    connection,
    headline,
    details,
    h(
      "div.stack.tight",
      copyField(bookingText("privateLink"), rideLink({ id: first.id, token })),
      h("p.fine", t("keepLink")),
    ),
    h("a.button.link.back", { href: home }, icon("arrow-left"), t("another")),
  );
}
