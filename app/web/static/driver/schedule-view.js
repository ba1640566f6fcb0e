// The next stop, large, and the stops after it.

import { now } from "../shared/clock.js";
import { badge, button, phoneLink } from "../shared/controls.js";
import { h, icon } from "../shared/dom.js";
import { empty, notice } from "../shared/states.js";
import { partyText, t as shared } from "../shared/texts.js";
import { lineMark, moving, stayingBadge, stayingTitle } from "./line-change.js";
import { fareControl } from "./fares.js";
import { t } from "./texts.js";

const MOST_DROPPED = 4;
// A second report for the same stop replaces the first, so a double tap does no harm.
const DELAY_MINUTES = [5, 10, 20, 30];

export function scheduleView(context) {
  const { schedule, clock, report } = context;
  const [next, ...later] = schedule.ahead;
  const shifts = schedule.shifts.map(({ start, end }) => clock.span(start, end)).join(", ");
  const repair = button("", () => report({ type: "repaired" }), t("repaired"));
  const breakdown = button(
    "caution",
    () => report({ type: "breakdown" }),
    icon("wrench"),
    t("breakdown"),
  );
  return [
    schedule.broken_down && notice("bad", h("strong", t("brokenDown")), repair),
    !next && changeBanner(context),
    next
      ? [nextStop(context, next), changeBanner(context), delayButtons(report)]
      : empty(t(shifts ? "noStops" : "noShift"), "bus"),
    later.length > 0 &&
      h(
        "section.card",
        h("h2", t("afterThat")),
        h(
          "ol.later",
          later.map((v) => laterStop(context, v)),
        ),
      ),
    !schedule.broken_down && breakdown,
    shifts &&
      h(
        "p.fine.centred",
        `${clock.day(schedule.shifts[0].start)} · ${t("shift", { times: shifts })}`,
      ),
  ];
}

function changeBanner({ changes, clock, onSeen }) {
  const dropped = ({ kind, stop, at }) =>
    t("dropped", { what: t(kind), stop, time: clock.time(at) });
  const lines = [...new Set(changes.dropped.map(dropped))].slice(0, MOST_DROPPED);
  return (
    changes.count > 0 &&
    h(
      "div.changed-banner",
      h(
        "div",
        h("strong", t("changed")),
        lines.map((line) => h("p", line)),
      ),
      button("", onSeen, t("seen")),
    )
  );
}

function changeMarks({ changes, clock }, visit) {
  const { isNew, was } = changes.marks.get(visit.id) ?? {};
  return [
    isNew && badge("mark", t("new")),
    was && badge("mark", t("was", { time: clock.time(was) })),
  ];
}

function nextStop(context, visit) {
  const { clock, report } = context;
  const isThere = visit.state === "arrived";
  const minutesLate = Math.round(visit.delay_seconds / 60);
  const mustWait = visit.state === "planned" && Date.parse(visit.set_off) > now();
  const hint = mustWait
    ? t("setOff", { time: clock.time(visit.set_off) })
    : t("leaveAt", { time: clock.time(visit.depart) });
  const step = isThere ? { type: "departed", boarded: visit.board } : { type: "arrived" };
  const onclick = () => report({ ...step, visit: visit.id });
  return h(
    "section.card.stack.next-stop",
    h(
      "div.stack.tight",
      h(
        "p.row.eyebrow",
        t(isThere ? "atStop" : "nextStop"),
        lineMark(context.schedule, visit),
        changeMarks(context, visit),
      ),
      h("h1", visit.stop_name),
      h(
        "p.row",
        h("time.due", clock.time(visit.arrive)),
        h("span.muted", hint),
        minutesLate > 0 && badge("warn", shared("late", { count: minutesLate })),
      ),
    ),
    riders(context, visit, "alight"),
    riders(context, visit, "stay"),
    riders(context, visit, "board"),
    h(
      "button.primary.huge",
      { "data-key": "step", onclick },
      icon(isThere ? "arrow-right" : "check"),
      t(step.type),
    ),
  );
}

function riders(context, visit, kind) {
  const { schedule, report } = context;
  const rider = (id) => {
    const party = schedule.bookings[id];
    const { name, phone, note } = party?.contact ?? {};
    const canBeAbsent = kind === "board" && visit.state === "arrived";
    const absent = { "data-key": id, onclick: () => report({ type: "no_show", booking: id }) };
    return h(
      "li",
      h(
        "div",
        h("strong", name || t("ride", { id: id.slice(0, 4) })),
        h(
          "p.row.fine",
          party?.wheelchairs > 0 && icon("accessibility"),
          party && partyText(party),
          phone && phoneLink(phone),
        ),
        note && h("p.fine", note),
        fareControl(context, id, kind === "board"),
      ),
      canBeAbsent && h("button.caution", absent, t("noShow")),
    );
  };
  const heading =
    kind === "stay"
      ? stayingTitle()
      : h("h2", icon(kind === "board" ? "log-in" : "log-out"), " ", t(kind));
  const listed = moving(visit, kind);
  return (
    listed.length > 0 &&
    h(`div.riders.${kind === "board" ? "good" : "info"}`, heading, h("ul", listed.map(rider)))
  );
}

function delayButtons(report) {
  const delay = (count) =>
    button("", () => report({ type: "delay", seconds: count * 60 }), shared("minutes", { count }));
  return h(
    "section.stack.tight",
    h("h2.eyebrow", t("runningLate")),
    h("div.delays", DELAY_MINUTES.map(delay)),
  );
}

function laterStop(context, visit) {
  const parties = (kind) =>
    moving(visit, kind)
      .map((id) => context.schedule.bookings[id])
      .filter(Boolean);
  const people = (kind, tone, text) => {
    const count = parties(kind).reduce((sum, party) => sum + party.passengers, 0);
    const hasWheelchair = parties(kind).some((party) => party.wheelchairs);
    return count > 0 && badge(tone, t(text, { count }), hasWheelchair && icon("accessibility"));
  };
  return h(
    "li",
    { class: context.changes.marks.has(visit.id) && "changed" },
    h("time", context.clock.time(visit.arrive)),
    h(
      "span.row",
      visit.stop_name,
      lineMark(context.schedule, visit),
      stayingBadge(context.schedule, visit),
      changeMarks(context, visit),
    ),
    people("alight", "info", "off"),
    people("board", "good", "on"),
  );
}
