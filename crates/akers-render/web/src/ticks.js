// Round times to mark on the axis, in two tiers.

import { plan } from "./plan.js";
import { DAY, offsets, periodOf, plain, readingOf, timeOf, wallOf } from "./words.js";

/** @typedef {{time: number, labels: string[], isDay?: boolean}} Tick Its labels come from the longest down. */
/** @typedef {import("./scale.js").Scale} Scale */

const LEAST_PIXELS = 48;
const MOST_TICKS = 3000;
const MONTH = 30 * DAY;
const STEPS = [1, 5, 15, 60, 300, 900, 1800, 3600, 7200, 10800, 21600, 43200, DAY, 7 * DAY, MONTH, 3 * MONTH, 12 * MONTH];
const FIRST_MONDAY = 4 * DAY;

/**
 * Readings of the wall clock that are a step apart, from one before the chart.
 * @param {Scale} scale
 * @param {number} step
 * @param {(reading: ReturnType<typeof readingOf>) => string[]} labels
 */
function dates(scale, step, labels) {
  const [from, to] = [0, scale.width].map((x) => wallOf(scale.timeAt(x)));
  const [first, months] = [new Date(from * 1000), step / MONTH];
  const nth = (/** @type {number} */ count) =>
    step < MONTH
      ? FIRST_MONDAY + (Math.floor((from - FIRST_MONDAY) / step) + count) * step
      : Date.UTC(first.getUTCFullYear(), (Math.floor(first.getUTCMonth() / months) + count) * months) / 1000;
  const ticks = [];
  for (let count = 0; nth(count) <= to && count < MOST_TICKS; count += 1) {
    ticks.push({ time: timeOf(nth(count)), labels: labels(readingOf(nth(count))) });
  }
  return ticks;
}

/**
 * Round times of day. When the clock changes, some are missing or come twice.
 * @param {Scale} scale
 * @param {number} step
 */
function hours(scale, step) {
  const [from, to] = [scale.timeAt(0), scale.timeAt(scale.width)];
  const ticks = [];
  for (let period = periodOf(from); period <= periodOf(to); period += 1) {
    const [since, add] = offsets[period];
    let wall = Math.ceil(((period > 0 ? Math.max(from, since) : from) + add) / step) * step;
    for (; wall - add <= to && periodOf(wall - add) === period && ticks.length < MOST_TICKS; wall += step) {
      ticks.push({ time: wall - add, labels: [readingOf(wall).time] });
    }
  }
  return ticks;
}

/**
 * @param {Scale} scale
 * @returns {{major: Tick[], minor: Tick[]}}
 */
export function ticksOf(scale) {
  // Across folds a stretch of time is only as long as its open part.
  const overall = scale.width / (scale.timeAt(scale.width) - scale.timeAt(0));
  if (!plan.clock) {
    const [from, to] = [scale.timeAt(0), scale.timeAt(scale.width)];
    const least = (LEAST_PIXELS + 4 * plain(Math.round(to)).length) / (scale.isFolded ? overall : scale.density);
    const power = 10 ** Math.floor(Math.log10(least));
    const step = power * ([1, 2, 5].find((digit) => digit * power >= least) ?? 10);
    const count = Math.min(MOST_TICKS, Math.floor(to / step) - Math.ceil(from / step) + 1);
    const times = Array.from({ length: count }, (_, index) => (Math.ceil(from / step) + index) * step);
    return { major: [], minor: times.map((time) => ({ time, labels: [plain(time)] })) };
  }
  const step = STEPS.find((one) => one * (one < DAY / 2 ? scale.density : overall) >= LEAST_PIXELS) ?? 120 * MONTH;
  if (step < DAY) {
    return {
      major: dates(scale, DAY, ({ weekday, day, month }) => [`${weekday} ${day} ${month}`, `${weekday} ${day}`]),
      minor: hours(scale, step),
    };
  }
  if (step < MONTH) {
    return {
      major: dates(scale, MONTH, ({ month, year }) => [`${month} ${year}`, month]),
      minor: dates(scale, step, ({ weekday, day }) => [`${weekday} ${day}`, `${day}`]).map((tick) => ({ ...tick, isDay: step === DAY })),
    };
  }
  return {
    major: dates(scale, Math.max(step, 12 * MONTH), ({ year }) => [`${year}`]),
    minor: dates(scale, step, ({ month }) => [month]),
  };
}
