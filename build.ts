import { join } from "node:path";

const outfile = process.argv[2] ?? join(import.meta.dir, "dist/pollux");

await Bun.build({
  entrypoints: [join(import.meta.dir, "src/main.ts")],
  // Pollux starts inside other people's projects, whose .env and bunfig.toml must not configure it.
  compile: { outfile, autoloadDotenv: false, autoloadBunfig: false },
  format: "esm",
  minify: true,
  bytecode: true,
  splitting: true,
  define: { "process.env.OPENTUI_LIBC": JSON.stringify("glibc") },
});
