import { openRuntime, type Runtime } from "../../agent/runtime/runtime.ts";
import { EXIT, UserError } from "../../config/errors.ts";
import { type Config, loadConfig } from "../../config/load.ts";
import { onExitSignal } from "../../config/signals.ts";
import { writeOut } from "../../config/stdio.ts";
import { missingCredentials } from "../../model/credentials/credentials.ts";
import type { Exchange } from "../../model/http/exchange.ts";
import { sanitize } from "../../text/sanitize.ts";
import type { Flags, Parsed } from "../flags/parse.ts";
import { runtimeOptionsFrom } from "../invocation.ts";
import { readPipedInput } from "./input.ts";
import { JsonReporter } from "./json.ts";
import { type Failure, failureOfError, failureOfOutcome, type Reporter, warningIn, warnOnStderr } from "./reporter.ts";
import { StreamJsonReporter } from "./stream-json.ts";
import { TextReporter } from "./text.ts";

const REPORTERS = { text: TextReporter, json: JsonReporter, "stream-json": StreamJsonReporter };

function reporterFor(flags: Flags<"main">, config?: Config): Reporter {
  const keepsControls = flags["raw-output"] || flags["accept-raw-output-risk"];
  return new REPORTERS[flags["output-format"] ?? config?.settings.output.format ?? "text"]({
    // A reader that has seen enough, such as `head`, is no failure.
    write: (text) => writeOut(text) || process.exit(0),
    clean: (text) => (keepsControls ? text : sanitize(text)),
  });
}

function logExchange({ url, status, durationMs, error }: Exchange): void {
  if (durationMs !== undefined) warnOnStderr(`POST ${url}: ${error ?? status} in ${Math.round(durationMs)} ms`);
}

async function converse(runtime: Runtime, typed: string, reporter: Reporter): Promise<Failure | undefined> {
  const { session, connection, prompts } = runtime;
  if (!connection.isReady) throw missingCredentials();
  const piped = (await readPipedInput(warnOnStderr)).trimEnd();
  if (piped === "" && typed.trim() === "") {
    throw new UserError('There is no prompt. Give one with --prompt "...", or pipe it in.', EXIT.input);
  }
  reporter.start?.(session);
  session.subscribe((event) => {
    const warning = warningIn(event);
    if (warning) reporter.warn(warning);
    reporter.event(event);
  });

  let signalCode: number | undefined;
  onExitSignal((exitCode) => {
    if (signalCode !== undefined || !session.busy) process.exit(exitCode);
    signalCode = exitCode;
    session.cancel();
  });
  // Data that is piped beside a prompt is not searched for @paths or commands: it may come from anyone.
  const { text, parts } = await prompts.expand(typed || piped);
  const lead = typed && piped ? `${piped}\n\n` : "";
  const prompt = { text: lead + text, parts: parts && lead ? [{ text: lead }, ...parts] : parts };
  const failure = failureOfOutcome(await session.send(prompt));
  return failure && { ...failure, code: signalCode ?? failure.code };
}

export async function runHeadless({ flags, words }: Parsed<"main">): Promise<number> {
  let reporter: Reporter | undefined;
  let runtime: Runtime | undefined;
  let failure: Failure | undefined;
  try {
    const config = await loadConfig({ cwd: process.cwd(), env: process.env, skipTrust: flags["skip-trust"] });
    reporter = reporterFor(flags, config);
    ({ runtime } = await openRuntime({
      ...runtimeOptionsFrom(flags),
      config,
      onExchange: flags.debug ? logExchange : undefined,
      onNotice: (_level, text) => warnOnStderr(text),
    }));
    failure = await converse(runtime, flags.prompt ?? words.join(" "), reporter);
  } catch (error) {
    failure = failureOfError(error);
  }
  await runtime?.close();
  (reporter ?? reporterFor(flags)).end(runtime?.session, failure);
  return failure?.code ?? 0;
}
