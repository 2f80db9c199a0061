// The REST API, as the pages use it.

const csrfToken = document.querySelector("meta[name=csrf-token]")?.content;

export class ApiError extends Error {
  constructor(message, problems = []) {
    super(message);
    this.problems = problems;
  }
}

async function answerTo(path, { method = "GET", body, signal } = {}) {
  const isJson = body !== undefined && !(body instanceof FormData);
  let response;
  try {
    response = await fetch(`/api/v1${path}`, {
      method,
      signal,
      body: isJson ? JSON.stringify(body) : body,
      headers: { ...(isJson && { "content-type": "application/json" }), ...(csrfToken && { "x-csrf-token": csrfToken }) },
    });
  } catch {
    throw new ApiError("The server did not answer. Check that it is running, and try again.");
  }
  // Reloading leads to the login page, and from there back to this address.
  if (response.status === 401 && csrfToken) throw new ApiError("Your login has ended. Reload the page to log in again.");
  if (response.ok) return response;
  const { error } = await contentOf(response);
  throw Object.assign(new ApiError(error.message, error.problems), { location: response.headers.get("location") });
}

const contentOf = (response) =>
  response.json().catch(() => {
    throw new ApiError(`The server did not answer (${response.status}). Try again shortly.`);
  });

export async function api(path, request) {
  const response = await answerTo(path, request);
  return response.status === 204 ? null : contentOf(response);
}

// For a file that may be refused: a link would leave the page to show the refusal.
export async function download(path) {
  const response = await answerTo(path);
  const href = URL.createObjectURL(await response.blob());
  const name = response.headers.get("content-disposition").match(/filename="(.*)"/)[1];
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href));
}

export const post = (path, body, signal) => api(path, { method: "POST", body, signal });

// Hanging up costs a connection, so a request that is replaced may first run for this long.
const PATIENCE_MS = 250;

// Returns a function that asks again. Only one request is out at a time, and an answer that a
// newer request has overtaken is dropped, so a slow answer never replaces a newer one. `ask` gets a
// signal for its request, which then hangs up, so that the server drops it too.
// A pause is in milliseconds, or is a function that gives a promise. Each new call begins it again.
export function latestOnly(ask, onAnswer, onError, pause = 0, firstPause = pause) {
  let wanted = 0;
  let busy = false;
  let onReplaced = null;
  const after = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
  return async function refresh() {
    wanted += 1;
    onReplaced?.();
    if (busy) return;
    busy = true;
    for (let asked = 0; asked !== wanted; ) {
      asked = wanted;
      const replaced = new Promise((resolve) => (onReplaced = resolve));
      const own = asked === 1 ? firstPause : pause;
      if (own) await Promise.race([replaced, own.call ? own() : after(own)]);
      if (asked !== wanted) continue;
      const line = new AbortController();
      Promise.all([replaced, after(PATIENCE_MS)]).then(() => line.abort());
      try {
        const answer = await ask(line.signal);
        if (asked === wanted) onAnswer(answer);
      } catch (error) {
        if (asked === wanted) onError(error);
      }
    }
    busy = false;
  };
}
