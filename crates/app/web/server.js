// Calls the server. These types say the same as those that `routes.rs` sends.

/**
 * @typedef {{id: number, name: string}} FileId
 * @typedef {string | boolean | FileId} Value
 * @typedef {Record<string, Value[]>} Options
 * @typedef {{base: Options, scenarios: {name: string, changes: Options}[]}} Study
 * @typedef {{files: FileId[], study: Study | null}} Opened
 * @typedef {{name: string, label: string, hint: string, section: string, kind: string,
 *   placeholder: string, choices: string[], repeats: boolean, parents: string[], unless: string[],
 *   replaces: string[], tables: string[], isShared: boolean}} Control
 * @typedef {{name: string, label: string, value: string | null}} Mention
 * @typedef {{level: "error" | "warning" | "note", parts: (string | Mention)[]}} Message
 * @typedef {{columns: string[], rows: string[][], count: number, sheets: string[],
 *   chosen: Record<string, number | undefined>}} Rows
 * @typedef {"free" | "pinned" | "fixed"} Hold
 * @typedef {{number: number | null, body: string, data: PageData & Partial<MapData>, isFinal: boolean,
 *   holds: Record<number, Hold[] | undefined>, meanDistance: number | null}} View
 * @typedef {{measure: string, yours: string, rival: string, theirs: string, difference: string | null}} Versus
 * @typedef {{doing: string, text: string | null, figures: (number | null)[] | null}} Standing
 * @typedef {{rows: Rows | null, messages: Message[] | null, view: View | null, versus: Versus | null,
 *   progress: Standing | null, refusal: Message | null, done: boolean}} News
 * @typedef {{action: "pin" | "release" | "move" | "close" | "add" | "exclude", count?: number,
 *   site?: number, to?: Pair, corners?: Pair[]}} Edit
 * @typedef {{turn: number, shown: number | null}} Turn
 * @typedef {{
 *   start: [{}, {controls: Control[], example: Record<string, FileId | undefined>, opened: Opened | null}],
 *   open: [{files: FileId[]}, Opened],
 *   peek: [{file: FileId, sheet: Value | undefined, options: Options}, Rows],
 *   solve: [Turn & {options: Options}, News],
 *   compare: [Turn & {study: Study}, News],
 *   news: [{turn: number}, News],
 *   stop: [{turn: number}, null],
 *   drag: [{shown: number, drag: {count: number, site: number, to: Pair}}, Versus],
 *   edit: [{shown: number, edit: Edit, options: Options}, Options],
 *   download: [{shown: number | null, name: string}, Blob],
 *   save: [{study: Study}, Blob],
 * }} Calls
 */

/** New at each load, since a tab that is duplicated copies all that is stored. */
const tab = crypto.randomUUID();

/** The server's reason for not doing as it was asked. */
export class Refusal extends Error {
  /** @param {Message} refused */
  constructor(refused) {
    super(refused.parts.map((part) => (typeof part === "string" ? part : `“${part.label}”`)).join(""));
    this.refused = refused;
  }
}

/** @param {string} words @returns {Refusal} */
export function refusal(words) {
  return new Refusal({ level: "error", parts: [words] });
}

/** @param {string} route @param {BodyInit} body @param {HeadersInit} [headers] @returns {Promise<any>} */
async function post(route, body, headers) {
  const reply = await fetch(route, { method: "POST", body, headers }).catch(() => {
    throw refusal("The app has ended. Start it again, and open your study there.");
  });
  const type = reply.headers.get("Content-Type");
  if (type === "application/octet-stream") return reply.blob();
  if (type !== "application/json") throw refusal(await reply.text());
  const answer = await reply.json();
  if (answer?.refused) throw new Refusal(answer.refused);
  return answer;
}

/** @template {keyof Calls} Ask @param {Ask} ask @param {Calls[Ask][0]} given @returns {Promise<Calls[Ask][1]>} */
export function call(ask, given) {
  return post("call", JSON.stringify({ tab, ask, ...given }));
}

/** @param {File} file @returns {Promise<FileId>} */
export async function upload(file) {
  // A folder that is dropped looks like a file, until it is read.
  await file.slice(0, 1).arrayBuffer().catch(() => {
    throw refusal(`${file.name} cannot be read. If it is a folder, choose the files in it.`);
  });
  const ascii = (/** @type {string} */ letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return post("upload", file, { "File-Name": JSON.stringify(file.name).replace(/[^ -~]/g, ascii) });
}

/** @returns {Promise<void>} */
export function quit() {
  return post("quit", "");
}

addEventListener("pagehide", () => navigator.sendBeacon("call", JSON.stringify({ tab, ask: "close" })));

export const started = await call("start", {});
