const MAX_LENGTH = 2000;

/** Escapes control characters, so that text from a configuration cannot forge a line or drive the terminal. */
function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Bidi_C}\u2028\u2029]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** Prints one line on standard error. */
export function log(line: string): void {
  const half = MAX_LENGTH / 2;
  console.error(printable(line.length > MAX_LENGTH ? `${line.slice(0, half)}…${line.slice(-half)}` : line));
}

/** Prints one line on standard error, and sets the exit code to 1. */
export function logFailure(line: string): void {
  log(line);
  process.exitCode = 1;
}
