// The first view: choose a ride and book it.

import { bookingFlow } from "../booking/flow.js";
import { rideLink } from "../booking/ride-actions.js";
import { field, select } from "../shared/controls.js";
import { h } from "../shared/dom.js";
import { passengerInfo } from "../shared/passenger-info.js";
import { empty } from "../shared/states.js";
import { accountSection, signInFirst } from "./account.js";
import { myRides } from "./my-rides.js";
import { t } from "./texts.js";

function regionChoice(networks, chosen) {
  const onchange = ({ target }) =>
    location.assign(`/?${new URLSearchParams({ network: target.value })}`);
  const options = networks.map(({ id, name }) => [id, name]);
  return networks.length > 1 && field(t("region"), select({ onchange }, options, chosen.id));
}

export async function searchView({ networks, network, stage }) {
  const { channels, confirmed_booking } = await passengerInfo(network);
  const mayBook = network.public_booking && (network.account || !confirmed_booking);
  const mustSignIn = network.public_booking && !mayBook && channels.length > 0;
  const onBooked = (booking) => location.assign(rideLink(booking));
  const flow = mayBook && bookingFlow(network, { onBooked, onShow: stage.show });
  if (flow) stage.onStop = flow.pick;
  return h(
    "div.stack",
    h("div.stack.tight", h("h1", t("whereTo")), flow && h("p.muted", t("howToChoose"))),
    regionChoice(networks, network),
    mustSignIn ? signInFirst(network, channels) : flow?.element || empty(t("notPublic"), "phone"),
    !mustSignIn && accountSection(network, channels),
    myRides(network),
  );
}
