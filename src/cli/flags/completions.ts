import { writeOut } from "../../config/stdio.ts";
import { parseCommand, usageError } from "./parse.ts";
import {
  COMMANDS,
  type Command,
  type CommandName,
  type Flag,
  SHELLS,
  SUBCOMMANDS,
  takesValue,
  visibleFlags,
} from "./table.ts";

type VisibleFlag = Flag & { long: string };
type Entry = { name: CommandName; flags: VisibleFlag[]; words: readonly string[] };

/** The subcommands come first, so that the main command can be each script's "anything else". */
function entries(): Entry[] {
  return [...SUBCOMMANDS, "main" as const].map((name) => {
    const command: Command = COMMANDS[name];
    return { name, flags: visibleFlags(command), words: name === "main" ? SUBCOMMANDS : (command.actions ?? []) };
  });
}

const spellings = ({ short, long }: VisibleFlag): string[] => (short ? [`-${short}`, `--${long}`] : [`--${long}`]);
const quoted = (text: string): string => `'${text.replaceAll("'", `'\\''`)}'`;
const pattern = ({ name }: Entry): string => (name === "main" ? "*" : name);

function bash(): string {
  const branch = (entry: Entry): string => {
    const values = entry.flags
      .filter(takesValue)
      .map((flag) => `        ${spellings(flag).join("|")}) words="${flag.choices?.join(" ") ?? ""}" ;;\n`);
    const rest = [...entry.words, ...entry.flags.flatMap(spellings)].join(" ");
    return `    ${pattern(entry)})\n      case $3 in\n${values.join("")}        *) words="${rest}" ;;\n      esac ;;\n`;
  };
  return `_pollux() {
  local words command=
  [ "$COMP_CWORD" -gt 1 ] && command=\${COMP_WORDS[1]}
  case $command in
${entries().map(branch).join("")}  esac
  COMPREPLY=($(compgen -W "$words" -- "$2"))
}
complete -o default -F _pollux pollux
`;
}

function zsh(): string {
  const specs = (flag: VisibleFlag): string[] => {
    const action = flag.choices ? `(${flag.choices.join(" ")})` : "_files";
    const value = takesValue(flag) ? `${flag.implied ? "::" : ":"}value:${action}` : "";
    return spellings(flag).map((spelling) => quoted(`*${spelling}[${flag.help.replaceAll(":", "\\:")}]${value}`));
  };
  const branch = (entry: Entry): string => {
    const first = entry.words.length > 0 ? [quoted(`1:word:(${entry.words.join(" ")})`)] : [];
    const skipName = entry.name === "main" ? "" : "shift words; (( CURRENT-- )); ";
    const all = [...entry.flags.flatMap(specs), ...first, quoted("*:file:_files")];
    return `    ${pattern(entry)}) ${skipName}_arguments \\\n      ${all.join(" \\\n      ")} ;;\n`;
  };
  return `#compdef pollux
_pollux() {
  local command=
  (( CURRENT > 2 )) && command=$words[2]
  case $command in
${entries().map(branch).join("")}  esac
}
if [ "$funcstack[1]" = _pollux ]; then _pollux "$@"; else compdef _pollux pollux; fi
`;
}

function fish(): string {
  const rules = entries().flatMap(({ name, flags, words }) => {
    const seen = "__fish_seen_subcommand_from";
    const start = `complete -c pollux -n ${quoted(name === "main" ? `not ${seen} ${SUBCOMMANDS.join(" ")}` : `${seen} ${name}`)}`;
    const options = flags.map((flag) => {
      const value = flag.choices ? `-x -a ${quoted(flag.choices.join(" "))}` : takesValue(flag) && "-r";
      return [start, flag.short && `-s ${flag.short}`, `-l ${flag.long}`, value, `-d ${quoted(flag.help)}`]
        .filter(Boolean)
        .join(" ");
    });
    return words.length > 0 ? [`${start} -f -a ${quoted(words.join(" "))}`, ...options] : options;
  });
  return `${rules.join("\n")}\n`;
}

function powershell(): string {
  const list = (words: readonly string[]): string => `@(${words.map((word) => `'${word}'`).join(", ")})`;
  const rows = entries().flatMap(({ name, flags, words }) => [
    `    '${name}' = ${list([...words, ...flags.flatMap(spellings)])}\n`,
    ...flags.flatMap((flag) =>
      spellings(flag).map((each) => (flag.choices ? `    '${name} ${each}' = ${list(flag.choices)}\n` : "")),
    ),
  ]);
  return `Register-ArgumentCompleter -Native -CommandName pollux -ScriptBlock {
  param($word, $ast, $cursor)
  $known = @{
${rows.join("")}  }
  $before = @($ast.CommandElements | Where-Object { $_.Extent.EndOffset -lt $cursor } | ForEach-Object { "$_" })
  $command = if ($before.Count -gt 1 -and $known.ContainsKey($before[1])) { $before[1] } else { 'main' }
  $key = if ($known.ContainsKey("$command $($before[-1])")) { "$command $($before[-1])" } else { $command }
  $known[$key] | Where-Object { $_ -like "$word*" }
}
`;
}

const SCRIPTS = { bash, zsh, fish, powershell };

export async function runCompletions(argv: string[]): Promise<number> {
  const { words } = parseCommand("completions", argv);
  const shell = SHELLS.find((name) => name === words.join(" "));
  if (!shell) throw usageError("completions", `Name one of ${SHELLS.join(", ")}.`);
  writeOut(SCRIPTS[shell]());
  return 0;
}
