// The bookings, searchable.

import { statusBadge } from "../../booking/itinerary.js";
import { t as bookingText } from "../../booking/texts.js";
import {
  badge,
  button,
  checkbox,
  field,
  flowingTable,
  form,
  input,
  phoneLink,
  select,
  submit,
} from "../../shared/controls.js";
import { fill, h, icon } from "../../shared/dom.js";
import { debounce } from "../../shared/live.js";
import { lineBadge } from "../../shared/network.js";
import { empty, load } from "../../shared/states.js";
import { partyText } from "../../shared/texts.js";
import { routeText } from "../attention.js";
import { openBooking, wantedAt } from "../booking-dialog.js";
import { t as editText } from "../bookings/texts.js";
import { BOOKED } from "../calls/call-dialog.js";
import { t } from "../texts.js";

const PAGE = 300;
const TYPING_MS = 250;
const STATUSES = ["pending", "accepted", "rejected", "cancelled", "no_show", "taxi_sent"];

function columns(desk, onChanged) {
  const { network } = desk;
  const open = (booking) =>
    button("link", () => openBooking(desk, booking.id, { onChanged }), routeText(network, booking));
  const status = ({ status, attention }) =>
    attention ? badge("bad", t(`attention.${attention}`)) : statusBadge(status);
  return [
    [editText("number"), ({ number }) => h("strong.number", number)],
    [t("column.time"), (booking) => h("time", network.clock.dayAndTime(wantedAt(booking)))],
    [t("column.ride"), open],
    [
      t("column.lines"),
      ({ legs }) =>
        h(
          "span.served",
          legs.map((leg) => lineBadge(network.lines.get(leg.line))),
        ),
    ],
    [
      t("column.people"),
      (booking) => [partyText(booking), " ", booking.wheelchairs > 0 && icon("accessibility")],
    ],
    [
      t("column.contact"),
      ({ contact }) => h("span.row", contact?.name, contact?.phone && phoneLink(contact.phone)),
    ],
    [t("column.status"), status],
  ];
}

export function bookings(desk) {
  const results = h("div");
  const search = (quiet = true) => load(results, firstPage, { quiet });
  const statuses = [
    ["", t("anyStatus")],
    ...STATUSES.map((status) => [status, bookingText(`status.${status}`)]),
  ];
  const filters = h(
    "form.filters",
    {
      role: "search",
      oninput: debounce(search, TYPING_MS),
      onsubmit: (event) => event.preventDefault(),
    },
    input(t("search"), {
      type: "search",
      name: "q",
      maxlength: 100,
      placeholder: t("search.placeholder"),
    }),
    field(t("column.status"), select({ name: "status" }, statuses)),
    checkbox(t("allDays"), { name: "allDays" }),
  );

  async function firstPage() {
    const { q, status, allDays } = Object.fromEntries(new FormData(filters));
    const query = { q: q.trim(), status, date: allDays ? null : desk.date, limit: PAGE };
    const [list, found] = [h("div.stack"), []];

    async function addPage(cursor) {
      const page = await desk.network.api.get("/bookings", { ...query, cursor });
      found.push(...page.bookings);
      found.sort((a, b) => Date.parse(wantedAt(a)) - Date.parse(wantedAt(b)));
      const more =
        page.next_cursor !== null &&
        form(() => addPage(page.next_cursor), h("div", submit("small", t("showMore"))));
      const count = h(
        "p.fine",
        { role: "status" },
        t(more ? "firstBookings" : "bookingCount", { count: found.length }),
      );
      fill(list, count, flowingTable(t("view.bookings"), columns(desk, search), found), more);
    }
    await addPage(0);
    return found.length ? list : empty(t(q || status ? "noMatch" : "noBookings"), "search");
  }
  search(false);
  addEventListener(BOOKED, () => search(), { signal: desk.signal });
  return h("section.card.stack", filters, results);
}
