/** Signals a detached child and all that it has started. */
export function signalGroup(child: Bun.Subprocess, signal: NodeJS.Signals): void {
  try {
    process.kill(-child.pid, signal);
  } catch {
    // The group has gone already, or this is Windows, which has none.
    child.kill(signal);
  }
}
