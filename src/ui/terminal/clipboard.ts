import type { Env } from "../../config/paths.ts";
import type { Terminal } from "./terminal.ts";

type Program = { name: string; command: string[] };

const TIME_ALLOWED_MS = 2000;

function desktopPrograms(env: Env): Program[] {
  // Over SSH the desktop's clipboard is on the wrong machine.
  if (env.SSH_CONNECTION && !env.DISPLAY) return [];
  if (process.platform === "darwin") return [{ name: "pbcopy", command: ["pbcopy"] }];
  if (process.platform === "win32" || env.WSL_DISTRO_NAME) {
    const script = "[Console]::InputEncoding = [Text.Encoding]::UTF8; Set-Clipboard ([Console]::In.ReadToEnd())";
    return [{ name: "PowerShell", command: ["powershell.exe", "-NoProfile", "-Command", script] }];
  }
  const wayland = [{ name: "wl-copy", command: ["wl-copy"] }];
  const x11 = [
    { name: "xclip", command: ["xclip", "-selection", "clipboard"] },
    { name: "xsel", command: ["xsel", "--clipboard", "--input"] },
  ];
  return [...(env.WAYLAND_DISPLAY ? wayland : []), ...(env.DISPLAY ? x11 : [])];
}

async function firstToTake(text: string, programs: readonly Program[], env: Env): Promise<string | undefined> {
  for (const { name, command } of programs) {
    if (!Bun.which(command[0] ?? "", { PATH: env.PATH })) continue;
    const options = { env, stdin: Buffer.from(text), timeout: TIME_ALLOWED_MS };
    if ((await Bun.spawn(command, { ...options, stdout: "ignore", stderr: "ignore" }).exited) === 0) return name;
  }
  return undefined;
}

/** Copies by every route there is, and says which took the text. It claims no more than it knows. */
export async function copyText(text: string, terminal: Terminal, env: Env): Promise<string> {
  const osc52 = terminal.copy(text);
  const tmux = [
    { name: "tmux", command: ["tmux", "load-buffer", "-w", "-"] },
    { name: "tmux", command: ["tmux", "load-buffer", "-"] },
  ];
  const programs = await Promise.all([
    firstToTake(text, env.TMUX ? tmux : [], env),
    firstToTake(text, desktopPrograms(env), env),
  ]);
  const routes = [...programs, osc52 === "confirmed" ? "OSC 52" : undefined].filter(Boolean);
  if (routes.length > 0) return `Copied with ${routes.join(" and ")}`;
  if (osc52 === "sent") return "Sent to the clipboard with OSC 52, which some terminals ignore";
  return "Not copied: this terminal has no OSC 52, and no clipboard program was found";
}
