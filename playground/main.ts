import { byId } from "./dom.js";
import { CHOICES, readLink, writeLink, type State } from "./link/state.js";
import { ownPanel } from "./own/panel.js";
import { planePanel } from "./plane/panel.js";
import { racePanel } from "./race/panel.js";
import { spacePanel } from "./space/panel.js";

/** Browsers limit how often the history may change. */
const SAVE_DELAY = 150;

let state: State;
let frame = 0;
let saving = 0;
/** A link that could not be opened stays in the address bar, and its message on the page, until the visitor acts. */
let fault: string | undefined;

function save(): void {
  if (!fault) history.replaceState(null, "", writeLink(state));
}

function redraw(): void {
  frame ||= requestAnimationFrame(render);
}

function update(change: Partial<State>): void {
  state = { ...state, ...change };
  redraw();
  clearTimeout(saving);
  saving = window.setTimeout(save, SAVE_DELAY);
}

function openLink(): void {
  ({ state, fault } = readLink(location.hash));
  redraw();
}

const current = (): State => state;
const panels = {
  plane: planePanel(current, update),
  own: ownPanel(current, update),
  space: spacePanel(current, update),
  race: racePanel(),
};
const controls = document.querySelectorAll<HTMLInputElement | HTMLSelectElement>("select[name], input[name]");
const tabs = document.querySelectorAll<HTMLElement>("[data-tab]");

function render(): void {
  frame = 0;
  byId("link-message").textContent = fault ?? "";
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
for (const type of ["click", "input", "drop"]) document.addEventListener(type, () => (fault = undefined), true);
window.onhashchange = openLink;
// A phone's height changes as its address bar slides away, which needs no new picture.
let width = innerWidth;
window.onresize = () => {
  if (innerWidth !== width) redraw();
  width = innerWidth;
};

byId("copy").onclick = async () => {
  try {
    await navigator.clipboard.writeText(byId("code").textContent);
    byId("copied").textContent = "Copied.";
  } catch {
    getSelection()?.selectAllChildren(byId("code"));
    byId("copied").textContent = "Selected: copy it with the keyboard.";
  }
};

openLink();
