import { pathToFileURL } from "node:url";
import { version } from "../package.json";

export type Addresses = {
  readonly homepage: string;
  /** The folder that holds the archives. */
  readonly downloads: string;
};

const REPOSITORY = /^(https?:\/\/[\w.:-]+(?:\/[\w.-]+?)+)(?:\.git)?\/?$/;

/** Addresses are written into Ruby and shell code, where only plain characters mean themselves. */
function folderAddress(folder: string): string {
  const escaped = (character: string): string => `%${character.charCodeAt(0).toString(16)}`;
  return pathToFileURL(folder).href.replace(/[^\w%:/.-]/g, escaped);
}

/** Where a release will be found: among the repository's releases or, without one, in the folder it is built in. */
export function addressesOf(repository: string | undefined, folder: string): Addresses {
  if (repository === undefined) return { homepage: folderAddress(folder), downloads: folderAddress(folder) };
  const homepage = REPOSITORY.exec(repository)?.[1];
  if (!homepage) throw new Error(`--repository takes an address like https://HOST/OWNER/NAME, not "${repository}".`);
  return { homepage, downloads: `${homepage}/releases/download/v${version}` };
}
