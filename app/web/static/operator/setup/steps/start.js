// @ts-check
// The first step of a new network: where its stops come from.

import { button, form } from "../../../shared/controls.js";
import { h, icon } from "../../../shared/dom.js";
import { explainNote } from "../../../shared/explain.js";
import { language } from "../../../shared/i18n.js";
import { downloadButton } from "../../download.js";
import { t as changeWords } from "../../texts/changes.js";
import { fileInput, gtfsUpload } from "../../uploads.js";
import { completeLine } from "../network-file.js";
import { t } from "../texts.js";

/** @typedef {import("../network-file.js").Named} Named */

/** Adds the entries, and updates those that are there. @param {Named[]} list @param {Named[]} entries */
function takeOver(list, entries) {
  const known = new Map(list.map((entry) => [entry.id, entry]));
  for (const entry of entries) {
    if (known.has(entry.id)) Object.assign(known.get(entry.id) ?? {}, entry);
    else list.push(entry);
  }
}

/**
 * @param {import("../fields.js").Editor} editor
 * @param {(step: string) => void} go
 * @param {(id: string) => void} onImported A feed has made the network.
 */
export function startStep({ file, desk: { api }, shown }, go, onImported) {
  /** @param {{ file: File }} values */
  async function readTable(values) {
    const { stops, lines, notes } = await api.post("/v1/stop-table", values.file);
    takeOver(file.stops, stops);
    takeOver(file.lines, lines);
    file.lines.forEach(completeLine);
    shown.notes = notes.map(explainNote);
    go("stops");
  }
  const template = () => api.send("GET", "/v1/stop-table/template.csv", { query: { language } });
  /** @param {string} name @param {...unknown} content */
  const way = (name, ...content) =>
    h(
      "div.setup-entry.stack",
      { role: "group", "aria-label": t(`start.${name}`) },
      h("div", h("h3", t(`start.${name}`)), h("p.fine", t(`start.${name}.help`))),
      content,
    );
  return h(
    "div.setup-halves",
    h(
      "div.stack",
      way("map", h("div", button("primary", () => go("stops"), icon("map"), t("start.map.go")))),
      way(
        "table",
        form(
          readTable,
          fileInput(t("start.table.file"), ".csv,.tsv,.txt,.xlsx"),
          h("button", { type: "submit" }, t("start.table.go")),
        ),
        downloadButton(changeWords("template"), `${t("step.stops")}.csv`, template),
      ),
    ),
    way("feed", gtfsUpload({ api, network: null, openNetwork: onImported })),
  );
}
