import { expect, test } from "bun:test";
import { readableText } from "../../../src/tools/web/html.ts";

const read = (html) => readableText(html, new URL("https://docs.test/guide/"));

test.each([
  ["<title>T</title><h2>\n A <b>b</b></h2><p>one\n  two<br>three<p>four", "T\n\n## A b\n\none two\nthree\n\nfour"],
  ["<style>p{}</style><nav>menu</nav><script>'<p>'</script><svg/><i hidden>no</i>yes<!-- no -->", "yes"],
  ["<ul><li>a<li><p>b</p></li><li></li></ul>c", "- a\n- b\n\nc"],
  [
    'see <a href="../x?a=1&amp;b"> this</a>, <a href="#y">y</a><a href="/z"></a>',
    "see [this](https://docs.test/x?a=1&b), y",
  ],
  ["<pre><code>if (a &lt; b)\n  <b>go</b>()</code></pre>use <code>x</code>", "```\nif (a < b)\n  go()\n```\n\nuse `x`"],
  ["<table><tr><th>a<th>b<tr><td>1</td> <td>2</td></table>", "a | b\n1 | 2"],
  ['&copy; &#x1F600; &amp;lt; <img alt="a cat">', "© 😀 &lt; a cat"],
  ["", ""],
])("reads %s", async (html, text) => {
  expect(await read(html)).toBe(text);
});

test("entities and characters survive in a long page", async () => {
  expect(await read(`<p>${"é&amp;漢".repeat(20_000)}</p>`)).toBe("é&漢".repeat(20_000));
});
