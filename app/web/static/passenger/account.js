// @ts-check
// The rides of a passenger who is signed in, or the way to sign in.

import { statusBadge } from "../booking/itinerary.js";
import { rideLink } from "../booking/ride-actions.js";
import { downloadButton } from "../operator/download.js";
import { path } from "../shared/api.js";
import { button, form, submit } from "../shared/controls.js";
import { confirmThen, openDialog } from "../shared/dialog.js";
import { h, icon } from "../shared/dom.js";
import { t } from "./account-texts.js";
import { leave, signInForm } from "./sign-in.js";

const OPEN = ["pending", "accepted", "on_board"];
const MAX_SHOWN = 5;

const timeOf = (/** @type {any} */ ride) => ride.be_at_stop ?? ride.depart_after ?? ride.arrive_by;

/**
 * @param {any} network
 * @param {any[]} rides
 */
function rideList(network, rides) {
  /** @param {any} ride */
  function item(ride) {
    // The ride's page shows its link for sharing, so it must not hold the session's token.
    const open = async () =>
      location.assign(rideLink(await network.account.api.post(path`/v1/bookings/${ride.id}/links`)));
    const words = h(
      "span",
      h("strong", `${network.stopName(ride.origin)} → ${network.stopName(ride.destination)}`),
      h("span.fine", network.clock.dayAndTime(timeOf(ride))),
    );
    const end = ride.status === "accepted" ? icon("arrow-right") : statusBadge(ride.status);
    return h("li", form(open, submit("own-ride", words, end)));
  }
  return h("ul.ride-list", rides.map(item));
}

/** @param {any} network */
function ownRides(network) {
  /** @type {any[]} */
  const rides = network.account.bookings;
  rides.sort((a, b) => Date.parse(timeOf(a)) - Date.parse(timeOf(b)));
  const ahead = rides.filter((ride) => OPEN.includes(ride.status));
  const over = rides.filter((ride) => !ahead.includes(ride) && ride.status !== "rejected");
  const later = ahead.slice(MAX_SHOWN);
  /** @type {(title: string, listed: any[]) => any} */
  const folded = (title, listed) =>
    listed.length > 0 && h("details", h("summary", title), rideList(network, listed));
  return [
    ahead.length ? rideList(network, ahead.slice(0, MAX_SHOWN)) : h("p.muted", t("noRides")),
    folded(t("later", { count: later.length }), later),
    folded(t("earlier"), over.reverse()),
  ];
}

/** @param {any} network */
function ownData(network) {
  const { api, account } = network;
  const signOut = () => api.delete("/account/session").finally(() => leave(network));
  const erase = () => api.delete("/account").then(() => leave(network));
  const question = /** @type {any} */ ({ title: t("erase"), text: t("erase.question") });
  return h(
    "details",
    h("summary", t("signedIn", { address: account.address })),
    h(
      "div.row",
      button("small", signOut, t("signOut")),
      downloadButton(t("export"), "rufbus.json", () => api.send("GET", "/account/export")),
      button("small.caution", () => confirmThen(erase, question), t("erase")),
    ),
  );
}

/**
 * @param {any} network
 * @param {string[]} channels
 */
export function accountSection(network, channels) {
  if (network.account) {
    const parts = [h("h2", t("yourRides")), ownRides(network), ownData(network)];
    return h("section.stack.tight.account", parts);
  }
  const ask = () => openDialog(t("signIn"), () => signInForm(network, channels, t("signIn.why")));
  return channels.length > 0 && button("", ask, icon("log-in"), t("signIn"));
}

/**
 * Takes the place of the booking form, in a network that books only for confirmed addresses.
 * @param {any} network
 * @param {string[]} channels
 */
export const signInFirst = (network, channels) => signInForm(network, channels, t("signIn.needed"));
