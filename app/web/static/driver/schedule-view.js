// The next stop, large, and the stops after it.

import { partyWithBaggage } from "../booking/party-fields.js";
import { now } from "../shared/clock.js";
import { badge, button, phoneLink } from "../shared/controls.js";
import { h, icon } from "../shared/dom.js";
import { notice } from "../shared/states.js";
import { t as shared } from "../shared/texts.js";
import { dutyAhead, markItem } from "./duty.js";
import { tripMark } from "../trips/departures.js";
import { lineMark, moving, stayingTitle } from "./line-change.js";
import { fareControl } from "./fares.js";
import { riderName, riderWay } from "./riders.js";
import { t } from "./texts.js";

const MOST_DROPPED = 4;
const DASH = "–\u2060"; // no line ends after it
const TONES = { alight: "info", stay: "plain", board: "good" };
// A second report for the same stop replaces the first, so a double tap does no harm.
const DELAY_MINUTES = [5, 10, 20, 30];

const hasBaggage = ({ baggage = {} }) => Object.keys(baggage).length > 0;

/** `aboveList` comes before the later stops, of which there may be fifty. */
export function scheduleView(context, aboveList) {
  const { schedule, clock, report } = context;
  const [next] = schedule.ahead;
  // A breakdown cuts the shift short in the plan, but sends no driver home.
  const duty = dutyAhead(schedule).filter(({ visit }) => visit || !schedule.broken_down);
  const place = duty.findIndex(({ visit }) => visit);
  const [before, later] = [duty.slice(0, Math.max(0, place)), duty.slice(place + 1)];
  const item = ({ visit, mark }) => (visit ? laterStop(context, visit) : markItem(context, mark));
  const shifts = schedule.shifts
    .map(({ start, end }) => clock.span(start, end).replace("–", DASH))
    .join(", ");
  const repair = button("", () => report({ type: "repaired" }), t("repaired"));
  return [
    schedule.broken_down && notice("bad", h("strong", t("brokenDown")), repair),
    !next && changeBanner(context),
    before.length > 0 && h("ol.card.later.before", before.map(item)),
    next
      ? [nextStop(context, next), changeBanner(context), delayButtons(report)]
      : h("div.state", icon("bus"), h("h1", t(shifts ? "noStops" : "noShift"))),
    aboveList,
    later.length > 0 && h("section.card", h("h2", t("afterThat")), h("ol.later", later.map(item))),
    shifts &&
      !schedule.broken_down &&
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
        lineMark(context, visit),
        tripMark(visit),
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
    const way = riderWay(schedule, visit, id);
    const { phone, note } = party?.contact ?? {};
    const canBeAbsent = kind === "board" && visit.state === "arrived";
    const absent = { "data-key": id, onclick: () => report({ type: "no_show", booking: id }) };
    return h(
      "li",
      h(
        "div",
        h("strong", riderName(schedule, id)),
        way && h("p", way),
        h(
          "p.row.fine",
          party?.wheelchairs > 0 && icon("accessibility"),
          party && partyWithBaggage(party),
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
  const { schedule } = context;
  const rider = (kind, tone) => (id) => {
    const party = schedule.bookings[id];
    const isPlain = party?.passengers === 1 && !party.wheelchairs && !hasBaggage(party);
    const details = [riderWay(schedule, visit, id), party && !isPlain && partyWithBaggage(party)];
    return h(
      "p.later-rider",
      badge(tone, t(`short.${kind}`)),
      h(
        "span",
        riderName(schedule, id),
        party?.wheelchairs > 0 && [" ", icon("accessibility")],
        h("span.fine", details.filter(Boolean).join(" · ")),
      ),
    );
  };
  return h(
    "li",
    { class: context.changes.marks.has(visit.id) && "changed" },
    h("time", context.clock.time(visit.arrive)),
    h(
      "div.stack.tight",
      h(
        "p.row",
        h("strong", visit.stop_name),
        lineMark(context, visit),
        tripMark(visit),
        changeMarks(context, visit),
      ),
      Object.entries(TONES).map(([kind, tone]) => moving(visit, kind).map(rider(kind, tone))),
    ),
  );
}
