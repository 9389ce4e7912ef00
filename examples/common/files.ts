import { readFileSync } from 'node:fs';

/** Thrown when a whole file is unusable. The message is a single line for the user. */
export class FileError extends Error {}

const READ_PROBLEMS = new Map([
  ['ENOENT', 'no such file'],
  ['EISDIR', 'it is a folder, not a file'],
  ['EACCES', 'permission denied'],
]);

export function messageOf(error: unknown): string {
  return (error instanceof Error ? error.message : String(error)).replace(/[\s\p{Cc}]+/gu, ' ').slice(0, 300);
}

/**
 * Returns the text of a file. The encoding is detected from the first bytes if possible. Otherwise `declared` is called
 * with the start of the file and may return the encoding. The default is UTF-8.
 *
 * Bytes that are invalid in that encoding cause a `FileError`, whose message ends with the advice in `remedy`.
 */
export function readText(
  file: string,
  remedy: string,
  declared?: (start: string) => string | undefined,
): string {
  const bytes = readBytes(file);
  const encoding = detectEncoding(bytes) ?? declared?.(bytes.toString('latin1', 0, 200)) ?? 'utf-8';
  let text: string;
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    // Without `stream`, Node 20 decodes windows-1252 as Latin-1, which loses dashes and quotation marks.
    text = decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch (error) {
    const unknown = error instanceof RangeError;
    throw new FileError(
      `${unknown ? `the encoding ${encoding} is unknown` : `it is not valid ${encoding}`}. ${remedy}`,
    );
  }
  if (!text.trim()) throw new FileError('the file is empty');
  return text;
}

export function readJson(file: string): unknown {
  const text = readText(file, 'Save it as UTF-8');
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new FileError(`it is not valid JSON: ${messageOf(error)}`);
  }
}

function readBytes(file: string): Buffer {
  try {
    return readFileSync(file);
  } catch (error) {
    const code = error instanceof Error && 'code' in error ? String(error.code) : '';
    throw new FileError(READ_PROBLEMS.get(code) ?? messageOf(error));
  }
}

/**
 * Detects the encoding from a byte-order mark. UTF-16 is also detected without a mark if the text starts with an ASCII
 * character, because one of that character's two bytes is zero.
 */
function detectEncoding(bytes: Buffer): string | undefined {
  const start = bytes.toString('hex', 0, 3);
  if (start === 'efbbbf') return 'utf-8';
  if (/^(fffe|..00)/.test(start)) return 'utf-16le';
  return /^(feff|00)/.test(start) ? 'utf-16be' : undefined;
}
