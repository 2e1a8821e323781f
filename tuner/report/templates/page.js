"use strict";

function sortBy(heading) {
  const direction = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of heading.parentNode.children) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
  const body = heading.closest("table").tBodies[0];
  const collator = new Intl.Collator("en", { numeric: true });
  const compare = (a, b) => {
    if (!heading.classList.contains("number")) return direction * collator.compare(a.textContent, b.textContent);
    const blanksLast = (a.dataset.value === undefined) - (b.dataset.value === undefined);
    return blanksLast || direction * (a.dataset.value - b.dataset.value) || 0;
  };
  body.append(...[...body.rows].sort((a, b) => compare(a.cells[heading.cellIndex], b.cells[heading.cellIndex])));
}

async function copy(button) {
  const text = button.previousElementSibling;
  getSelection().selectAllChildren(text);
  try {
    await navigator.clipboard.writeText(text.textContent);
    button.textContent = "Copied";
  } catch {
    button.textContent = "Selected"; // the browser forbids copying, so the reader must
  }
}

for (const button of document.querySelectorAll("th button")) button.onclick = () => sortBy(button.parentNode);
for (const button of document.querySelectorAll(".copy")) button.onclick = () => copy(button);
addEventListener("beforeprint", () => document.querySelectorAll("details").forEach((part) => (part.open = true)));
