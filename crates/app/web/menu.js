// The list of all that can be added to a study.
/* global element */
import { button, make } from "./dom.js";
import { applies, controls, holds } from "./study.js";

/** @import {Control} from "./server.js" */

const dialog = /** @type {HTMLDialogElement} */ (element("menu"));
const search = /** @type {HTMLInputElement} */ (element("menu-search"));
const list = element("menu-list");

/** Whether a control could be added now. @param {Control} control @returns {boolean} */
export function isOnOffer(control) {
  return applies(control) && !holds(control.name) && !["file", "objective", "p"].includes(control.name);
}

/** Those whose label has the words come before those whose hint has. @param {string} text @returns {Control[]} */
function matching(text) {
  const words = text.toLowerCase().split(/\s+/);
  const has = (/** @type {string} */ own) => words.every((word) => own.toLowerCase().includes(word));
  const rank = (/** @type {Control} */ { label }) => (label.toLowerCase() === text.toLowerCase() ? 0 : has(label) ? 1 : 2);
  const all = [...controls.values()].filter(({ label, hint, name }) => has(`${label} ${hint} ${name}`));
  return all.sort((a, b) => rank(a) - rank(b));
}

/**
 * Offers some controls, and through its search all of them.
 * @param {string} title @param {(control: Control) => boolean} isListed @param {(control: Control) => void} add
 * @returns {void}
 */
export function openMenu(title, isListed, add) {
  const entry = (/** @type {Control} */ control) => {
    const take = () => {
      dialog.close();
      add(control);
    };
    const made = button("entry", take, make("b", {}, control.label), make("span", {}, control.hint));
    made.dataset.option = control.name;
    return made;
  };
  const section = (/** @type {string} */ heading, /** @type {Control[]} */ all) =>
    make("section", {}, make("h3", {}, heading), make("div", {}, ...all.map(entry)));
  const show = () => {
    const text = search.value.trim();
    if (text) return list.replaceChildren(section(matching(text).length ? "Found" : "Nothing matches", matching(text)));
    const listed = [...controls.values()].filter((control) => isOnOffer(control) && isListed(control));
    const headings = [...new Set(listed.map((control) => control.section))];
    list.replaceChildren(...headings.map((heading) => section(heading, listed.filter((it) => it.section === heading))));
  };
  element("menu-title").textContent = title;
  search.value = "";
  search.oninput = show;
  show();
  dialog.showModal();
  list.scrollTop = 0;
  // A keyboard on the screen would hide the list.
  if (matchMedia("(pointer: coarse)").matches) element("menu-close").focus();
}

search.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.isComposing) return;
  event.preventDefault();
  list.querySelector("button")?.click();
});
element("menu-close").addEventListener("click", () => dialog.close());
dialog.addEventListener("click", (event) => event.target === dialog && dialog.close());
