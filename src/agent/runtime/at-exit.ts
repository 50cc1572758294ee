const steps = new Set<() => void>();

function runSteps(): void {
  for (const step of steps) step();
}

/** Runs `step` when the process exits, unless that is undone. All share one listener, as Bun warns past ten. */
export function atExit(step: () => void): () => void {
  if (steps.size === 0) process.on("exit", runSteps);
  steps.add(step);
  return () => {
    steps.delete(step);
    if (steps.size === 0) process.off("exit", runSteps);
  };
}
