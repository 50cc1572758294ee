/** The small project that the demo works on. Its bug is real, and so is the test that fails. */
export const DEMO_FILES: Readonly<Record<string, string>> = {
  "README.md": `# Shop

A tiny shop. Run the tests with \`bun test\`.
`,
  "src/cart.ts": `export type Item = { name: string; cents: number; quantity: number };

const FREE_SHIPPING_FROM = 5000;
const SHIPPING = 490;

export function subtotal(items: Item[]): number {
  return items.reduce((sum, item) => sum + item.cents * item.quantity, 0);
}

export function total(items: Item[]): number {
  const goods = subtotal(items);
  const shipping = goods > FREE_SHIPPING_FROM ? 0 : SHIPPING;
  return goods + shipping;
}
`,
  "test/cart.test.ts": `import { expect, test } from "bun:test";
import { total } from "../src/cart.ts";

const mugs = (quantity: number) => [{ name: "Mug", cents: 1250, quantity }];

test("a small order pays for shipping", () => {
  expect(total(mugs(1))).toBe(1740);
});

test("shipping is free from 50.00", () => {
  expect(total(mugs(4))).toBe(5000);
});
`,
  "data/products.csv": `Product,Orders
Mug,412
Teapot,268
Tea towel,191
Kettle,87
Coasters,45
`,
  "data/months.csv": `Month,This year,Last year
Jan,52,41
Feb,48,39
Mar,61,47
Apr,70,46
May,66,52
Jun,58,49
Jul,63,44
Aug,79,51
Sep,94,60
Oct,108,66
Nov,139,88
Dec,165,104
`,
};
