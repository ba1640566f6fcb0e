// @ts-check
// The rides of a passenger who is signed in, or the way to sign in.

import { beAtStop } from "../booking/be-at-stop.js";
import { rideLink } from "../booking/ride-actions.js";
import { downloadButton } from "../operator/download.js";
import { path } from "../shared/api.js";
import { button, form, submit } from "../shared/controls.js";
import { confirmThen, openDialog } from "../shared/dialog.js";
import { h, icon } from "../shared/dom.js";
import { t } from "./account-texts.js";
import { foldedRides, rideEntry, rideTitle } from "./ride-list.js";
import { leave, signInForm } from "./sign-in.js";

const OPEN = ["pending", "accepted", "on_board"];

/**
 * @param {any} network
 * @param {(status: string) => boolean} isListed
 * @returns {{ at: string, item: HTMLElement }[]}
 */
function listed(network, isListed) {
  /** @param {any} ride */
  function entry(ride) {
    // The ride's page shows its link for sharing, so it must not hold the session's token.
    const open = async () =>
      location.assign(rideLink(await network.account.api.post(path`/v1/bookings/${ride.id}/links`)));
    const at = beAtStop(ride);
    const words = rideEntry(network.clock, { ...ride, at, title: rideTitle(network, ride) });
    return { at, item: h("li", form(open, submit("own-ride", words))) };
  }
  /** @type {any[]} */
  const rides = network.account?.bookings ?? [];
  return rides.filter((ride) => isListed(ride.status)).map(entry);
}

/** @param {any} network */
export const accountRidesAhead = (network) => listed(network, (status) => OPEN.includes(status));

/** @param {any} network */
function earlierRides(network) {
  const rides = listed(network, (status) => ![...OPEN, "rejected"].includes(status));
  rides.sort((a, b) => Date.parse(b.at) - Date.parse(a.at));
  return foldedRides(t("earlier"), rides.map(({ item }) => item));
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
    const noRides = !accountRidesAhead(network).length && h("p.muted", t("noRides"));
    return h("section.stack.tight.account", noRides, earlierRides(network), ownData(network));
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
