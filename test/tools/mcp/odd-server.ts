// A stdio MCP server with the faults that the SDK's own servers cannot be given.
const quirk = process.argv[2];
const send = (message) => console.log(JSON.stringify({ jsonrpc: "2.0", ...message }));
const text = (value) => ({ content: [{ type: "text", text: JSON.stringify(value) }] });

const tools = {
  env: () => text(process.env),
  crash: () => process.exit(3),
  hang: () => undefined,
  fail: () => ({ ...text("no such row"), isError: true }),
  odd: () => ({ content: [{ type: "image", mimeType: "image/bmp", data: "AA==" }], structuredContent: { rows: 2 } }),
  grow() {
    tools.grown = tools.env;
    send({ method: "notifications/tools/list_changed" });
    return text("grown");
  },
  linger() {
    const stubborn = 'process.on("SIGTERM", () => {}); setInterval(() => {}, 1000)';
    process.on("SIGTERM", () => {});
    return text([process.pid, Bun.spawn([process.execPath, "-e", stubborn]).pid]);
  },
};
const oddTools = [{ name: "hopeless", inputSchema: { type: "string" } }, { name: "a b" }, { name: "a_b" }, "junk"];

const methods = {
  initialize: ({ protocolVersion }) => ({
    protocolVersion,
    capabilities: { tools: { listChanged: true } },
    serverInfo: { name: "odd", version: "1" },
  }),
  "tools/list": ({ cursor } = {}) =>
    cursor
      ? { tools: quirk === "odd-tools" ? oddTools : [] }
      : { tools: Object.keys(tools).map((name) => ({ name, inputSchema: { type: "object" } })), nextCursor: "2" },
  "tools/call": ({ name }) => tools[name](),
};

console.log('Starting up\n{"level":"info"}');
console.error("\x1b[31mnoise on stderr");
if (quirk === "dies") process.exit(2);
for await (const line of console) {
  if (!line || quirk === "silent") continue;
  const { id, method, params } = JSON.parse(line);
  const result = methods[method]?.(params);
  if (result) send({ id, result });
}
