export const SIGNAL_EXIT_CODES = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 } as const;

/** Calls back with the exit code that a shell expects after each signal that asks Pollux to end. */
export function onExitSignal(listener: (exitCode: number) => void): () => void {
  const removers = Object.entries(SIGNAL_EXIT_CODES).map(([signal, exitCode]) => {
    const handle = (): void => listener(exitCode);
    process.on(signal, handle);
    return () => process.off(signal, handle);
  });
  return () => {
    for (const remove of removers) remove();
  };
}
