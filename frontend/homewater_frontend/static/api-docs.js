const holder = document.querySelector("#docs");

// Deep links would put a link inside each operation's button, which screen readers cannot reach.
SwaggerUIBundle({ domNode: holder, url: holder.dataset.schema, deepLinking: false, validatorUrl: null, showExtensions: true, showCommonExtensions: true, syntaxHighlight: false });

// Swagger UI gives these no name, or no way in for the keyboard.
const MISSING = [
  [".copy-to-clipboard > button", "aria-label", "Copy"],
  [".body-param__text", "aria-label", "Request body"],
  [".parameters-col_description :is(input, select):not([aria-label], [placeholder])", "aria-label", "Value"],
  [".opblock-body pre", "tabindex", "0"],
];
new MutationObserver(() => {
  for (const [selector, name, value] of MISSING) holder.querySelectorAll(selector).forEach((node) => node.setAttribute(name, value));
}).observe(holder, { childList: true, subtree: true });
