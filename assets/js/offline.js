// Runs an exported file of lessons. sdlab/classroom/export.py wrote its content.
import { listenToClicker } from "./clicker.js";
import { element } from "./element.js";
import { Figure, figureTools, unpack } from "./figure.js";
import { Slider } from "./slider.js";

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
const presenterBox = /** @type {HTMLInputElement} */ (byId("presenter"));
const nextButton = /** @type {HTMLButtonElement} */ (byId("next"));
const TITLE_PAGE = -1; // its place, before the first lesson's

/** @type {{ lessons: Lesson[], teachers: Record<string, string> }} */
const { lessons, teachers } = unpack(JSON.parse(byId("content").textContent));
const [firstTeacher] = Object.keys(teachers);
const fresh = { revealed: false, guess: 0, seed: 0, teacher: firstTeacher, at: undefined };
/** @type {Omit<typeof fresh, "at"> & { at?: string, place: number, presenter: boolean }} */
const state = { ...fresh, place: TITLE_PAGE, presenter: false };

let clicker = new AbortController();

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
  for (const [name, html] of Object.entries({ ...view().texts, ...texts })) {
    const place = document.getElementById(name === `judgement-${state.guess}` ? "reveal" : name);
    if (place) place.innerHTML = html;
  }
}

/** @param {Partial<typeof state>} changes */
function change(changes) {
  slider.letGo();
  Object.assign(state, changes);
  const opening = state.place === TITLE_PAGE;
  const link = new URLSearchParams({ ...(!opening && { lesson: lesson().name }), ...(state.presenter && { presenter: "1" }) });
  history.replaceState(null, "", `#${link}`);
  document.body.classList.toggle("presenter", state.presenter);
  presenterBox.checked = state.presenter;
  clicker.abort();
  clicker = new AbortController();
  if (state.presenter) listenToClicker(stepOn, clicker.signal);
  nextButton.disabled = state.place === lessons.length - 1;
  nextButton.textContent = opening ? "First lesson →" : "Next lesson →";
  /** @type {NodeListOf<HTMLButtonElement>} */
  const buttons = document.querySelectorAll(".segments button");
  for (const button of buttons) {
    button.ariaPressed = String([`${state.place}`, state.teacher].includes(button.value));
  }
  byId("formulas").hidden = true; // they stand in the place of the lesson's text
  byId("open-formulas").ariaExpanded = "false";
  byId("opening").hidden = !opening;
  byId("lesson").hidden = opening;
  if (!opening) showLesson();
}

function showLesson() {
  const { title, label, choices, seeds, hasTeachers } = lesson();
  byId("title").innerHTML = title;
  byId("asking").hidden = state.revealed;
  byId("answering").hidden = !state.revealed;
  byId("back").hidden = !state.revealed;
  byId("setting").hidden = state.revealed && state.presenter;
  byId("teachers").hidden = !(hasTeachers && state.revealed);
  byId("redraw").hidden = seeds === 1;
  byId("choices").replaceChildren();
  for (let guess = 1; guess <= choices; guess++) {
    const row = element("label", byId("choices"));
    const onchange = () => (state.guess = guess);
    element("input", row, { type: "radio", name: "guess", checked: guess === state.guess, onchange });
    element("span", row, { id: `choice-${guess}` });
  }
  const drawn = view().figures[Number(state.presenter)];
  figure.replace(drawn);
  figureTools(byId("tools"), { name: "lesson", zoom: drawn.layout.meta.zoom });
  const { stops, start, best } = view();
  const value = stops.find((stop) => stop.value === state.at)?.value ?? start;
  slider.set({ label, help: "", stops, value, best, types: false });
  showStop();
}

/**
 * The slider goes to where the question starts, or to where the answer shows.
 * @param {boolean} revealed
 */
function reveal(revealed) {
  change({ revealed, at: undefined, teacher: firstTeacher });
}

/** @param {number} steps forward or back, through the title page and each question and answer */
function stepOn(steps) {
  const now = state.place === TITLE_PAGE ? -1 : 2 * state.place + Number(state.revealed);
  const slide = Math.min(Math.max(now + steps, -1), 2 * lessons.length - 1);
  const [place, revealed] = [Math.floor(slide / 2), slide % 2 === 1];
  if (place !== state.place) change({ ...fresh, place, revealed });
  else if (slide !== now) reveal(revealed);
}

function openLink() {
  const link = new URLSearchParams(location.hash.slice(1));
  const place = lessons.findIndex(({ name }) => name === link.get("lesson"));
  change({ ...fresh, place, presenter: link.get("presenter") === "1" });
}

/** @param {boolean} open */
function showFormulas(open) {
  byId("formulas").hidden = !open;
  byId("open-formulas").ariaExpanded = String(open);
  byId(open ? "close-formulas" : "open-formulas").focus();
}

for (let place = TITLE_PAGE; place < lessons.length; place++) {
  const words = place === TITLE_PAGE ? { textContent: "Start" } : { textContent: `${place + 1}`, ariaLabel: `Lesson ${place + 1}` };
  element("button", byId("lessons"), { ...words, value: `${place}`, onclick: () => change({ ...fresh, place }) });
}
for (const [teacher, textContent] of Object.entries(teachers)) {
  element("button", byId("teachers"), { textContent, value: teacher, onclick: () => change({ teacher, at: undefined }) });
}
nextButton.onclick = () => change({ ...fresh, place: state.place + 1 });
presenterBox.onchange = () => change({ presenter: presenterBox.checked });
byId("redraw").onclick = () => change({ seed: (state.seed + 1) % lesson().seeds });
byId("open-formulas").onclick = () => showFormulas(Boolean(byId("formulas").hidden));
byId("close-formulas").onclick = () => showFormulas(false);
byId("show").onclick = () => {
  reveal(true);
  byId("answering").focus();
};
byId("back").onclick = () => {
  reveal(false);
  byId("show").focus();
};
matchMedia("(prefers-color-scheme: dark)").onchange = () => figure.refresh();
addEventListener("hashchange", openLink);
openLink();
