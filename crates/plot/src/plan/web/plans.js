// Switches between plans. The page holds the other files after this one, in one script.
"use strict";
/* exported chosenPlan */

/** The index of the plan on show. */
let chosenPlan = 0;

/** @param {number} chosen @returns {void} */
function choosePlan(chosen) {
  chosenPlan = chosen;
  for (const part of document.querySelectorAll("[data-plan]")) {
    const current = part.getAttribute("data-plan") === String(chosen);
    if (part.matches(".plan")) part.toggleAttribute("hidden", !current);
    else part.setAttribute("aria-current", String(current));
  }
  dispatchEvent(new Event("planchange"));
}

for (const choice of document.querySelectorAll("button[data-plan], circle[data-plan]")) {
  choice.addEventListener("click", () => choosePlan(Number(choice.getAttribute("data-plan"))));
}
choosePlan(Number(document.querySelector(".plan:not([hidden])")?.getAttribute("data-plan") ?? 0));

