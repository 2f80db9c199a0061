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
