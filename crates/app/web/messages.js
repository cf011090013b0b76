// Warnings and refusals, each with the controls that settle it.
/* global element */
import { field } from "./controls.js";
import { button, keyed, make, refill } from "./dom.js";
import { controls, holds, isFile, options, same, set, valuesOf } from "./study.js";

/** @import {Mention, Message, Options, Value} from "./server.js" */

/** A message that names more options offers only the first of them. */
const MOST_CONTROLS = 6;

let shown = "";

/** The value that a message proposes, unless the option has it already. @param {Mention} mention @returns {Value | undefined} */
function proposal({ name, value }) {
  const kind = controls.get(name)?.kind;
  if (kind === "switch") return holds(name) ? undefined : true;
  if (value === null || !kind || valuesOf(name).some((own) => own === value || Number(own) === Number(value))) return undefined;
  if (kind !== "table" && kind !== "file") return value;
  return Object.values(options()).flat().find((file) => isFile(file) && value.endsWith(file.name));
}

/** Proposals that stand side by side, as a longitude and a latitude do, are taken together. @param {Message} message @returns {Mention[][]} */
function proposals({ parts }) {
  /** @type {Mention[][]} */
  const groups = [[]];
  for (const part of parts) {
    if (typeof part !== "string" && (part.value !== null || controls.get(part.name)?.kind === "switch")) groups[groups.length - 1].push(part);
    else if (part !== " " && part !== " and ") groups.push([]);
  }
  // A sum of columns is rarely what is meant, so it gets no button.
  const isSum = (/** @type {Mention} */ { name, value }) => name === "weight" && Boolean(value?.includes("+"));
  // A switch alone has its own box.
  return groups.filter((group) => group.some((mention) => mention.value !== null && !isSum(mention) && proposal(mention) !== undefined));
}

/** @param {Mention[]} group @returns {void} */
function accept(group) {
  /** @type {Options} */
  const changes = {};
  for (const mention of group) {
    const { name } = mention;
    const value = proposal(mention);
    // A service level is proposed in place of the one that was given.
    const kept = controls.get(name)?.repeats && name !== "service-level" ? (changes[name] ?? valuesOf(name)) : [];
    if (value !== undefined) changes[name] = [...kept, value];
  }
  set(changes);
}

/** @param {Mention} mention @returns {string} */
function wordsOf({ label, value }) {
  return value === null ? label : `${label}: ${value}`;
}

/** @param {Message} message @param {number} index @returns {HTMLElement} */
function card(message, index) {
  const { level, parts } = message;
  const place = `${level} ${index}`;
  const text = make("p", {}, ...parts.map((part) => (typeof part === "string" ? part : make("b", {}, wordsOf(part)))));
  // Most notes only say what was chosen.
  const groups = level !== "note" || parts.some((part) => /\bset $/.test(String(part))) ? proposals(message) : [];
  const offer = (/** @type {Mention[]} */ group, /** @type {number} */ own) =>
    keyed(`${place} offer ${own}`, button("offer", () => accept(group), `Use ${group.map(wordsOf).join(", ")}`));
  const mentions = parts.filter((part) => typeof part !== "string");
  const names = new Set(mentions.filter((it) => it.value === null || !groups.flat().includes(it)).map(({ name }) => name));
  if (!mentions.length && level !== "note") {
    // It is then settled by the file that it starts with, or by the number of sites.
    const isAbout = (/** @type {Value} */ file) => isFile(file) && String(parts[0]).split(": ")[0].includes(file.name);
    const file = Object.keys(options()).find((name) => valuesOf(name).some(isAbout));
    if (file || /\bp (=|is) /.test(String(parts[0]))) names.add(file ?? "p");
  }
  const named = [...names].flatMap((name) => controls.get(name) ?? []).slice(0, MOST_CONTROLS);
  const fields = named.map((control) => {
    const mayGo = holds(control.name) && !["file", "objective"].includes(control.name) && control.kind !== "switch";
    return field(control, place, { remove: mayGo ? () => set({ [control.name]: [] }) : undefined });
  });
  return make("div", { className: `message ${level}` }, text, ...groups.map(offer), ...fields);
}

/** Notes of what was read go in the drawer, and all else beside the answer. @param {Message[]} messages @returns {void} */
export function showMessages(messages) {
  // A screen reader would read them all out again.
  const state = JSON.stringify([messages, messages.length && options()]);
  if (state === shown) return;
  shown = state;
  const distinct = messages.filter((message, index) => messages.findIndex((other) => same(other, message)) === index);
  const at = (/** @type {string} */ level) => distinct.filter((message) => message.level === level).map(card);
  refill(element("messages"), [...at("error"), ...at("warning")]);
  refill(element("read-notes"), at("note"));
}
