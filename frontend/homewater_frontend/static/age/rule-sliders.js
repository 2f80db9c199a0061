// The sliders of a harvest rule. Each one's number box holds the value, and may be empty.
import { $, $$ } from "../dom.js";

const STEPS = 200;
const boxes = $$(".quota[data-key]");
const partsOf = (box) => [$("[type=number]", box), $("[type=range]", box)];
const named = (key) => partsOf(boxes.find((box) => box.dataset.key === key));

// A limit that is off stands at the end of its slider where it would not bind.
export function followBoxes() {
  for (const box of boxes) {
    const [number, range] = partsOf(box);
    const off = number.value === "";
    range.value = off ? range[box.dataset.key.startsWith("most_") ? "max" : "min"] : number.value;
    range.classList.toggle("off", off);
  }
}

export function setMost(key, most) {
  const [, range] = named(key);
  range.step = 10 ** Math.floor(Math.log10(most / STEPS) + 0.3);
  range.max = +(Math.ceil(most / range.step) * range.step).toPrecision(6);
}

export function setNumber(key, value) {
  named(key)[0].value = value;
  followBoxes();
}

// These run before the form hears of the input.
for (const box of boxes) {
  const [number, range] = partsOf(box);
  range.addEventListener("input", () => {
    number.value = range.value;
    range.classList.remove("off");
  });
  number.addEventListener("input", followBoxes);
}
