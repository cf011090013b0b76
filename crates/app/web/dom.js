// Makes elements. Text is always set as text.
/* global element */

/** The strokes of each icon, on a square of 24. */
const ICONS = {
  undo: "M9 5 4 10l5 5M4 10h10a5 5 0 0 1 0 10h-3",
  redo: "m15 5 5 5-5 5m5-5H10a5 5 0 0 0 0 10h3",
  open: "M3 19V5h6l2 3h10v11z",
  save: "M4 4h13l3 3v13H4zM8 4v5h7V4M8 20v-6h8v6",
  download: "M12 4v11m-5-5 5 5 5-5M5 20h14",
  quit: "M12 3v8M7 6.5a8 8 0 1 0 10 0",
  close: "m6 6 12 12M18 6 6 18",
  plus: "M12 5v14M5 12h14",
  minus: "M5 12h14",
  up: "m6 15 6-6 6 6",
  stop: "M7 7h10v10H7z",
  area: "m4 9 9-5 7 6-3 10H6zM9 10l6 6m0-6-6 6",
  pin: "M9 3h6l-1 7 4 4H6l4-4zM12 14v7",
  table: "M3 5h18v14H3zM3 10h18M3 14.5h18M9 5v14",
  lock: "M6 11h12v9H6zM8.5 11V8a3.5 3.5 0 0 1 7 0v3",
  edit: "m4 20 1-5L16 4l4 4L9 19z",
  columns: "M3 5h7v14H3zM14 5h7v14h-7z",
  cost: "M3 6h11v10H3zM14 9h4l3 4v3h-7M5 18a2 2 0 1 0 4 0M15 18a2 2 0 1 0 4 0",
  coverage: "M12 3a9 9 0 1 0 .01 0M12 8a4 4 0 1 0 .01 0M12 12h.01",
  longest: "M12 3a9 9 0 1 0 .01 0M12 7v5l4 2",
};

/** @typedef {keyof typeof ICONS} Icon */
/** @typedef {Node | string | false | undefined | null} Child */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {Partial<HTMLElementTagNameMap[Tag]>} properties @param {Child[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter((child) => typeof child === "string" || child instanceof Node));
  return made;
}

/** @param {Icon} name @returns {SVGElement} */
export function icon(name) {
  const [svg, stroke] = ["svg", "path"].map((tag) => document.createElementNS("http://www.w3.org/2000/svg", tag));
  svg.setAttribute("viewBox", "0 0 24 24");
  svg.setAttribute("class", "icon");
  svg.ariaHidden = "true";
  stroke.setAttribute("d", ICONS[name]);
  svg.append(stroke);
  return svg;
}

/** @param {string} className @param {() => unknown} action @param {Child[]} children @returns {HTMLButtonElement} */
export function button(className, action, ...children) {
  return make("button", { className, onclick: action }, ...children);
}

/** @param {Icon} name @param {string} label @param {() => unknown} action @returns {HTMLButtonElement} */
export function iconButton(name, label, action) {
  return Object.assign(button("quiet small", action, icon(name)), { ariaLabel: label, title: label });
}

/** Names an element, so that it has the focus again once it is made anew. @template {HTMLElement} T @param {string} key @param {T} made @returns {T} */
export function keyed(key, made) {
  made.dataset.key = key;
  return made;
}

/** @param {ParentNode} within @param {string} key @returns {HTMLElement | null} */
export function byKey(within, key) {
  return within.querySelector(`[data-key="${CSS.escape(key)}"]`);
}

/** Replaces what an element holds, and keeps the focus and any half-typed text. @param {HTMLElement} parent @param {Child[]} children @returns {void} */
export function refill(parent, children) {
  const old = document.activeElement;
  const key = old instanceof HTMLElement && parent.contains(old) ? old.dataset.key : undefined;
  const typed = old instanceof HTMLInputElement && old.dataset.typed ? old.value : undefined;
  // Chromium takes the removal of an input for the end of its edit.
  if (typed !== undefined && key && old instanceof HTMLInputElement) old.onchange = old.onblur = null;
  parent.replaceChildren(...make("div", {}, ...children).childNodes);
  const next = key ? byKey(parent, key) : null;
  if (typed !== undefined && next instanceof HTMLInputElement) [next.value, next.dataset.typed] = [typed, "yes"];
  next?.focus({ preventScroll: true });
}

/** @typedef {{createHTML: (html: string) => string}} Policy */
const trustedTypes = /** @type {{trustedTypes?: {createPolicy: (name: string, rules: Policy) => Policy}}} */ (globalThis).trustedTypes;
const policy = trustedTypes?.createPolicy("report", { createHTML: (html) => html });

/** The only HTML that the page may parse: a report's, whose text the server has escaped. @param {string} html @returns {DocumentFragment} */
export function reportOf(html) {
  return make("template", { innerHTML: policy?.createHTML(html) ?? html }).content;
}

/**
 * Asks for a yes, or with `text` for a name. It gives nothing if the user declines.
 * @param {{title: string, yes: string, words?: string, text?: string}} question @returns {Promise<string | undefined>}
 */
export function ask({ title, yes, words = "", text }) {
  const dialog = /** @type {HTMLDialogElement} */ (element("question"));
  const input = Object.assign(element("question-input"), { value: text ?? "", hidden: text === undefined });
  element("question-title").textContent = title;
  element("question-text").textContent = words;
  element("question-yes").textContent = yes;
  element("question-yes").onclick = () => dialog.close("yes");
  element("question-no").onclick = () => dialog.close();
  input.onkeydown = (event) => {
    if (event.key !== "Enter" || event.isComposing) return;
    event.preventDefault();
    dialog.close("yes");
  };
  dialog.returnValue = "";
  dialog.showModal();
  if (input instanceof HTMLInputElement) input.select();
  return new Promise((answer) => (dialog.onclose = () => answer(dialog.returnValue ? input.value.trim() : undefined)));
}

let toastTimer = 0;

/** Says something for a few seconds. @param {string} words @returns {void} */
export function toast(words) {
  element("toast").textContent = words;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => (element("toast").textContent = ""), 4000 + 40 * words.length);
}

for (const holder of document.querySelectorAll("[data-icon]")) {
  holder.prepend(icon(/** @type {Icon} */ (holder.getAttribute("data-icon"))));
}
