import { readFileSync } from 'node:fs';

/** A file that cannot be used at all. Its message is one line for the user. */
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
 * The text of a file. What its first bytes show outranks the encoding that `declared` finds, and the default
 * is UTF-8. Bytes that do not fit are refused with the `remedy`, never replaced.
 */
export function readText(
  file: string,
  remedy: string,
  declared?: (start: string) => string | undefined,
): string {
  const bytes = readBytes(file);
  const encoding = evidentEncoding(bytes) ?? declared?.(bytes.toString('latin1', 0, 200)) ?? 'utf-8';
  let text: string;
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    // Unless it streams, Node 20 reads windows-1252 as Latin-1, and so loses dashes and quotation marks.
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

/** By a byte-order mark, or by the zero byte that UTF-16 puts beside a first character from ASCII. */
function evidentEncoding(bytes: Buffer): string | undefined {
  const start = bytes.toString('hex', 0, 3);
  if (start === 'efbbbf') return 'utf-8';
  if (/^(fffe|..00)/.test(start)) return 'utf-16le';
  return /^(feff|00)/.test(start) ? 'utf-16be' : undefined;
}
