// Tokens for drivers, dispatchers and partner apps.

import { path } from "../../shared/api.js";
import {
  badge,
  button,
  card,
  field,
  flowingTable,
  form,
  input,
  select,
  submit,
} from "../../shared/controls.js";
import { confirmThen } from "../../shared/dialog.js";
import { h } from "../../shared/dom.js";
import { empty, load } from "../../shared/states.js";
import { t as shared } from "../../shared/texts.js";
import { t } from "../texts.js";
import { tokenLabel } from "../token-label.js";
import { issueToken } from "../token-dialog.js";
import { vehicleName } from "../vehicle-dialog.js";

function issueForm(desk, vehicles, onIssued) {
  const vehicle = select(
    { name: "vehicle", required: true },
    vehicles.map((each) => [each.id, vehicleName(each)]),
  );
  const onchange = ({ target }) =>
    (vehicle.disabled = vehicle.parentElement.hidden = target.value !== "driver");
  const roles = ["driver", "operator", "partner"].map((role) => [role, shared(`role.${role}`)]);
  return form(
    (values) => issueToken(desk, values, onIssued),
    field(t("role"), select({ name: "role", onchange }, roles)),
    field(t("column.vehicle"), vehicle),
    input(t("label"), { name: "label", maxlength: 200 }),
    submit("primary", t("issue")),
  );
}

async function tokenTable({ api, network }, onRevoked) {
  const tokens = (await api.get("/v1/tokens")).filter((token) =>
    [null, network.id].includes(token.network),
  );
  if (!tokens.length) return empty(t("noTokens"), "key-round");

  function revoke(token) {
    const question = { title: t("revoke"), text: t("revoke.question") };
    const action = () => api.delete(path`/v1/tokens/${token.id}`).then(onRevoked);
    return token.revoked_at
      ? badge("plain", t("revoked"))
      : button("small.caution", () => confirmThen(action, question), t("revoke"));
  }
  const { companies = [] } = tokens.some(({ company }) => company) ? await network.api.get("") : {};
  function holder({ vehicle, company }) {
    if (vehicle) return network.vehicleName(vehicle);
    return companies.find(({ id }) => id === company)?.name || company;
  }
  const columns = [
    [t("label"), (token) => tokenLabel(token.label)],
    [t("role"), (token) => shared(`role.${token.role}`)],
    [t("column.holder"), holder],
    [t("column.created"), (token) => h("time", network.clock.dayAndTime(token.created_at))],
    [t("column.status"), revoke],
  ];
  return flowingTable(t("tokens"), columns, tokens.reverse());
}

export async function access(desk) {
  const list = h("div");
  const reload = () => load(list, () => tokenTable(desk, reload), { quiet: list.hasChildNodes() });
  const { vehicles } = await desk.network.api.get("/fleet");
  reload();
  return h(
    "div.with-aside",
    card(t("tokens"), list),
    card(t("newToken"), issueForm(desk, vehicles, reload)),
  );
}
