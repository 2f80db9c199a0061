import { post } from "./api.js";
import { $, onSubmit, settingsIn, valueOf } from "./dom.js";

const form = $("#configure");

onSubmit(
  form,
  async () => {
    const run = await post("/runs", {
      dataset_id: Number(form.dataset.dataset),
      configuration: settingsIn($("#settings")),
      label: $("#label").value,
      seed: valueOf($("#seed")),
    });
    location.assign(`/runs/${run.id}`);
  },
  "The fit was not started.",
);
