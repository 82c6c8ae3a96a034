// Sorting: a click on a heading, or its button from the keyboard. Cells without a value go last.
for (const table of document.querySelectorAll("table")) {
  const body = table.tBodies[0];
  const rows = [...body.rows].filter((row) => !row.classList.contains("pinned"));
  if (rows.length < 2) continue;
  const headings = [...table.tHead.rows[0].cells];

  const valueOf = (row, column) => {
    const text = row.cells[column].textContent.trim();
    const number = text.match(/^[≤≥ ]*([+−-]?\d[\d,]*(\.\d+)?(e[+-]?\d+)?)/);
    if (number) return Number(number[1].replace("−", "-").replaceAll(",", ""));
    return text === "–" ? "" : text;
  };
  const compare = (a, b, way) => {
    if (a === "" || b === "") return (a === "") - (b === "");
    if (typeof a !== typeof b) return typeof a === "number" ? -1 : 1;
    return way * (typeof a === "number" ? a - b : a.localeCompare(b, "en", { numeric: true }));
  };

  headings.forEach((heading, column) => {
    const button = document.createElement("button");
    button.setAttribute("aria-label", `Sort by ${heading.textContent || "name"}`);
    heading.append(button);
    heading.addEventListener("click", (event) => {
      if (event.target.closest("a")) return;
      const way = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
      for (const other of headings) other.removeAttribute("aria-sort");
      heading.setAttribute("aria-sort", way > 0 ? "ascending" : "descending");
      body.append(...[...rows].sort((a, b) => compare(valueOf(a, column), valueOf(b, column), way)));
    });
  });
}

