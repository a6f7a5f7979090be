/** libelektra's exit codes. From 11 on, each command has its own meanings. */
export const EXIT = {
  options: 1,
  arguments: 2,
  failed: 3,
  unknownCommand: 4,
  database: 5,
  other: 7,
  notFound: 11,
} as const;

/** Ends the command with a message of its own. */
export class Failure extends Error {
  readonly exitCode: number;

  constructor(exitCode: number, message: string) {
    super(message);
    this.exitCode = exitCode;
  }
}

/** The command line is wrong, so the command's usage follows the message. */
export class UsageError extends Failure {
  constructor(reason: string, exitCode: number = EXIT.arguments) {
    super(
      exitCode,
      `Sorry, I could not process the ${exitCode === EXIT.options ? "given options" : "arguments"}: ${reason}`,
    );
  }
}
