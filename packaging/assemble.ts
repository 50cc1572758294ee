import { join } from "node:path";
import type { Addresses } from "./addresses.ts";
import { archive, type Contents } from "./archive.ts";
import { checksums, homebrewFormula, installer, scoopManifest } from "./manifests.ts";
import { archiveName, TARGETS, type Target } from "./targets.ts";

export type Built = Omit<Contents, "license">;

type AssembleOptions = {
  folder: string;
  addresses: Addresses;
  build(target: Target): Promise<Built>;
};

const projectFile = (name: string): Promise<string> => Bun.file(join(import.meta.dir, "..", name)).text();

/** Writes every file of a release into `folder`. */
export async function assemble({ folder, addresses, build }: AssembleOptions): Promise<void> {
  const write = (name: string, data: string | Uint8Array): Promise<number> => Bun.write(join(folder, name), data);
  const hashes = new Map<string, string>();
  const release = { ...addresses, hashes };
  const license = await projectFile("LICENSE");

  for (const target of TARGETS) {
    const bytes = archive(target, { ...(await build(target)), license });
    hashes.set(archiveName(target), Bun.CryptoHasher.hash("sha256", bytes, "hex"));
    await write(archiveName(target), bytes);
  }
  await write("SHA256SUMS", checksums(release));
  await write("pollux.rb", homebrewFormula(release));
  await write("pollux.json", scoopManifest(release));
  await write("install.sh", installer(release, await projectFile("install.sh")));
}
