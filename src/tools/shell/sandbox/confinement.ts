/** What a sandboxed command may do. Paths are real and absolute. */
export type Confinement = {
  writable: string[];
  /** Read-only even where they lie inside something writable. */
  guarded: string[];
  /** The session's own temp folder, which is writable too. */
  temp: string;
  network: boolean;
};

/** An operating system's way to enforce a confinement. */
export type Backend = {
  name: string;
  program: string;
  /** What to do when the program is not there. */
  remedy: string;
  /** Whether a path has to exist before it can be guarded. */
  needsMountPoints: boolean;
  /** The program's arguments, up to the command. */
  arguments(confinement: Confinement, cwd: string): string[];
  /** Where commands find the temp folder. */
  tempPath(confinement: Confinement): string;
};
