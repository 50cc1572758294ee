import { expect, test } from "bun:test";
import { Vim } from "../../src/ui/prompt/vim/vim.ts";

/** Plays keys on text whose cursor is marked with `|`, starting in normal mode. `⎋` is Escape. */
function play(marked, keys) {
  const vim = new Vim();
  let draft = { text: marked.replace("|", ""), cursor: marked.indexOf("|") };
  vim.key("escape", draft);
  for (const key of keys) {
    const { text, cursor } = draft;
    if (vim.mode === "insert" && key !== "⎋")
      draft = { text: text.slice(0, cursor) + key + text.slice(cursor), cursor: cursor + key.length };
    else draft = vim.key(key === "⎋" ? "escape" : key, draft);
  }
  return typeof draft === "string" ? draft : `${draft.text.slice(0, draft.cursor)}|${draft.text.slice(draft.cursor)}`;
}

test.each([
  ["|one two.three", "w", "one |two.three"],
  ["|one two.three", "3w", "one two.|three"],
  ["|one two.three x", "2W", "one two.three |x"],
  ["one two thre|e", "2b", "one |two three"],
  ["|one two", "ee", "one tw|o"],
  ["  one t|wo", "0", "|  one two"],
  ["  one t|wo", "^", "  |one two"],
  ["|one two", "$", "one tw|o"],
  ["|a,b,c,d", "f,;;,", "a,b|,c,d"],
  ["|a(b(c)d)e", "%", "a(b(c)d|)e"],
  ["on|e\ntwo\nx", "j", "one\ntw|o\nx"],
  ["one\ntwo\n|x", "gg", "|one\ntwo\nx"],
  ["|one\ntwo\nx", "2G", "one\n|two\nx"],
  ["|a👩‍👩‍👧b", "lx", "a|b"],
  ["|one two three", "dw", "|two three"],
  ["one |two\nthree", "dw", "one| \nthree"],
  ["|a b c d e f g", "2d3w", "|g"],
  ["|one two", "cwuno⎋", "un|o two"],
  ["|a b", "cwx⎋", "|x b"],
  ["one |two three", "D", "one| "],
  ["|one, two", "dt,", "|, two"],
  ["one\nt|wo\nthree", "dd", "one\n|three"],
  ["one\nt|wo", "dd", "|one"],
  ["|a\nb\nc", "2dd", "|c"],
  ["|a\nb\nc", "dj", "|c"],
  ["|a\nb", "yyp", "a\n|a\nb"],
  ["|ab", "xp", "b|a"],
  ["one t|wo three", "diw", "one | three"],
  ["one t|wo three", "daw", "one |three"],
  ['say "a \\" |b" now', 'ci"x⎋', 'say "|x" now'],
  ["f(a, g(b), |c)", "di(", "f(|)"],
  ["x {a |b} y", "da{", "x | y"],
  ["a\nb\n\nc|c\nd", "dip", "a\nb\n|"],
  ["|one two three", "wved", "one | three"],
  ["|a\nb\nc", "Vjd", "|c"],
  ["one t|wo", "viwcx⎋", "one |x"],
  ["|one two", "yiwwviwp", "one on|e"],
  ["|abc", "2rx", "x|xc"],
  ["|abc", "~~", "AB|c"],
  ["|a\n  b", "J", "a| b"],
  ["|a", "ob⎋Oc⎋", "a\n|c\nb"],
  ["|a b c", "cwx⎋w.w.", "x x |x"],
  ["|one two", "dwA!⎋uu", "|one two"],
  ["ab|c\nx\nabcd", "jj", "abc\nx\nab|cd"],
  ["|a\nabcd", "$j", "a\nabc|d"],
  ["a|b\n👩x", "j", "ab\n|👩x"],
  ["|a\n\nb", "w", "a\n|\nb"],
  ["|a,b,c", "t,;", "a,|b,c"],
  ["x |a b\n  c", "d2w", "x| \n  c"],
  ["|a\nb\n\nc", "d}", "|\nc"],
  ["a\n|\nb", "dip", "a\n|b"],
  ["|a b c", "d2aw", "|c"],
  ["|f(a)", "ci(x⎋", "f(|x)"],
  ["|a\nb\nc", "3J", "a b| c"],
  ["|a", "3i-⎋", "--|-a"],
  ["|abcde", "x2.", "|de"],
  ["|ONE TWO", "veu", "|one TWO"],
  ["a|bcd", "vlohd", "|d"],
  ["a|b\nc", "vD", "|c"],
  ["a\n|b", "ykP", "|a\nb\na\nb"],
])("%j after %s", (before, keys, after) => {
  expect(play(before, keys)).toBe(after);
});

test.each([
  ["j", "lineDown"],
  ["k", "lineUp"],
  ["gg", "top"],
  ["G", "bottom"],
  ["/", "search"],
])("with nothing drafted, %s moves through the transcript", (keys, move) => {
  expect(play("|", keys)).toBe(move);
});
