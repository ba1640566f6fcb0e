// A combobox for choosing a stop.

import { fill, h, icon, randomId } from "./dom.js";
import { lineBadge } from "./network.js";
import { t } from "./texts.js";

const MOST_SHOWN = 30;
const MOST_BADGES = 4;

/** `search` gives the stops for a text, or a promise of them. `options` suit it to other things. */
export function stopPicker(label, search, onChange, options = {}) {
  const { required = true, placeholder = t("stop.placeholder"), describe } = options;
  const id = randomId();
  const list = h("ul.suggestions", { id: `${id}-list`, role: "listbox", "aria-label": label });
  const input = h("input", {
    id,
    role: "combobox",
    required,
    autocomplete: "off",
    spellcheck: "false",
    placeholder,
    "aria-autocomplete": "list",
    "aria-controls": list.id,
    oninput,
    onkeydown,
    onclick: () => (chosen ? input.select() : suggest()),
    onblur,
  });
  let [chosen, matches, active] = [null, [], 0];
  let matched = "";
  // Pressing on the list would take the focus from the input, and close the list under the finger.
  list.addEventListener("mousedown", (event) => event.preventDefault());
  close();

  function oninput() {
    chosen = null;
    if (required) input.setCustomValidity(t("stop.choose"));
    onChange();
    suggest();
  }

  function onblur() {
    close();
    if (!chosen) settle(onlyMatch);
  }

  function onlyMatch(found) {
    const typed = input.value.trim().toLowerCase();
    const named = found.filter((stop) => stop.name?.toLowerCase() === typed);
    return [found, named].find((some) => some.length === 1)?.[0];
  }

  /** Chooses for a text that is left behind. The list may still be that of its first letters. */
  async function settle(pick) {
    const text = input.value;
    // A late choice in an optional field would overwrite what is being typed next.
    if (!text || (text !== matched && !required)) return;
    const stop = pick(text === matched ? matches : await search(text));
    if (stop && !chosen && text === input.value) choose(stop);
  }

  async function suggest() {
    const text = input.value;
    const found = await search(text);
    if (text !== input.value || document.activeElement !== input) return;
    [matches, matched] = [found.slice(0, MOST_SHOWN), text];
    const noMatch = options.noMatch ?? t("stop.none");
    const none = h("li.muted", { role: "option", "aria-disabled": "true" }, noMatch);
    fill(list, matches.length ? matches.map(option) : none);
    list.hidden = false;
    input.ariaExpanded = "true";
    highlight(0);
  }

  function option(stop, index) {
    const served = stop.lines?.slice(0, MOST_BADGES).map(lineBadge) ?? icon("train-front");
    const attributes = { id: `${id}-${index}`, role: "option", onclick: () => choose(stop) };
    return h("li", attributes, h("span", stop.name), h("span.served", describe?.(stop) ?? served));
  }

  function highlight(index) {
    if (!matches.length) return input.removeAttribute("aria-activedescendant");
    active = (index + matches.length) % matches.length;
    [...list.children].forEach((item, place) => (item.ariaSelected = String(place === active)));
    input.setAttribute("aria-activedescendant", `${id}-${active}`);
    list.children[active].scrollIntoView({ block: "nearest" });
  }

  function onkeydown(event) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const canChoose = !list.hidden && matches.length > 0;
    if (event.key === "Tab") {
      const isAnswered = input.value === matched;
      if (!chosen && (canChoose || !isAnswered)) settle((found) => found[isAnswered ? active : 0]);
      return close(); // or the focus would go to a list that scrolls
    }
    if (step && list.hidden) suggest();
    else if (step) highlight(active + step);
    else if (event.key === "Enter" && !chosen && input.value && input.value !== matched)
      chooseWhenFound();
    else if (event.key === "Enter" && canChoose) choose(matches[active]);
    else if (event.key === "Escape" && !list.hidden) close();
    else return;
    event.preventDefault();
  }

  async function chooseWhenFound() {
    await suggest();
    if (input.value === matched && matches.length) choose(matches[0]);
  }

  function close() {
    list.hidden = true;
    input.ariaExpanded = "false";
    input.removeAttribute("aria-activedescendant");
  }

  function choose(stop) {
    chosen = stop;
    input.value = stop?.name ?? "";
    input.setCustomValidity("");
    close();
    onChange();
  }

  const element = h("div.field.stop-picker", h("label", { for: id }, label), input, list);
  return { element, choose, stop: () => chosen };
}
