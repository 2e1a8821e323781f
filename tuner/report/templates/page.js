// The report's tables and buttons.

const collator = new Intl.Collator("en", { numeric: true });

// Text that begins with a number, such as an interval or a percentage, sorts by that number.
function valueOf(cell) {
  if (cell.dataset.value !== undefined) return Number(cell.dataset.value);
  const found = /^(<?)([-+]?\d[\d,]*\.?\d*(?:e[-+]?\d+)?)/.exec(cell.textContent);
  return found ? Number(found[2].replaceAll(",", "")) * (found[1] ? 0.99 : 1) : NaN;
}

function sortBy(heading) {
  const direction = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of heading.parentNode.children) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
  const body = heading.closest("table").tBodies[0];
  const compare = (a, b) => {
    const [first, second] = [valueOf(a), valueOf(b)];
    const numbersFirst = isNaN(first) - isNaN(second);
    return numbersFirst || direction * (first - second || collator.compare(a.textContent, b.textContent));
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

document.addEventListener("click", ({ target }) => {
  if (target.matches("th button")) sortBy(target.parentNode);
  if (target.matches(".copy")) copy(target);
  if (target.matches(".more")) target.parentNode.classList.remove("cut");
});
