// Runs an exported file of lessons. sdlab/classroom/export.py wrote its content.
import { element } from "./element.js";
import { Figure, figureTools, unpack } from "./figure.js";
import { Slider } from "./slider.js";

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
const presenterBox = /** @type {HTMLInputElement} */ (byId("presenter"));
const nextButton = /** @type {HTMLButtonElement} */ (byId("next"));
const formulas = /** @type {HTMLDialogElement} */ (byId("formulas"));

/** @type {{ lessons: Lesson[], teachers: Record<string, string> }} */
const { lessons, teachers } = unpack(JSON.parse(byId("content").textContent));
const [firstTeacher] = Object.keys(teachers);
const fresh = { revealed: false, guess: 0, seed: 0, teacher: firstTeacher, at: undefined };
/** @type {Omit<typeof fresh, "at"> & { at?: string, place: number, presenter: boolean }} */
const state = { ...fresh, place: 0, presenter: false };

const figure = new Figure(byId("chart"), "lesson");
const idle = () => {};
const slider = new Slider(byId("slider"), { near: idle, away: idle, release: idle, move: follow });

const lesson = () => lessons[state.place];
const view = () => lesson().views[`${Number(state.revealed)},${state.seed},${state.teacher}`];

function follow() {
  state.at = slider.value;
  showStop();
}

function showStop() {
  const { frame, texts } = view().stops[slider.range.valueAsNumber];
  figure.show(frame);
  for (const [id, html] of Object.entries({ ...view().texts, ...texts })) byId(id).innerHTML = html;
  const lead = state.guess === lesson().answer ? "Right: " : "Answer: ";
  if (state.revealed) byId("reveal").querySelector("strong")?.prepend(lead);
}

/** @param {Partial<typeof state>} changes */
function change(changes) {
  slider.letGo();
  Object.assign(state, changes);
  const { name, title, label, stops, seeds, hasTeachers } = lesson();
  const link = new URLSearchParams({ lesson: name, ...(state.presenter && { presenter: "1" }) });
  history.replaceState(null, "", `#${link}`);
  document.body.classList.toggle("presenter", state.presenter);
  presenterBox.checked = state.presenter;
  byId("title").innerHTML = title;
  byId("asking").hidden = state.revealed;
  byId("answering").hidden = !state.revealed;
  nextButton.disabled = state.place === lessons.length - 1;
  byId("teachers").hidden = !(hasTeachers && state.revealed);
  byId("redraw").hidden = seeds === 1;
  /** @type {NodeListOf<HTMLButtonElement>} */
  const buttons = document.querySelectorAll(".segments button");
  for (const button of buttons) {
    button.ariaPressed = String([`${state.place}`, state.teacher].includes(button.value));
  }
  byId("choices").replaceChildren();
  for (let guess = 1; `choice-${guess}` in view().texts; guess++) {
    const row = element("label", byId("choices"));
    const onchange = () => (state.guess = guess);
    element("input", row, { type: "radio", name: "guess", checked: guess === state.guess, onchange });
    element("span", row, { id: `choice-${guess}` });
  }
  const drawn = view().figures[Number(state.presenter)];
  figure.replace(drawn);
  figureTools(byId("tools"), { name: "lesson", zoom: drawn.layout.meta.zoom });
  slider.set({ label, help: "", stops, value: state.at ?? view().start, types: false });
  showStop();
}

function openLink() {
  const link = new URLSearchParams(location.hash.slice(1));
  const place = Math.max(0, lessons.findIndex(({ name }) => name === link.get("lesson")));
  change({ ...fresh, place, presenter: link.get("presenter") === "1" });
}

for (const place of lessons.keys()) {
  const onclick = () => change({ ...fresh, place });
  element("button", byId("lessons"), { textContent: `${place + 1}`, ariaLabel: `Lesson ${place + 1}`, value: `${place}`, onclick });
}
for (const [teacher, textContent] of Object.entries(teachers)) {
  element("button", byId("teachers"), { textContent, value: teacher, onclick: () => change({ teacher }) });
}
nextButton.onclick = () => change({ ...fresh, place: state.place + 1 });
presenterBox.onchange = () => change({ presenter: presenterBox.checked });
byId("redraw").onclick = () => change({ seed: (state.seed + 1) % lesson().seeds });
byId("open-formulas").onclick = () => formulas.showModal();
byId("show").onclick = () => {
  change({ revealed: true });
  byId("answering").focus();
};
byId("back").onclick = () => {
  change({ revealed: false, teacher: firstTeacher });
  byId("show").focus();
};
matchMedia("(prefers-color-scheme: dark)").onchange = () => figure.refresh();
addEventListener("hashchange", openLink);
openLink();
