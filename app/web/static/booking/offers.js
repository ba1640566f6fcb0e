// An offer as a card, and a rejection with its alternatives as buttons.

import { priceSummary } from "../money/price.js";
import { button, form, submit } from "../shared/controls.js";
import { h, icon } from "../shared/dom.js";
import { beAtStop, beAtStopHeading } from "./be-at-stop.js";
import { changesText, duration, itinerary, promiseFacts } from "./itinerary.js";
import { t as offerText } from "./order-offer-texts.js";
import { refusalNotice } from "./refusal.js";
import { segmentsOf } from "./segments.js";
import { t } from "./texts.js";

const summary = (segments) =>
  [duration(segments[0].depart, segments.at(-1).arrive), changesText(segments)].join(" · ");

export function offerCard(network, offer, contactFields, onBook, label = t("book")) {
  const segments = segmentsOf(network, offer);
  return h(
    "section.offer.stack",
    h(
      "div",
      beAtStopHeading(network.clock, offer, segments[0].places[0].name),
      h("p.fine", summary(segments)),
    ),
    itinerary(network.clock, segments),
    promiseFacts(network.clock, offer, offer),
    priceSummary(offer, offer.key),
    form(onBook, contactFields, submit("primary", icon("check"), label)),
  );
}

export function offerButtons(network, title, offers, onChoose) {
  function offerButton(offer) {
    const [{ clock }, at, segments] = [network, beAtStop(offer), segmentsOf(network, offer)];
    const arrival = offerText("arrivalAbout", { time: clock.time(segments.at(-1).arrive) });
    const details = [clock.day(at), arrival, changesText(segments)].join(" · ");
    const words = h("span", h("time", clock.time(at)), h("span.fine", details));
    return button("alternative", () => onChoose(offer), words, icon("arrow-right"));
  }
  return offers.length > 0 && h("div.stack.tight", h("h2", title), offers.map(offerButton));
}

export const rejection = (network, { alternatives = [], ...refusal }, onChoose) =>
  h(
    "div.stack",
    refusalNotice(network.clock, refusal),
    offerButtons(network, t("alternatives"), alternatives, onChoose),
  );
