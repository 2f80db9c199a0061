// Sends only what was edited, so that an untouched form is the API's request with no changes.
import { editAgeGroups } from "./age-groups.js";
import { post } from "./api.js";
import { $, $$, asServed, onSubmit, pathOf, setAt, valueOf } from "./dom.js";

const form = $("#configure");
const fields = $$("#settings [name]");
const isEdited = (input) => JSON.stringify(valueOf(input)) !== JSON.stringify(valueOf(asServed(input)));
const isComplete = (input) => !input.matches(":invalid");
const groups =
  $("#age-groups") &&
  editAgeGroups($("#age-groups"), () => request(fields.filter(isComplete)), (body) => post(`/datasets/${form.dataset.dataset}/age-groups`, body));

function request(inputs) {
  const start = JSON.parse(form.dataset.start);
  for (const input of inputs.filter(isEdited)) setAt(start.configuration, pathOf(input), valueOf(input));
  for (const [path, value] of groups?.edits() ?? []) setAt(start.configuration, path, value);
  return start;
}

for (const input of fields) {
  input.addEventListener("input", () => $(".from-file", input.closest(".field"))?.toggleAttribute("hidden", isEdited(input)));
  input.addEventListener("change", () => isComplete(input) && groups?.refresh());
}
groups?.refresh();

onSubmit(
  form,
  async () => {
    const run = await post("/runs", {
      dataset_id: Number(form.dataset.dataset),
      ...request(fields),
      label: $("#label").value,
      seed: valueOf($("#seed")),
      ...($("#incomplete")?.checked && { incomplete: true }),
    });
    location.assign(`/runs/${run.id}`);
  },
  "The fit was not started.",
);
