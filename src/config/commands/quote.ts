/** The quote that is open at some point of a command line, or "" for none. */
type Quote = "" | "'" | '"';

const TOKEN = /\$\$|\$\{\w+\}|\$\(\(?|\(\(|\$[{['"]|<<|\bcase\b|(?<![^\s;&|()])#|[\s\S]/g;
/** After one of these, quoting follows rules that are not tracked here. */
const OPAQUE_IN_DOUBLE_QUOTES = new Set(["`", "${", "$[", "$(("]);
const OPAQUE_UNQUOTED = new Set([...OPAQUE_IN_DOUBLE_QUOTES, "((", "$'", '$"', "<<", "case", "#"]);
/** Text that means the same to a shell wherever it stands. */
const INERT = /^[\w./:=+-]*$/;

/** Updates the stack of open quotes, in which "" is a subshell, for one token outside single quotes. */
function track(open: Quote[], token: string): void {
  const inDoubleQuotes = open.at(-1) === '"';
  if (token === "$(") open.push("");
  else if (token.endsWith('"') && inDoubleQuotes) open.pop();
  else if (inDoubleQuotes) return;
  else if (token === "'" || token === '"') open.push(token);
  else if (token === "(") open.push("");
  else if (token === ")") open.pop();
}

/** The quote that is open at the end of a POSIX command line, or nothing if that cannot be told. */
function openQuote(line: string): Quote | undefined {
  const open: Quote[] = [];
  let escaped = false;
  for (const [token] of line.matchAll(TOKEN)) {
    const quote = open.at(-1) ?? "";
    if (quote === "'") {
      if (token.endsWith("'")) open.pop();
    } else if (escaped) {
      if (token.length > 1) return undefined;
      escaped = false;
    } else if ((quote ? OPAQUE_IN_DOUBLE_QUOTES : OPAQUE_UNQUOTED).has(token)) {
      return undefined;
    } else {
      escaped = token === "\\";
      track(open, token);
    }
  }
  const quote = open.at(-1) ?? "";
  return escaped || (quote === "" && line.endsWith("$")) ? undefined : quote;
}

function quoteForPosix(before: string, text: string): string | undefined {
  const quote = openQuote(before);
  return quote === undefined ? undefined : `${quote}'${text.replaceAll("'", "'\\''")}'${quote}`;
}

/** PowerShell takes curly quotes for straight ones, and does not join neighbouring strings. */
function quoteForPowerShell(before: string, text: string): string | undefined {
  return /['"`#@‘-„]/.test(before) ? undefined : `'${text.replace(/['‘-‛]/g, "$&$&")}'`;
}

/** `text` as it must be written after `before` for the shell to take it literally, or nothing if there is no sure way. */
export function quoteAfter(before: string, text: string, platform: string = process.platform): string | undefined {
  if (INERT.test(text)) return text;
  return platform === "win32" ? quoteForPowerShell(before, text) : quoteForPosix(before, text);
}
