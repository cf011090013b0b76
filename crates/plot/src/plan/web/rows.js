// The table of rows, which is searched and filtered, and shown a few rows at a time.
/* global NOTHING, data, distanceText, element, format, partsOf, pick, picked, plan, rowName, serves, siteName, textElement */

const ROWS_AT_A_TIME = document.querySelector(".curve") || innerWidth < 600 ? 7 : 12;

const search = /** @type {HTMLInputElement} */ (element("search"));
const filter = /** @type {HTMLSelectElement} */ (element("filter"));
/** @type {number[]} The dots that pass the filter and the search. */
let listed = [];
let firstShown = 0;
/** @type {number[]} The dots that share the position that was last picked. */
let together = [];
/** @type {string[] | undefined} */
let foldedNames;

/** So that "plzen" finds "Plzeň". @param {string} text @returns {string} */
function folded(text) {
  return text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().trim();
}

/** The filters other than the facilities. @returns {Record<string, number[]>} */
function groups() {
  const { owners, splits, unserved, ringed } = plan();
  return {
    "All rows": [...data.dots.keys()],
    "At this position": together,
    Shared: Object.keys(splits).map(Number).filter((dot) => partsOf(dot).length > 1),
    "Not served": unserved,
    [owners[ringed[0]] >= 0 ? "Too far" : "At fault"]: ringed,
  };
}

/** @param {string} choice @returns {void} */
function offerFilters(choice) {
  const kinds = Object.entries(groups()).filter(([, dots]) => dots.length);
  filter.replaceChildren(
    ...kinds.map(([name]) => new Option(name)),
    ...plan().sites.map((_, site) => new Option(siteName(site), String(site))),
  );
  filter.value = choice;
  if (!filter.value) filter.selectedIndex = 0;
}

/** @returns {void} */
function listRows() {
  const wanted = folded(search.value);
  listed = groups()[filter.value] ?? [...data.dots.keys()].filter((dot) => serves(Number(filter.value), dot));
  if (wanted) {
    const names = (foldedNames ??= data.dots.map((_, dot) => folded(rowName(dot))));
    const rank = (/** @type {number} */ dot) => (names[dot] === wanted ? 0 : names[dot].startsWith(wanted) ? 1 : 2);
    listed = listed.filter((dot) => names[dot].includes(wanted)).sort((a, b) => rank(a) - rank(b));
  }
  showRows(0);
}

/** @param {number} dot @returns {HTMLElement} */
function rowElement(dot) {
  const [row, parts] = [document.createElement("tr"), partsOf(dot)];
  const share = (/** @type {number} */ part) => (part < 1 ? `, ${format(100 * part, 3)}%` : "");
  const sites = parts.map(([site, part]) => siteName(site) + share(part)).join("\n");
  const name = textElement("td", "", "words");
  name.append(textElement("button", rowName(dot)));
  row.append(
    name,
    textElement("td", format(data.dots[dot][2], 7)),
    textElement("td", sites || plan().faults[dot] || "not served", "words"),
    textElement("td", parts.map(([, , distance]) => distanceText(distance)).join("\n")),
  );
  row.style.setProperty("--colour", plan().sites[plan().owners[dot]]?.colour ?? "transparent");
  row.onclick = () => pick({ site: -1, dots: [dot], at: data.dots[dot][0] }, true);
  return row;
}

/** Shows the part of the list that holds this place in it. @param {number} place @returns {void} */
function showRows(place) {
  if (place < 0 || place >= Math.max(listed.length, 1)) return;
  firstShown = place - (place % ROWS_AT_A_TIME);
  const shown = listed.slice(firstShown, firstShown + ROWS_AT_A_TIME);
  element("row-list").replaceChildren(...shown.map(rowElement));
  const [from, to, all] = [firstShown + 1, firstShown + shown.length, listed.length].map((n) => format(n, 9));
  element("row-count").textContent = shown.length ? `${from} to ${to} of ${all}` : "No row matches";
  element("earlier").ariaDisabled = String(firstShown === 0);
  element("later").ariaDisabled = String(firstShown + shown.length === listed.length);
  markPickedRows();
}

/** @returns {void} */
function markPickedRows() {
  [...element("row-list").children].forEach((row, index) => {
    row.setAttribute("aria-current", String(picked.dots.includes(listed[firstShown + index])));
  });
}

/** @param {string} choice @returns {void} */
function listOnly(choice) {
  search.value = "";
  offerFilters(choice);
  listRows();
}

addEventListener("pick", () => {
  const { site, dots } = picked;
  if (site >= 0) return listOnly(String(site));
  if (dots.length > 1) {
    together = dots;
    return listOnly("At this position");
  }
  const isStale = dots.length ? !listed.includes(dots[0]) : !(filter.value in groups());
  if (isStale) listOnly("All rows");
  // Rows that are on show are not made again, since one of them may have the keyboard's focus.
  const place = listed.indexOf(dots[0]);
  if (place < firstShown || place >= firstShown + ROWS_AT_A_TIME) showRows(place);
  markPickedRows();
});
addEventListener("datachange", () => ([together, foldedNames] = [[], undefined]));
addEventListener("planchange", () => {
  offerFilters(filter.value in groups() ? filter.value : "All rows");
  listRows();
  showRows(listed.indexOf(picked.dots[0]));
});
search.addEventListener("input", () => {
  filter.selectedIndex = 0;
  listRows();
});
filter.addEventListener("change", () => {
  const site = Number(filter.value);
  if (site >= 0) return pick({ site, dots: [], at: plan().sites[site].at }, true);
  listOnly(filter.value);
  pick(NOTHING, false);
});
search.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.isComposing) return;
  event.preventDefault();
  const first = element("row-list").querySelector("button");
  first?.focus();
  first?.click();
});
element("earlier").addEventListener("click", () => showRows(firstShown - ROWS_AT_A_TIME));
element("later").addEventListener("click", () => showRows(firstShown + ROWS_AT_A_TIME));

listOnly("At fault");

