/** `-H` is libelektra's, and may be in a row of letters. `-h` is what people try first. */
export function mayAskForHelp(argument: string): boolean {
  return argument.startsWith("-") && /^-(?:-help|h|\w*H\w*)$/.test(argument);
}
