export const LIMIT_SECONDS = 5;

/** The code of the error with which `work` failed, "late" if it took too long, and undefined if it succeeded. */
export async function failureOf(work: Promise<unknown>): Promise<string | undefined> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<string>((resolve) => (timer = setTimeout(resolve, LIMIT_SECONDS * 1000, "late")));
  // The error's message would quote the value, which may be secret.
  const outcome = work.then(
    () => undefined,
    (error: unknown) => (error as NodeJS.ErrnoException).code ?? "unknown cause",
  );
  try {
    return await Promise.race([outcome, late]);
  } finally {
    clearTimeout(timer);
  }
}
