// @ts-check
// Confirming an address by a code, and the session that this opens in the browser.

import { createApi } from "../shared/api.js";
import { button, form, input, submit } from "../shared/controls.js";
import { fill, h } from "../shared/dom.js";
import { language } from "../shared/i18n.js";
import { loadNetwork } from "../shared/network.js";
import { forget, recall, remember } from "../shared/storage.js";
import { t } from "./account-texts.js";

const sessionKey = (/** @type {{ id: string }} */ network) => `session.${network.id}`;

/**
 * Loads a network. For a passenger who is signed in, its `api` holds the session's token, and
 * `account` has the address, the rides and an `api` for the routes outside the network.
 * @param {{ id: string }} summary
 */
export async function loadWithAccount(summary) {
  const token = recall(sessionKey(summary));
  const api = createApi(token);
  const account = token && await api.within(summary.id).get("/account").catch(dropSession);

  /** @param {any} error */
  function dropSession(error) {
    if (error.isTemporary) throw error;
    forget(sessionKey(summary));
  }
  const network = await loadNetwork(account ? api : createApi(), summary);
  return Object.assign(network, { account: account ? { ...account, api } : null });
}

/** @param {{ id: string }} network */
export function leave(network) {
  forget(sessionKey(network));
  location.reload();
}

/**
 * @param {any} network
 * @param {string[]} channels
 * @param {string} reason Why the passenger should sign in.
 */
export function signInForm(network, channels, reason) {
  const area = h("div");

  function askForAddress(value = "") {
    const autocomplete = channels.includes("mail") ? "email" : "tel";
    const address = { name: "address", value, required: true, maxlength: 254, autocomplete };
    /** @param {Record<string, string>} values */
    const send = async (values) =>
      askForCode(await network.api.post("/codes", { ...values, language }));
    const label = t(["address", ...channels].join("."));
    fill(
      area,
      form(send, h("p", reason), input(label, address), submit("primary", t("sendCode"))),
    );
  }

  /** @param {{ id: string, address: string }} request */
  function askForCode({ id, address }) {
    /** @param {Record<string, string>} values */
    async function confirm({ code }) {
      remember(sessionKey(network), (await network.api.post("/sessions", { id, code })).token);
      location.reload();
    }
    const digits = { inputmode: "numeric", autocomplete: "one-time-code", maxlength: 20 };
    const sent = t(network.public_booking ? "codeSent" : "codeSent.ifKnown", { address });
    fill(
      area,
      form(
        confirm,
        h("p", { role: "status" }, sent),
        input(t("code"), { name: "code", required: true, ...digits }),
        submit("primary", t("confirm")),
        button("link", () => askForAddress(address), t("newCode")),
      ),
    );
    area.querySelector("input").focus();
  }
  askForAddress();
  return area;
}
