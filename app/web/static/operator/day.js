// One service day, kept up to date: its bookings, its vehicles, and the rides that need attention.

import { listen, repeat } from "../shared/live.js";

const POLL_MS = 4000;
const REDRAW_MS = 700; // a replanning announces many bookings at once
const PAGE = 1000;

export async function readBookings(api, query) {
  const bookings = [];
  for (let cursor = 0; cursor !== null;) {
    const page = await api.get("/bookings", { ...query, cursor, limit: PAGE });
    bookings.push(...page.bookings);
    cursor = page.next_cursor;
  }
  return bookings;
}

/** `day.bookings` is null at first. `onChange` hears "bookings", "fleet" or "connection". */
export async function watchDay({ api }, date, { onChange, signal }) {
  const day = { bookings: null, vehicles: [], attention: [], trouble: null };
  let [redraw, heardWhileLoading] = [null, null];

  async function loadFleet() {
    const [fleet, attention] = await Promise.all([
      api.get("/fleet", { date }),
      api.get("/attention"),
    ]);
    Object.assign(day, { vehicles: fleet.vehicles, attention: attention.rides });
  }

  async function loadBookings() {
    const heard = (heardWhileLoading = []);
    const listed = await readBookings(api, { date });
    day.bookings = new Map(listed.map((booking) => [booking.id, booking]));
    if (heardWhileLoading === heard) heardWhileLoading = null;
    heard.forEach(keep); // they may be newer than the list
  }

  function keep(booking) {
    if (booking.service_date === date) day.bookings?.set(booking.id, booking);
    else day.bookings?.delete(booking.id);
  }

  function setTrouble(error) {
    day.trouble = error;
    onChange("connection");
  }

  const refresh = (work, what) =>
    work().then(() => {
      if (signal.aborted) return;
      setTrouble(null);
      onChange(what);
    }, setTrouble);

  function onEvent({ name, data }) {
    if (name === "refresh") return refresh(loadBookings, "bookings");
    heardWhileLoading?.push(data);
    keep(data);
    redraw ??= setTimeout(() => {
      redraw = null;
      refresh(loadFleet, "bookings");
    }, REDRAW_MS);
  }

  await loadFleet();
  // The stream opens with "refresh", which loads the bookings with no gap before the events.
  listen(api, "/events", { onEvent, onError: setTrouble, signal });
  repeat(() => refresh(loadFleet, "fleet"), POLL_MS, signal);
  return day;
}
