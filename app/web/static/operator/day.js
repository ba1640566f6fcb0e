// One service day kept up to date, with the fleet as it is now and the rides that need attention.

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

/** Yesterday, for as long as most vehicles on duty are still working its shifts. */
export function runningDay(clock, { date, vehicles }) {
  const onDuty = vehicles.filter(
    (vehicle) => vehicle.state !== "off_duty" && vehicle.shifts.length,
  );
  const earlier = onDuty
    .map(({ shifts }) => clock.isoDate(shifts[0].start))
    .filter((day) => day < date);
  return earlier.length > onDuty.length / 2 ? earlier[0] : date;
}

/**
 * `fleet` and `attention` are of now; `bookings` and `roster` are of `date`, and null at first.
 * `onChange` hears "now", "plan" or "connection".
 */
export async function watchDay({ api }, date, { onChange, signal }) {
  const day = { fleet: null, attention: [], bookings: null, roster: null, trouble: null, reload };
  let [redraw, heardWhileLoading] = [null, null];

  async function loadNow() {
    const [fleet, attention] = await Promise.all([api.get("/fleet"), api.get("/attention")]);
    Object.assign(day, { fleet, attention: attention.rides, reports: attention.events });
  }

  async function loadPlan() {
    const heard = (heardWhileLoading = []);
    const [listed, { vehicles }] = await Promise.all([
      readBookings(api, { date }),
      api.get("/fleet", { date }),
    ]);
    day.roster = vehicles;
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

  function reload() {
    return refresh(loadPlan, "plan");
  }

  day.refresh = () => refresh(loadNow, "now");

  function onEvent({ name, data }) {
    if (name === "refresh") return reload();
    heardWhileLoading?.push(data);
    keep(data);
    redraw ??= setTimeout(async () => {
      await refresh(loadNow, "plan");
      redraw = null;
    }, REDRAW_MS);
  }

  // A load of the plan that failed is still under way, as far as we know, and is tried again.
  const poll = () => (day.trouble && heardWhileLoading ? reload() : refresh(loadNow, "now"));

  await loadNow();
  // The stream opens with "refresh", which loads the plan with no gap before the events.
  listen(api, "/events", { onEvent, onError: setTrouble, onRefused: reload, signal });
  repeat(poll, POLL_MS, signal);
  return day;
}
