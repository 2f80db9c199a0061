import { post } from "../api.js";
import { $, onSubmit, settingsIn } from "../dom.js";
import { showFigure } from "../figures.js";

const [form, holder] = [$("#plan"), $("#design")];

onSubmit(
  form,
  async () => {
    holder.hidden = false;
    holder.classList.add(holder.children.length ? "stale" : "loading");
    try {
      showFigure(holder, (await post(`/runs/${form.dataset.run}/tagging/design`, settingsIn(form))).figure);
    } catch (error) {
      holder.hidden = true;
      throw error;
    }
  },
  "Nothing was simulated.",
);
