import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { Api, MODEL, type Reply } from "./api.ts";
import type { Launch } from "./processes.ts";
import { Pty } from "./pty.ts";

/** How an agent is started and spoken to. */
export type Contender = {
  name: string;
  executable: string;
  modelFlags: string[];
  /** What goes before the prompt of a headless run. */
  headlessFlag: string;
  readTool: { name: string; pathParameter: string };
  /** JSON files for its home folder, by path. */
  settings?: (apiUrl: string) => Record<string, object>;
  env?: Record<string, string>;
};

/** The command line and the tool that Pollux and Gemini CLI have in common. */
export const GEMINI_STYLE = {
  modelFlags: ["-m", MODEL],
  headlessFlag: "-p",
  readTool: { name: "read_file", pathParameter: "file_path" },
};

/** An agent with a home folder, a project and an API of its own. It inherits no variable but the PATH. */
export class Stage implements Disposable {
  readonly api = new Api();
  private readonly root = realpathSync(mkdtempSync(join(tmpdir(), "pollux-bench-")));
  private readonly home = join(this.root, "home");
  readonly cwd = join(this.root, "project");
  readonly env: Record<string, string>;

  constructor(readonly contender: Contender) {
    for (const folder of [this.home, this.cwd]) mkdirSync(folder);
    for (const [path, json] of Object.entries(contender.settings?.(this.api.url) ?? {})) {
      mkdirSync(dirname(join(this.home, path)), { recursive: true });
      writeFileSync(join(this.home, path), JSON.stringify(json));
    }
    this.env = {
      GEMINI_API_KEY: "test",
      GEMINI_CLI_TRUST_WORKSPACE: "true",
      GOOGLE_GEMINI_BASE_URL: this.api.url,
      HOME: this.home,
      PATH: `${dirname(contender.executable)}:${process.env.PATH}`,
      COLORTERM: "truecolor",
      TERM: "xterm-256color",
      LANG: "C.UTF-8",
      ...contender.env,
    };
  }

  /** Writes a file into the project, and returns its path. */
  put(name: string, text: string): string {
    const path = join(this.cwd, name);
    writeFileSync(path, text);
    return path;
  }

  launch(...args: string[]): Launch {
    return { command: [this.contender.executable, ...args], cwd: this.cwd, env: this.env };
  }

  open(...args: string[]): Pty {
    return new Pty(this.launch(...this.contender.modelFlags, ...args));
  }

  /** Has the agent read a file that ends with `ending`, and returns the reply to the result. */
  async read(reply: Reply, path: string, ending: string): Promise<Reply> {
    const { name, pathParameter } = this.contender.readTool;
    reply.call(name, { [pathParameter]: path });
    const next = await this.api.nextTurn();
    next.requireResult(ending);
    return next;
  }

  [Symbol.dispose](): void {
    this.api[Symbol.dispose]();
    rmSync(this.root, { recursive: true, force: true });
  }
}
