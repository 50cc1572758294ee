import { COMMANDS, type Command, type CommandName, type Flag, SUBCOMMANDS, visibleFlags } from "./table.ts";

type Row = readonly [term: string, meaning: string];

const WIDTH = 80;
const MEANING_COLUMN = 32;
const GUTTER = "  ";

/** The help is ASCII, so this needs none of the screen's measuring. */
function wrapWords(text: string, width: number): string[] {
  return text.match(new RegExp(String.raw`\S.{0,${width - 1}}(?= |$)`, "g")) ?? [];
}

/** A term too long for its column has its meaning on the next line. */
function section(title: string, rows: readonly Row[]): string {
  const column = Math.min(Math.max(...rows.map(([term]) => `${GUTTER}${term}${GUTTER}`.length)), MEANING_COLUMN);
  const nextLine = `\n${" ".repeat(column)}`;
  const entries = rows.map(([term, meaning]) => {
    const start = (GUTTER + term + GUTTER).length > column ? GUTTER + term + nextLine : (GUTTER + term).padEnd(column);
    return `${start}${wrapWords(meaning, WIDTH - column).join(nextLine)}\n`;
  });
  return `${title}:\n${entries.join("")}`;
}

function flagRow({ short, long, value, choices, implied, help }: Flag & { long: string }): Row {
  const valueName = value ?? (choices && long.split("-").at(-1)?.toUpperCase());
  const shownValue = implied ? `[${valueName}]` : valueName;
  const spellings = `${short ? `-${short}, ` : "    "}--${long}`;
  return [valueName ? `${spellings} ${shownValue}` : spellings, choices ? `${help}: ${choices.join(", ")}` : help];
}

export function helpFor(name: CommandName): string {
  const command: Command = COMMANDS[name];
  const subcommands = SUBCOMMANDS.map((each): Row => [each, COMMANDS[each].summary]);
  return [
    `${command.summary}.\n`,
    `Usage: ${command.usage}\n`,
    ...(name === "main" ? [section("Commands", subcommands)] : []),
    section("Options", visibleFlags(command).map(flagRow)),
  ].join("\n");
}
