// @ts-check
// Whom to phone, and what was sent.

import { card, form, submit } from "../../shared/controls.js";
import { fill, h } from "../../shared/dom.js";
import { passengerInfo } from "../../shared/passenger-info.js";
import { empty, loading, notice } from "../../shared/states.js";
import { openBooking } from "../booking-dialog.js";
import { callList, watchCalls } from "../notices/calls.js";
import { noticeEntry } from "../notices/notice-list.js";
import { t } from "../notices/texts.js";

const PAGE = 50;

/** @param {any} network */
async function sentList(network) {
  const [list, more] = [h("ul.entries"), h("div.slot")];

  /** @param {number | null} cursor */
  async function addPage(cursor) {
    const { notices, next_cursor } = await network.api.get("/notices", { cursor, limit: PAGE });
    list.append(...notices.map((/** @type {any} */ each) => noticeEntry(network, each)));
    const next = form(() => addPage(next_cursor), h("div", submit("small", t("showMore"))));
    fill(more, next_cursor && next);
  }
  await addPage(null);
  return list.hasChildNodes() ? [list, more] : empty(t("noNotices"));
}

/** @param {any} desk */
export async function messages(desk) {
  const { network } = desk;
  const [info, sent] = await Promise.all([passengerInfo(network), sentList(network)]);
  const [calls, log] = [h("div", loading()), h("div", sent)];
  const actions = {
    onRide: (/** @type {string} */ id) => openBooking(desk, id),
    onPhoned: async () => void (await refresh(), fill(log, await sentList(network))),
  };
  const refresh = watchCalls(desk, (listed) => fill(calls, callList(network, listed, actions)));
  const lack = info.channels.length ? !info.links_in_messages && "noLinks" : "noChannel";
  return [
    lack && notice("info", t(lack)),
    h("div.cards.messages", card(t("toPhone"), calls), card(t("log"), log)),
  ];
}
