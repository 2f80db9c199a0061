// Keeps what a user enters, presses or sends before the page is ready, and repeats it once the page is.
// It is no module, so that it runs before there is anything to type into.

const early = (() => {
  const actions = new Map(); // for each control, how to repeat its last use
  const held = new Map(); // each form, with the button that was pressed
  const awaited = [];

  function keep(control, repeat) {
    actions.delete(control);
    actions.set(control, repeat);
  }

  function keepEntry({ target }) {
    // A slider's position means nothing until the slider has its scale.
    if (target.type === "range" && !target.max) return;
    const key = ["checkbox", "radio"].includes(target.type) ? "checked" : "value";
    const entered = target[key];
    keep(target, () => {
      // Setting the same value would move the caret, or clear a half-typed number.
      if (target.type !== "file" && target[key] !== entered) target[key] = entered;
      for (const type of ["input", "change"]) target.dispatchEvent(new Event(type, { bubbles: true }));
    });
  }

  function keepPress(event) {
    const button = event.target.closest("button");
    if (!button || (button.form && button.type === "submit")) return;
    event.stopPropagation();
    keep(button, () => button.click());
  }

  // Left to the browser, a form with no script yet would reload the page and lose its content.
  function hold(event) {
    if (event.defaultPrevented) return;
    event.preventDefault();
    held.set(event.target, event.submitter);
    if (event.submitter) event.submitter.disabled = true;
  }

  function repeatAll() {
    removeEventListener("input", keepEntry, true);
    removeEventListener("click", keepPress, true);
    for (const repeat of actions.values()) repeat();
  }

  addEventListener("input", keepEntry, true);
  addEventListener("click", keepPress, true);
  addEventListener("submit", hold);
  const ready = new Promise((resolve) => addEventListener("DOMContentLoaded", resolve))
    .then(() => Promise.allSettled(awaited))
    .then(repeatAll);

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
