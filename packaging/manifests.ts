import { description, license, version } from "../package.json";
import type { Addresses } from "./addresses.ts";
import { archiveName, type Target } from "./targets.ts";

type Release = Addresses & {
  /** Each archive's SHA-256, by its name. */
  readonly hashes: ReadonlyMap<string, string>;
};

function download({ downloads, hashes }: Release, target: Target): { url: string; hash: string } {
  const name = archiveName(target);
  const hash = hashes.get(name);
  if (!hash) throw new Error(`${name} was not built.`);
  return { url: `${downloads}/${name}`, hash };
}

export function checksums({ hashes }: Release): string {
  return [...hashes].map(([name, hash]) => `${hash}  ${name}\n`).join("");
}

export function homebrewFormula(release: Release): string {
  const source = (os: Target["os"], arch: Target["arch"]): string => {
    const { url, hash } = download(release, { os, arch });
    return `on_${arch === "arm64" ? "arm" : "intel"} do
      url "${url}"
      sha256 "${hash}"
    end`;
  };
  // Homebrew's audit refuses a description that starts with an article.
  const summary = description.replace(/^An? (\w)/, (_article, initial: string) => initial.toUpperCase());
  return `class Pollux < Formula
  desc "${summary}"
  homepage "${release.homepage}"
  version "${version}"
  license "${license}"

  on_macos do
    ${source("darwin", "arm64")}
    ${source("darwin", "x64")}
  end

  on_linux do
    ${source("linux", "arm64")}
    ${source("linux", "x64")}
  end

  def install
    bin.install "pollux"
    doc.install "THIRD-PARTY-NOTICES.txt"
    generate_completions_from_executable(bin/"pollux", "completions")
  end

  test do
    assert_equal version.to_s, shell_output("#{bin}/pollux --version").strip
    assert_match "apples", pipe_output("#{bin}/pollux chart", "fruit,sold\\napples,3\\npears,5\\n", 0)
  end
end
`;
}

export function scoopManifest(release: Release): string {
  const manifest = {
    version,
    description,
    homepage: release.homepage,
    license,
    architecture: { "64bit": download(release, { os: "windows", arch: "x64" }) },
    bin: "pollux.exe",
  };
  return `${JSON.stringify(manifest, null, 4)}\n`;
}

/** The install script, told where this release's files are. */
export function installer({ downloads }: Release, script: string): string {
  return script.replace(/^released_at=$/m, `released_at=${downloads}`);
}
