import { version } from "../../package.json";
import { BLANK_LINE, type Layout, type Line, line, span } from "../text/line.ts";
import { BOLD, MUTED } from "../text/style.ts";
import { truncate } from "../text/wrap.ts";
import { hintLine } from "./dialogs/dialog.ts";

/** What stands in the transcript's place until there is one. */
export function welcomeLines(layout: Layout): Line[] {
  return [
    BLANK_LINE,
    line(...truncate([span("Pollux", BOLD), span(` ${version}`, MUTED)], layout)),
    hintLine(layout, "/help for commands and keys", "@ attaches a file", "! runs a command"),
  ];
}
