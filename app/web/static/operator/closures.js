// Closing a stop or a line for a while.

import { path } from "../shared/api.js";
import { field, form, input, submit, table } from "../shared/controls.js";
import { h } from "../shared/dom.js";
import { load } from "../shared/states.js";
import { reviewThenApply } from "./changes/review.js";
import { t } from "./texts.js";

function placeChoice(network) {
  const group = (kind, places) =>
    h(
      "optgroup",
      { label: t(`closure.${kind}`) },
      [...places.values()].map(({ id, name }) =>
        h("option", { value: JSON.stringify({ [kind]: id }) }, name || id),
      ),
    );
  return h("select", { name: "place" }, group("line", network.lines), group("stop", network.stops));
}

async function closureTable(network, onDone) {
  const listed = await network.api.get("/closures");
  if (!listed.length) return h("p.muted", t("noClosures"));
  const lift = ({ id }) =>
    form(
      () =>
        reviewThenApply(
          ({ query, headers }) => network.api.delete(path`/closures/${id}`, query, headers),
          onDone,
        ),
      h("div", submit("small", t("lift"))),
    );
  const columns = [
    [
      t("closure.place"),
      ({ stop, line }) => (stop ? network.stopName(stop) : network.lines.get(line)?.name || line),
    ],
    [t("start"), ({ start }) => network.clock.dayAndTime(start)],
    [t("end"), ({ end }) => network.clock.dayAndTime(end)],
    [t("closure.reason"), ({ reason }) => reason],
    [t("column.actions"), lift],
  ];
  return table(t("closures"), columns, listed);
}

export function closures({ network, date }) {
  const list = h("div");
  const reload = () => load(list, () => closureTable(network, reload));
  const close = ({ place, ...rest }) =>
    reviewThenApply(
      (options) => network.api.post("/closures", { ...JSON.parse(place), ...rest }, options),
      reload,
    );
  const moment = (name, time) =>
    input(t(name), { type: "datetime-local", name, required: true, value: `${date}T${time}` });
  const fields = h(
    "div.columns",
    field(t("closure.place"), placeChoice(network)),
    moment("start", "00:00"),
    moment("end", "23:59"),
    input(t("closure.reason"), { name: "reason", maxlength: 200 }),
    submit("primary", t("closure.add")),
  );
  reload();
  return h("div.stack", list, h("details", h("summary", t("closure.new")), form(close, fields)));
}
