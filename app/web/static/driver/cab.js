// Joins schedule, reports and screen. Everything on the screen comes from what the phone has saved.

import { createApi, path } from "../shared/api.js";
import { createClock, now } from "../shared/clock.js";
import { button } from "../shared/controls.js";
import { fill, h } from "../shared/dom.js";
import { ignoreDoubleClicks } from "../shared/double-clicks.js";
import { repeat } from "../shared/live.js";
import { lineLabel } from "../shared/network.js";
import { confirmReport, takeBackReport } from "../shared/reports.js";
import { failure, loading, notice } from "../shared/states.js";
import { recall, remember } from "../shared/storage.js";
import { changesSince, snapshot } from "./changes.js";
import { lastReport, question, whereAreRiders } from "./corrections.js";
import { dock } from "./dock.js";
import { createTicks } from "./fares.js";
import { createOutbox } from "./outbox.js";
import { positionSharing } from "./position.js";
import { withReports } from "./progress.js";
import { scheduleView } from "./schedule-view.js";
import { t } from "./texts.js";

const POLL_MS = 3000;
const UNDO_MS = 5000;
const DOUBLE_TAP_MS = 500;
const CAN_BE_UNDONE = ["no_show", "breakdown"]; // these take a ride away from someone

export const savedScheduleName = ({ network, vehicle }) => `schedule.${network}.${vehicle}`;

/** `onName` hears the name of the vehicle, once the schedule has told it. */
export function cab(session, onName = () => {}) {
  const api = session.api.within(session.network);
  const url = path`/vehicles/${session.vehicle}`;
  const [status, view, toast] = [
    h("div.slot", { "aria-live": "polite" }),
    h("div.stack"),
    h("div.toast.slot", { role: "status" }),
  ];
  const onRefused = (error) =>
    say(
      t("refused", { cause: error.message }),
      button("", () => fill(toast), t("seen")),
    );
  const ticks = createTicks(session, onRefused);
  const outbox = createOutbox(`reports.${session.network}.${session.vehicle}`, {
    post: (event) => api.post(`${url}/events`, event),
    onRefused,
  });
  const position = positionSharing((event) => api.post(`${url}/events`, event), draw);
  const buttons = h("div.slot");
  let name;
  let saved = recall(savedScheduleName(session));
  let phone = recall(`phone.${session.network}`);
  let lineLabels = recall(`lines.${session.network}`, {});
  let asked;
  let [trouble, drawn, changeCount, lastTap, toastTimer] = [null, "", 0, -Infinity, 0];

  function save(changes) {
    saved = { ...saved, ...changes };
    remember(savedScheduleName(session), saved);
  }

  async function synchronise() {
    try {
      await Promise.all([outbox.send(), ticks.send()]);
      const timezone = saved?.timezone ?? (await timezoneOf(session.network));
      const schedule = await api.get(`${url}/schedule`);
      const seen = saved?.seen.date === schedule.date ? saved.seen : snapshot(schedule);
      save({ timezone, schedule, seen, at: now() });
      trouble = null;
    } catch (error) {
      trouble = error;
    }
    position.follow(saved?.schedule.shifts);
    draw();
  }

  /** The number is saved with the schedule, as it is most needed where there is no signal. */
  async function readPhone() {
    phone = (await api.get("/passenger-info").catch(() => ({ phone }))).phone;
    remember(`phone.${session.network}`, phone);
    draw();
  }

  async function readLines() {
    const lines = await api.get("/lines").catch(() => null);
    if (!lines) return;
    lineLabels = Object.fromEntries(lines.map((line) => [line.id, lineLabel(line)]));
    remember(`lines.${session.network}`, lineLabels);
    draw();
  }

  /** A hidden page may be frozen, so a breakdown must not wait there while the driver phones. */
  function onVisibilityChange() {
    if (document.hidden) {
      outbox.release();
      fill(toast);
    }
    synchronise();
  }

  function report(event) {
    // The big button turns from "arrived" into "departing" under the finger.
    if (event.visit && performance.now() - lastTap < DOUBLE_TAP_MS) return;
    if (event.visit) lastTap = performance.now();
    const canBeUndone = CAN_BE_UNDONE.includes(event.type);
    const id = outbox.add({ ...event, date: saved.schedule.date }, canBeUndone ? UNDO_MS : 0);
    if (canBeUndone || event.type === "delay") {
      say(t(`reported.${event.type}`), canBeUndone && button("", () => undo(id), t("undo")));
      toastTimer = setTimeout(() => fill(toast), UNDO_MS);
    }
    draw();
    if (["departed", "breakdown"].includes(event.type)) scrollTo(0, 0); // to what comes next
    synchronise();
  }

  function onTick(tick) {
    ticks.add(tick);
    draw();
    synchronise();
  }

  async function correct(call, event) {
    const isUnsent = event.id === outbox.newestUnsent()?.id;
    try {
      if (!isUnsent) await call(api, event);
      outbox.forget(event.id);
      fill(toast);
    } catch (error) {
      onRefused(error);
    }
    draw();
    synchronise();
  }

  function undo(id) {
    outbox.takeBack(id);
    fill(toast);
    draw();
  }

  function say(text, action) {
    clearTimeout(toastTimer);
    fill(toast, h("span", text), action);
  }

  function onSeen() {
    save({ seen: snapshot(saved.schedule) });
    draw();
  }

  function draw() {
    if (!saved) return fill(view, trouble ? failure(trouble) : loading());
    if (name !== saved.schedule.vehicle_name) onName((name = saved.schedule.vehicle_name));
    const clock = createClock(saved.timezone);
    const schedule = withReports(ticks.shownIn(saved.schedule), outbox.events());
    const changes = changesSince(saved.seen, schedule);
    if (changes.count > changeCount && navigator.userActivation?.hasBeenActive)
      navigator.vibrate?.(300);
    changeCount = changes.count;
    const waiting = outbox.waiting() + ticks.waiting();
    // Redrawing what has not changed would swallow a tap that is under way.
    const state = JSON.stringify([
      schedule,
      saved.seen,
      trouble?.message,
      waiting,
      phone,
      lineLabels,
      position.isAsking(),
      clock.time(now()),
    ]);
    if (state === drawn) return;
    drawn = state;
    fill(status, trouble && troubleNotice(trouble, clock.time(saved.at), waiting));
    const confirm = (event) => correct(confirmReport, event);
    const takeBack = (event) => correct(takeBackReport, event);
    const context = { schedule, changes, clock, lineLabels, report, onSeen, onTick, confirm, takeBack };
    fill(
      view,
      question(context),
      whereAreRiders(context),
      scheduleView(context, [
        lastReport(context, outbox.newestUnsent()),
        position.isAsking() && position.element,
      ]),
      !position.isAsking() && position.element,
    );
    fill(buttons, dock({ schedule, phone, report }));
    // The question stands at the top, and the button that raised it may be far below.
    const held = schedule.events?.findLast((event) => event.status === "held")?.id;
    if (held && held !== asked) scrollTo(0, 0);
    asked = held;
  }

  draw();
  synchronise();
  repeat(synchronise, POLL_MS, new AbortController().signal);
  addEventListener("online", synchronise);
  document.addEventListener("visibilitychange", onVisibilityChange);
  readPhone();
  readLines();
  ignoreDoubleClicks();
  return [status, view, h("div.in-reach", toast, buttons)];
}

async function timezoneOf(id) {
  const networks = await createApi().get("/v1/networks");
  return networks.find((network) => network.id === id).timezone;
}

function troubleNotice(error, time, count) {
  if (!error.isTemporary) return failure(error);
  return notice(
    "warn",
    h("strong", t("offline", { time })),
    count > 0 && h("p", t("waiting", { count })),
  );
}
