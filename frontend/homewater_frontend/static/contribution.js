// The page of one partial upload, where its conflicts are settled.
import { post } from "./api.js";
import { $, $$, onSubmit } from "./dom.js";
import { reviewed, values } from "./review.js";

const upload = JSON.parse($("#review").dataset.upload);
const settled = upload.settled.map((one) => ({ ...one, settled_by: one.settled_by ?? "–" }));
const decided = values("Settled", settled, { Sent: "sent", Against: "standing", From: "standing_from", Kept: "kept", By: "settled_by" });
$("#review").replaceChildren(decided || "", ...reviewed(upload));
$("#review").hidden = !$("#review").childElementCount;

for (const button of $$("[data-all]")) {
  button.addEventListener("click", () => $$(`#settle [value=${button.dataset.all}]`).forEach((input) => (input.checked = true)));
}

if ($("#settle")) {
  onSubmit($("#settle"), async () => {
    const kept = new FormData($("#settle"));
    const decisions = upload.conflicts.map(({ table, key, column, standing }, at) => ({ table, key, column, standing, keep: kept.get(`keep-${at}`) }));
    await post(`/contributions/${upload.id}/settle`, { decisions });
    location.reload();
  });
}
