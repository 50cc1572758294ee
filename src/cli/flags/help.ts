import { COMMANDS, type Command, type CommandName, type Flag, SUBCOMMANDS, visibleFlags } from "./table.ts";

type Row = readonly [term: string, meaning: string];

function section(title: string, rows: readonly Row[]): string {
  const width = Math.max(...rows.map(([term]) => term.length));
  return `${title}:\n${rows.map(([term, meaning]) => `  ${term.padEnd(width)}  ${meaning}\n`).join("")}`;
}

function flagRow({ short, long, value, choices, implied, help }: Flag & { long: string }): Row {
  const valueName = choices ? long.split("-").at(-1)?.toUpperCase() : value;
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
