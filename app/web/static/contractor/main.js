// @ts-check
// The page of a company that drives for a network: its vehicles' work, and its statements.

import "../money/messages/money.js";
import { t } from "../money/office-texts.js";
import { statementCard } from "../money/statement.js";
import "../operator/messages/all.js";
import { path } from "../shared/api.js";
import { createClock } from "../shared/clock.js";
import { ignoreDoubleClicks } from "../shared/double-clicks.js";
import { fill, h, icon } from "../shared/dom.js";
import { fragment, topBar } from "../shared/shell.js";
import { signIn, signOut } from "../shared/sign-in.js";
import { load } from "../shared/states.js";
import { t as shared } from "../shared/texts.js";
import { workView } from "./work.js";

const SYMBOLS = { work: "bus", statement: "chart-column" };

const session = await signIn("contractor");
const [tabs, content] = [h("nav.tabs"), h("div.stack.content")];
let leaving = new AbortController();

/** @param {string} name @param {AbortSignal} signal */
async function view(name, signal) {
  const api = session.api.within(session.network);
  const [networks, work] = await Promise.all([
    session.api.get("/v1/networks"),
    api.get(path`/companies/${session.company}/work`),
  ]);
  const { timezone } = networks.find((/** @type {any} */ { id }) => id === session.network);
  const network = { api, clock: createClock(timezone) };
  if (name === "work") return workView(network, work, signal);
  const company = { id: work.company, name: work.name };
  return [h("div.toolbar", h("h1", work.name)), statementCard(network, company, false)];
}

function show() {
  const name = fragment().get("view") === "statement" ? "statement" : "work";
  const links = Object.entries(SYMBOLS).map(([each, symbol]) => {
    const link = { href: `#view=${each}`, "aria-current": each === name && "page" };
    return h("a", link, icon(symbol), t(each));
  });
  fill(tabs, links);
  leaving.abort();
  const { signal } = (leaving = new AbortController());
  load(content, () => view(name, signal));
}

const exit = { "aria-label": shared("signOut"), onclick: () => signOut("contractor") };
fill(
  document.body,
  topBar(shared("role.contractor"), "/contractor", tabs, h("button.quiet", exit, icon("log-out"))),
  h("main.desk", content),
);
ignoreDoubleClicks();
addEventListener("hashchange", show);
show();
