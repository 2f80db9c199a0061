// Sends only what was edited, so that an untouched form is the API's request with no changes.
import { editAgeGroups } from "./age-groups.js";
import { post } from "./api.js";
import { $, $$, onSubmit, pathOf, setAt, valueOf } from "./dom.js";

const form = $("#configure");
const fields = new Map($$("#settings [name]").map((input) => [input, JSON.stringify(valueOf(input))]));
const isEdited = (input) => JSON.stringify(valueOf(input)) !== fields.get(input);
const groups = $("#age-groups") && editAgeGroups($("#age-groups"), () => post(`/datasets/${form.dataset.dataset}/age-groups`, request()));

function request() {
  const start = JSON.parse(form.dataset.start);
  for (const input of [...fields.keys()].filter(isEdited)) setAt(start.configuration, pathOf(input), valueOf(input));
  for (const [path, value] of groups?.edits() ?? []) setAt(start.configuration, path, value);
  return start;
}

for (const input of fields.keys()) {
  input.addEventListener("input", () => $(".from-file", input.closest(".field"))?.toggleAttribute("hidden", isEdited(input)));
  input.addEventListener("change", () => $$(":invalid", input.parentElement).length || groups?.refresh());
}
groups?.refresh();

onSubmit(
  form,
  async () => {
    const run = await post("/runs", {
      dataset_id: Number(form.dataset.dataset),
      ...request(),
      label: $("#label").value,
      seed: valueOf($("#seed")),
      ...($("#incomplete")?.checked && { incomplete: true }),
    });
    location.assign(`/runs/${run.id}`);
  },
  "The fit was not started.",
);
