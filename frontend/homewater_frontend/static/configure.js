// Sends only what was edited, so that an untouched form is the API's request with no changes.
import { editAgeGroups } from "./age-groups.js";
import { post } from "./api.js";
import { $, $$, onSubmit, pathOf, setAt, valueOf } from "./dom.js";

const form = $("#configure");
const fields = new Map($$("#settings [name]").map((input) => [input, JSON.stringify(valueOf(input))]));
const isEdited = (input) => JSON.stringify(valueOf(input)) !== fields.get(input);
const groups = $("#age-groups") && editAgeGroups($("#age-groups"), () => post(`/datasets/${form.dataset.dataset}/age-groups`, { configuration: changes() }));

function changes() {
  const settings = JSON.parse(form.dataset.changes);
  for (const input of [...fields.keys()].filter(isEdited)) setAt(settings, pathOf(input), valueOf(input));
  for (const [path, value] of groups?.edits() ?? []) setAt(settings, path, value);
  return settings;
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
      configuration: changes(),
      label: $("#label").value,
      seed: valueOf($("#seed")),
    });
    location.assign(`/runs/${run.id}`);
  },
  "The fit was not started.",
);
