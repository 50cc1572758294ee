const URL_IN_TEXT = /\bhttps?:\/\/[^\s<>"`]+/gi;
const SENTENCE_PUNCTUATION = ".,;:!?'*";
const OPENERS: Record<string, string> = { ")": "(", "]": "[", "}": "{" };
const GITHUB_FILE = /^https:\/\/github\.com\/([^/]+\/[^/]+)\/blob\/([^?#]+).*/;

function count(text: string, character: string): number {
  return text.split(character).length - 1;
}

function endsInProse(url: string): boolean {
  const last = url.slice(-1);
  const opener = OPENERS[last];
  return opener ? count(url, last) > count(url, opener) : SENTENCE_PUNCTUATION.includes(last);
}

function withoutProse(match: string): string {
  let url = match;
  while (endsInProse(url)) url = url.slice(0, -1);
  return url;
}

/** The addresses in a sentence, without the punctuation and the Markdown round them. */
export function urlsIn(text: string): string[] {
  return (text.replaceAll("](", "] (").match(URL_IN_TEXT) ?? []).map(withoutProse);
}

/** The address to request: in its standard form, and a file on GitHub rather than the page about it. */
export function targetOf(url: string): string {
  return (URL.parse(url)?.href ?? url).replace(GITHUB_FILE, "https://raw.githubusercontent.com/$1/$2");
}
