import { UsageError } from "./exit.js";
import type { Session } from "./session.js";

/** A line of the input for each question. */
export async function ask({ output }: Session, questions: readonly string[]): Promise<string[]> {
  const lines = process.getBuiltinModule("node:readline").createInterface({ input: process.stdin });
  const input = lines[Symbol.asyncIterator]();
  const answers: string[] = [];
  try {
    for (const question of questions) {
      output.prompt(`${question}: `);
      const answer = await input.next();
      if (answer.done) throw new UsageError("The input ended before all questions were answered");
      answers.push(answer.value.trim());
    }
  } finally {
    lines.close();
  }
  return answers;
}

/** One of `choices` for each question. Its first letters are enough. */
export async function choose<T extends string>(
  session: Session,
  questions: readonly string[],
  choices: readonly T[],
): Promise<T[]> {
  const inWords = (words: readonly string[], last: string): string =>
    words.join(", ").replace(/, (?!.*, )/, ` ${last} `);
  const offer = inWords(
    choices.map((choice) => choice.replace(/^./, "[$&]")),
    "or",
  );
  const answers = await ask(
    session,
    questions.map((question) => `${question}\nTake ${offer}`),
  );
  return answers.map((answer) => {
    const chosen = choices.find((choice) => answer !== "" && choice.startsWith(answer));
    if (chosen) return chosen;
    const letters = inWords(
      choices.map((choice) => choice.charAt(0)),
      "and",
    );
    throw new UsageError(`The answers are ${letters}, not ${answer}. Nothing was changed`);
  });
}

/** The operands, with those that are missing asked for if the command is interactive. */
export async function askFor(
  session: Session,
  operands: readonly string[],
  questions: readonly string[],
): Promise<readonly string[]> {
  return session.options.interactive
    ? [...operands, ...(await ask(session, questions.slice(operands.length)))]
    : operands;
}
