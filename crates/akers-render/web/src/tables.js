// The tables under the chart.

import { colourOf } from "./brush.js";
import { byId, make, meter } from "./dom.js";
import { isLate, lanes, plan, routeOf } from "./plan.js";
import { bottleneck, percent, shareOf, tasksOn } from "./rows.js";
import { makeSortable, sorted } from "./sorting.js";
import { instant, lateness, lengthOf, signed, stepOf } from "./words.js";

/**
 * @template Row
 * @typedef {[title: string, cell: (row: Row) => Node | string, key?: (row: Row) => import("./sorting.js").Key]} Column
 */
/** @typedef {import("./plan.js").Operation} Operation */

/** A table shows so many rows, and as many more each time that it is asked. */
const ROWS_AT_ONCE = 200;

/**
 * A table without the columns that no row fills. It sorts if each column has a key.
 * @template Row
 * @param {Row[]} rows
 * @param {Column<Row>[]} all
 */
function tableOf(rows, all, atOnce = ROWS_AT_ONCE) {
  const columns = all.filter(([, cell]) => rows.some((row) => cell(row) !== ""));
  const headers = columns.map(([title]) => make("th", { scope: "col" }, title));
  const [body, more] = [make("tbody"), make("button", { className: "more" })];
  let order = rows;
  const extend = (count = atOnce) => {
    for (const row of order.slice(body.rows.length, body.rows.length + count)) {
      body.append(make("tr", {}, ...columns.map(([, cell]) => make("td", {}, cell(row)))));
    }
    more.hidden = body.rows.length === rows.length;
    more.textContent = `Show more of the other ${rows.length - body.rows.length}`;
  };
  more.onclick = () => extend();
  extend();
  makeSortable(columns.every(([, , key]) => key) ? headers : [], (column, sign) => {
    order = sorted(rows, columns[column][2] ?? (() => 0), sign);
    body.replaceChildren();
    extend();
  });
  return make("div", { className: "table" }, make("table", {}, make("thead", {}, make("tr", {}, ...headers)), body), more);
}

/** @param {number} job */
function swatchOf(job) {
  const swatch = make("i", { className: "swatch" });
  swatch.style.background = colourOf(job)[0];
  return swatch;
}

/** @param {number[]} jobs @param {(job: number) => void} choose */
export function showOrders(jobs, choose) {
  const of = (/** @type {number} */ job) => plan.jobs[job];
  const name = (/** @type {number} */ job) =>
    make("button", { className: "order", onclick: () => choose(job) }, swatchOf(job), of(job).name);
  const optional = (/** @type {number | undefined} */ time, /** @type {(time: number) => string} */ words) =>
    time === undefined ? "" : words(time);
  /** @type {Column<number>[]} */
  const columns = [
    ["Order", name, (job) => of(job).name],
    ["Lateness", (job) => (isLate(of(job)) ? make("b", { className: "late" }, lateness(of(job))) : lateness(of(job))), (job) => of(job).late],
    ["Due", (job) => optional(of(job).due, (due) => instant(due, true)), (job) => of(job).due],
    ["Ends", (job) => instant(of(job).end, true), (job) => of(job).end],
    ["Change", (job) => optional(of(job).shift, (shift) => signed(shift, ["later", "earlier"])), (job) => of(job).shift],
  ];
  byId("orders", HTMLElement).replaceChildren(jobs.length > 0 ? tableOf(jobs, columns) : "No order has that in its name.");
}

/** @param {import("./plan.js").Job} job */
function alone({ alone: end, due, late = 0 }) {
  if (end === undefined) return "";
  if (due !== undefined && end > due) return `Even alone it would be ${lengthOf(end - due)} late.`;
  const lead = plan.operations.some(({ setup }) => setup) ? "Alone, and with no set-up," : "Alone";
  return `${lead} it would ${late > 0 ? "be on time, and " : ""}end ${plan.clock ? "" : "at "}${instant(end, true)}.`;
}

/** Says why a job ends when it does. @param {number} position */
export function explain(position) {
  const job = plan.jobs[position];
  const whole = job.end - job.release;
  const verdict = job.due === undefined ? "" : `, ${lateness(job)}`;
  /** @type {Column<[number, string]>[]} */
  const parts = [
    ["Time", ([time]) => lengthOf(time)],
    ["Share", ([time]) => meter([["work", time / whole]])],
    ["Goes to", ([, words]) => make("span", { className: "wraps" }, words)],
  ];
  /** @type {Column<Operation>[]} */
  const route = [
    ["Operation", stepOf],
    ["Machine", ({ machine }) => plan.machines[machine].name],
    ["Start", ({ start }) => instant(start)],
    ["End", ({ end }) => instant(end, true)],
    ["Slack", ({ slack, pinned }) => (pinned ? "pinned" : lengthOf(slack))],
  ];
  byId("why", HTMLElement).replaceChildren(
    make("h2", {}, swatchOf(position), job.name),
    make("p", {}, `It ends ${plan.clock ? "" : "at "}${instant(job.end, true)}${verdict}. ${alone(job)}`),
    job.parts ? tableOf(job.parts, parts) : make("p", {}, "In a shop of this size only the worst orders are explained."),
    make("details", {}, make("summary", {}, "Its route"), tableOf(routeOf(position), route)),
  );
}

export function showMachines() {
  const of = (/** @type {number} */ machine) => plan.machines[machine];
  const name = (/** @type {number} */ machine) =>
    make("span", {}, of(machine).name, machine === bottleneck ? make("b", { className: "tag" }, "bottleneck") : "");
  const use = (/** @type {number} */ machine) => {
    const { open, work, setups, maintenance } = of(machine);
    const bar = meter([["work", work / open || 0], ["setup", setups / open || 0], ["service", maintenance / open || 0]]);
    const times = [work, setups, maintenance, open].map(lengthOf);
    const title = `Work ${times[0]}, set-ups ${times[1]} and maintenance ${times[2]}, of ${times[3]} open`;
    return make("span", { title }, bar, percent(shareOf(of(machine))));
  };
  const share = (/** @type {number} */ machine) => shareOf(of(machine));
  /** @type {Column<number>[]} */
  const columns = [["Machine", name, (machine) => of(machine).name], ["Use of open time", use, share]];
  byId("machines", HTMLElement).replaceChildren(tableOf(sorted([...plan.machines.keys()], share, -1), columns));
}

export function showMoved() {
  const moved = plan.operations.filter(({ was }) => was !== undefined);
  const shift = (/** @type {Operation} */ { start, was = start }) => start - was;
  /** @type {Column<Operation>[]} */
  const columns = [
    ["Order", ({ job }) => plan.jobs[job].name, ({ job }) => plan.jobs[job].name],
    ["Operation", stepOf, ({ step }) => step],
    ["Machine", ({ machine }) => plan.machines[machine].name, ({ machine }) => plan.machines[machine].name],
    ["Was to start", ({ was = 0 }) => instant(was), ({ was }) => was],
    ["Starts", ({ start }) => instant(start), ({ start }) => start],
    ["Change", (one) => (shift(one) === 0 ? "another machine" : signed(shift(one), ["later", "earlier"])), shift],
  ];
  const list = moved.length > 0 ? tableOf(sorted(moved, ({ start }) => start, 1), columns) : "No operation has moved.";
  document.getElementById("moved")?.replaceChildren(list);
}

/** What one machine is to do, in order. @param {number} machine @param {number} [atOnce] */
export function dispatchList(machine, atOnce) {
  const rows = sorted([...lanes[machine], ...tasksOn[machine]], ({ start }) => start, 1);
  const due = (/** @type {Operation} */ { job }) => plan.jobs[job].due;
  /** @type {Column<typeof rows[number]>[]} */
  const columns = [
    ["Set up from", (work) => ("job" in work && work.setup ? instant(work.setup.start) : "")],
    ["Start", ({ start }) => instant(start)],
    ["End", ({ end }) => instant(end, true)],
    ["Order", (work) => ("job" in work ? plan.jobs[work.job].name : "Maintenance")],
    ["Operation", (work) => ("job" in work ? stepOf(work) : work.name)],
    ["Order due", (work) => ("job" in work && due(work) !== undefined ? instant(due(work) ?? 0, true) : "")],
    ["Done", () => make("i", { className: "tick" })],
  ];
  const list = rows.length > 0 ? tableOf(rows, columns, atOnce) : "It has no work.";
  return make("article", {}, make("h3", {}, plan.machines[machine].name, make("small", {}, document.title)), list);
}
