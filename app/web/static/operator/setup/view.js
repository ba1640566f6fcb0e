// @ts-check
// Setting up a network: the same steps guide through a new one and edit an existing one.

import { button, form, select, submit } from "../../shared/controls.js";
import { confirmThen } from "../../shared/dialog.js";
import { fill, h, icon, moveFocusTo } from "../../shared/dom.js";
import { fragment } from "../../shared/shell.js";
import { notice } from "../../shared/states.js";
import { t as shared } from "../../shared/texts.js";
import { discard, isEdited, keep, openDraft } from "./draft.js";
import { addPending } from "./fields.js";
import { firstGap, refusalGap } from "./gaps.js";
import { saveDraft } from "./saving.js";
import { calendarsStep } from "./steps/calendars.js";
import { companyStep } from "./steps/company.js";
import { limitsStep } from "./steps/limits.js";
import { linesStep } from "./steps/lines.js";
import { rulesStep } from "./steps/rules.js";
import { startStep } from "./steps/start.js";
import { stopsStep } from "./steps/stops.js";
import { trialStep } from "./steps/trial.js";
import { tripsStep } from "./steps/trips.js";
import { vehiclesStep } from "./steps/vehicles.js";
import { t } from "./texts.js";

/** @type {Record<string, (editor: import("./fields.js").Editor) => unknown>} */
const FORMS = {
  stops: stopsStep,
  lines: linesStep,
  trips: tripsStep,
  vehicles: vehiclesStep,
  calendars: calendarsStep,
  rules: rulesStep,
  limits: limitsStep,
  company: companyStep,
};
const KEEP_AFTER_MS = 300;

/**
 * Notes a change in the address without drawing the page again.
 * @param {Record<string, string | null>} changes
 * @param {"replaceState" | "pushState"} [how] After a push, the browser's back button undoes it.
 */
function setAddress(changes, how = "replaceState") {
  const address = fragment();
  for (const [key, value] of Object.entries({ view: "setup", ...changes })) {
    if (value) address.set(key, value);
    else address.delete(key);
  }
  history[how](null, "", `#${address}`);
}

/** Numbers like controls, so that the keyboard stays on its own through a redraw. @param {HTMLElement} area */
function markControls(area) {
  const counts = new Map();
  for (
    const control of /** @type {NodeListOf<HTMLInputElement>} */ (area.querySelectorAll(
      "input, select, button",
    ))
  ) {
    const name = control.ariaLabel ??
      (control.closest("label") ?? control.previousElementSibling?.closest("label") ?? control)
        .textContent;
    counts.set(name, (counts.get(name) ?? 0) + 1);
    control.dataset.key = `${name} ${counts.get(name)}`;
  }
  return area;
}

/** @param {any} desk */
export async function setup(desk) {
  const isNew = !desk.network || fragment().get("create") === "network";
  const draft = await openDraft(desk.api, isNew ? null : desk.network.id);
  const steps = [...(isNew ? ["start"] : []), ...Object.keys(FORMS), "trial"];
  let step = steps.find((name) => name === fragment().get("step")) ?? steps[0];
  const [menu, heading, help] = [h("ol"), h("h2"), h("p.muted")];
  const [body, hint, paging, status] = [h("div"), h("div.slot"), h("div.row.apart"), h("div.row")];
  /** @type {import("./network-file.js").Entry} */
  const shown = {};
  let keeping = 0;
  // On a phone, the list of steps would fill the first screen.
  const shortMenu = select(
    { "aria-label": t("step"), onchange: () => (go(shortMenu.value), shortMenu.value = step) },
    steps.map((name, index) => [name, `${index + 1}. ${t(`step.${name}`)}`]),
    step,
  );

  const controls = () => /** @type {HTMLInputElement[]} */ ([...body.querySelectorAll("input")]);
  const isValid = () => !(step in FORMS) || controls().every((control) => control.reportValidity());

  function onEdit() {
    fill(hint);
    clearTimeout(keeping);
    keeping = setTimeout(noteEdits, KEEP_AFTER_MS);
  }

  function noteEdits() {
    clearTimeout(keeping);
    keep(draft);
    const isUnsaved = isEdited(draft);
    const words = isUnsaved ? t("unsaved") : !isNew && t("saved");
    fill(
      status,
      h("span", { role: "status" }, words),
      isUnsaved && button("link", askToDiscard, t("discard")),
    );
  }

  function askToDiscard() {
    function start() {
      draft.file = draft.base;
      discard(draft);
      reopen(desk.network?.id ?? "", { step: isNew ? null : step });
    }
    confirmThen(start, { title: t("discard"), text: t("discard.question"), fields: null });
  }

  /** @param {string} id @param {Record<string, string | null>} changes */
  function reopen(id, changes) {
    setAddress(changes);
    desk.openNetwork(id);
  }

  function redraw() {
    const editor = { file: draft.file, desk, shown, redraw, isValid };
    const onImported = (/** @type {string} */ id) => reopen(id, { create: null, step: "lines" });
    const content = FORMS[step]?.(editor) ??
      (step === "start" ? startStep(editor, go, onImported) : trialStep(desk, draft));
    const focused = document.activeElement;
    const hadFocus = body.contains(focused);
    fill(body, markControls(h("div.stack", content)));
    if (hadFocus && document.activeElement === document.body) moveFocusTo(body);
    noteEdits();
  }

  function drawStep() {
    const index = steps.indexOf(step);
    const link = (/** @type {string} */ name) =>
      h(
        "li",
        h("button", {
          type: "button",
          "aria-current": name === step && "step",
          onclick: () => go(name),
        }, t(`step.${name}`)),
      );
    const [previous, next] = [steps[index - 1], step !== "start" && steps[index + 1]];
    fill(menu, steps.map(link));
    shortMenu.value = step;
    fill(heading, t(`step.${step}`));
    fill(help, t(`step.${step}.help`));
    fill(hint);
    fill(
      paging,
      previous ? button("", () => go(previous), icon("arrow-left"), shared("back")) : h("span"),
      next && button("", () => go(next), t("next"), icon("arrow-right")),
    );
    paging.hidden = saveBar.hidden = step === "start";
    redraw();
  }

  /** @param {string} name */
  function go(name) {
    if (!isValid()) return;
    addPending(body);
    forgetMap();
    if (name !== step) setAddress({ step: step = name }, "pushState");
    drawStep();
    moveFocusTo(heading);
  }

  function forgetMap() {
    shown.map?.remove();
    delete shown.map;
  }

  /** @param {import("./gaps.js").Gap} gap */
  function pointTo(gap) {
    Object.assign(shown, gap.shown);
    go(gap.step);
    fill(hint, notice("bad", gap.text));
    hint.scrollIntoView({ block: "center" });
  }

  async function save() {
    if (!isValid()) return;
    fill(hint);
    addPending(body);
    redraw();
    const gap = firstGap(draft.file, isNew);
    if (gap) return pointTo(gap);
    await saveDraft(desk.api, draft, {
      onMerged: () => (forgetMap(), redraw()),
      onSaved: (id) => reopen(id, { create: null, step: isNew ? "trial" : step }),
    }).catch((error) => pointTo(refusalGap(draft.file, error) ?? { step, text: error.message }));
  }

  const saveBar = h(
    "div.save-bar",
    form(save, h("div.row.apart", status, submit("primary", t("save")))),
  );
  const another = () => reopen(desk.network.id, { create: isNew ? null : "network", step: null });
  for (const type of ["input", "change"]) body.addEventListener(type, onEdit);
  addEventListener("pagehide", noteEdits, { signal: desk.signal });
  desk.signal.addEventListener("abort", () => (forgetMap(), noteEdits()));
  drawStep();
  return h(
    "div.setup",
    h(
      "div.stack.setup-steps",
      h("div", { role: "group", "aria-label": t("steps") }, menu),
      shortMenu,
      desk.network && button("link", another, isNew ? t("toNetwork", desk.network) : t("another")),
    ),
    h("section.card.stack", h("div.stack.tight", heading, help), hint, body, paging, saveBar),
  );
}
