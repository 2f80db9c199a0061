// A slider and a number box for each of several places, kept in step with the address.
import { $, $$ } from "../dom.js";
import { addressKeeper, readAddress } from "../scenarios.js";

const boxes = $$("#quotas .quota");

export const values = () => Object.fromEntries(boxes.map((box) => [box.dataset.name, Number(box.dataset.value)]));

export function setValue(name, value, { most, except } = {}) {
  const box = boxes.find((one) => one.dataset.name === name);
  const slider = $("[type=range]", box);
  box.dataset.value = value;
  if (most) slider.max = Math.ceil(Math.max(most, value));
  for (const input of $$("input", box)) if (input !== except) input.value = value;
}

export function valuesInAddress() {
  const given = readAddress().assumptions;
  const known = ([name, value]) => boxes.some((box) => box.dataset.name === name) && typeof value === "number";
  if (!Object.entries(given).every(known)) throw new Error("The values in the address are not of this run.");
  return given;
}

// Returns a function to call after setting values by hand.
export function onChange(react) {
  const keepAddress = addressKeeper(() => ({ assumptions: values() }));
  const changed = () => {
    keepAddress();
    react();
  };
  for (const box of boxes) {
    box.addEventListener("input", ({ target }) => {
      if (!target.checkValidity()) return;
      setValue(box.dataset.name, target.valueAsNumber, { except: target });
      changed();
    });
    // A box that is left with no valid number goes back to the one that the answers are for.
    box.addEventListener("focusout", ({ target }) => target.checkValidity() || setValue(box.dataset.name, box.dataset.value));
  }
  $("#quotas").addEventListener("submit", (event) => event.preventDefault());
  return changed;
}
