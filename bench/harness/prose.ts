const VOCABULARY = `the a of to and when each every parser buffer request cache index thread queue frame token value
  error result module handler window reads writes keeps returns checks builds small large slow stale shared first last
  because unless before after file line test config client server stream batch retry limit offset cursor schema record`;
const WORDS = VOCABULARY.split(/\s+/);

/** Random words, the same on every run. */
export class Prose {
  constructor(private state: number) {}

  below(limit: number): number {
    this.state = (Math.imul(this.state, 1103515245) + 12345) >>> 0;
    return (this.state >>> 8) % limit;
  }

  words(count: number): string {
    return times(count, () => WORDS[this.below(WORDS.length)]).join(" ");
  }

  sentence(): string {
    return `${this.words(12)} **${this.words(2)}** ${this.words(9)} \`${this.words(1)}()\` ${this.words(14)}.`;
  }

  statement(): string {
    const name = `${this.words(1)}${this.below(99)}`;
    return `const ${name} = await ${this.words(1)}("${this.words(3)}", ${this.below(999)});`;
  }
}

function times<Item>(count: number, make: () => Item): Item[] {
  return Array.from({ length: count }, make);
}

function* blocksOf(prose: Prose): Generator<string[]> {
  while (true) {
    yield [`## ${prose.words(4)}`];
    yield [prose.sentence()];
    yield times(4, () => `- ${prose.words(9)}`);
    yield ["```ts", ...times(12, () => prose.statement()), "```"];
    yield [`${prose.words(30)}.`];
    yield [
      `| ${prose.words(1)} | ${prose.words(1)} | count |`,
      "|---|---|--:|",
      ...times(4, () => `| ${prose.words(2)} | ${prose.words(3)} | ${prose.below(9999)} |`),
    ];
  }
}

/** Markdown shaped like a model's answer: whole blocks, of at least `count` lines in all, each with its line feed. */
export function markdownLines(count: number, seed: number): string[] {
  const lines: string[] = [];
  for (const block of blocksOf(new Prose(seed))) {
    if (lines.length >= count) break;
    lines.push(...block, "");
  }
  return lines.map((line) => `${line}\n`);
}

/** A word by which the end of one turn's text is found. */
export const endingOf = (turn: number): string => `FINISHED${turn}.`;
