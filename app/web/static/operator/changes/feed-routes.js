// @ts-check
// A feed's routes, to be ticked in a form.

import { checkbox } from "../../shared/controls.js";
import { h } from "../../shared/dom.js";
import { clear, load } from "../../shared/states.js";
import { t } from "../texts/changes.js";

/** @typedef {{ id: string, short_name: string, long_name: string, trips: number }} Route */

/**
 * Lists the routes of the file that is chosen in `fileField`. Its form gets them as `routes`.
 * @param {HTMLElement} fileField
 * @param {(file: File) => Promise<Route[]>} readRoutes
 * @param {(id: string) => boolean} isTicked
 */
export function routeChoice(fileField, readRoutes, isTicked) {
  const element = h("div.slot");

  /** @param {Route[]} routes */
  function choices(routes) {
    const chosen = h("input", { type: "hidden", name: "routes" });
    const boxes = routes.filter((route) => route.trips).map(({ id, short_name, long_name }) =>
      checkbox(`${short_name} ${long_name}`.trim() || id, { value: id, checked: isTicked(id) })
    );
    const list = h("div.route-choice", { onchange: collect }, boxes);
    function collect() {
      chosen.value = [...list.querySelectorAll(":checked")].map((box) => box.value).join(",");
    }
    collect();
    return h(
      "fieldset.routes",
      h("legend", t("routes")),
      h("p.fine", t("routes.all")),
      list,
      chosen,
    );
  }

  fileField.addEventListener("change", ({ target }) => {
    const file = /** @type {HTMLInputElement} */ (target).files?.[0];
    if (file) load(element, async () => choices(await readRoutes(file)));
    else clear(element);
  });
  return element;
}
