// Solves after each change, and shows how that goes.
/* global element */
import { showComparison } from "./compare.js";
import { remember, tableOf } from "./files.js";
import { showMessages } from "./messages.js";
import { onScreen, showData, showView } from "./results.js";
import { Refusal, call } from "./server.js";
import { clearGhost, settleVersus } from "./sites.js";
import { controls, holds, isComparing, options, same, study, valuesOf } from "./study.js";

/** @import {Control, Message, News, Standing, Value} from "./server.js" */

/** Counts the changes. An answer to any but the last is dropped. */
let turn = 0;
let asked = "";
/** @type {Value[]} The file whose plan is on the screen. */
let demand = [];
/** @type {{doing: string, points: (number | null)[][]}} The value and the bound at each report. */
let trend = { doing: "", points: [] };

/** @returns {void} */
function drawTrend() {
  const canvas = /** @type {HTMLCanvasElement} */ (element("trend"));
  const pen = canvas.getContext("2d");
  // A first bound is often far off, and would flatten all the rest.
  const recent = trend.points.slice(Math.floor(trend.points.length / 5));
  const all = recent.flat().filter((figure) => figure !== null);
  canvas.hidden = !all.length || recent.length < 2;
  if (!pen || canvas.hidden) return;
  [canvas.width, canvas.height] = [2 * canvas.clientWidth, 2 * canvas.clientHeight];
  const [low, high] = [Math.min(...all), Math.max(...all)];
  ["#0072b2", "#d55e00"].forEach((colour, line) => {
    pen.beginPath();
    recent.forEach((point, index) => {
      const figure = point[line];
      const share = figure === null ? NaN : high > low ? (high - figure) / (high - low) : 0.5;
      pen.lineTo((index / (recent.length - 1)) * canvas.width, 4 + share * (canvas.height - 8));
    });
    Object.assign(pen, { strokeStyle: colour, lineWidth: 4, lineJoin: "round" }).stroke();
  });
}

/** @param {Standing} standing @param {number} start @returns {void} */
function showProgress({ doing, text, figures }, start) {
  if (doing !== trend.doing) trend = { doing, points: [] };
  if (figures) trend.points.push(figures.slice(0, 2));
  if (trend.points.length > 600) trend.points = trend.points.filter((_, index) => index % 2);
  element("progress").hidden = false;
  element("doing").textContent = `${doing}…`;
  element("elapsed").textContent = `${Math.round((performance.now() - start) / 1000)} s`;
  element("standing").textContent = text?.replaceAll("  ", " · ") ?? "";
  drawTrend();
}

/** @param {"solving" | "shown" | "refused"} state @returns {void} */
function setState(state) {
  document.body.dataset.state = state;
}

/** Follows a solve to its end, unless a newer one begins. @param {number} own @param {Promise<News>} first @returns {Promise<void>} */
async function follow(own, first) {
  const start = performance.now();
  /** @type {Message[]} */
  let messages = [];
  let [hasRows, hasView] = [false, false];
  for (let news = await first; own === turn; news = await call("news", { turn: own })) {
    if (news.rows) {
      remember(news.rows);
      showData(news.rows);
    }
    if (news.view && isComparing()) showComparison(news.view);
    else if (news.view) {
      demand = valuesOf("file");
      document.body.classList.remove("unread");
      showView(news.view);
    }
    if (news.versus) settleVersus(news.versus);
    [hasRows, hasView] = [hasRows || Boolean(news.rows), hasView || Boolean(news.view)];
    if (hasView) document.body.classList.remove("stale");
    messages = [...(news.refusal ? [news.refusal] : []), ...(news.messages ?? messages)];
    if (news.messages || news.done) showMessages(messages);
    if (news.done) {
      element("progress").hidden = true;
      clearGhost();
      if (!hasRows && !isComparing()) await showUnread(own);
      if (own === turn) setState(news.refusal ? "refused" : "shown");
      return;
    }
    if (news.progress && !news.view?.isFinal) showProgress(news.progress, start);
  }
}

/** The rows of a file that is not yet understood, from which the user can choose its columns. @param {number} own @returns {Promise<void>} */
async function showUnread(own) {
  if (same(demand, valuesOf("file"))) return;
  const rows = await tableOf(/** @type {Control} */ (controls.get("name")));
  if (own === turn) showData(rows);
}

/** @returns {Promise<void>} */
export async function solve() {
  const { base, scenarios } = study();
  const question = JSON.stringify(isComparing() ? [base, scenarios] : options());
  if (question === asked) return;
  [asked, trend] = [question, { doing: "", points: [] }];
  const given = { turn: (turn += 1), shown: onScreen()?.number ?? null };
  if (!holds("file")) return void call("stop", { turn: turn - 1 });
  setState("solving");
  document.body.classList.add("stale");
  document.body.classList.toggle("unread", !isComparing() && !same(demand, valuesOf("file")));
  try {
    const first = isComparing() ? call("compare", { ...given, study: { base, scenarios } }) : call("solve", { ...given, options: options() });
    await follow(given.turn, first);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    if (given.turn !== turn) return;
    element("progress").hidden = true;
    showMessages([error.refused]);
    setState("refused");
  }
}

element("stop").addEventListener("click", () => call("stop", { turn }));
