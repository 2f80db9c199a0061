import { post } from "./api.js";
import { $, onSubmit, settingsIn } from "./dom.js";

// Only an address on this site, so that a link to this page cannot send someone elsewhere.
function nextPage() {
  const asked = new URLSearchParams(location.search).get("next") ?? "/";
  const next = URL.canParse(asked, location) && new URL(asked, location);
  return next.origin === location.origin ? next : "/";
}

onSubmit($("#login"), async () => {
  await post("/login", settingsIn($("#login")));
  location.replace(nextPage());
});
