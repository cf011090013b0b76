// Files in and out: opening, dropping, looking at their columns, and downloading.
/* global element */
import { make, toast } from "./dom.js";
import { call, refusal, upload } from "./server.js";
import { begin, controls, holds, isFile, options, set, valuesOf } from "./study.js";

/** @import {Control, FileId, Opened, Options, Rows, Value} from "./server.js" */

/** The number of sites that a new study starts with. */
export const FIRST_P = "5";
/** The options that decide how a file falls into columns. */
const LAYOUT = ["delimiter", "encoding", "no-header", "cell-size"];

/** @type {Map<string, Promise<Rows | undefined>>} */
const peeked = new Map();

/** Shows that a file is on its way. @template T @param {Promise<T>} work @returns {Promise<T>} */
export function waitFor(work) {
  document.body.classList.add("waiting");
  return work.finally(() => document.body.classList.remove("waiting"));
}

/** @param {File[]} files @returns {Promise<Opened>} */
async function send(files) {
  return call("open", { files: await Promise.all(files.map(upload)) });
}

/** Starts a new study. @param {Opened} opened @returns {void} */
export function start({ files, study }) {
  if (holds("file")) toast("This is a new study. Undo brings back the one before.");
  begin(study ?? { base: { file: [files[0]], p: [FIRST_P] }, scenarios: [] });
  if (study) return;
  dispatchEvent(new Event("newdata"));
  if (files.length > 1) toast(`${files[0].name} is the demand. Add each other file where it belongs, on the left.`);
}

/** Opens files as a new study, or as the value of one option. @param {File[]} files @param {string} [name] @returns {Promise<void>} */
export async function open(files, name) {
  if (!files.length) return;
  const [opened, control] = [await waitFor(send(files)), controls.get(name ?? "")];
  if (!control) return start(opened);
  if (opened.study) throw refusal("That is a study, and no table. Use Open to start on it.");
  give(control, opened.files);
}

/** @param {Control} control @param {FileId[]} files @returns {void} */
export function give({ name, repeats }, files) {
  set({ [name]: repeats ? [...valuesOf(name), ...files] : files.slice(0, 1) });
  if (name === "file") dispatchEvent(new Event("newdata"));
}

/** @param {string} [name] @returns {void} */
export function choose(name) {
  const picker = /** @type {HTMLInputElement} */ (element("picker"));
  picker.value = "";
  picker.onchange = () => open([...(picker.files ?? [])], name);
  picker.click();
}

/** What to ask the server, for the top of an option's table. @param {string} table @returns {{file: FileId, sheet: Value | undefined, options: Options}} */
function peekAt(table) {
  const [file] = [...valuesOf(table), ...valuesOf("file")].filter(isFile);
  const [sheet] = valuesOf(table === "file" ? "sheet" : `${table}-sheet`);
  const layout = Object.entries(options()).filter(([option]) => table === "file" && LAYOUT.includes(option));
  return { file, sheet, options: Object.fromEntries(layout) };
}

/** Keeps the demand's columns from a solve, so that its file need not be read again for them. @param {Rows} rows @returns {void} */
export function remember(rows) {
  peeked.set(JSON.stringify([peekAt("file"), false]), Promise.resolve(rows));
}

/** The top of the table whose columns or sheets a control names. @param {Control} control @returns {Promise<Rows | undefined>} */
export async function tableOf({ name, kind, tables }) {
  // With a sheet or a filter and no file of its own, a table is in the demand's file.
  const isRead = (/** @type {string} */ table) =>
    [table, `${table}-sheet`, `${table}-where`].some((option) => holds(option) || option === name);
  const table = tables.find(isRead);
  if (!table || !holds("file")) return undefined;
  const asked = peekAt(table);
  const key = JSON.stringify([asked, kind === "sheet"]);
  // The solve says why a file cannot be read.
  if (!peeked.has(key)) peeked.set(key, call("peek", asked).catch(() => undefined));
  return peeked.get(key);
}

/** Hands a file to the browser, named after the study. @param {Blob} blob @param {string} ending @returns {void} */
export function deliver(blob, ending) {
  const [title] = [...valuesOf("title"), ...valuesOf("file")];
  const stem = isFile(title) ? title.name.replace(/\.[^.]*$/, "") : title;
  const href = URL.createObjectURL(blob);
  make("a", { href, download: `${stem}${ending}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Lights up where a drop would go: a file's own control, or else the window. @param {DragEvent} [event] @returns {string | undefined} */
function aim(event) {
  const control = event?.target instanceof Element ? event.target.closest("[data-takes]") : null;
  for (const lit of document.querySelectorAll(".aimed")) lit.classList.remove("aimed");
  if (event) (control ?? document.body).classList.add("aimed");
  return control?.getAttribute("data-takes") ?? undefined;
}

addEventListener("dragover", (event) => {
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  aim(event);
});
addEventListener("dragleave", () => aim());
addEventListener("drop", (event) => {
  if (!event.dataTransfer?.files.length) return;
  event.preventDefault();
  const name = aim(event);
  aim();
  open([...event.dataTransfer.files], name);
});
