"use strict";

// Costs can pass 2^53, so `12`, `12.5` and `1/3` become a numerator and a denominator in BigInt.
function ratio(text) {
  const [top, bottom = "1"] = text.split("/");
  const [whole, decimals = ""] = top.split(".");
  return [BigInt(whole + decimals), BigInt(bottom) * 10n ** BigInt(decimals.length)];
}

function sortTable(heading) {
  const table = heading.closest("table");
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of heading.parentElement.children) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const body = table.tBodies[0];
  const exact = (cell) => cell.title || cell.textContent; // the title is that of a rounded cost
  const keyed = [...body.rows].map((row) => [ratio(exact(row.cells[heading.cellIndex])), row]);
  keyed.sort(([[a, p]], [[b, q]]) => sign * ((a * q > b * p) - (a * q < b * p)));
  for (const [, row] of keyed) body.append(row);
}

for (const button of document.querySelectorAll(".points th button")) {
  button.addEventListener("click", () => sortTable(button.parentElement));
}
