import { byId } from "./dom.js";
import { planePanel } from "./plane/panel.js";
import { racePanel } from "./race/panel.js";
import { spacePanel } from "./space/panel.js";
import { CHOICES, formatState, parseState, type State } from "./state.js";

/** Browsers limit how often the history may change. */
const SAVE_DELAY = 150;

let state = parseState(location.hash);
let frame = 0;
let saving = 0;

function update(change: Partial<State>): void {
  state = { ...state, ...change };
  frame ||= requestAnimationFrame(render);
  clearTimeout(saving);
  saving = window.setTimeout(() => history.replaceState(null, "", formatState(state)), SAVE_DELAY);
}

const panels = { plane: planePanel(() => state, update), space: spacePanel(), race: racePanel() };
const controls = document.querySelectorAll<HTMLInputElement | HTMLSelectElement>("select, input");
const tabs = document.querySelectorAll<HTMLElement>("[data-tab]");

function render(): void {
  frame = 0;
  for (const control of controls) control.value = String(state[control.name as keyof State]);
  for (const tab of tabs) {
    tab.setAttribute("aria-current", String(tab.dataset.tab === state.tab));
    byId(tab.dataset.tab!).hidden = tab.dataset.tab !== state.tab;
  }
  panels[state.tab](state);
}

for (const control of controls) {
  const options = Object.entries(CHOICES[control.name as keyof typeof CHOICES] ?? {});
  control.append(...options.map(([value, label]) => new Option(label, value)));
  control.addEventListener("input", () =>
    update({ [control.name]: options.length ? control.value : Number(control.value) }),
  );
}
for (const tab of tabs) tab.onclick = () => update({ tab: tab.dataset.tab as State["tab"] });
window.onhashchange = () => update(parseState(location.hash));

byId("copy").onclick = async () => {
  try {
    await navigator.clipboard.writeText(byId("code").textContent);
    byId("copied").textContent = "Copied.";
  } catch {
    getSelection()?.selectAllChildren(byId("code"));
    byId("copied").textContent = "Selected: copy it with the keyboard.";
  }
};

render();
