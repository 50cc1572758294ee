import { zipSync } from "fflate";
import { createTar } from "nanotar";
import { executableName, type Target } from "./targets.ts";

export type Contents = { executable: Uint8Array; license: string; notices: string };

type Entry = { name: string; data: Uint8Array; mode: string };

// A fixed date gives the same contents the same checksum. Zip files hold local time, and nothing before 1980.
const ZIP_DATE = new Date(2000, 0, 1);
const TAR_DATE = Date.UTC(2000, 0, 1);
// A tar file ends in two empty blocks, and nanotar does not always leave room for both.
const END_OF_TAR = new Uint8Array(1024);

function zip(entries: Entry[]): Uint8Array {
  return zipSync(Object.fromEntries(entries.map(({ name, data }) => [name, data])), { mtime: ZIP_DATE });
}

function tarball(entries: Entry[]): Uint8Array {
  const files = entries.map(({ name, data, mode }) => ({ name, data, attrs: { mode } }));
  const tar = createTar(files, { attrs: { mtime: TAR_DATE, uid: 0, gid: 0 } });
  return Bun.gzipSync(Buffer.concat([tar, END_OF_TAR]), { library: "libdeflate" });
}

export function archive(target: Target, { executable, license, notices }: Contents): Uint8Array {
  const entries = [
    { name: executableName("pollux", target), data: executable, mode: "755" },
    { name: "LICENSE", data: Buffer.from(license), mode: "644" },
    { name: "THIRD-PARTY-NOTICES.txt", data: Buffer.from(notices), mode: "644" },
  ];
  return target.os === "windows" ? zip(entries) : tarball(entries);
}
