// Fleet jobs: start one, follow it, cancel it, read its result.

import { path } from "../../shared/api.js";
import { badge, button, card, form, submit } from "../../shared/controls.js";
import { openDialog } from "../../shared/dialog.js";
import { fill, h } from "../../shared/dom.js";
import { repeat } from "../../shared/live.js";
import { empty, failure, load, loading, notice } from "../../shared/states.js";
import { downloadButton } from "../download.js";
import { blocksForm, sizeForm } from "../job-forms.js";
import { jobResult } from "../job-results.js";
import { t } from "../texts.js";

const POLL_MS = 1000;
const TONES = { queued: "plain", running: "info", done: "good", failed: "bad", cancelled: "plain" };

const isOpen = (job) => ["queued", "running"].includes(job.status);

function openResult(network, { id, kind }) {
  const [area, url] = [h("div.stack"), path`/jobs/${id}`];
  openDialog(t(`job.${kind}`), () => area).classList.add("wide");
  load(area, async () => {
    const job = await network.api.get(url);
    const file = () => network.api.send("GET", `${url}/file`);
    return [
      jobResult(network, job),
      job.has_file && downloadButton(t("job.file"), "blocks.zip", file),
    ];
  });
}

function jobEntry(network, job, reload) {
  const url = path`/jobs/${job.id}`;
  const action = (label, call) => form(() => call().then(reload), submit("small", label));
  return h(
    "li.stack.tight",
    h(
      "div.row.apart",
      h(
        "p.row",
        h("strong", t(`job.${job.kind}`)),
        badge(TONES[job.status], t(`job.${job.status}`)),
        h("span.fine", network.clock.dayAndTime(job.created_at)),
      ),
      h(
        "div.row",
        job.status === "done" &&
          button("small.primary", () => openResult(network, job), t("job.result")),
        isOpen(job)
          ? action(t("job.cancel"), () => network.api.post(`${url}/cancel`))
          : action(t("remove"), () => network.api.delete(url)),
      ),
    ),
    isOpen(job) && [
      h("progress", { value: job.progress, "aria-label": t("job.running") }),
      h("p.fine", job.message),
    ],
    job.error && notice("bad", job.error),
  );
}

export function planning(desk) {
  const { network, signal } = desk;
  const list = h("div", loading());
  const sizing = sizeForm(desk, reload);
  let isWaiting = false;

  async function reload() {
    try {
      const { jobs } = await network.api.get("/jobs");
      isWaiting = jobs.some(isOpen);
      sizing.offer(jobs);
      fill(
        list,
        jobs.length
          ? h(
              "ul.entries",
              jobs.map((job) => jobEntry(network, job, reload)),
            )
          : empty(t("noJobs"), "route"),
      );
    } catch (error) {
      fill(list, failure(error, reload));
    }
  }
  reload();
  repeat(() => isWaiting && reload(), POLL_MS, signal);
  return [
    h(
      "div.cards",
      card(t("job.size-fleet"), sizing.element),
      card(t("job.blocks"), blocksForm(desk, reload)),
    ),
    card(t("jobs"), list),
  ];
}
