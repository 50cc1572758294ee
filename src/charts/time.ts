const MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
const MONTHS_A_QUARTER = 3;
const DAYS_A_WEEK = 7;
const LONGEST_MONTH = 31;
/** Two-digit years from here up are in the 1900s, as in POSIX. */
const CENTURY_PIVOT = 69;

const YEAR = String.raw`(?<year>(?:1[5-9]|2[01])\d\d)`;
const ANY_YEAR = String.raw`'?(?<year>(?:1[5-9]|2[01])?\d\d)`;
const MONTH = String.raw`(?<month>\d\d?)`;
const NAME = String.raw`(?<name>${MONTHS.join("|")})(?:[a-z]{0,3}(?:uary|ber)|ch|il|e|y|ust|t)?\.?`;
const DAY = String.raw`(?<day>\d\d?)(?:st|nd|rd|th)?`;
const WEEKDAY = "(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?";
const CLOCK = String.raw`(?:(?:T|,? )(?<hour>\d\d?):(?<minute>\d\d)(?::(?<second>\d\d(?:\.\d+)?))? ?(?<half>[ap]m)?`;
const TIME = String.raw`${CLOCK} ?(?:Z|UTC|GMT|(?<zone>[+-]\d\d):?(?<zoneMinute>\d\d)?)?)?`;

const FORMS = [
  String.raw`(?:FY ?)?${YEAR}(?:年|\.0)?`,
  `${YEAR}[-/.年]${MONTH}[-/.月]${DAY}日?${TIME}`,
  `${YEAR}[-/.M年]${MONTH}月?`,
  String.raw`${YEAR}(?<month>\d\d)(?<day>\d\d)`,
  String.raw`(?:FY ?)?${YEAR}[-/–](?:\d\d){1,2}`,
  `${YEAR}[-/ ]?Q(?<quarter>[1-4])`,
  `Q(?<quarter>[1-4])[-/ ]?${ANY_YEAR}`,
  String.raw`${YEAR}-?W(?<week>\d\d?)`,
  `${MONTH}[-/.]${YEAR}`,
  `${MONTH}[-/]${DAY}[-/]${ANY_YEAR}${TIME}`,
  String.raw`${DAY}(?:[-/]|\. ?)${MONTH}(?:[-/]|\. ?)${ANY_YEAR}${TIME}`,
  `${NAME}[-/ ]${ANY_YEAR}`,
  `${YEAR}[-/ ]${NAME}`,
  `${WEEKDAY}${NAME} ${DAY},? ${YEAR}${TIME}`,
  String.raw`${WEEKDAY}${DAY}\.?[-/ ]${NAME}[-/ ]${ANY_YEAR}${TIME}`,
];

let patterns: RegExp[] | undefined;

type Parts = Partial<Record<string, string>>;

function yearOf({ year = "" }: Parts): number {
  if (year.length > 2) return Number(year);
  return Number(year) + (Number(year) >= CENTURY_PIVOT ? 1900 : 2000);
}

function monthOf({ name, quarter, month = "1" }: Parts): number {
  if (name) return MONTHS.indexOf(name.toLowerCase());
  return quarter ? (Number(quarter) - 1) * MONTHS_A_QUARTER : Number(month) - 1;
}

function minutesOf({ hour = "0", minute = "0", half, zone = "+0", zoneMinute = "0" }: Parts): number {
  const afternoon = half?.toLowerCase() === "pm" ? 12 : 0;
  const hours = half ? (Number(hour) % 12) + afternoon : Number(hour);
  return (hours - Number(zone)) * 60 + Number(minute) - Number(zone[0] + zoneMinute);
}

function timeOf(parts: Parts): number | undefined {
  const month = monthOf(parts);
  const day = Number(parts.day ?? 1);
  if (month < 0 || month >= MONTHS.length || day < 1 || day > LONGEST_MONTH) return undefined;
  const weeks = Number(parts.week ?? 1) - 1;
  const milliseconds = Number(parts.second ?? 0) * 1000;
  return Date.UTC(yearOf(parts), month, day + weeks * DAYS_A_WEEK, 0, minutesOf(parts), 0, milliseconds);
}

function readAs(pattern: RegExp, labels: readonly string[]): number[] | undefined {
  const times: number[] = [];
  for (const label of labels) {
    const parts = pattern.exec(label)?.groups;
    const time = parts && timeOf(parts);
    if (time === undefined) return undefined;
    times.push(time);
  }
  return times;
}

/** How far the steps between neighbours differ from each other, as a share of the distance covered. */
function unevenness(times: readonly number[]): number {
  const steps = times.slice(1).map((time, index) => time - (times[index] ?? time));
  const jolts = steps.reduce((sum, step, index) => sum + Math.abs(step - (steps[index - 1] ?? step)), 0);
  return jolts / (Math.abs(steps.reduce((sum, step) => sum + step, 0)) || 1);
}

/**
 * The labels as milliseconds, if all are years or dates in one form. Where both day-first and month-first fit every
 * label, the reading that advances more evenly wins. Labels are only ordered and spaced by this, never rewritten.
 */
export function readTimes(labels: readonly string[]): number[] | undefined {
  patterns ??= FORMS.map((form) => new RegExp(`^${form}$`, "i"));
  const readings = patterns.map((pattern) => readAs(pattern, labels)).filter((times) => times !== undefined);
  return readings.sort((a, b) => unevenness(a) - unevenness(b))[0];
}
