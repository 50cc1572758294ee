const DEFAULT_STEP = 4;

/** A line as the model wrote it, the same line as the file has it, and its indent and place among the model's lines. */
type Pair = { written: string; actual: string; depth: number; index: number };

/** One level of indentation, as the model writes it and as the file does. */
type Steps = { written: string; actual: string };

const indentOf = (line: string): string => line.match(/^[ \t]*/)?.[0] ?? "";
const isBlank = (line: string): boolean => line.trim() === "";
const squeeze = (line: string): string => line.replace(/\s+/g, "");

/** The first lines always pair up, since the match starts in both. The others do until they wrap differently. */
function pairLines(written: string[], actual: string[]): Pair[] {
  const remaining = actual.filter((line) => !isBlank(line)).values();
  const pairs: Pair[] = [];
  for (const [index, line] of written.entries()) {
    if (isBlank(line)) continue;
    const counterpart = remaining.next().value ?? "";
    if (pairs.length > 0 && squeeze(line) !== squeeze(counterpart)) break;
    pairs.push({ written: line, actual: counterpart, depth: indentOf(line).length, index });
  }
  return pairs;
}

/** The smallest difference between indentations, if there are several. */
function stepOf(lines: string[]): string | undefined {
  const indents = lines.filter((line) => !isBlank(line)).map(indentOf);
  if (indents.some((indent) => indent.includes("\t"))) return "\t";
  const widths = [...new Set(indents.map((indent) => indent.length))].sort((a, b) => a - b);
  const gaps = widths.slice(1).map((width, index) => width - (widths[index] ?? 0));
  return gaps.length > 0 ? " ".repeat(Math.min(...gaps)) : undefined;
}

function stepsOf(pairs: Pair[], newLines: string[]): Steps {
  const matched = pairs.map((pair) => pair.written);
  const actual = stepOf(pairs.map((pair) => pair.actual));
  const written = (actual !== "\t" && stepOf(matched)) || stepOf([...matched, ...newLines]) || " ".repeat(DEFAULT_STEP);
  return { written, actual: actual ?? (written === "\t" ? " ".repeat(DEFAULT_STEP) : written) };
}

/** The pair that is indented most like a new line, and of those the nearest. */
function closestPair(pairs: Pair[], line: string, index: number): Pair {
  const depth = indentOf(line).length;
  const depthGap = (pair: Pair): number => Math.abs(pair.depth - depth);
  const lineGap = (pair: Pair): number => Math.abs(pair.index - index);
  return pairs.reduce((best, pair) =>
    (depthGap(pair) - depthGap(best) || lineGap(pair) - lineGap(best)) < 0 ? pair : best,
  );
}

function indentLike(pair: Pair, line: string, steps: Steps): string {
  const base = indentOf(pair.actual);
  const levels = (indentOf(line).length - pair.depth) / steps.written.length;
  const width = Math.max(0, base.length + Math.round(levels * steps.actual.length));
  return base.padEnd(width, steps.actual).slice(0, width) + line.trimStart();
}

type LooseMatch = {
  before: string;
  after: string;
  /** The file's version of `before`. */
  found: string;
  /** What stands before `found` on its line. */
  lead: string;
};

/** `after` in the file's style: lines that it repeats stay as the file has them, and new ones are indented to fit. */
export function reindent({ before, after, found, lead }: LooseMatch): string {
  const oldLines = before.split("\n");
  const newLines = after.split("\n");
  const pairs = pairLines(oldLines, (indentOf(lead) + found).split("\n"));
  const steps = stepsOf(pairs, newLines);

  const lines = newLines.map((line, index) => {
    if (isBlank(line)) return "";
    const repeats = pairs.filter((pair) => pair.written === line && squeeze(pair.actual) === squeeze(line));
    if (repeats.length > 0) return closestPair(repeats, line, index).actual;
    return indentLike(closestPair(pairs, line, index), line, steps);
  });
  return lead === "" ? lines.join("\n") : lines.join("\n").replace(/^[ \t]+/, "");
}
