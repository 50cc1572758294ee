import type { Files } from "../task.ts";

/** A test file for the project below. */
export function testFile(name: string, module: string, ...expectations: string[]): string {
  return `import { expect, test } from "bun:test";
import { ${name} } from "./${module}";

test("${name}", async () => {
${expectations.map((line) => `  ${line}\n`).join("")}});
`;
}

export const PAGES = `export function pageCount(items, perPage) {
  return Math.ceil(items / perPage);
}
`;

export const FEES = `const CENTS_A_DAY = 20;
const MOST_CENTS = 500;

export function calcFee(daysLate) {
  if (daysLate <= 0) return 0;
  return Math.min(daysLate * CENTS_A_DAY, MOST_CENTS);
}
`;

/** The small, healthy project that most tasks start from. */
export const LIBRARY: Files = {
  "README.md": "# Library\n\nLoans and fees for a lending library. Run the tests with `bun test`.\n",
  "src/pages.js": PAGES,
  "src/pages.test.js": testFile("pageCount", "pages.js", "expect(pageCount(21, 10)).toBe(3);"),
  "src/fees.js": FEES,
  "src/account.js": `import { calcFee } from "./fees.js";

export function owed(loans) {
  return loans.reduce((sum, loan) => sum + calcFee(loan.daysLate), 0);
}
`,
  "src/reminder.js": `import { calcFee } from "./fees.js";

export function reminder(loan) {
  return loan.title + " is late. You owe " + calcFee(loan.daysLate) + " cents.";
}
`,
  "src/text.js": `export function initials(name) {
  return name.split(" ").map((word) => word[0]).join("");
}
`,
};
