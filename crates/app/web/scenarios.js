// The row of scenarios: choosing, adding, naming and removing them.
/* global element */
import { ask, button, icon, iconButton, keyed, make, refill } from "./dom.js";
import { commit, isComparing, study, turnTo } from "./study.js";

/** @param {string} title @param {string} yes @param {string} text @param {number} [own] @returns {Promise<string | undefined>} */
async function askName(title, yes, text, own) {
  const others = ["base", ...study().scenarios.filter((_, index) => index !== own).map(({ name }) => name.toLowerCase())];
  let name = await ask({ title, yes, text, words: own === undefined ? "It starts as a copy of what is on show." : "" });
  while (name !== undefined && (!name || others.includes(name.toLowerCase()))) {
    name = await ask({ title, yes, text: name, words: name ? "That name is taken." : "It needs a name." });
  }
  return name;
}

/** @returns {Promise<void>} */
async function add() {
  const name = await askName("Name the new scenario", "Add", `Scenario ${study().scenarios.length + 1}`);
  if (!name) return;
  commit((step) => {
    const changes = structuredClone(step.scenarios[step.current]?.changes ?? {});
    step.current = step.scenarios.push({ name, changes }) - 1;
  });
  turnTo(study().current);
}

/** @param {number} index @returns {Promise<void>} */
async function rename(index) {
  const name = await askName("Rename the scenario", "Rename", study().scenarios[index].name, index);
  if (name) commit((step) => (step.scenarios[index].name = name));
}

/** @param {number} index @returns {void} */
function remove(index) {
  commit((step) => {
    step.scenarios.splice(index, 1);
    step.current = index - 1;
  });
}

/** @returns {void} */
export function showScenarios() {
  const { scenarios, current } = study();
  const tab = (/** @type {string} */ name, /** @type {number} */ index) => {
    const isCurrent = index === current && !isComparing();
    const own = keyed(`scenario ${index}`, Object.assign(button("", () => turnTo(index), name), { ariaCurrent: String(isCurrent) }));
    const hasTools = isCurrent && index >= 0;
    return make(
      "div",
      { className: isCurrent ? "scenario current" : "scenario" },
      own,
      hasTools && keyed("rename", iconButton("edit", `Rename ${name}`, () => rename(index))),
      hasTools && keyed(`scenario ${index - 1} next`, iconButton("close", `Remove ${name}`, () => remove(index))),
    );
  };
  const compare = Object.assign(button("", () => turnTo("all"), icon("columns"), "Compare"), { id: "compare", ariaCurrent: String(isComparing()) });
  refill(element("scenarios"), [
    scenarios.length > 0 && tab("Base", -1),
    ...scenarios.map(({ name }, index) => tab(name, index)),
    keyed("new", Object.assign(button("quiet", add, icon("plus"), "Scenario"), { id: "new-scenario", ariaLabel: "Add a scenario" })),
    scenarios.length > 0 && make("div", { className: isComparing() ? "scenario current" : "scenario" }, keyed("compare", compare)),
  ]);
}
