// Paper has no folds to open, so open them for printing.
let folded = [];
addEventListener("beforeprint", () => {
  folded = [...document.querySelectorAll("details:not([open])")];
  folded.forEach(fold => { fold.open = true; });
});
addEventListener("afterprint", () => folded.forEach(fold => { fold.open = false; }));

// The report's filter of claims.
const form = document.getElementById("filter");
const rows = [...document.querySelectorAll("#ledger tbody tr")];
function filter() {
  for (const row of rows) {
    row.hidden = ["paper", "verdict"].some(name => form[name].value && form[name].value !== row.dataset[name]);
  }
  document.getElementById("shown").textContent =
    `${rows.filter(row => !row.hidden).length} of ${rows.length} claims. Each links to the cell that computes it.`;
}
for (const link of document.querySelectorAll("#summary a[data-verdict]")) {
  link.addEventListener("click", () => {
    form.paper.value = link.dataset.paper;
    form.verdict.value = link.dataset.verdict;
    filter();
  });
}
if (form instanceof HTMLFormElement) {
  form.hidden = false;
  form.addEventListener("change", filter);
  addEventListener("pageshow", filter);
}
