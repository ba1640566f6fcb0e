// @ts-check
// Which network an uploaded file goes into. A new one gets its id from its name.

import { field, select } from "../../shared/controls.js";
import { t } from "../texts/changes.js";

/** @typedef {import("./review.js").Preview} Preview */

/** An id for a new network that no other has. @param {any} api @param {string} name */
export async function freeId(api, name) {
  const taken = (await api.get("/v1/networks")).map((/** @type {any} */ { id }) => id);
  const plain = name.toLowerCase().replaceAll("ß", "ss").normalize("NFD").replace(/\p{M}/gu, "");
  const stem = (plain.match(/[a-z\d]+/g) ?? ["rufbus"]).join("-").slice(0, 50);
  let id = stem;
  for (let number = 2; taken.includes(id); number++) id = `${stem}-${number}`;
  return id;
}

/**
 * The choice for a form, if there is one, and `send`, which makes the preview and then the upload.
 * @param {any} api
 * @param {{ id: string, name: string } | null | undefined} network
 */
export function uploadTarget(api, network) {
  const choice = network && select({}, [[network.id, network.name], ["", t("target.new")]]);
  let name = "";
  const target = {
    field: choice && field(t("target"), choice),
    id: "", // of the network that the last call went to

    /** @param {(networkApi: any) => Promise<Preview>} call */
    async send(call) {
      target.id = choice?.value || (await freeId(api, name));
      const answer = await call(api.within(target.id));
      name = String(answer.added.find(({ kind }) => kind === "name")?.after ?? "");
      return answer;
    },
  };
  return target;
}
