// Ties the controls of the page to the chart and the tables.

import { meanings } from "./brush.js";
import { Chart } from "./chart.js";
import { byId, make } from "./dom.js";
import { ZOOM_STEP, listen } from "./gestures.js";
import { jobsOf, people } from "./people.js";
import { plan } from "./plan.js";
import { bottleneck, byMachine, byOrder } from "./rows.js";
import { closedShare } from "./scale.js";
import { dispatchList, explain, listed, showAllRows, showMachines, showMoved, showOrders, workLeft } from "./tables.js";

/** With more closed time than this, the chart opens folded. */
const FOLDS_FROM = 0.2;
/** Shrunk to less than this beside the chart, the plane cannot be read. */
const LEAST_PLANE_SCALE = 0.6;

const chart = new Chart();
const [search, fold, picker] = [byId("search", HTMLInputElement), byId("fold", HTMLInputElement), byId("picker", HTMLSelectElement)];
/** The jobs that the search finds, worst first. */
let found = plan.worstFirst;
/** @type {number | undefined} */
let chosen;

/** @param {number} [job] */
function choose(job) {
  chosen = job;
  chart.lit = new Set(job === undefined ? (found.length < plan.worstFirst.length ? found : []) : [job]);
  explain(job ?? found[0]);
  chart.update();
}

/** @param {number} job */
function goTo(job) {
  choose(job);
  chart.reveal(job);
}

/** Goes on through the jobs that are found. @param {number} by */
function step(by) {
  const next = found.at(((chosen === undefined ? Math.min(0, -by) : found.indexOf(chosen)) + by) % found.length);
  if (next !== undefined) goTo(next);
}

/** @param {string} text */
const folded = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().trim();

/** The person who has just that name, or else a name with that in it if no order has. @param {string} wanted */
function personFor(wanted) {
  const names = people.map(({ name }) => folded(name));
  if (!wanted || found.some((job) => folded(plan.jobs[job].name) === wanted)) return -1;
  return names.includes(wanted) || found.length > 0 ? names.indexOf(wanted) : names.findIndex((name) => name.includes(wanted));
}

/** Shows the lane and the list of a person. @param {number} person */
function goToPerson(person) {
  picker.selectedIndex = plan.machines.length + person;
  showDispatch();
  if (chart.rows === byMachine) chart.revealRow(byMachine.map(({ name }) => name).lastIndexOf(people[person].name));
}

function find() {
  const wanted = folded(search.value);
  found = plan.worstFirst.filter((job) => folded(plan.jobs[job].name).includes(wanted));
  const person = personFor(wanted);
  const theirs = person < 0 ? undefined : jobsOf(person);
  if (theirs) found = plan.worstFirst.filter((job) => theirs.has(job));
  showOrders(found, (job) => {
    goTo(job);
    chart.scroller.scrollIntoView({ block: "nearest" });
  });
  const only = found.length === 1 ? found[0] : found.find((job) => folded(plan.jobs[job].name) === wanted);
  if (chart.isLow !== (wanted !== "")) {
    chart.isLow = wanted !== "";
    chart.layOut();
  }
  if (wanted && !theirs && only !== undefined) goTo(only);
  else choose();
  if (theirs) goToPerson(person);
  if (wanted) revealWhy();
}

/** Scrolls down to the explanation, as far as the search stays in view. */
function revealWhy() {
  const beyond = byId("why", HTMLElement).getBoundingClientRect().bottom - innerHeight;
  scrollBy(0, Math.max(0, Math.min(beyond, search.getBoundingClientRect().top - 8)));
}

function clear() {
  search.value = "";
  find();
}

/** The plane is small beside the chart, or at its own size under the tables. */
function offerPlane() {
  const [card, svg] = [document.querySelector(".plane"), document.querySelector(".plane svg")];
  if (!card || !(svg instanceof SVGSVGElement)) return;
  const button = make("button", { className: "more" }, "Enlarge");
  const toggle = () => {
    const isLarge = card.classList.toggle("large");
    button.textContent = isLarge ? "Show beside the chart" : "Enlarge";
    if (isLarge) document.querySelector(".columns")?.after(card);
    else document.querySelector(".beside")?.append(card);
    chart.layOut();
  };
  button.onclick = () => {
    toggle();
    button.focus();
    card.scrollIntoView({ block: "nearest" });
  };
  card.prepend(button);
  if ((svg.getScreenCTM()?.a ?? 1) < LEAST_PLANE_SCALE) toggle();
}

function explainColours() {
  for (const [words, colours] of meanings) {
    const swatch = make("i");
    const stops = colours.map(([fill], index) => `${fill} 0 ${(100 * (index + 1)) / colours.length}%`);
    Object.assign(swatch.style, { width: "1.8em", background: `linear-gradient(90deg, ${stops})` });
    byId("keys", HTMLElement).before(make("span", {}, swatch, words));
  }
}

/** @param {string} id @param {() => void} act */
function onPress(id, act) {
  byId(id, HTMLElement).onclick = () => {
    act();
    chart.update();
  };
}

onPress("zoom-in", () => chart.scale.zoom(ZOOM_STEP));
onPress("zoom-out", () => chart.scale.zoom(1 / ZOOM_STEP));
onPress("fit", () => chart.scale.fit());
onPress("fold", () => chart.scale.fold(fold.checked));
for (const [id, rows] of Object.entries({ "by-machine": byMachine, "by-order": byOrder })) {
  onPress(id, () => {
    chart.rows = rows;
    chart.layOut();
    if (chosen !== undefined) chart.reveal(chosen);
  });
}
search.oninput = find;
search.addEventListener("keydown", ({ key }) => key === "Enter" && step(1));
listen(chart, { choose, step, clear });

const showDispatch = () => byId("dispatch", HTMLElement).replaceChildren(dispatchList(picker.selectedIndex));
for (const { name } of plan.machines) picker.append(make("option", {}, name));
if (people.length > 0) {
  picker.append(make("optgroup", { label: "People" }, ...people.map(({ name }) => make("option", {}, name))));
  picker.ariaLabel = "Machine or person";
  search.placeholder = search.ariaLabel = "Find an order or a person";
  byId("print", HTMLElement).textContent = "Print all, a list to a page";
}
picker.selectedIndex = bottleneck;
picker.onchange = showDispatch;
onPress("print", () => {
  document.body.classList.add("lists-only");
  print();
});
addEventListener("beforeprint", () => {
  const busy = [...listed.keys()].filter((list) => workLeft(list).length > 0);
  byId("dispatch", HTMLElement).replaceChildren(...busy.map((list) => dispatchList(list, Infinity)));
  if (document.body.classList.contains("lists-only")) return;
  showAllRows(true);
  byId("printed", HTMLElement).replaceChildren(...chart.printed());
  chart.layOut();
});
addEventListener("afterprint", () => {
  document.body.classList.remove("lists-only");
  byId("printed", HTMLElement).replaceChildren();
  showAllRows(false);
  chart.layOut();
  showDispatch();
});

byId("folding", HTMLElement).hidden = closedShare === 0;
fold.checked = closedShare > FOLDS_FROM;
chart.scale.fold(fold.checked);
chart.scale.fit();
offerPlane();
explainColours();
chart.layOut();
addEventListener("resize", () => chart.layOut());
find();
showMachines();
showMoved();
showDispatch();
