// @ts-check
// Where the connecting timetable's live times come from, and whether they are fresh.

import { form, input, submit } from "../shared/controls.js";
import { fill, h } from "../shared/dom.js";
import { explainNote } from "../shared/explain.js";
import { repeat } from "../shared/live.js";
import { load, notice } from "../shared/states.js";
import { t } from "./texts/realtime.js";

/**
 * @typedef {object} Status
 * @property {keyof typeof TONES} state
 * @property {string | null} updated_at
 * @property {string | null} host
 * @property {number | null} seconds
 * @property {string | null} error
 */
/** @typedef {Awaited<ReturnType<typeof import("../shared/network.js").loadNetwork>>} Network */

const ROUTE = "/timetable/realtime-source";
const TONES = { none: "info", waiting: "info", fresh: "good", stale: "warn" };
const REFRESH_MS = 10_000;

/** @param {Network["clock"]} clock @param {Status} status */
const lastMessage = (clock, status) =>
  status.updated_at ? clock.dayAndTime(status.updated_at) : t("never");

/**
 * A warning for as long as the feed is stale, and otherwise an empty slot.
 * @param {Network} network
 * @param {AbortSignal} signal
 */
export function staleFeedWarning({ api, clock, timetable }, signal) {
  const slot = h("div.slot");
  let shown = "";

  async function check() {
    /** @type {Status | null} */
    const status = await api.get(ROUTE).catch(() => null); // the page reports a lost connection
    if (!status) return;
    const text = status.state === "stale" ? t("warning", { at: lastMessage(clock, status) }) : "";
    if (text !== shown) fill(slot, text ? notice("warn", text) : null);
    shown = text;
  }

  if (timetable) check().then(() => repeat(check, REFRESH_MS, signal));
  return slot;
}

/** @param {Network} network */
export function realtimeSource({ api, clock }) {
  const shown = h("div.stack.tight");

  /** @param {object} source */
  const save = async (source) => fill(shown, describe(await api.put(ROUTE, source)));

  /** @param {Status} status */
  function describe(status) {
    return [
      notice(TONES[status.state], t(status.state, { at: lastMessage(clock, status) })),
      status.error && h("p.fine", t("error", { error: explainNote(status.error) })),
      status.host && [
        h("p.fine", t("source", status)),
        form(() => save({ url: null }), h("div", submit("small", t("stop")))),
      ],
    ];
  }

  function refresh(quiet = false) {
    load(shown, async () => describe(await api.get(ROUTE)), { quiet });
    setTimeout(() => shown.isConnected && refresh(true), REFRESH_MS);
  }
  refresh();

  return h(
    "section.card.stack",
    h("div", h("h2", t("title")), h("p.fine", t("help"))),
    shown,
    form(
      (/** @type {Record<string, string>} */ { url, key, header }) =>
        save({ url: url.trim(), ...(key && { key: key.trim(), key_header: header.trim() }) }),
      input(t("url"), { type: "url", name: "url", required: true, placeholder: "https://" }),
      h(
        "details",
        h("summary", t("access")),
        h(
          "div.columns",
          input(t("header"), { name: "header", value: "Authorization" }),
          input(t("key"), { name: "key", autocomplete: "off" }),
        ),
      ),
      submit("primary", t("save")),
    ),
  );
}
