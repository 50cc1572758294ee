import { describeSettings, type SettingDescription } from "../../config/settings/describe.ts";
import { saveSetting, settingsFile } from "../../config/settings/save.ts";
import { AUTO } from "../../model/catalog.ts";
import { findCredentials } from "../../model/credentials/find.ts";
import { forgetApiKey } from "../../model/credentials/saved-key.ts";
import { chooseTheme, THEME_NAMES, type ThemeName } from "../../text/theme.ts";
import type { Conversation } from "../conversation/conversation.ts";
import { enterKey } from "../conversation/first-run.ts";
import { markdownPieces } from "../transcript/blocks/display.ts";
import type { CommandContext } from "./command.ts";

const THEME_DETAILS: Record<ThemeName, string> = {
  terminal: "your terminal's own palette",
  dark: "for dark backgrounds",
  light: "for light backgrounds",
  "colorblind-dark": "blue and orange, for dark backgrounds",
  "colorblind-light": "blue and orange, for light backgrounds",
  none: "no colour",
};
const APPLIED_AT_ONCE = ["ui.theme", "ui.hideFooter", "general.vimMode", "general.preferredEditor"];

function valueAt(settings: unknown, key: string): unknown {
  return key.split(".").reduce((section, name) => (section as Record<string, unknown> | undefined)?.[name], settings);
}

async function store(conversation: Conversation, key: string, value: unknown): Promise<void> {
  await saveSetting(conversation.config, "user", key, value);
  await conversation.reloadConfig();
  if (value !== undefined && !Bun.deepEquals(valueAt(conversation.config.settings, key), value)) {
    conversation.note("warning", `${key} is saved, but the project's or the system's settings override it here.`);
  }
}

export async function theme({ conversation, args }: CommandContext): Promise<void> {
  const { host, config } = conversation;
  const named = THEME_NAMES.find((name) => name === args);
  if (args && !named) throw new Error(`There is no theme "${args}". There are ${THEME_NAMES.join(", ")}.`);
  const chosen =
    named ??
    (await host.pick({
      title: "Theme",
      choices: THEME_NAMES.map((name) => ({ label: name, detail: THEME_DETAILS[name], value: name })),
      initial: THEME_NAMES.indexOf(chooseTheme(config.settings.ui.theme, config.env)),
      preview: (name) => host.applySettings({ ...config.settings, ui: { ...config.settings.ui, theme: name } }),
    }));
  if (chosen) await store(conversation, "ui.theme", chosen);
  else host.applySettings(config.settings);
}

export async function vim({ conversation }: CommandContext): Promise<void> {
  const isOn = !conversation.config.settings.general.vimMode;
  await store(conversation, "general.vimMode", isOn);
  conversation.note("info", `Vim's modes are ${isOn ? "on" : "off"}.`);
}

export async function model({ conversation, runtime: { session, connection }, args }: CommandContext): Promise<void> {
  const { catalog } = connection;
  const choices = [
    { label: AUTO, detail: "chooses for each prompt", value: AUTO },
    ...catalog.list().map(({ name, aliases }) => ({ label: name, detail: aliases.join(", "), value: name })),
  ];
  const initial = choices.findIndex(({ value }) => value === catalog.lookUp(session.configuredModel).name);
  const name = args.replace(/^set\s+/, "") || (await conversation.host.pick({ title: "Model", choices, initial }));
  if (!name) return;
  session.setModel(name);
  conversation.activity.route = undefined;
  conversation.note("info", `The model is now ${name}. To keep it for later runs, set model.name in /settings.`);
}

export async function auth({ conversation, runtime }: CommandContext): Promise<void> {
  const { host, config } = conversation;
  const { connection } = runtime;
  const action = await host.pick({
    title: "Credentials",
    body: markdownPieces(connection.credentials ? `In use: \`${connection.credentials.source}\`` : "None are in use."),
    choices: [
      { label: "Enter an API key", detail: "GEMINI_API_KEY outranks it on later runs", value: "enter" },
      { label: "Forget the saved key", value: "forget" },
    ],
  });
  const source = action === "enter" && (await enterKey(host, runtime));
  if (source) conversation.note("info", `The key is kept in ${source}.`);
  if (action !== "forget") return;
  const wasSaved = await forgetApiKey(config);
  if (wasSaved) await connection.use(await findCredentials({ ...config, ...config.settings.security.auth }));
  conversation.note("info", wasSaved ? "The saved key is forgotten." : "There is no saved key.");
}

function shown(value: unknown): string {
  if (Array.isArray(value)) return value.join(", ");
  return typeof value === "object" && value ? Object.keys(value).join(", ") : String(value ?? "");
}

/** Resolves with the new value in a box, since `undefined` is one too: it stands for the default. */
async function askValue(conversation: Conversation, setting: SettingDescription): Promise<[unknown] | undefined> {
  const { host, config } = conversation;
  const current = valueAt(config.settings, setting.key);
  const request = { title: setting.key, body: markdownPieces(setting.description) };
  if (setting.type === "map") throw new Error(`Edit ${setting.key} in ${settingsFile(config, "user")}.`);
  if (setting.type === "boolean" || setting.choices) {
    const values = setting.type === "boolean" ? [true, false] : (setting.choices ?? []);
    const choices = values.map((value) => ({ label: String(value), value: [value] as [unknown] }));
    return host.pick({ ...request, choices, initial: choices.findIndex(({ value }) => value[0] === current) });
  }
  const typed = await host.input({ ...request, initial: shown(current), placeholder: "Empty for the default" });
  if (!typed) return typed === undefined ? undefined : [undefined];
  if (setting.type === "list") return [typed.split(/\s*,\s*/).filter(Boolean)];
  if (setting.type === "number" && Number.isNaN(Number(typed))) throw new Error(`${setting.key} takes a number.`);
  return [setting.type === "number" ? Number(typed) : typed];
}

export async function settings({ conversation }: CommandContext): Promise<void> {
  const described = describeSettings();
  for (let initial = 0; ; ) {
    const values = conversation.config.settings;
    const choices = described.map((each) => ({
      label: each.key,
      detail: shown(valueAt(values, each.key)),
      value: each,
    }));
    const setting = await conversation.host.pick({ title: "Settings", choices, initial, searchable: true });
    if (!setting) return;
    initial = described.indexOf(setting);
    const answer = await askValue(conversation, setting);
    if (!answer) continue;
    await store(conversation, setting.key, answer[0]);
    const when = APPLIED_AT_ONCE.includes(setting.key) ? "" : " It applies from the next start.";
    conversation.note("info", `${setting.key} is saved as ${shown(answer[0]) || "its default"}.${when}`);
  }
}
