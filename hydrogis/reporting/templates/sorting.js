
const words = new Intl.Collator(document.documentElement.lang, { numeric: true });
for (const table of document.querySelectorAll("table.sortable")) {
  const headings = [...table.tHead.rows[0].cells];
  headings.forEach((heading, column) => heading.addEventListener("click", () => {
    const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    const order = (first, second) => {
      const [a, b] = [first.cells[column], second.cells[column]];
      if (!heading.classList.contains("n")) return sign * words.compare(a.textContent, b.textContent);
      const [lacksA, lacksB] = [a, b].map(cell => !("key" in cell.dataset));
      return lacksA || lacksB ? lacksA - lacksB : sign * (a.dataset.key - b.dataset.key);
    };
    table.tBodies[0].append(...[...table.tBodies[0].rows].sort(order));
    headings.forEach(other => other.removeAttribute("aria-sort"));
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  }));
}
