import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import * as z from "zod";

type Notice = { title: string; text: string };

const Manifest = z.object({ name: z.string(), version: z.string(), license: z.string() });

const PACKAGE_FOLDER = /^.*node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/;
/** The comment that a bundler leaves above each module of another package that it copied in. */
const INLINED_MODULE = /^\/\/.*node_modules\/((?:@[^/\s]+\/)?[^/\s]+)\//gm;
const LEGAL_FILE = /^(licen[cs]e|copying|notice|patents|authors)|-source\.md$/i;
const RULE = "=".repeat(80);

const read = (...path: string[]): string => readFileSync(join(...path), "utf8").trim();

function packageNotice(folder: string): Notice {
  const { name, version, license } = Manifest.parse(JSON.parse(read(folder, "package.json")));
  const files = readdirSync(folder).filter((file) => LEGAL_FILE.test(file));
  if (files.length === 0) throw new Error(`${name} is bundled, but has no licence file to pass on.`);
  const texts = files.sort().map((file) => `--- ${file}\n\n${read(folder, file)}`);
  return { title: `${name} ${version} (${license})`, text: texts.join("\n\n") };
}

/** The installed copies of the packages that `file` was bundled with before it was published. */
function inlinedPackages(file: string, checkout: string): string[] {
  if (!/\.[cm]?js$/.test(file)) return [];
  return [...read(file).matchAll(INLINED_MODULE)].map(([, name = ""]) => {
    const folder = join(checkout, "node_modules", name);
    if (!existsSync(folder)) throw new Error(`${file} holds ${name}. Add it to devDependencies for its licence.`);
    return folder;
  });
}

/** The packages of these two programs leave out the programs' own terms. */
function programNotices(checkout: string): Notice[] {
  const bunLibraries = read(checkout, "node_modules/bun-types/docs/project/license.mdx");
  return [
    { title: `Bun ${Bun.version}`, text: `${read(import.meta.dir, "licenses/bun.txt")}\n\n${bunLibraries}` },
    { title: "ripgrep", text: read(import.meta.dir, "licenses/ripgrep.txt") },
  ];
}

/** The notices for an executable that was built from the files `inputs`. */
export function thirdPartyNotices(inputs: readonly string[], checkout: string): string {
  const folders = inputs.flatMap((file) => {
    const folder = PACKAGE_FOLDER.exec(file)?.[0];
    return folder ? [folder, ...inlinedPackages(file, checkout)] : [];
  });
  const packages = [...new Set(folders)].map(packageNotice).sort((a, b) => a.title.localeCompare(b.title, "en"));
  const sections = [...programNotices(checkout), ...packages].map(
    ({ title, text }) => `${RULE}\n${title}\n${RULE}\n\n${text}\n`,
  );
  return ["Pollux includes the following software, under the terms given for each.\n", ...new Set(sections)].join("\n");
}
