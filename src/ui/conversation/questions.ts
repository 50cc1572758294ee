import { wrapText } from "../../text/wrap.ts";
import type { Question } from "../../tools/tool.ts";
import type { Choice } from "../dialogs/menu.ts";
import { textPieces } from "../transcript/blocks/pieces.ts";
import type { InputRequest, Prompter } from "./prompter.ts";

const OWN_WORDS = Symbol("own words");
const DONE = Symbol("done");
const YES_OR_NO = ["Yes", "No"].map((label) => ({ label, description: "" }));

async function choose(prompter: Prompter, question: Question, request: InputRequest): Promise<string | undefined> {
  const options = [...(question.type === "yesno" ? YES_OR_NO : (question.options ?? []))];
  const chosen = new Set<string>();
  for (let initial = 0, { interrupts } = request; ; interrupts = false) {
    const box = (label: string): string => (chosen.has(label) ? "[x] " : "[ ] ");
    const choices: Choice<string | symbol>[] = [
      ...options.map(({ label, description }) => ({
        label: question.multiSelect ? box(label) + label : label,
        detail: description,
        value: label,
      })),
      { label: "Something else", value: OWN_WORDS },
      ...(question.multiSelect ? [{ label: "Done", value: DONE }] : []),
    ];
    const picked = await prompter.pick({ ...request, choices, initial, interrupts, dismissal: "skip" });
    if (picked === undefined) return undefined;
    if (picked === DONE) return [...chosen].join(", ");
    const answer = typeof picked === "string" ? picked : await prompter.input({ ...request, interrupts: false });
    if (answer && !question.multiSelect) return answer;
    if (answer && !chosen.delete(answer)) chosen.add(answer);
    if (answer && !options.some(({ label }) => label === answer)) options.push({ label: answer, description: "" });
    initial = choices.findIndex(({ value }) => value === picked);
  }
}

/** Puts the model's questions to the user, one at a time. */
export async function askQuestions(
  prompter: Prompter,
  questions: readonly Question[],
  signal: AbortSignal,
): Promise<string[] | undefined> {
  const answers: string[] = [];
  for (const question of questions) {
    const count = questions.length > 1 ? ` (${answers.length + 1} of ${questions.length})` : "";
    const body = textPieces(question.question, (part, { width }) => wrapText(part, width));
    const request = {
      title: question.header + count,
      body,
      placeholder: question.placeholder,
      interrupts: answers.length === 0,
      signal,
    };
    const answer = question.type === "text" ? await prompter.input(request) : await choose(prompter, question, request);
    if (answer === undefined) return undefined;
    answers.push(answer);
  }
  return answers;
}
