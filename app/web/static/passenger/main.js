// The passenger's page: the search, or the ride that the address names.

import { legalLinks } from "../booking/legal-links.js";
import { journeyLayer } from "../map/journey-layer.js";
import { createMap } from "../map/network-map.js";
import { createApi, path } from "../shared/api.js";
import { fill, h, moveFocusTo } from "../shared/dom.js";
import { ignoreDoubleClicks } from "../shared/double-clicks.js";
import { passengerInfo } from "../shared/passenger-info.js";
import { fragment, topBar } from "../shared/shell.js";
import { empty, load, notice } from "../shared/states.js";
import { companyPhone } from "./company-phone.js";
import { refreshRides } from "./my-rides.js";
import { orderView } from "./order-view.js";
import { dropOldContacts } from "./ride-again.js";
import { rideView } from "./ride-view.js";
import { searchView } from "./search-view.js";
import { loadWithAccount } from "./sign-in.js";
import { t } from "./texts.js";

const publicApi = createApi();
const [bar, sheet, main] = [h("div", topBar("", "/", companyPhone())), h("div.sheet"), h("main")];
let leaving = new AbortController();

/** The map of one view. The view sets `onStop`, and calls `show`. */
function createStage(network, signal) {
  const [element, stage] = [h("div.map"), {}];
  main.append(element);
  const map = createMap(element, network, { onStop: (stop) => stage.onStop?.(stop) });
  stage.show = journeyLayer(map);
  signal.addEventListener("abort", () => {
    map?.remove();
    element.remove();
  });
  return stage;
}

/** Gives `booking`, and for an order also `order`. null if the link leads to neither. */
async function readRide(id, token, isOrder) {
  const api = createApi(token);
  try {
    const order = isOrder && (await api.get(path`/v1/orders/${id}`));
    if (order) return { api, token, order, booking: order.bookings[0] };
    return { api, token, booking: await api.get(path`/v1/bookings/${id}`) };
  } catch (error) {
    if (error.isTemporary) throw error;
    return null;
  }
}

function chooseNetwork(networks, ride) {
  const wanted = ride?.booking.network ?? new URLSearchParams(location.search).get("network");
  const open = networks.find((network) => network.public_booking);
  return networks.find((network) => network.id === wanted) ?? open ?? networks[0];
}

async function view() {
  leaving.abort();
  const { signal } = (leaving = new AbortController());
  const [order, token, again] = ["order", "token", "again"].map((name) => fragment().get(name));
  const id = order ?? fragment().get("ride");
  const [networks, ride] = await Promise.all([
    publicApi.get("/v1/networks"),
    id && readRide(id, token, Boolean(order)),
  ]);
  if (!networks.length) return empty(t("noNetwork"), "bus");
  const network = await loadWithAccount(chooseNetwork(networks, ride));
  // Before the map shows, or an early tap on it would be lost.
  const [{ phone }] = await Promise.all([passengerInfo(network), ride || refreshRides(network)]);
  if (signal.aborted) return null;
  const home = `/?${new URLSearchParams({ network: network.id })}`;
  fill(bar, topBar(network.name, home, companyPhone(phone)));
  const page = { networks, network, signal, stage: createStage(network, signal) };
  if (ride?.order) return [orderView(page, ride), legalLinks(network)];
  if (ride && !again) return [await rideView(page, ride), legalLinks(network)];
  const unknown = id && !ride && notice("bad", t("unknownRide"));
  return [h("div.stack", unknown, await searchView(page, ride && { ...ride, again })), legalLinks(network)];
}

async function show() {
  await load(sheet, view);
  moveFocusTo(sheet.querySelector("h1, h2"));
  scrollTo(0, 0);
}

fill(document.body, bar, fill(main, sheet));
addEventListener("hashchange", show);
ignoreDoubleClicks();
dropOldContacts();
show();
