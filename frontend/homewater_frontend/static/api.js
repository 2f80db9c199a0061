// The REST API, as the pages use it.

const csrfToken = document.querySelector("meta[name=csrf-token]")?.content;

export class ApiError extends Error {
  constructor(message, problems = []) {
    super(message);
    this.problems = problems;
  }
}

async function answerTo(path, { method = "GET", body } = {}) {
  const isJson = body !== undefined && !(body instanceof FormData);
  let response;
  try {
    response = await fetch(`/api/v1${path}`, {
      method,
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

export const post = (path, body) => api(path, { method: "POST", body });

// Returns a function that asks again. Only one request is out at a time, and an answer that a
// newer request has overtaken is dropped, so a slow answer never replaces a newer one.
export function latestOnly(ask, onAnswer, onError, pauseMs = 0, firstPauseMs = pauseMs) {
  let wanted = 0;
  let busy = false;
  return async function refresh() {
    wanted += 1;
    if (busy) return;
    busy = true;
    for (let asked = 0; asked !== wanted; ) {
      asked = wanted;
      const pause = asked === 1 ? firstPauseMs : pauseMs;
      if (pause) await new Promise((resolve) => setTimeout(resolve, pause));
      if (asked !== wanted) continue;
      try {
        const answer = await ask();
        if (asked === wanted) onAnswer(answer);
      } catch (error) {
        if (asked === wanted) onError(error);
      }
    }
    busy = false;
  };
}
