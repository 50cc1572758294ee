export type Target = {
  readonly os: "linux" | "darwin" | "windows";
  readonly arch: "x64" | "arm64";
  readonly libc?: "musl";
};

/** Bun's x64 runtime picks its AVX2 code at run time, so processors without it need no target of their own. */
export const TARGETS: readonly Target[] = [
  { os: "linux", arch: "x64" },
  { os: "linux", arch: "arm64" },
  { os: "linux", arch: "x64", libc: "musl" },
  { os: "linux", arch: "arm64", libc: "musl" },
  { os: "darwin", arch: "x64" },
  { os: "darwin", arch: "arm64" },
  { os: "windows", arch: "x64" },
];

export function nameOf({ os, arch, libc }: Target): string {
  return libc ? `${os}-${arch}-${libc}` : `${os}-${arch}`;
}

export function executableName(program: string, { os }: Target): string {
  return os === "windows" ? `${program}.exe` : program;
}

export function archiveName(target: Target): string {
  return `pollux-${nameOf(target)}.${target.os === "windows" ? "zip" : "tar.gz"}`;
}

/** The npm package that holds Bun's runtime for the target. */
export function runtimePackage(target: Target): string {
  return `@oven/bun-${nameOf(target).replace("arm64", "aarch64")}`;
}

/** The npm packages that hold the target's OpenTUI library and ripgrep. On Linux, ripgrep is static and suits any libc. */
export function nativePackages(target: Target): string[] {
  const names = [`@opentui/core-${nameOf(target)}`, `@vscode/ripgrep-${target.os}-${target.arch}`];
  return names.map((name) => name.replace("windows", "win32"));
}
