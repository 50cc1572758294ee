import { cutLine } from "../content/source.ts";
import type { Splice } from "./splices.ts";

const MOST_CANDIDATES = 3;
const MOST_MATCHES = 5;
const MOST_LINES = 20;
const LONGEST_LINE = 200;
const LEAST_SIMILARITY = 0.35;
const GRAM = 3;

function gramsOf(line: string): string[] {
  const text = line.trim().slice(0, LONGEST_LINE);
  return Array.from({ length: text.length - GRAM + 1 }, (_, index) => text.slice(index, index + GRAM));
}

function quote(lines: string[], first: number, count: number): string {
  return lines
    .slice(first, first + Math.min(count, MOST_LINES))
    .map((line, index) => `L${first + index + 1}: ${cutLine(line, LONGEST_LINE)}`)
    .join("\n");
}

/** For each line, how much the run of lines that ends there resembles `wanted` (Dice's coefficient of trigrams). */
function similarities(lines: string[], wanted: string[]): number[] {
  const wantedGrams = wanted.flatMap(gramsOf);
  const known = new Set(wantedGrams);
  const running = [{ shared: 0, all: 0 }];
  let shared = 0;
  let all = 0;
  return lines.map((line) => {
    const grams = gramsOf(line);
    shared += grams.filter((gram) => known.has(gram)).length;
    all += grams.length;
    running.push({ shared, all });
    const earlier = running.at(-1 - wanted.length) ?? { shared: 0, all: 0 };
    return (2 * Math.min(shared - earlier.shared, wantedGrams.length)) / (all - earlier.all + wantedGrams.length);
  });
}

/** The passages most like `old`, best first, with their line numbers. */
export function quoteNearest(text: string, old: string): string[] {
  const lines = text.split("\n");
  const wanted = old.trim().split("\n");
  const ranked = similarities(lines, wanted)
    .map((similarity, last) => ({ similarity, first: Math.max(0, last + 1 - wanted.length) }))
    .filter(({ similarity }) => similarity >= LEAST_SIMILARITY)
    .sort((a, b) => b.similarity - a.similarity);
  const firsts: number[] = [];
  for (const { first } of ranked) {
    if (firsts.length === MOST_CANDIDATES) break;
    if (firsts.every((other) => Math.abs(other - first) >= wanted.length)) firsts.push(first);
  }
  return firsts.map((first) => quote(lines, first, wanted.length));
}

/** The first few matches, each between the lines that could tell it apart. */
export function quoteMatches(text: string, matches: readonly Splice[]): string[] {
  const lines = text.split("\n");
  const lineAt = (offset: number): number => text.slice(0, offset).split("\n").length - 1;
  return matches.slice(0, MOST_MATCHES).map(({ start, end }) => {
    const first = Math.max(0, lineAt(start) - 1);
    return quote(lines, first, lineAt(end - 1) - first + 2);
  });
}
