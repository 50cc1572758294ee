import { join, resolve } from "node:path";
import type { BunPlugin } from "bun";
import { nameOf, type Target } from "./targets.ts";

export type CompileOptions = {
  /** The folder that holds `src` and `node_modules`. */
  root: string;
  outfile: string;
  /** A target, and the path of Bun's runtime for it. Without this, the build is for this machine. */
  cross?: { target: Target; runtime: string };
};

const TREE_SITTER_FILES = /@opentui[\\/]core[\\/](assets[\\/]|parser\.worker\.js$)|[\\/]tree-sitter\.wasm$/;

/** Pollux has its own highlighter, so OpenTUI's parser and grammars would be 5 MB that nothing reads. */
const withoutTreeSitter: BunPlugin = {
  name: "without-tree-sitter",
  setup(build) {
    build.onLoad({ filter: TREE_SITTER_FILES }, () => ({ contents: 'export default "";', loader: "js" }));
  },
};

function hostLibc(): Target["libc"] {
  const { header } = process.report.getReport() as { header: { glibcVersionRuntime?: string } };
  return process.platform === "linux" && !header.glibcVersionRuntime ? "musl" : undefined;
}

/** Builds the executable, and gives the paths of the files that went into it. */
export async function compile({ root, outfile, cross }: CompileOptions): Promise<string[]> {
  const libc = cross ? cross.target.libc : hostLibc();
  const { metafile } = await Bun.build({
    entrypoints: [join(root, "src/main.ts")],
    compile: {
      outfile,
      ...(cross && { target: `bun-${nameOf(cross.target)}` as Bun.Build.CompileTarget, executablePath: cross.runtime }),
      // Pollux starts inside other people's projects, whose .env and bunfig.toml must not configure it.
      autoloadDotenv: false,
      autoloadBunfig: false,
    },
    format: "esm",
    minify: true,
    bytecode: true,
    splitting: true,
    metafile: true,
    plugins: [withoutTreeSitter],
    // With this known, the bundler follows only one of OpenTUI's imports of its native library.
    define: { "process.env.OPENTUI_LIBC": JSON.stringify(libc ?? "glibc") },
  });
  const inputs = Object.values(metafile?.outputs ?? {}).flatMap((output) => Object.keys(output.inputs));
  return [...new Set(inputs)].filter((path) => !TREE_SITTER_FILES.test(path)).map((path) => resolve(path));
}
