// Inline Markdown as models write it, which is not always what CommonMark would make of it.

import type { Token, TokenizerThis, Tokens } from "marked";

/** Markdown leaves these alone already. */
const VERBATIM = [/(?<!`)(?<ticks>`+)[^`][\s\S]*?\k<ticks>/, /https?:\/\/\S+/];
/** Text whose stars, underscores and backslashes are not markup. */
const LITERAL = [
  /^(?:\$\$|\\\[)\n[\s\S]*?(?:\$\$|\\\]|(?![\s\S]))/, // A formula on lines of its own, perhaps still arriving
  /\$\$[^$`]+\$\$/,
  /(?<![\\\w])\$(?![\s*])[^$`\n]+(?<![\s*\\])\$(?!\w)/, // $x_i$, but not $5 and $10
  /\\\([^\n`]{1,200}?\\\)|\\\[ [^\n`]{1,200}? \\\]/,
  /\b[A-Z]:(?:\\[\w.-]+)+/, // C:\Users\me\.config
  /\b__[a-z]+(?:_[a-z]+)*__\b/, // __init__
  /\b\w+(?:\*\w+)+|\b\w+\*\*\d+\b(?!\*)/, // 2*3*4 and x**2
];
const MAY_HOLD_LITERAL = /[$\\]|__|\w\*+\w/;
const MARKUP = /[\\*_~[<&]/g;
/** CommonMark ends bold after punctuation only if a space follows, as it never does in Chinese or Japanese. */
const BOLD_LABEL = /^\*\*([^\s*][^*\n]*(?:: ?|[：。，！？）」】”]))\*\*(?!\*)/;

let verbatimOrLiteral: RegExp | undefined;

function escapeLiterals(source: string): string {
  if (!MAY_HOLD_LITERAL.test(source)) return source;
  const anyOf = (forms: readonly RegExp[]): string => forms.map((form) => form.source).join("|");
  verbatimOrLiteral ??= new RegExp(`(${anyOf(VERBATIM)})|${anyOf(LITERAL)}`, "gm");
  return source.replace(verbatimOrLiteral, (text, verbatim) => verbatim ?? text.replace(MARKUP, "\\$&"));
}

function boldLabel(this: TokenizerThis, source: string): Tokens.Strong | undefined {
  const [raw, text] = BOLD_LABEL.exec(source) ?? [];
  return raw && text ? { type: "strong", raw, text, tokens: this.lexer.inlineTokens(text) } : undefined;
}

export function lexInline(source: string): Token[] {
  const { Lexer }: typeof import("marked") = require("marked");
  const extensions = { inline: [boldLabel], renderers: {}, childTokens: {} };
  return Lexer.lexInline(escapeLiterals(source), { gfm: true, extensions });
}
