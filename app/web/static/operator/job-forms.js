// Starting the two kinds of fleet job.

import { checkbox, field, form, input, select, submit } from "../shared/controls.js";
import { h } from "../shared/dom.js";
import { t } from "./texts.js";
import { fileInput } from "./uploads.js";

const number = (name, value, more) =>
  input(t(`job.${name}`), { type: "number", name, value, min: 0, ...more });

export function blocksForm({ network }, onStarted) {
  const start = async ({ file, deadheads, ...options }) =>
    onStarted(
      await network.api.post("/jobs/blocks", file, {
        query: { ...options, deadheads: Boolean(deadheads) },
      }),
    );
  const objectives = ["vehicles", "cost"].map((objective) => [
    objective,
    t(`job.objective.${objective}`),
  ]);
  return form(
    start,
    h("p.fine", t("job.blocks.help")),
    fileInput(t("job.blocks.file"), ".zip"),
    h(
      "div.columns",
      input(t("job.date"), { type: "date", name: "date" }),
      number("turnaround_seconds", 60),
    ),
    h(
      "div",
      checkbox(t("job.deadheads"), { name: "deadheads", checked: true }),
      checkbox(t("job.retime"), { name: "retime", value: "true" }),
    ),
    h(
      "details",
      h("summary", t("job.more")),
      h(
        "div.columns",
        field(t("job.objective"), select({ name: "objective" }, objectives)),
        number("max_shift_minutes", 3),
        number("vehicle_cost", 300, { step: "any" }),
        number("km_cost", 1, { step: "any" }),
        number("fleet_limit"),
        input(t("job.depot"), { name: "depot" }),
        input(t("gtfs.routes"), { name: "routes", placeholder: t("all") }),
        number("time_limit", 60),
      ),
    ),
    submit("primary", t("job.start")),
  );
}

/** Returns the form, and a function that offers finished blocks jobs to compare with. */
export function sizeForm({ network, date }, onStarted) {
  const comparison = select({ name: "scheduled_job" }, [["", "–"]]);
  const start = async ({ file, ...options }) =>
    onStarted(await network.api.post("/jobs/size-fleet", file, { query: options }));
  const element = form(
    start,
    h("p.fine", t("job.size-fleet.help")),
    h(
      "div.columns",
      input(t("job.firstDay"), { type: "date", name: "date", value: date }),
      input(t("job.lastDay"), { type: "date", name: "until" }),
    ),
    h(
      "div.columns",
      number("target_percent", 95, { max: 100, step: "any" }),
      field(t("job.compare"), comparison),
    ),
    h(
      "details",
      h("summary", t("job.more")),
      h(
        "div.stack",
        fileInput(t("job.size-fleet.file"), ".csv,.txt,.xlsx", false),
        h("div.columns", number("min_vehicles"), number("max_vehicles"), number("time_limit", 300)),
      ),
    ),
    submit("primary", t("job.start")),
  );

  function offer(jobs) {
    const offered = new Set([...comparison.options].map((option) => option.value));
    const fresh = jobs.filter(
      (job) => job.kind === "blocks" && job.status === "done" && !offered.has(job.id),
    );
    comparison.append(
      ...fresh.map((job) =>
        h("option", { value: job.id }, network.clock.dayAndTime(job.created_at)),
      ),
    );
  }
  return { element, offer };
}
