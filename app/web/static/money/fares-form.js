// @ts-check
// The form in which an operator edits a network's fares.

import { button, checkbox, field, form, select, submit } from "../shared/controls.js";
import { fill, h, icon } from "../shared/dom.js";
import { notice } from "../shared/states.js";
import { forget, recall, remember } from "../shared/storage.js";
import { numberInput, typedNumber } from "../shared/typed-values.js";
import { amountAttributes } from "./amounts.js";
import { DAYS, draftOf, faresBody, newType, stageLabels } from "./fares-draft.js";
import { boundInput, entryList, formSection } from "./form-parts.js";
import { t } from "./office-texts.js";

/**
 * @typedef {import("./fares-draft.js").FaresDraft} FaresDraft
 * @typedef {{ id: string, name: string }} Stop
 */

const KINDS = ["none", "flat", "distance", "zones"];

/** @param {{ name: string }} entry */
function nameInput(entry) {
  const shown = boundInput(t("money.name"), entry, "name", { required: true, maxlength: 200 });
  shown.classList.add("wide-field");
  return shown;
}

/** @param {FaresDraft} draft @param {() => void} redraw */
function stagesSection({ stages }, redraw) {
  /** @param {{ km: string }} stage */
  function limit(stage) {
    const attributes = { min: 0.1, max: 1000, required: true, value: stage.km };
    const control = numberInput(attributes, (km) => (stage.km = typedNumber(km ?? 0)));
    return h("div.columns", field(t("stage.limit"), control));
  }
  const list = entryList(stages, {
    addLabel: t("stages.add"),
    create: () => ({ km: "" }),
    fields: limit,
    redraw,
  });
  return formSection(t("stages"), t("stages.help"), list);
}

/** @param {FaresDraft} draft @param {Map<string, Stop>} stops @param {() => void} redraw */
function zonesSection({ zones }, stops, redraw) {
  const zoned = new Set(zones.flatMap((zone) => zone.stops));
  const free = [...stops.values()].filter(({ id }) => !zoned.has(id));
  free.sort((one, other) => one.name.localeCompare(other.name));

  /** @param {import("./fares-draft.js").ZoneDraft} zone @param {number} index */
  function fields(zone, index) {
    /** @param {string[]} chosen */
    function setStops(chosen) {
      zone.stops = chosen;
      redraw();
    }
    /** @param {string} id */
    function chip(id) {
      const name = stops.get(id)?.name ?? id;
      const onclick = () => setStops(zone.stops.filter((other) => other !== id));
      const label = t("money.removeThis", { name });
      return h("button.small", { type: "button", "aria-label": label, onclick }, name, icon("x"));
    }
    const onchange = (/** @type {any} */ { target }) => setStops([...zone.stops, target.value]);
    const options = [["", ""], ...free.map(({ id, name }) => [id, name])];
    const adding = field(t("zone.addStop"), select({ onchange, "data-key": index }, options, ""));
    adding.classList.add("wide-field");
    return [h("div.columns", nameInput(zone), adding), h("div.row.slot", zone.stops.map(chip))];
  }
  const create = () => ({ name: "", stops: [] });
  const list = entryList(zones, { addLabel: t("zones.add"), create, fields, redraw, min: 1 });
  return formSection(t("zones"), t("zones.help"), list);
}

/** @param {FaresDraft} draft @param {() => void} redraw */
function typesSection(draft, redraw) {
  const amount = amountAttributes(draft.currency);

  /** @param {import("./fares-draft.js").TypeDraft} type @param {number} index */
  function fields(type, index) {
    function onchange() {
      type.free = !type.free;
      redraw();
    }
    const prices = stageLabels(draft).map((label, stage) =>
      boundInput(label, type.prices, stage, { ...amount, placeholder: "", required: stage === 0 })
    );
    const perKm = draft.kind === "distance" && boundInput(t("type.perKm"), type, "perKm", amount);
    return [
      h("div.columns", nameInput(type), !type.free && [prices, perKm]),
      checkbox(t("type.free"), { checked: type.free, onchange, "data-key": `free ${index}` }),
    ];
  }
  const options = { addLabel: t("types.add"), create: newType, fields, redraw, min: 1 };
  return formSection(t("types"), t("types.help"), entryList(draft.types, options));
}

/** @param {FaresDraft} draft @param {() => void} redraw */
function surchargesSection({ surcharges, currency }, redraw) {
  const time = { type: "time", required: true };
  const amount = { ...amountAttributes(currency), required: true };

  /** @param {import("./fares-draft.js").SurchargeDraft} surcharge */
  function fields(surcharge) {
    /** @param {string} day */
    function dayBox(day) {
      const toggle =
        () => (surcharge.days = DAYS.filter((each) =>
          surcharge.days.includes(each) !== (each === day)
        ));
      return checkbox(t(`day.${day}`), { checked: surcharge.days.includes(day), onchange: toggle });
    }
    return [
      h(
        "div.columns",
        nameInput(surcharge),
        boundInput(t("money.from"), surcharge, "start", time),
        boundInput(t("money.until"), surcharge, "end", time),
        boundInput(t("statement.amount"), surcharge, "amount", amount),
      ),
      h("div.row", DAYS.map(dayBox)),
    ];
  }
  const create = () => ({ name: "", amount: "", start: "20:00", end: "06:00", days: [...DAYS] });
  const list = entryList(surcharges, { addLabel: t("surcharges.add"), create, fields, redraw });
  return formSection(t("surcharges"), t("surcharges.help"), list);
}

/**
 * @param {{ id: string, stops: Map<string, Stop> }} network
 * @param {{ fares?: unknown, currency?: string }} file the network file
 * @param {(body: object, onSaved: () => void) => Promise<unknown>} save
 */
export function faresForm(network, file, save) {
  // Unsaved entries outlast a reload, unless the stored fares have changed since.
  const [storageName, stored] = [`fares:${network.id}`, () => JSON.stringify(draftOf(file))];
  const kept = recall(storageName);
  const isResumed = kept?.base === stored();
  /** @type {FaresDraft} */
  const draft = isResumed ? kept.draft : draftOf(file);
  const [measure, types, surcharges, saved] = [0, 1, 2, 3].map(() => h("div.slot"));
  const discardButton = button("link", discard, t("fares.discard"));
  const unsaved = h("p.row", { hidden: true }, t("fares.unsaved"), discardButton);
  const drawTypes = () => fill(types, draft.kind !== "none" && typesSection(draft, redraw));

  function redraw() {
    draw();
    onEdit();
  }

  function draw() {
    if (draft.kind === "zones" && !draft.zones.length) draft.zones.push({ name: "", stops: [] });
    fill(
      measure,
      draft.kind === "distance" && stagesSection(draft, redraw),
      draft.kind === "zones" && zonesSection(draft, network.stops, redraw),
    );
    drawTypes();
    fill(surcharges, draft.kind !== "none" && surchargesSection(draft, redraw));
  }

  function onEdit() {
    const isEdited = JSON.stringify(draft) !== stored();
    remember(storageName, isEdited ? { base: stored(), draft } : null);
    fill(saved);
    unsaved.hidden = !isEdited;
  }

  function discard() {
    forget(storageName);
    element.replaceWith(faresForm(network, file, save));
  }

  function onSaved() {
    forget(storageName);
    unsaved.hidden = true;
    fill(saved, notice("good", t("fares.saved")));
  }

  /** @param {"kind" | "currency"} key @param {string[][]} options */
  function choice(key, options) {
    function onchange(/** @type {any} */ { target }) {
      draft[key] = target.value;
      redraw();
    }
    return field(t(`fares.${key}`), select({ onchange }, options, draft[key]));
  }

  const onSubmit = () => save(faresBody(draft), onSaved);
  const kinds = KINDS.map((kind) => [kind, t(`kind.${kind}`)]);
  const codes = new Set([draft.currency, ...Intl.supportedValuesOf("currency")]);
  const currencies = [...codes].map((code) => [code, code]);
  const element = form(
    onSubmit,
    h("p.fine", t("fares.help")),
    h("div.columns", choice("kind", kinds), choice("currency", currencies)),
    [measure, types, surcharges],
    h("div.row", submit("primary", t("money.save")), unsaved),
    saved,
  );
  measure.addEventListener("input", drawTypes); // the prices are labelled with the stages' limits
  for (const type of ["input", "change"]) element.addEventListener(type, onEdit);
  draw();
  if (isResumed) onEdit();
  return element;
}
