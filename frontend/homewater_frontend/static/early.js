// Keeps what a user enters or sends before the page is ready, and repeats it once the page is.
// It is no module, so that it runs before there is anything to type into.

const early = (() => {
  const edits = new Map(); // each control, with what it then held
  const held = new Map(); // each form, with the button that was pressed
  const awaited = [];

  function note({ target }) {
    // A slider's position means nothing until the slider has its scale.
    if (target.type === "range" && !target.max) return;
    const { type, checked, value } = target;
    edits.delete(target);
    edits.set(target, type === "file" ? {} : ["checkbox", "radio"].includes(type) ? { checked } : { value });
  }

  // Left to the browser, a form with no script yet would reload the page and lose its content.
  function hold(event) {
    if (event.defaultPrevented) return;
    event.preventDefault();
    held.set(event.target, event.submitter);
    if (event.submitter) event.submitter.disabled = true;
  }

  function repeatEdits() {
    removeEventListener("input", note, true);
    for (const [control, state] of edits) {
      // Setting the same value would move the caret, or clear a half-typed number.
      for (const [key, value] of Object.entries(state)) if (control[key] !== value) control[key] = value;
      for (const type of ["input", "change"]) control.dispatchEvent(new Event(type, { bubbles: true }));
    }
  }

  addEventListener("input", note, true);
  addEventListener("submit", hold);
  const ready = new Promise((resolve) => addEventListener("DOMContentLoaded", resolve))
    .then(() => Promise.allSettled(awaited))
    .then(repeatEdits);

  return {
    // For a script that sets its controls from an answer. It must call this before its first `await`.
    waitFor(opening) {
      awaited.push(opening);
      return opening;
    },
    // For a form that now has its script.
    async release(form) {
      await ready;
      const pressed = held.get(form);
      if (pressed) pressed.disabled = false;
      if (held.delete(form)) form.requestSubmit();
    },
  };
})();
