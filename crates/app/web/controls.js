// The control of an option, made from its kind.
import { button, icon, iconButton, keyed, make } from "./dom.js";
import { choose, give, tableOf } from "./files.js";
import { started } from "./server.js";
import { controls, differs, isFile, set, study, valuesOf } from "./study.js";

/** @import {Control, FileId} from "./server.js" */
/** @typedef {{control: Control, key: string, value: string, put: (value: string) => void}} Slot One value of an option. */

/** What the solver's own choice of a column was, by its option. @type {Record<string, string | undefined>} */
export const found = {};

/** The options that come in pairs. The first that is chosen waits for the other. @type {Record<string, string | undefined>} */
const PARTNERS = { lon: "lat", lat: "lon", x: "y", y: "x" };

/** @param {Slot} slot @param {string} [placeholder] @returns {HTMLInputElement} */
export function textInput({ control, key, value, put }, placeholder = "") {
  const input = keyed(key, make("input", { value, placeholder, ariaLabel: control.label, autocomplete: "off" }));
  const end = () => {
    if (!input.dataset.typed) return;
    delete input.dataset.typed;
    put(input.value.trim());
  };
  input.oninput = () => (input.dataset.typed = "yes");
  input.onchange = input.onblur = end;
  input.onkeydown = (event) => void (event.key === "Enter" && end());
  if (control.kind === "whole" || control.kind === "number") input.inputMode = "decimal";
  return input;
}

/** @param {Slot} slot @param {string} blank @param {string[]} choices @returns {HTMLSelectElement} */
function select({ control, key, value, put }, blank, choices) {
  const list = keyed(key, make("select", { ariaLabel: control.label, onchange: () => put(list.value) }));
  list.append(new Option(blank, ""), ...[...new Set([...choices, value])].filter(Boolean).map((it) => new Option(it, it)));
  list.value = value;
  return list;
}

/** A list of the file's columns or sheets, which is filled once they are known. @param {Slot} slot @param {string} blank @returns {HTMLSelectElement} */
function columnSelect(slot, blank) {
  const list = select(slot, blank, []);
  tableOf(slot.control).then((table) => {
    const names = (slot.control.kind === "sheet" ? table?.sheets : table?.columns) ?? [];
    const chosen = list.value;
    list.replaceChildren(...select(slot, blank, names).options);
    list.value = chosen;
  });
  return list;
}

/** A column from a list, or a formula or a code that is typed. @param {Slot} slot @returns {HTMLElement} */
function columnInput(slot) {
  const guess = found[slot.control.name];
  const list = columnSelect(slot, guess ? `${guess} (found)` : "Choose…");
  if (slot.control.kind === "sheet") return list;
  const type = iconButton("edit", `Type ${slot.control.label} in`, () => {
    const input = textInput(slot);
    row.replaceChildren(input);
    input.focus();
  });
  const row = make("div", { className: "row" }, list, keyed(`${slot.key} type`, type));
  return row;
}

/** A number, with the file's columns as suggestions. @param {Slot} slot @returns {HTMLElement} */
function amountInput(slot) {
  const [input, list] = [textInput(slot), make("datalist", { id: `columns of ${slot.key}` })];
  input.setAttribute("list", list.id);
  tableOf(slot.control).then((table) => {
    list.append(...(table?.columns ?? []).map((name) => new Option(name)));
    if (table) input.placeholder = "A number or a column";
  });
  return make("div", { className: "row" }, input, list);
}

/** `COLUMN=VALUE` or `COLUMN!=VALUE`. @param {Slot} slot @returns {HTMLElement} */
function filterInput(slot) {
  const [, column = "", sign = "=", value = ""] = /^(.*?)(!?=)(.*)$/s.exec(slot.value) ?? [];
  const put = () => void (columns.value && (text.value || slot.value) && slot.put(columns.value + signs.value + text.value.trim()));
  const columns = columnSelect({ ...slot, value: column, put }, "Column…");
  const signs = make("select", { ariaLabel: "Is, or is not", onchange: put }, new Option("is", "="), new Option("is not", "!="));
  const text = textInput({ ...slot, key: `${slot.key} value`, value, put }, "value");
  keyed(`${slot.key} sign`, signs).value = sign;
  return make("div", { className: "row filter" }, columns, signs, text);
}

/** @param {Slot} slot @returns {HTMLElement} */
function inputFor(slot) {
  const { kind, choices } = slot.control;
  if (kind === "choice") return select(slot, "Default", choices);
  if (kind === "column" || kind === "sheet") return columnInput(slot);
  if (kind === "amount") return amountInput(slot);
  return kind === "filter" ? filterInput(slot) : textInput(slot);
}

/** Files that an option could take without another upload. @param {Control} control @returns {FileId[]} */
function filesAtHand({ name }) {
  const [demand] = valuesOf("file");
  if (!isFile(demand)) return [];
  const example = demand.id === started.example.file?.id && started.example[name === "fixed" ? "baseline" : name];
  const { base, scenarios } = study();
  const elsewhere = [base, ...scenarios.map((scenario) => scenario.changes)].flatMap((options) => options[name] ?? []);
  const all = [example, ...elsewhere, name === "candidates" && demand].filter(isFile);
  return all.filter((file, index) => all.findIndex(({ id }) => id === file.id) === index);
}

/** A table may be another sheet of the demand's workbook. @param {string} name @param {string} key @returns {HTMLElement[]} */
function sheetAtHand(name, key) {
  const [control, [demand]] = [controls.get(`${name}-sheet`), valuesOf("file")];
  if (!control || !isFile(demand) || !/\.(xls[xmb]?|ods|gpkg)$/i.test(demand.name)) return [];
  const put = (/** @type {string} */ sheet) => set({ [control.name]: sheet ? [sheet] : [] });
  return [columnSelect({ control, key: `${key} sheet`, value: "", put }, `or a sheet of ${demand.name}`)];
}

/** @param {Control} control @param {string} key @returns {HTMLElement[]} */
function fileInputs(control, key) {
  const { name, label, repeats } = control;
  const files = valuesOf(name).filter(isFile);
  const row = (/** @type {FileId} */ file, /** @type {number} */ index) => {
    const shown = [icon("table"), make("span", {}, file.name)];
    if (!repeats) return keyed(`${key} 0`, Object.assign(button("file", () => choose(name), ...shown), { title: "Choose another file" }));
    const remove = iconButton("close", `Remove ${file.name}`, () => set({ [name]: files.filter((_, own) => own !== index) }));
    return make("div", { className: "row" }, make("div", { className: "file" }, ...shown), keyed(`${key} ${index} remove`, remove));
  };
  if (files.length && !repeats) return files.map(row);
  const pick = Object.assign(button("file empty", () => choose(name), icon("open"), "Choose or drop a file"), { ariaLabel: `${label}: choose a file` });
  const offer = (/** @type {FileId} */ file) => keyed(`${key} 0`, button("link", () => give(control, [file]), `Use ${file.name}`));
  const offers = files.length ? [] : filesAtHand(control).map(offer);
  return [...files.map(row), keyed(`${key} 0`, pick), ...offers, ...(files.length ? [] : sheetAtHand(name, key))];
}

/** @param {Control} control @param {string} key @returns {HTMLElement[]} */
function valueInputs(control, key) {
  const { name, repeats, label } = control;
  const values = valuesOf(name).map(String);
  const slot = (/** @type {string} */ value, /** @type {number} */ index) => {
    const put = (/** @type {string} */ next) => {
      const partner = PARTNERS[name] ?? "";
      // Where the other of a pair was found, it is meant to stay. Where it is this one, they swap.
      const other = valuesOf(partner)[0] ?? found[partner];
      const kept = other === next ? value || found[name] : other;
      const pair = partner ? { [partner]: next && kept ? [kept] : [] } : {};
      set({ ...pair, [name]: [...values.slice(0, index), next, ...values.slice(index + 1)].filter(Boolean) });
    };
    const input = inputFor({ control, key: `${key} ${index}`, value, put });
    if (!repeats || !value) return input;
    return make("div", { className: "row" }, input, iconButton("close", `Remove ${value} from ${label}`, () => put("")));
  };
  if (!repeats || !values.length) return [slot(values[0] ?? "", 0)];
  const another = button("link", () => {
    const input = slot("", values.length);
    another.replaceWith(input);
    /** @type {HTMLElement} */ (input.querySelector("[data-key]") ?? input).focus();
  }, "Add another");
  return [...values.map(slot), keyed(`${key} ${values.length}`, another)];
}

/**
 * An option's label and inputs. `place` tells it from the same option's control elsewhere.
 * @param {Control} control @param {string} place @param {{remove?: () => void, hasHint?: boolean}} [extras]
 * @returns {HTMLElement}
 */
export function field(control, place, { remove, hasHint } = {}) {
  const { name, label, kind, hint } = control;
  const [key, isSet] = [`${place} ${name}`, valuesOf(name).length > 0];
  const made = make("div", { className: differs(name) ? "field differs" : "field", role: "group", ariaLabel: label, title: hint });
  const box = make("input", { type: "checkbox", checked: isSet, onchange: () => set({ [name]: isSet ? [] : [true] }) });
  const heading = kind === "switch" ? make("label", {}, keyed(`${key} 0`, box), label) : make("span", {}, label);
  made.dataset.option = name;
  made.append(make("div", { className: "label" }, heading, remove && iconButton("close", `Remove ${label}`, remove)));
  if (kind === "table" || kind === "file") {
    made.dataset.takes = name;
    made.append(...fileInputs(control, key));
  } else if (kind !== "switch") {
    made.append(...valueInputs(control, key));
  }
  if (hasHint && !isSet) made.append(make("p", { className: "hint" }, hint));
  return made;
}
