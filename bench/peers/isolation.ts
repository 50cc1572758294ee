import { readlinkSync } from "node:fs";
import { UserError } from "../../src/config/errors.ts";

const BUBBLEWRAP = ["bwrap", "--dev-bind", "/", "/", "--unshare-net", "--die-with-parent"];

const networkNamespace = (): string => readlinkSync("/proc/self/ns/net");

/** Whether this is the run that `rerunIsolated` started. */
export function isIsolated(): boolean {
  const outer = process.env.POLLUX_BENCH_OUTER_NETWORK;
  return outer !== undefined && outer !== networkNamespace();
}

export function requireBubblewrap(): void {
  const need = "The peers run only in a network namespace, which takes bubblewrap";
  if (!Bun.which("bwrap")) throw new UserError(`${need}. Install it, or leave out --peers.`);
  const { success, stderr } = Bun.spawnSync([...BUBBLEWRAP, "true"]);
  if (!success) throw new UserError(`${need}, and it does not work here: ${stderr}`);
}

/** Runs this command again with no network but loopback, and returns its exit code. */
export function rerunIsolated(): Promise<number> {
  const env = { ...process.env, POLLUX_BENCH_OUTER_NETWORK: networkNamespace() };
  return Bun.spawn([...BUBBLEWRAP, ...process.argv], { env, stdio: ["ignore", "inherit", "inherit"] }).exited;
}
