import { join } from "node:path";
import { compile } from "./packaging/compile.ts";

await compile({ root: import.meta.dir, outfile: process.argv[2] ?? join(import.meta.dir, "dist/pollux") });
