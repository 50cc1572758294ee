import { decodeHTML, decodeHTMLAttribute } from "entities";

const UNREAD = "script, style, noscript, template, svg, iframe, canvas, select, nav, [hidden], [aria-hidden=true]";
const HEADING = /^h([1-6])$/;
const PARAGRAPH = /^(title|p|h[1-6]|pre|table|blockquote|dl|figure|hr)$/;
const LINE = /^(div|section|article|main|header|footer|aside|form|ul|ol|li|dt|dd|tr|br|summary|caption)$/;
const SLICE_BYTES = 16 * 1024;

type Element = HTMLRewriterTypes.Element;
type Marks = readonly [opening: string, closing: string];

const MARKS = new Map<string, Marks>([
  ["li", ["- ", ""]],
  ["pre", ["```\n", "\n```"]],
  ["code", ["`", "`"]],
]);

/** Collects text, with the spaces and line breaks that a browser would show. */
class Writer {
  /** How many `pre` elements are open. */
  verbatimDepth = 0;
  private readonly parts: string[] = [];
  private breaks = 0;
  private wantsSpace = false;
  private opening = "";

  get text(): string {
    return this.parts.join("");
  }

  get isWithinLine(): boolean {
    return this.breaks === 0 && this.parts.length > 0;
  }

  lineBreaks(count: number): void {
    if (!this.opening) this.breaks = Math.max(this.breaks, count);
  }

  /** Starts text that has marks round it, and gives the function that ends it. Where no text comes, no marks do. */
  enclose([opening, closing]: Marks): () => void {
    const before = this.opening;
    const partsBefore = this.parts.length;
    this.opening += opening;
    return () => {
      if (this.parts.length === partsBefore) this.opening = before;
      else this.parts.push(closing);
    };
  }

  write(text: string): void {
    if (this.verbatimDepth > 0) {
      this.emit(text);
      return;
    }
    this.wantsSpace ||= /^\s/.test(text);
    this.emit(text.trim().replace(/\s+/g, " "));
    this.wantsSpace ||= /\s/.test(text.slice(-1));
  }

  private emit(text: string): void {
    if (!text) return;
    const separator = "\n".repeat(this.breaks) || (this.wantsSpace ? " " : "");
    this.parts.push((this.parts.length > 0 ? separator : "") + this.opening + text);
    this.breaks = 0;
    this.wantsSpace = false;
    this.opening = "";
  }
}

function attribute(element: Element, name: string): string {
  return decodeHTMLAttribute(element.getAttribute(name) ?? "");
}

function linkMarks(href: string, base: URL): Marks | undefined {
  const url = href && !href.startsWith("#") ? URL.parse(href, base.href) : null;
  return url?.protocol.startsWith("http") ? ["[", `](${url.href})`] : undefined;
}

function marksFor(element: Element, base: URL): Marks | undefined {
  const tag = element.tagName;
  const level = tag.match(HEADING)?.[1];
  if (level) return [`${"#".repeat(Number(level))} `, ""];
  return tag === "a" ? linkMarks(attribute(element, "href"), base) : MARKS.get(tag);
}

function breaksRound(tag: string): number {
  if (PARAGRAPH.test(tag)) return 2;
  return LINE.test(tag) ? 1 : 0;
}

function convertElement(element: Element, writer: Writer, base: URL): void {
  const tag = element.tagName;
  const breaks = breaksRound(tag);
  writer.lineBreaks(breaks);
  if (tag === "img") writer.write(attribute(element, "alt"));
  if ((tag === "td" || tag === "th") && writer.isWithinLine) writer.write(" | ");
  if (!element.canHaveContent) return;
  const marks = writer.verbatimDepth === 0 ? marksFor(element, base) : undefined;
  const closeMarks = marks && writer.enclose(marks);
  if (tag === "pre") writer.verbatimDepth++;
  element.onEndTag(() => {
    if (tag === "pre") writer.verbatimDepth--;
    closeMarks?.();
    writer.lineBreaks(breaks);
  });
}

function converter(writer: Writer, base: URL): HTMLRewriter {
  const rewriter = new HTMLRewriter().on("*", { element: (element) => convertElement(element, writer, base) });
  // A text node comes in pieces, and an entity may straddle two.
  let node = "";
  return rewriter.onDocument({
    text({ text, lastInTextNode }) {
      node += text;
      if (!lastInTextNode) return;
      writer.write(decodeHTML(node));
      node = "";
    },
  });
}

/** Runs a rewriter a slice at a time, so that a large page does not freeze the screen. */
function rewrite(rewriter: HTMLRewriter, html: Uint8Array): Promise<Uint8Array> {
  let offset = 0;
  const slices = new ReadableStream({
    async pull(controller) {
      await new Promise(setImmediate);
      if (offset >= html.length) controller.close();
      else controller.enqueue(html.slice(offset, offset + SLICE_BYTES));
      offset += SLICE_BYTES;
    },
  });
  return rewriter.transform(new Response(slices)).bytes();
}

/** What a reader sees of a page, as light Markdown: headings, lists, links, code and table rows. */
export async function readableText(html: string, base: URL): Promise<string> {
  const stripper = new HTMLRewriter().on(UNREAD, { element: (element) => void element.remove() });
  const visible = await rewrite(stripper, new TextEncoder().encode(html));
  const writer = new Writer();
  await rewrite(converter(writer, base), visible);
  return writer.text;
}
