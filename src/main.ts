#!/usr/bin/env bun
import { version } from "../package.json";

const argv = process.argv.slice(2);

if (argv.length === 1 && argv[0] === "--version") {
  console.log(version);
} else {
  const { runCli } = await import("./cli/run.ts");
  process.exit(await runCli(argv));
}
