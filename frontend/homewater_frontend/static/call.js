// The data call: hand out workbooks, take them back, and stop waiting for a series.
import { download, latestOnly, post } from "./api.js";
import { $, $$, onSubmit, showError } from "./dom.js";
import { reviewed, values } from "./review.js";

const path = `/stocks/${$("#call").dataset.stock}`;
const form = $("#send");
const OUTCOMES = {
  merged: ["It can be merged as the next version.", "Merge it"],
  waiting: ["The model's checks do not pass with it yet. It will be kept, and merged once they do.", "Keep it waiting"],
  conflict: ["Someone else gave other values for the same cells. It will be kept until that is settled.", "Keep it to settle"],
};
let basedOn = null;

function content() {
  const body = new FormData(form);
  if (!body.get("based_on")) body.delete("based_on");
  return body;
}

const preview = latestOnly(
  () => post(`${path}/call/preview`, content()),
  (review) => {
    const [outcome, action] = OUTCOMES[review.status];
    basedOn = review.based_on;
    $("#outcome").textContent = `It started from version ${basedOn}. ${outcome}`;
    const conflicts = values("In conflict", review.conflicts, { "This upload": "sent", "The other": "standing", From: "standing_from" });
    $("#review").replaceChildren(conflicts || "", ...reviewed(review));
    Object.assign($("#confirm"), { textContent: action, disabled: false, hidden: false });
  },
  (error) => {
    $("#outcome").textContent = "";
    showError($("[data-errors]", form), error, "It cannot be taken.");
  },
);

function look() {
  const isChosen = $("#files").files.length > 0;
  $("#confirm").hidden = $("[data-errors]", form).hidden = true;
  $("#review").replaceChildren();
  $("#outcome").textContent = isChosen ? "Reading…" : "";
  basedOn = null;
  if (isChosen) preview();
}

for (const input of $$("#files, #table, #based-on")) input.addEventListener("change", look);
look();

onSubmit(
  form,
  async () => {
    if (basedOn == null) return;
    // What was the newest version in the preview may no longer be.
    const body = content();
    body.set("based_on", basedOn);
    try {
      location.assign(`/contributions/${(await post(`${path}/contributions`, body)).id}`);
    } catch (error) {
      if (!error.location) throw error;
      location.assign(error.location.replace("/api/v1", ""));
    }
  },
  "Nothing was stored.",
);

onSubmit($("#hand-out"), () => download(`${path}/call/workbook.xlsx?${new URLSearchParams(new FormData($("#hand-out")))}`));

if ($("#excuse")) {
  const chosen = () => $$("#board input:checked").map(({ value }) => value);
  onSubmit($("#excuse"), async () => {
    if (!chosen().length) throw new Error("Tick the series on the board first.");
    await post(`${path}/call/excusals`, { series: chosen(), reason: $("#reason").value });
    location.reload();
  });
}

for (const button of $$("[data-await]")) {
  button.addEventListener("click", () =>
    post(`${path}/call/excusals`, { series: [button.dataset.await], excused: false }).then(
      () => location.reload(),
      (error) => showError($("#page-error"), error),
    ),
  );
}
