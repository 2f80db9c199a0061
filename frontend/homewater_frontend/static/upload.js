import { post } from "./api.js";
import { $, onSubmit } from "./dom.js";

const form = $("#upload");

onSubmit(
  form,
  async () => {
    const created = await post(form.dataset.path, new FormData(form));
    location.assign(`/datasets/${(created.dataset ?? created).id}`);
  },
  "Nothing was stored.",
);

if ($("#bundle")) {
  const repeat = async () => location.assign(`/runs/${(await post("/bundles", new FormData($("#bundle")))).id}`);
  onSubmit($("#bundle"), repeat, "Nothing was stored.");
}
