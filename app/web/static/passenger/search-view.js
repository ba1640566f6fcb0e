// The first view: choose a ride and book it.

import { bookingFlow } from "../booking/flow.js";
import { readJourney } from "../booking/journeys.js";
import { rideLink } from "../booking/ride-actions.js";
import { field, select } from "../shared/controls.js";
import { h } from "../shared/dom.js";
import { passengerInfo } from "../shared/passenger-info.js";
import { empty } from "../shared/states.js";
import { accountRidesAhead, accountSection, signInFirst } from "./account.js";
import { keptRides } from "./my-rides.js";
import { t as orderText } from "./order-texts.js";
import { orderLink } from "./order-view.js";
import { keepContact, rideAgain } from "./ride-again.js";
import { nextRides } from "./ride-list.js";
import { t } from "./texts.js";

function regionChoice(networks, chosen) {
  const onchange = ({ target }) =>
    location.assign(`/?${new URLSearchParams({ network: target.value })}`);
  const options = networks.map(({ id, name }) => [id, name]);
  return networks.length > 1 && field(t("region"), select({ onchange }, options, chosen.id));
}

function ownRides(network) {
  const rides = [...accountRidesAhead(network), ...keptRides(network)];
  const items = rides.sort((a, b) => Date.parse(a.at) - Date.parse(b.at)).map(({ item }) => item);
  return items.length > 0 && h("section.own-rides", h("h2", t("yourRides")), nextRides(items));
}

function onBooked(booked, contact) {
  keepContact(booked.bookings?.at(-1) ?? booked, contact);
  location.assign(booked.bookings ? orderLink(booked) : rideLink(booked));
}

/** `earlier` is a ride whose way back or weekly repeat is to be booked. */
export async function searchView({ networks, network, stage }, earlier) {
  const { channels, confirmed_booking } = await passengerInfo(network);
  const mayBook = network.public_booking && (network.account || !confirmed_booking);
  const mustSignIn = network.public_booking && !mayBook && channels.length > 0;
  const flow = mayBook && bookingFlow(network, { onBooked, onShow: stage.show });
  if (flow) stage.onStop = flow.pick;
  const again = flow && earlier && (earlier.again === "back" ? "back" : "weekly");
  if (again) {
    const journey = await readJourney(network, earlier.api, earlier.booking);
    flow.useRide(rideAgain(network, again, earlier.booking, journey));
  }
  const heading = again
    ? h("h1", orderText(`again.${again}`))
    : h("div.stack.tight", h("h1", t("whereTo")), flow && h("p.muted", t("howToChoose")));
  return h(
    "div.stack",
    !again && ownRides(network),
    heading,
    !again && regionChoice(networks, network),
    mustSignIn ? signInFirst(network, channels) : flow?.element || empty(t("notPublic"), "phone"),
    !mustSignIn && accountSection(network, channels),
  );
}
