// Signing in with a token, for drivers and operators.

import { ApiError, createApi } from "./api.js";
import { form, input, submit } from "./controls.js";
import { fill, h, icon } from "./dom.js";
import { fragment, topBar } from "./shell.js";
import { load, notice } from "./states.js";
import { forget, recall, remember } from "./storage.js";
import { t } from "./texts.js";

const TOKEN = /^[ -~]+$/; // anything else cannot be sent in a header

export function signOut(role) {
  forget(role);
  location.assign(location.pathname);
}

/** Resolves to { api, network, vehicle } once someone in `role` has signed in. */
export function signIn(role) {
  // Opening a sign-in link on the open page changes only the fragment, which loads nothing.
  addEventListener("hashchange", () => fragment().has("token") && location.reload());
  const main = h("main.sign-in");
  fill(document.body, topBar(t(`role.${role}`), location.pathname), main);

  return new Promise((resolve) => {
    const enter = ({ token, ...caller }) => resolve({ api: createApi(token), ...caller });
    const onSubmit = async ({ token }) => enter(await verify(role, tokenIn(token)));
    load(main, async () => {
      try {
        const session = await resume(role);
        return session ? enter(session) : signInForm(role, onSubmit);
      } catch (error) {
        if (error.isTemporary) throw error;
        return signInForm(role, onSubmit, notice("bad", error.message));
      }
    });
  });
}

/** People paste the whole link as often as the token. */
const tokenIn = (text) => text.trim().split("#token=").at(-1);

async function resume(role) {
  const stored = recall(role);
  const token = fragment().get("token") ?? stored?.token;
  if (!token) return null;
  try {
    return await verify(role, token);
  } catch (error) {
    if (error.isTemporary && token === stored?.token) return stored;
    throw error;
  }
}

async function verify(role, token) {
  const refused = new ApiError(401, t(`signIn.refused.${role}`));
  if (!TOKEN.test(token)) throw refused;
  const caller = await createApi(token)
    .get("/v1/me")
    .catch((error) => Promise.reject(error.status === 401 ? refused : error));
  if (caller.role !== role) throw refused;
  if (fragment().has("token")) history.replaceState(null, "", location.pathname);
  const { network, vehicle, company } = caller;
  const session = { token, network, vehicle, company };
  remember(role, session);
  return session;
}

const signInForm = (role, onSubmit, message) =>
  h(
    "div.card.stack",
    h("h1", t("signIn")),
    h("p.muted", t(`signIn.help.${role}`)),
    message,
    form(
      onSubmit,
      input(t("signIn.token"), { name: "token", type: "password", required: true }),
      submit("primary", icon("log-in"), t("signIn")),
    ),
  );
