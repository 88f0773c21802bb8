// The rows of the chart, by machine and person, or by order.

import { individuals } from "./people.js";
import { isLate, lanes, plan, routeOf } from "./plan.js";

/**
 * @typedef {object} Row
 * @property {string} name
 * @property {string} note What stands under the name.
 * @property {import("./plan.js").Operation[]} operations By rising start.
 * @property {import("./plan.js").Task[]} tasks
 * @property {import("./plan.js").Hole[]} holes
 * @property {number} [job]
 * @property {boolean} [isPerson]
 * @property {import("./plan.js").Resource} [resource]
 */

/** @param {import("./plan.js").Machine} machine */
export const shareOf = ({ open, work, setups, maintenance }) => (open > 0 ? (work + setups + maintenance) / open : 0);

/** @param {number} share */
export const percent = (share) => `${Math.round(100 * share)}%`;

/** The position of the machine that uses most of its open time. */
export const bottleneck = plan.machines.reduce(
  (best, machine, index) => (shareOf(machine) > shareOf(plan.machines[best]) ? index : best),
  0,
);

/** For each machine, its maintenance. */
export const tasksOn = plan.machines.map(() => /** @type {import("./plan.js").Task[]} */ ([]));
for (const task of plan.tasks) tasksOn[task.machine].push(task);

/** @type {Row[]} */
export const byMachine = [
  ...plan.machines.map((machine, index) => ({
    name: machine.name,
    note: `${percent(shareOf(machine))} busy${index === bottleneck ? ", the most" : ""}`,
    operations: lanes[index],
    tasks: tasksOn[index],
    holes: plan.calendars[machine.calendar],
  })),
  ...plan.resources.map((resource) => ({
    name: resource.name,
    note: `${percent(shareOf(resource))} busy, of ${resource.capacity}`,
    operations: [],
    tasks: [],
    holes: plan.calendars[resource.calendar],
    resource,
  })),
  ...individuals.map((person) => ({
    name: person.name,
    note: `${percent(shareOf(person))} busy`,
    operations: person.assigned.filter((work) => "job" in work),
    tasks: person.assigned.filter((work) => "deadline" in work),
    holes: plan.calendars[person.calendar],
    isPerson: true,
  })),
];

/** @type {Row[]} */
export const byOrder = plan.worstFirst.map((job) => ({
  name: plan.jobs[job].name,
  note: isLate(plan.jobs[job]) ? "late" : "",
  operations: routeOf(job),
  tasks: [],
  holes: [],
  job,
}));
