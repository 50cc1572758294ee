// Run with: GEMINI_API_KEY=... bun examples/custom-tool.ts
import { createSession, defineTool, z } from "pollux";

const stock: Record<string, number> = { apples: 12, pears: 0 };

const countStock = defineTool({
  name: "count_stock",
  description: "Says how many of an item are in stock.",
  parameters: z.object({ item: z.string() }),
  readOnly: true,
  run: ({ item }) => ({ item, count: stock[item] ?? 0 }),
});

await using session = await createSession({
  tools: [countStock],
  approve: ({ call }) => ({ allow: false, reason: `${call.name} is not needed for this question.` }),
});

for await (const event of session.stream("How many apples are in stock?")) {
  if (event.type === "tool_result") console.log(`[${event.call.name}] ${event.output}`);
  if (event.type === "text") process.stdout.write(event.text);
}
console.log();
