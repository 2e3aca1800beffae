"use strict";

// Costs can pass 2^53, so they are compared as BigInt.
function sortTable(heading) {
  const table = heading.closest("table");
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of heading.parentElement.children) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const body = table.tBodies[0];
  const keyed = [...body.rows].map((row) => [BigInt(row.cells[heading.cellIndex].textContent), row]);
  keyed.sort(([a], [b]) => sign * ((a > b) - (a < b)));
  for (const [, row] of keyed) body.append(row);
}

for (const button of document.querySelectorAll(".points th button")) {
  button.addEventListener("click", () => sortTable(button.parentElement));
}
