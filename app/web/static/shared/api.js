// Calls the public API.

import { followServerTime } from "./clock.js";
import { explainError } from "./explain.js";
import { t } from "./texts.js";

const TIMEOUT_MS = 40_000;

export class ApiError extends Error {
  /** `status` is 0 when no answer came. */
  constructor(status, message, field = null) {
    super(message);
    Object.assign(this, { status, field });
  }

  get isTemporary() {
    return [0, 408, 429].includes(this.status) || this.status >= 500;
  }
}

/** path`/v1/bookings/${id}` escapes what it inserts: ids may hold any character. */
export const path = (parts, ...values) =>
  String.raw({ raw: parts }, ...values.map(encodeURIComponent));

function withQuery(url, query = {}) {
  const given = Object.entries(query).filter(([, value]) => (value ?? "") !== "");
  return given.length ? `${url}?${new URLSearchParams(given)}` : url;
}

async function refusal(response) {
  const problem = await response.json().catch(() => ({}));
  const { detail, field } = problem;
  const message = detail ? explainError(detail, response.status) : t("error.server");
  return Object.assign(new ApiError(response.status, message, field), { detail });
}

function noAnswer() {
  throw new ApiError(0, t("error.offline"));
}

export function createApi(token = null, base = "") {
  async function send(method, url, { body, query, headers, signal } = {}) {
    const isFile = body instanceof Blob;
    const response = await fetch(withQuery(base + url, query), {
      method,
      body: isFile ? body : JSON.stringify(body),
      headers: {
        ...(token && { Authorization: `Bearer ${token}` }),
        ...(body && !isFile && { "Content-Type": "application/json" }),
        ...headers,
      },
      signal: signal ?? (isFile ? null : AbortSignal.timeout(TIMEOUT_MS)),
    }).catch(noAnswer);
    followServerTime(response.headers.get("Date"));
    if (!response.ok) throw await refusal(response);
    return response;
  }

  async function json(method, url, options) {
    const response = await send(method, url, options);
    return response.status === 204 ? null : response.json().catch(noAnswer);
  }

  return {
    send,
    get: (url, query) => json("GET", url, { query }),
    /** Like get, but null where there is none. */
    find: (url) =>
      json("GET", url).catch((error) => (error.status === 404 ? null : Promise.reject(error))),
    post: (url, body, options) => json("POST", url, { body, ...options }),
    put: (url, body, options) => json("PUT", url, { body, ...options }),
    patch: (url, body, options) => json("PATCH", url, { body, ...options }),
    delete: (url, query, headers) => json("DELETE", url, { query, headers }),
    /** The same caller, for the routes below one network. */
    within: (network) => createApi(token, path`/v1/networks/${network}`),
  };
}
