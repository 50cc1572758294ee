/** What a colour means. A theme decides how each role looks. */
export type Role =
  | "accent"
  | "muted"
  | "added"
  | "removed"
  | "warning"
  | "code"
  | "keyword"
  | "string"
  | "number"
  | "comment"
  | "function"
  | "type"
  | `series${1 | 2 | 3 | 4 | 5 | 6}`;

/** An index into the terminal's palette, or an exact colour. */
export type TerminalColor = number | `#${string}`;

export type Tint = "addedLine" | "addedWord" | "removedLine" | "removedWord" | "match";

export type Style = {
  readonly color?: Role | TerminalColor;
  readonly background?: Tint | TerminalColor;
  readonly bold?: boolean;
  readonly dim?: boolean;
  readonly italic?: boolean;
  readonly underline?: boolean;
  readonly strike?: boolean;
  readonly inverse?: boolean;
  readonly link?: string;
};

export const PLAIN: Style = {};
export const BOLD: Style = { bold: true };
export const MUTED: Style = { color: "muted" };
export const ACCENT: Style = { color: "accent" };
export const ADDED: Style = { color: "added" };
export const REMOVED: Style = { color: "removed" };
export const WARNING: Style = { color: "warning" };
