// Ties the controls of the page to the chart and the tables.

import { Chart } from "./chart.js";
import { byId, make } from "./dom.js";
import { ZOOM_STEP, listen } from "./gestures.js";
import { lanes, plan } from "./plan.js";
import { bottleneck, byMachine, byOrder, tasksOn } from "./rows.js";
import { closedShare } from "./scale.js";
import { dispatchList, explain, showMachines, showMoved, showOrders } from "./tables.js";

/** With more closed time than this, the chart opens folded. */
const FOLDS_FROM = 0.2;

const chart = new Chart();
const [search, fold, picker] = [byId("search", HTMLInputElement), byId("fold", HTMLInputElement), byId("picker", HTMLSelectElement)];
/** The jobs that the search finds, worst first. */
let found = plan.worstFirst;
/** @type {number | undefined} */
let chosen;

/** @param {number} [job] */
function choose(job) {
  chosen = job;
  chart.lit = new Set(job === undefined ? (found.length < plan.jobs.length ? found : []) : [job]);
  explain(job ?? found[0] ?? plan.worstFirst[0]);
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

function find() {
  const wanted = folded(search.value);
  found = plan.worstFirst.filter((job) => folded(plan.jobs[job].name).includes(wanted));
  showOrders(found, (job) => {
    goTo(job);
    chart.scroller.scrollIntoView({ block: "nearest" });
  });
  const only = found.length === 1 ? found[0] : found.find((job) => folded(plan.jobs[job].name) === wanted);
  if (wanted && only !== undefined) goTo(only);
  else choose();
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
listen(chart, { choose, step });

const showDispatch = () => byId("dispatch", HTMLElement).replaceChildren(dispatchList(picker.selectedIndex));
for (const { name } of plan.machines) picker.append(make("option", {}, name));
picker.selectedIndex = bottleneck;
picker.onchange = showDispatch;
onPress("print", () => {
  document.body.classList.add("lists-only");
  print();
});
addEventListener("beforeprint", () => {
  const busy = [...plan.machines.keys()].filter((machine) => lanes[machine].length + tasksOn[machine].length > 0);
  byId("dispatch", HTMLElement).replaceChildren(...busy.map((machine) => dispatchList(machine, Infinity)));
});
addEventListener("afterprint", () => {
  document.body.classList.remove("lists-only");
  showDispatch();
});

byId("folding", HTMLElement).hidden = closedShare === 0;
fold.checked = closedShare > FOLDS_FROM;
chart.scale.fold(fold.checked);
chart.scale.fit();
chart.layOut();
addEventListener("resize", () => chart.layOut());
find();
showMachines();
showMoved();
showDispatch();
