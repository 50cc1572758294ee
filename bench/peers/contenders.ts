import { MODEL } from "../harness/api.ts";
import { type Contender, GEMINI_STYLE } from "../harness/stage.ts";

export type Package = { name: string; version: string };

/** `executable` is the name of the package's command. */
export type Peer = Contender & { package: Package };

function geminiCli(name: string, ui: object): Peer {
  const settings = {
    general: { enableAutoUpdate: false, enableAutoUpdateNotification: false },
    privacy: { usageStatisticsEnabled: false },
    security: { auth: { selectedType: "gemini-api-key" } },
    ui,
  };
  return {
    name,
    package: { name: "@google/gemini-cli", version: "0.72.0" },
    executable: "gemini",
    ...GEMINI_STYLE,
    settings: () => ({ ".gemini/settings.json": settings }),
  };
}

export const PEERS: readonly Peer[] = [
  {
    name: "pi",
    package: { name: "@earendil-works/pi-coding-agent", version: "1.10.0" },
    executable: "pi",
    modelFlags: ["--provider", "google", "--model", MODEL],
    headlessFlag: "-p",
    readTool: { name: "read", pathParameter: "path" },
    settings: (url) => ({ ".pi/agent/models.json": { providers: { google: { baseUrl: `${url}/v1beta` } } } }),
    env: { PI_OFFLINE: "1" },
  },
  {
    name: "opencode",
    package: { name: "opencode-ai", version: "1.19.5" },
    executable: "opencode",
    modelFlags: ["-m", `google/${MODEL}`],
    headlessFlag: "run",
    readTool: { name: "read", pathParameter: "filePath" },
    settings: (url) => ({
      ".config/opencode/opencode.json": {
        provider: { google: { options: { baseURL: `${url}/v1beta`, apiKey: "test" } } },
      },
    }),
    env: {
      OPENCODE_DISABLE_AUTOUPDATE: "1",
      OPENCODE_DISABLE_MODELS_FETCH: "1",
      OPENCODE_DISABLE_DEFAULT_PLUGINS: "1",
    },
  },
  geminiCli("gemini", {}),
  geminiCli("gemini-alt", { useAlternateBuffer: true }),
];
