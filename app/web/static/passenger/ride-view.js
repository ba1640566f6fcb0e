// What the private link shows: one ride, or the journey that it is part of, kept up to date.

import { beAtStop, beAtStopHeading } from "../booking/be-at-stop.js";
import { eraseContact } from "../booking/erase-contact.js";
import { itinerary, promiseFacts, statusBadge } from "../booking/itinerary.js";
import { bookOffer, readJourney } from "../booking/journeys.js";
import { rejection } from "../booking/offers.js";
import { partyWithBaggage } from "../booking/party-fields.js";
import { rideActions, rideLink } from "../booking/ride-actions.js";
import { segmentsOf } from "../booking/segments.js";
import { t as bookingText } from "../booking/texts.js";
import { priceSummary } from "../money/price.js";
import { path } from "../shared/api.js";
import { now } from "../shared/clock.js";
import { copyField } from "../shared/controls.js";
import { fill, h, icon, randomId } from "../shared/dom.js";
import { listen, repeat } from "../shared/live.js";
import { load, notice } from "../shared/states.js";
import { t as shared } from "../shared/texts.js";
import { keepRide } from "./my-rides.js";
import { news } from "./news.js";
import { t as orderText } from "./order-texts.js";
import { orderLink } from "./order-view.js";
import { againLinks, forgetContact, keepContact, keptContact } from "./ride-again.js";
import { t } from "./texts.js";

// A late train that moves no pickup changes no booking, and so sends no event.
const JOURNEY_POLL_MS = 20_000;
// Nor does the clock, when it makes the time to be at the stop firm.
const FIRM_POLL_MS = 60_000;
// What a new request takes from a booking. The service refuses its other fields.
const WISHES = [
  "origin",
  "destination",
  "passengers",
  "wheelchairs",
  "passenger_types",
  "baggage",
  "max_transfers",
];

function alternatives(network, booking) {
  const area = h("div");
  const wanted = Object.fromEntries(WISHES.map((name) => [name, booking[name] ?? undefined]));
  const contact = keptContact(booking);
  const onChoose = (offer) => {
    const key = randomId();
    async function rebook() {
      const booked = await bookOffer(network, wanted, offer, { key, contact });
      keepContact(booked, contact);
      location.assign(rideLink(booked));
    }
    load(area, rebook, { text: bookingText("booking") });
  };
  return fill(area, rejection(network, booking, onChoose));
}

function endsOf(network, booking, journey) {
  if (journey?.legs.length) return [journey.legs[0].origin, journey.legs.at(-1).destination];
  return [booking.origin, booking.destination].map((id) => network.stops.get(id) ?? { name: id });
}

/** The ride at the far end of a journey, once the first one is over. */
function nextRide(booking, journey) {
  const last = journey?.legs.findLast((leg) => leg.booking)?.booking;
  return booking.status === "completed" && last !== booking.id && last;
}

export async function rideView({ network, stage, signal }, { api, token, booking }) {
  const { clock } = network;
  const [details, connection] = [h("div.stack"), h("div.slot")];
  const [title, summary, headline] = [
    h("h1"),
    h("p.row.muted"),
    h("div.stack", { "aria-live": "polite" }),
  ];
  let journey = await readJourney(network, api, booking);
  let drawn = "";
  // The link of one ride does not reach the rest of its order.
  const order =
    !journey && booking.order && (await api.get(path`/v1/orders/${booking.order}`).catch(() => null));

  function draw() {
    if (signal.aborted || drawn === JSON.stringify([booking, journey])) return;
    drawn = JSON.stringify([booking, journey]);
    const next = nextRide(booking, journey);
    if (next) return location.replace(rideLink({ id: next, token }));
    const [segments, ends] = [
      segmentsOf(network, journey ?? booking, booking),
      endsOf(network, booking, journey),
    ];
    const day = clock.day(segments[0]?.depart ?? booking.depart_after ?? booking.arrive_by);
    fill(title, ends.map((place) => place.name).join(" → "));
    const isAhead = booking.status === "accepted";
    // Once a journey is under way, what counts is when to meet this ride's bus.
    const whole = journey && Date.parse(beAtStop(journey)) > now() ? journey : booking;
    const stop = whole === journey ? ends[0].name : network.stopName(booking.origin);
    const number = booking.number && orderText("number", { number: booking.number });
    const facts = [!isAhead && day, partyWithBaggage(booking), number].filter(Boolean);
    fill(summary, statusBadge(booking.status), facts.join(" · "));
    fill(
      headline,
      isAhead && beAtStopHeading(clock, whole, stop),
      booking.status === "rejected"
        ? alternatives(network, booking)
        : news(clock, booking, journey),
    );
    fill(
      details,
      itinerary(clock, segments),
      promiseFacts(clock, booking, journey),
      priceSummary(booking, journey),
      rideActions(network, api, booking, { journey, onChanged: update }),
      network.public_booking && againLinks(booking, token, journey),
      order && h("a.button", { href: orderLink({ id: order.id, token }) }, orderText("wholeOrder")),
    );
    keepRide(booking, token, title.textContent, beAtStop(whole));
    stage.show(ends, segments);
  }

  const onError = () => fill(connection, notice("warn", shared("reconnecting")));

  async function update(latest = booking) {
    booking = latest;
    try {
      const read = await readJourney(network, api, latest);
      if (latest === booking) journey = read;
      fill(connection);
    } catch {
      onError();
    }
    draw();
  }

  draw();
  const readAgain = () => api.get(path`/v1/bookings/${booking.id}`).then(update, onError);
  listen(api, path`/v1/bookings/${booking.id}/events`, {
    signal,
    onError,
    onRefused: readAgain,
    onEvent: ({ data }) => update(data),
  });
  repeat(() => journey && update(), JOURNEY_POLL_MS, signal);
  const mayBecomeFirm = () => booking.status === "accepted" && !booking.be_at_stop_firm;
  repeat(() => mayBecomeFirm() && readAgain(), FIRM_POLL_MS, signal);
  const link = copyField(bookingText("privateLink"), rideLink({ id: booking.id, token }));
  const home = `/?${new URLSearchParams({ network: network.id })}`;
  return h(
    "div.stack",
    connection,
    h("div.stack.tight", title, summary),
    headline,
    details,
    h("div.stack.tight", link, h("p.fine", t("keepLink"))),
    eraseContact(api, booking, () => forgetContact(booking)),
    h("a.button.link.back", { href: home }, icon("arrow-left"), t("another")),
  );
}
