// Links the table of facilities to the map, and fits every table to paper.
/* global chosenPlan, pick, picked, plan, siteName, textElement */
/* exported facilityTable */

/** In CSS pixels: what A4 and Letter leave within their margins, and a wide digit of 9 points. */
const [PAPER_WIDTH, PAPER_DIGIT] = [690, 7.7];

/** @returns {HTMLTableElement | null} */
function facilityTable() {
  return document.querySelector(`.plan[data-plan="${chosenPlan}"] .facilities table`);
}

/** @returns {HTMLTableRowElement[]} */
function facilityRows() {
  return [...(facilityTable()?.tBodies[0]?.rows ?? [])].slice(0, plan().sites.length);
}

/** Colours each facility's row, and makes its first cell a button. @returns {void} */
function linkFacilities() {
  facilityRows().forEach((row, site) => {
    if (row.onclick) return;
    const { at, colour, full } = plan().sites[site];
    const button = textElement("button", row.cells[0].textContent);
    button.ariaLabel = `${siteName(site)}: show its rows`;
    row.cells[0].replaceChildren(button, full ? textElement("mark", "full") : "");
    row.style.setProperty("--colour", colour);
    row.onclick = () => pick({ site, dots: [], at }, true);
  });
}

/**
 * The columns of each of the tables that a wide one is printed as. All start with those that name a row.
 * @param {HTMLTableElement} table @returns {number[][]}
 */
function paperColumns({ rows }) {
  const widths = [...rows[0].cells].map((header, column) => {
    // Headers and words wrap, and numbers do not.
    const cells = [...rows].slice(1).map((row) => row.cells[column].textContent.trim());
    const longest = [...header.textContent.split(" "), ...cells].reduce((most, text) => Math.max(most, text.length), 0);
    return 14 + PAPER_DIGIT * (header.matches(".words") ? Math.min(longest, 20) : longest);
  });
  const names = rows[0].cells[1]?.matches(".words") ? [0, 1] : [0];
  const parts = [[...names]];
  widths.forEach((width, column) => {
    if (column < names.length) return;
    const part = parts[parts.length - 1];
    const used = part.reduce((sum, own) => sum + widths[own], 0);
    if (used + width > PAPER_WIDTH && part.length > names.length) parts.push([...names, column]);
    else part.push(column);
  });
  return parts;
}

addEventListener("beforeprint", () => {
  for (const table of document.querySelectorAll("table")) {
    if (!table.matches(".scroll > :not(.paper, .too-wide)") || table.closest("[hidden]")) continue;
    const parts = paperColumns(table);
    if (parts.length === 1) continue;
    const copies = parts.map((columns) => {
      const copy = /** @type {HTMLTableElement} */ (table.cloneNode(true));
      for (const row of copy.rows) row.replaceChildren(...columns.map((column) => row.cells[column]));
      return Object.assign(copy, { className: "paper" });
    });
    table.after(...copies);
    table.className = "too-wide";
  }
});
addEventListener("pick", () => {
  facilityRows().forEach((row, site) => row.setAttribute("aria-current", String(site === picked.site)));
});
addEventListener("keydown", (event) => {
  const row = document.activeElement?.closest("tbody tr");
  const next = { ArrowUp: row?.previousElementSibling, ArrowDown: row?.nextElementSibling }[event.key];
  if (!next) return;
  event.preventDefault();
  next.querySelector("button")?.focus();
});
addEventListener("planchange", linkFacilities);

linkFacilities();

