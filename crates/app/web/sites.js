// A handle on each site, by which it is dragged, pinned or closed, with a pointer or the keyboard.
/* global NOTHING, camera, element, inView, pick, picked, plan, screenOf, showDetails, siteName, toScreen */
import { button, icon, iconButton, keyed, make, refill, toast } from "./dom.js";
import { onScreen, showVersus } from "./results.js";
import { call } from "./server.js";
import { options, same, setAll } from "./study.js";

/** @import {Edit, Hold, Versus} from "./server.js" */
/** @typedef {{site: number, to: Pair, isAsking: boolean}} Drag `to` is in the map's pixels. */

/** More sites than this in view are too close to grab, until the map is zoomed. */
const MOST_HANDLES = 150;
/** A press that moves less than this many pixels is a tap. */
const SLIP = 5;
/** @type {Record<string, Pair | undefined>} */
export const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

const [handles, ghost, menu] = ["handles", "ghost", "site-menu"].map(element);
/** @type {Drag | undefined} */
let drag;
/** @type {Versus | undefined} What showed before a drag, and does again if it is given up. */
let lastVersus;
/** The site whose menu is open, or −1. */
let chosen = -1;
/** @type {Pair | undefined} The keyboard goes to the site here, once the next plan has come. */
let returnTo;

/** @param {Pair} screen @returns {Pair} */
export function toMap([x, y]) {
  const { centre, size, scale } = camera;
  return [centre[0] + (x - size[0] / 2) / scale, centre[1] + (y - size[1] / 2) / scale];
}

/** @param {HTMLElement} mark @param {Pair} screen @returns {void} */
export function place(mark, [x, y]) {
  Object.assign(mark.style, { left: `${x}px`, top: `${y}px` });
}

/** Has the server turn what was done on the map into options. @param {Edit} edit @returns {Promise<boolean>} */
export async function change(edit) {
  const [shown, before] = [onScreen()?.number, options()];
  if (!shown) return false;
  const after = await call("edit", { shown, edit: { ...edit, count: plan().sites.length }, options: before });
  // A change that the user made meanwhile is newer, so this one is made again on top of it.
  if (!same(before, options())) return shown === onScreen()?.number && change(edit);
  setAll(after);
  return !same(before, options());
}

/** @param {number} site @returns {Hold} */
function holdOf(site) {
  return onScreen()?.holds[plan().sites.length]?.[site] ?? "free";
}

/** One question is out at a time, so the figures keep up however slow the costing is. @param {Drag} own @returns {Promise<void>} */
async function askCost(own) {
  const shown = onScreen()?.number;
  if (own.isAsking || !shown) return;
  const { site, to } = Object.assign(own, { isAsking: true });
  const versus = await call("drag", { shown, drag: { count: plan().sites.length, site, to } }).catch(() => undefined);
  own.isAsking = false;
  if (own !== drag) return;
  ghost.replaceChildren(make("span", {}, make("b", {}, versus?.yours ?? "Off the map"), versus?.difference));
  if (versus) showVersus(versus);
  if (own.to !== to) askCost(own);
}

/** @param {number} site @param {Pair} to @returns {void} */
function dragTo(site, to) {
  if (!drag) {
    closeMenu();
    ghost.replaceChildren();
    ghost.style.borderColor = plan().sites[site].colour;
    showDetails(NOTHING);
  }
  drag = Object.assign(drag ?? { site, isAsking: false }, { to });
  ghost.hidden = false;
  drawDrag();
  askCost(drag);
}

/** @returns {void} */
function drawDrag() {
  const from = drag && plan().sites[drag.site]?.at;
  if (!drag || !from) return;
  place(ghost, toScreen(drag.to));
  element("trace").setAttribute("d", `M${toScreen(from)}L${toScreen(drag.to)}`);
}

/** @returns {void} */
function giveUp() {
  [drag, ghost.hidden] = [undefined, true];
  element("trace").removeAttribute("d");
  if (lastVersus) showVersus(lastVersus);
  else element("versus").hidden = true;
}

/** The ghost stays until the new plan takes its place. @returns {Promise<void>} */
async function drop() {
  if (!drag) return;
  const { site, to } = drag;
  [drag, returnTo] = [undefined, handles.contains(document.activeElement) ? to : undefined];
  let isChanged = false;
  try {
    isChanged = await change({ action: "move", site, to });
  } finally {
    if (!isChanged) giveUp();
    element("trace").removeAttribute("d");
  }
}

/** @returns {void} */
function closeMenu() {
  [chosen, menu.hidden] = [-1, true];
}

/** @param {number} site @returns {void} */
function openMenu(site) {
  const hold = holdOf(site);
  const back = () => {
    closeMenu();
    /** @type {HTMLElement | null} */ (handles.querySelector(`[data-site="${site}"]`))?.focus();
  };
  const act = (/** @type {Edit["action"]} */ action) => async () => {
    back();
    returnTo = plan().sites[site].at;
    const pins = options().pin?.length ?? 0;
    await change({ action, site });
    if (action === "close" && (options().pin?.length ?? 0) > pins) toast("The other sites are pinned where they stood. Release them to let them move.");
  };
  menu.ariaLabel = siteName(site);
  menu.onkeydown = (event) => void (event.key === "Escape" && back());
  refill(menu, [
    make("b", {}, siteName(site)),
    hold !== "fixed" && button("", act(hold === "pinned" ? "release" : "pin"), icon("pin"), hold === "pinned" ? "Release" : "Pin here"),
    plan().sites.length > 1 && button("", act("close"), icon("minus"), "Close this site"),
    iconButton("close", "Dismiss", back),
  ]);
  pick({ site, dots: [], at: plan().sites[site].at }, false);
  [chosen, menu.hidden] = [site, false];
  placeMenu();
  menu.querySelector("button")?.focus();
}

/** @returns {void} */
function placeMenu() {
  const at = plan().sites[chosen]?.at;
  if (!at) return;
  const [[x, y], half] = [toScreen(at), menu.offsetWidth / 2 + 6];
  place(menu, [Math.min(Math.max(x, half), camera.size[0] - half), y + (y > camera.size[1] - 90 ? -70 : 26)]);
}

/** @param {number} site @returns {HTMLElement} */
function handle(site) {
  const at = plan().sites[site].at ?? [0, 0];
  const hold = holdOf(site);
  const ariaLabel = `${siteName(site)}${hold === "free" ? "" : `, ${hold}`}. Arrow keys move it, and Enter drops it or gives its menu.`;
  const made = keyed(`site ${site}`, make("button", { className: `handle ${hold}`, ariaLabel }, hold === "pinned" && icon("pin")));
  /** @type {Pair | undefined} */
  let pressed;
  let wasDragged = false;
  made.dataset.site = String(site);
  made.onpointerenter = () => drag || showDetails({ site, dots: [], at });
  made.onpointerleave = () => showDetails(drag ? NOTHING : picked);
  made.onpointerdown = (event) => {
    if (event.button !== 0) return;
    made.setPointerCapture(event.pointerId);
    [pressed, wasDragged] = [screenOf(event), false];
  };
  made.onpointermove = (event) => {
    if (!pressed) return;
    const [[x, y], [fromX, fromY]] = [screenOf(event), toScreen(at)];
    wasDragged ||= Math.hypot(x - pressed[0], y - pressed[1]) > SLIP;
    if (wasDragged) dragTo(site, toMap([fromX + x - pressed[0], fromY + y - pressed[1]]));
  };
  made.onpointerup = () => {
    pressed = undefined;
    if (wasDragged) drop();
  };
  made.onpointercancel = made.onblur = () => {
    pressed = undefined;
    if (drag?.site === site) giveUp();
  };
  made.onclick = (event) => {
    if (drag) drop();
    else if (!wasDragged || event.detail === 0) openMenu(site);
  };
  made.onkeydown = (event) => {
    const [way, [x, y]] = [ARROWS[event.key], drag?.to ?? at];
    const step = (event.shiftKey ? 40 : 8) / camera.scale;
    if (event.key === "Escape" && drag) {
      pressed = undefined;
      giveUp();
    }
    if (!way) return;
    event.preventDefault();
    dragTo(site, [x + way[0] * step, y + way[1] * step]);
  };
  return made;
}

/** @param {boolean} isNewPlan @returns {void} */
function showHandles(isNewPlan) {
  const { sites } = plan();
  const seen = [...sites.keys()].filter((site) => sites[site].at && inView(toScreen(sites[site].at)));
  const wanted = seen.length > MOST_HANDLES || !onScreen() ? [] : seen;
  const present = () => /** @type {HTMLElement[]} */ ([...handles.children]);
  if (isNewPlan || (!drag && !same(wanted, present().map((made) => Number(made.dataset.site))))) refill(handles, wanted.map(handle));
  for (const made of present()) place(made, toScreen(sites[Number(made.dataset.site)]?.at ?? [0, 0]));
  if (isNewPlan && returnTo && (handles.contains(document.activeElement) || document.activeElement === document.body)) {
    const [x, y] = toScreen(returnTo);
    const far = (/** @type {HTMLElement} */ made) => Math.hypot(made.offsetLeft - x, made.offsetTop - y);
    present().sort((a, b) => far(a) - far(b))[0]?.focus({ preventScroll: true });
  }
}

/** @param {Versus} versus @returns {void} */
export function settleVersus(versus) {
  lastVersus = versus;
  if (!drag) showVersus(versus);
}

/** Takes away a site that was dropped, if no plan came of it. @returns {void} */
export function clearGhost() {
  if (!drag) ghost.hidden = true;
}

addEventListener("datachange", () => {
  [lastVersus, drag, chosen] = [undefined, undefined, -1];
  element("trace").removeAttribute("d");
});
addEventListener("planchange", () => {
  if (drag) giveUp();
  ghost.hidden = true;
  closeMenu();
  showHandles(true);
  returnTo = undefined;
});
addEventListener("look", () => {
  showHandles(false);
  drawDrag();
  placeMenu();
});
addEventListener("pick", () => picked.site === chosen || closeMenu());
