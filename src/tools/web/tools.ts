import * as z from "zod";
import { defineTool, type Tool } from "../tool.ts";
import type { DownloadOptions } from "./download.ts";
import { targetOf, urlsIn } from "./urls.ts";

const MOST_URLS = 20;

type FetchArgs = { prompt?: string; url?: string };

function targets({ prompt = "", url }: FetchArgs): string[] {
  const urls = url ? [url, ...urlsIn(prompt)] : urlsIn(prompt);
  return [...new Set(urls.map(targetOf))];
}

function webFetch(options: DownloadOptions): Tool {
  return defineTool({
    name: "web_fetch",
    title: "Fetch",
    description: "Fetches web pages and gives their text. Images and PDFs are attached. Scripts are not run.",
    kind: "fetch",
    readOnly: true,
    parameters: z
      .object({
        prompt: z.string().optional().describe(`Text that holds up to ${MOST_URLS} http(s) URLs.`),
        url: z.string().optional().describe("One URL, in place of prompt."),
      })
      .refine((args) => targets(args).length > 0, "Give a URL that starts with http:// or https://.")
      .refine((args) => targets(args).length <= MOST_URLS, `Give at most ${MOST_URLS} URLs at a time.`),
    subject: (args) => targets(args).join(" "),
    access: (args) => ({ urls: targets(args) }),
    prepare: (args, context) => ({
      run: async () => (await import("./fetch.ts")).fetchPages(targets(args), options, context),
    }),
  });
}

function webSearch(): Tool {
  return defineTool({
    name: "google_web_search",
    title: "Web search",
    description: "Searches the web with Google, and gives an answer with numbered sources.",
    kind: "search",
    readOnly: true,
    parameters: z.object({ query: z.string().trim().min(1) }),
    subject: ({ query }) => query,
    prepare: ({ query }, context) => ({ run: async () => (await import("./search.ts")).searchWeb(query, context) }),
  });
}

export function createWebTools(options: DownloadOptions): Tool[] {
  return [webFetch(options), webSearch()];
}
