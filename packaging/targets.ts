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

const NATIVE_PACKAGE = /(?<=@opentui[\\/])core-[\w-]+|(?<=@vscode[\\/])ripgrep-[\w-]+/;

/** The bundler lets a missing optional package pass, and the executable would fail only on a user's machine. */
export function checkNativePackages(target: Target, inputs: readonly string[]): void {
  // On Linux, ripgrep is linked statically and suits either libc.
  const wanted = `core-${nameOf(target)}, ripgrep-${target.os}-${target.arch}`.replaceAll("windows", "win32");
  const found = [...new Set(inputs.flatMap((path) => NATIVE_PACKAGE.exec(path) ?? []))].sort().join(", ");
  if (found !== wanted) throw new Error(`The build for ${nameOf(target)} holds [${found}] in place of [${wanted}].`);
}
