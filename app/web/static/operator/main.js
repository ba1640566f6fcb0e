// The dispatcher's page: the frame around the views. The address holds view, network and day.

import { button, select } from "../shared/controls.js";
import { fill, h, icon } from "../shared/dom.js";
import { ignoreDoubleClicks } from "../shared/double-clicks.js";
import { loadNetwork } from "../shared/network.js";
import { fragment, topBar } from "../shared/shell.js";
import { signIn, signOut } from "../shared/sign-in.js";
import { load } from "../shared/states.js";
import { t as shared, vehicleLabel } from "../shared/texts.js";
import { bookForCaller } from "./booking-dialog.js";
import { runningDay } from "./day.js";
import { callsReminder } from "./notices/calls.js";
import { setup } from "./setup/view.js";
import { t } from "./texts.js";
import { access } from "./views/access.js";
import { bookings } from "./views/bookings.js";
import { customers } from "./views/customers.js";
import { data } from "./views/data.js";
import { figures } from "./views/figures.js";
import { messages } from "./views/messages.js";
import { money } from "./views/money.js";
import { overview } from "./views/overview.js";
import { planning } from "./views/planning.js";
import { sheets } from "./views/sheets.js";
import { vehicles } from "./views/vehicles.js";

const VIEWS = new Map([
  ["overview", { draw: overview, symbol: "map" }],
  ["bookings", { draw: bookings, symbol: "ticket" }],
  ["customers", { draw: customers, symbol: "users" }],
  ["messages", { draw: messages, symbol: "mail" }],
  ["vehicles", { draw: vehicles, symbol: "bus" }],
  ["sheets", { draw: sheets, symbol: "calendar-clock", under: "vehicles" }],
  ["figures", { draw: figures, symbol: "chart-column" }],
  ["money", { draw: money, symbol: "coins" }],
  ["planning", { draw: planning, symbol: "route" }],
  ["setup", { draw: setup, symbol: "wrench" }],
  ["data", { draw: data, symbol: "database" }],
  ["access", { draw: access, symbol: "key-round" }],
]);

const session = await signIn("operator");
const [tabs, toolbar, content] = [h("nav.tabs"), h("div.toolbar"), h("div.stack.content")];
let leaving = new AbortController();

const addressWith = (changes) =>
  `#${new URLSearchParams({ ...Object.fromEntries(fragment()), ...changes })}`;

function openNetwork(network) {
  history.pushState(null, "", addressWith({ network }));
  show();
}

function drawTabs(current, names) {
  const tab = (view) =>
    h(
      "a",
      { href: addressWith({ view }), "aria-current": view === (VIEWS.get(current).under ?? current) && "page" },
      icon(VIEWS.get(view).symbol),
      t(`view.${view}`),
    );
  fill(tabs, names.filter((name) => !VIEWS.get(name).under).map(tab));
}

function drawToolbar(name, desk, networks) {
  const go =
    (key) =>
    ({ target }) =>
      target.value && location.assign(addressWith({ [key]: target.value }));
  const choices = networks.map((network) => [network.id, network.name]);
  fill(
    toolbar,
    h("h1", t(`view.${name}`)),
    networks.length > 1 &&
      select({ "aria-label": t("network"), onchange: go("network") }, choices, desk.network.id),
    desk.network && [
      h("input", {
        type: "date",
        "aria-label": t("serviceDay"),
        value: desk.date,
        min: "2000-01-01",
        onchange: (event) => event.target.validity.valid && go("date")(event),
      }),
      button("primary", () => bookForCaller(desk), icon("phone"), t("bookForCaller")),
    ],
  );
}

async function view(signal) {
  const { api } = session;
  const networks = (await api.get("/v1/networks")).filter(({ id }) =>
    [null, id].includes(session.network),
  );
  const summary = networks.find(({ id }) => id === fragment().get("network")) ?? networks[0];
  const network = summary && (await loadNetwork(api, summary));
  const chosenDate = fragment().get("date");
  const fleet = await network?.api.get("/fleet");
  const date = network && (chosenDate ?? runningDay(network.clock, fleet));
  if (network)
    network.vehicleName = (id) => vehicleLabel(fleet.vehicles.find((v) => v.id === id) ?? { id });
  // A page that is left open moves on to the new day by itself.
  const onFleet = (fleet) => !chosenDate && runningDay(network.clock, fleet) !== date && show();
  if (signal.aborted) return null;
  const names = network ? [...VIEWS.keys()] : ["setup", "data"];
  const name = names.find((each) => each === fragment().get("view")) ?? names[0];
  const desk = { api, network, date, signal, openNetwork, onFleet };
  drawTabs(name, names);
  drawToolbar(name, desk, networks);
  return [network && name !== "messages" && callsReminder(desk), await VIEWS.get(name).draw(desk)];
}

function show() {
  leaving.abort();
  const { signal } = (leaving = new AbortController());
  load(content, () => view(signal));
}

const exit = h(
  "button.quiet",
  { "aria-label": shared("signOut"), onclick: () => signOut("operator") },
  icon("log-out"),
);
fill(
  document.body,
  topBar(shared("role.operator"), "/operator", tabs, exit),
  h("main.desk", toolbar, content),
);
addEventListener("keydown", ({ key }) => {
  if (key === "F2" && !document.querySelector("dialog")) toolbar.querySelector(".primary")?.click();
});
ignoreDoubleClicks();
addEventListener("hashchange", () => {
  // After the back button, a dialog would stand over a view or a day that it does not belong to.
  for (const dialog of document.querySelectorAll("dialog")) dialog.close();
  show();
});
show();
